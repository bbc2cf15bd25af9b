"""The questions about a file of stock: how it is read, and which product and colour are meant."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QDialog, QStackedWidget, QWidget

from ...errors import InputError
from ...stock.choosing import offers_of, stock_in
from ...stock.preview import StockPreviewer, is_short
from ...stock.sought import Sought, WhichOne
from ...tables import remembered
from ...tables.preview import Preview
from ...tables.refusal import Question
from ..demand.preview_page import PreviewPage
from ..demand.sentence import accepted_with, is_unconfirmed
from ..estimate.tick_list import TickList
from ..state.tasks import Worker
from ..widgets.messages import error_text
from ..widgets.numerals import localized
from ..widgets.parts import Align, Line, clicking, column, holder, label, row


class StockDialog(QDialog):
    """Reads a file of stock, and shows itself only if it has a question or the file is long."""

    ended = Signal(object)
    """Carries the article's stock as a `Demand`, or an `InputError`. Cancel emits nothing."""

    def __init__(self, parent: QWidget, path: Path, sought: Sought, *, review: bool) -> None:
        """Make the dialog. With `review`, it shows the reading and the products even if clear."""
        super().__init__(parent)
        self.setWindowTitle("Stock on hand")
        self._path, self._sought, self._review = path, sought, review
        self._previewer = StockPreviewer(path)
        self._preview: Preview | None = None
        self._what = "product"
        self._worker = Worker("stock", self)
        self._worker.finished.connect(self._arrived)
        self._worker.failed.connect(self._fail)
        self.page, self._pages = PreviewPage(), QStackedWidget()
        self._asked, self._hint = label(role="section", wrap=True), label(role="muted", wrap=True)
        self._ticks = {"product": TickList("Products"), "colour": TickList("Colours")}
        self._use = clicking("Use this stock", "primary", self._answer)
        buttons = row(None, clicking("Cancel", "", self.reject), self._use)
        self._choice = holder(
            column(self._asked, self._hint, *self._ticks.values(), buttons, spacing=8)
        )
        waiting = Line(f"Reading {path.name}…", "muted", Align.AlignCenter)
        for page in (waiting, self.page, self._choice):
            self._pages.addWidget(page)
        self.setLayout(column(self._pages, margins=(16, 12, 16, 14)))
        self.resize(parent.window().size().boundedTo(QSize(1100, 640)).expandedTo(QSize(900, 560)))
        for ticks in self._ticks.values():
            ticks.changed.connect(self._ticked)
        # The page closes before it hands its preview over.
        self.page.closed.connect(lambda: QTimer.singleShot(0, self, self._page_closed))
        self.finished.connect(self._clean_up)

    def begin(self) -> None:
        """Read the file of stock: at once if it is short, and else in the background."""
        reading = remembered.recall(self._path, "stock")[0]
        if is_short(self._path):
            self._arrived(self._previewer.preview(reading))
        else:
            self._worker.start(lambda task: self._previewer.preview(reading, task.step))
            self.open()

    def _arrived(self, preview: Preview) -> None:
        """Ask about a preview that is in doubt, say its error, or go on to choose from it."""
        can_show = preview.sheet is not None and bool(preview.sheet.rows)
        asks = isinstance(preview.error, Question) or (self._review and can_show)
        if asks or (not preview.error and is_unconfirmed(preview)):
            self._show(self.page)
            self.page.ask(self._previewer, preview, self._accepted, None)
        elif preview.error:
            self._fail(error_text(preview.error))
        else:
            self._preview = preview
            self._choose()

    def _accepted(self, preview: Preview) -> None:
        remembered.remember(self._path, preview.reading, accepted_with(preview))
        self._preview, ledger = preview, preview.ledger
        if self._review and ledger and len(ledger.products) > 1:
            self._ask(WhichOne("Which product is this article?", "product", offers_of(ledger)))
        else:
            self._choose()

    def _choose(self) -> None:
        assert self._preview is not None
        try:
            self._end(stock_in(self._preview, self._sought))
        except WhichOne as question:
            self._ask(question)
        except InputError as error:
            self._fail(error_text(error))

    def _ask(self, question: WhichOne) -> None:
        """Let the buyer tick the product or the colour that is meant."""
        self._what = what = question.what
        self._asked.setText(localized(question.asked))
        self._hint.setText(
            f"Tick the {what} that is meant. If you tick several, they are added up."
        )
        for name, ticks in self._ticks.items():
            ticks.setVisible(name == what)
        self._ticks[what].offer_unticked(question.offers)
        self._show(self._choice)
        self._use.setDefault(True)
        self._ticks[what].setFocus()

    def _ticked(self) -> None:
        self._use.setEnabled(bool(self._ticks[self._what].ticked))

    def _answer(self) -> None:
        ticked = self._ticks[self._what].ticked
        if self._what == "product":
            self._sought = replace(self._sought, products=ticked)
        else:
            self._sought = replace(self._sought, colours=ticked)
        self._choose()

    def _show(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        if not self.isVisible():
            self.open()

    def _page_closed(self) -> None:
        if self.isVisible() and self._pages.currentWidget() is self.page:
            self.reject()

    def _fail(self, message: str) -> None:
        self._end(InputError(message))

    def _end(self, outcome: object) -> None:
        self.hide()
        self._clean_up()
        self.ended.emit(outcome)

    def _clean_up(self) -> None:
        for worker in self.findChildren(Worker):
            worker.join()
        self.deleteLater()
