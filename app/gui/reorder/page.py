"""The figures on the left and the policies on the right. Each change works them out again."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from ...errors import InputError, KeywordError
from ...phrases import capitalized, listed
from ..estimate.sources import Files, Sources
from ..estimate.tick_list import TickList
from ..filing.commands import Filing
from ..state.tasks import Task, Worker
from ..terms.fields import Entry
from ..widgets.dialogs import ask_sources
from ..widgets.messages import error_text, notes_text
from ..widgets.numerals import number, parse_decimal, parse_whole
from ..widgets.parts import (
    Align,
    Choice,
    Line,
    captioned,
    card,
    clicking,
    column,
    holder,
    label,
    restyle,
    row,
    scrolling,
)
from ..widgets.tables import Grid, Rows

if TYPE_CHECKING:
    from ...demand.ledger import Ledger
    from ...reorder.chain import ChainPolicies
    from ...reorder.policy import Conditions
    from ...reorder.single import SinglePolicies

_CONDITIONS = ("Days to deliver", "Cost of an order", "Cost of a piece a year", "Service in %")
_FIGURES = ("Pieces sold a year", "Daily swing in pieces")
_KEYWORDS = ("lead_days", "order_cost", "holding_cost", "service", "annual_demand", "daily_sd")
_NAMES = dict(zip(_KEYWORDS, (*_CONDITIONS, *_FIGURES), strict=True))
_MEASURES = [
    ("Share of pieces from stock", "fill-rate"),
    ("Chance of no stock-out", "no-stock-out"),
]
_LEGEND = (
    "Cost of a piece a year: what it costs to keep one in stock for that long.\n"
    "Reorder point: order again when this many pieces are left, counting those on their way.\n"
    "Classic: the textbook’s rule. Optimal: the cheapest rule that gives the service.\n"
    "Daily swing, or deviation: how far a day’s sales usually are from the average day’s."
)


class ReorderPage(QWidget):
    toggled = Signal()

    def __init__(self, filing: Filing) -> None:
        super().__init__()
        self._filing, self.active = filing, False
        self.answer: ChainPolicies | SinglePolicies | None = None
        """The policies for the figures on screen, once they are known."""
        self.sources, self._worker = Sources(self), Worker("reorder", self)
        self._entries = {name: Entry(name) for name in (*_CONDITIONS, *_FIGURES, "Carton")}
        self._entries["Carton"].setPlaceholderText("single pieces")
        self._measure, self._products = Choice("Service means"), TickList("Products")
        self._measure.offer(_MEASURES, "fill-rate")
        self._title, self._notes = Line(role="figure"), label(role="muted", wrap=True)
        self._notes.setAlignment(Align.AlignTop)
        self._model = Rows()
        self._model.decimals = 2
        self._table = Grid("Policies", self._model)
        self._export = clicking("Export the table…", "primary", self._write)
        top = row(self._title, None, clicking("Back", "", self.dismiss), self._export, spacing=12)
        self._notes.setContentsMargins(12, 4, 12, 0)
        self._remarks = scrolling(holder(column(self._notes), "clear"))
        self._remarks.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 8)
        legend = label(_LEGEND, "caption", wrap=True)
        legend.setContentsMargins(12, 4, 12, 4)
        results = card(column(self._remarks, self._table, legend, margins=(0, 6, 0, 5)))
        page = column(top, spacing=10, margins=(0, 6, 0, 0))
        page.addLayout(row(self._build_inputs(), results, spacing=10), 1)
        self.setLayout(page)
        for entry in self._entries.values():
            entry.textEdited.connect(self._start)
        self._measure.picked.connect(self._start)
        self._products.changed.connect(self._start)
        self.sources.changed.connect(self._show_sources)
        self._worker.finished.connect(self._show)
        self._worker.failed.connect(self._complain)

    def begin(self) -> None:
        """Show the page, with the focus in its first field."""
        self.active = True
        self.toggled.emit()
        self._show_sources()
        self._entries[_CONDITIONS[0]].setFocus()

    def dismiss(self) -> None:
        if self.active:
            self.active = False
            self.toggled.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._table.fit_columns()

    def _build_inputs(self) -> QWidget:
        def pair(*names: str) -> QWidget:
            line = row()
            for name in names:
                line.addLayout(captioned(name, self._entries[name]), 1)
            return holder(line)

        self._figures, self._files = pair(*_FIGURES), Line(role="muted")
        self._drop = clicking("Use figures", "link", lambda: self.sources.read(Files()))
        self._review = clicking("How it is read", "link", lambda: self.sources.review(False))
        choose = clicking("Choose sales…", "link", self._ask, "For each branch and size")
        inputs = column(
            pair(*_CONDITIONS[:2]),
            pair(*_CONDITIONS[2:]),
            captioned("Service means", self._measure),
            pair("Carton"),
            row(Line("Demand", "heading"), None, self._drop, choose, margins=(0, 8, 0, 0)),
            self._figures,
            row(self._files, None, self._review),
            spacing=9,
            margins=(12, 10, 12, 6),
        )
        inputs.addWidget(self._products, 100)
        inputs.addStretch(1)
        box = card(inputs)
        box.setFixedWidth(330)
        return box

    def _ask(self) -> None:
        if paths := ask_sources(self, "Choose past sales", self._filing.folder, several=True):
            self.sources.read(Files(tuple(paths)))

    def _show_sources(self) -> None:
        paths, ledgers = self.sources.files.sales, self.sources.ledgers
        self._files.setText(listed([path.name for path in paths], 2))
        self._figures.setVisible(not paths)
        for part in (self._drop, self._review):
            part.setVisible(bool(paths))
        self._products.setVisible(ledgers is not None)
        if ledgers:
            self._products.offer_products(ledgers[0])
        self._start()

    def _read(self, name: str) -> float:
        try:
            value = self._entries[name].read(partial(parse_decimal, unit="%"))
        except InputError as error:
            raise InputError(f"{name}: {error_text(error)}") from None
        if value is None:
            raise InputError(f"Fill in “{name}”.")
        return value

    def _start(self) -> None:
        """Work out the policies for the figures on screen, or show what is wrong with them."""
        from ...reorder.policy import Conditions
        from ...reorder.single import reorder_single

        self._worker.cancel()
        ledgers = self.sources.ledgers
        try:
            if self.sources.error:
                raise InputError(self.sources.error)
            days, ordering, holding, service = map(self._read, _CONDITIONS)
            conditions = Conditions(days, ordering, holding, service, self._measure.value)
            carton = self._entries["Carton"].read(partial(parse_whole, least=1))
            if not self.sources.files.sales:
                annual, daily_sd = map(self._read, _FIGURES)
                self._show(reorder_single(annual, daily_sd, conditions, carton))
                return
        except KeywordError as error:
            self._complain(f"{_NAMES[error.keyword]}: {capitalized(error.problem)}")
            return
        except InputError as error:
            self._complain(error_text(error))
            return
        self._clear("Working…" if ledgers else "Reading the sales…", "")
        if ledgers:
            self._worker.start(
                partial(_chain, ledgers[0], self._products.chosen, conditions, carton)
            )

    def _complain(self, error: str) -> None:
        self._clear(error, "warn")

    def _clear(self, text: str, tone: str) -> None:
        self.answer = None
        self._title.setText("Reorder basics")
        self._notes.setText(text)
        self._remarks.setVisible(bool(text))
        restyle(self._notes, "tone", tone)
        self._model.show((), ())
        self._export.setEnabled(False)

    def _show(self, answer: ChainPolicies | SinglePolicies) -> None:
        from ...reorder.single import SinglePolicies

        self._clear(notes_text(answer.notes[::-1]), "")
        self.answer, table = answer, answer.table()
        if isinstance(answer, SinglePolicies):
            quantity, point = (
                number(answer.optimal[key], 1) for key in ("quantity", "reorder_point")
            )
            self._title.setText(f"Order {quantity} pieces when {point} are left")
        else:
            self._title.setText(f"All branches and sizes cost {number(answer.cost, 2)} a year")
        rows = [["" if cell is None else cell for cell in row] for row in table.rows]
        self._model.show(table.header, rows, 1 if isinstance(answer, SinglePolicies) else 2)
        self._table.fit_columns()
        self._export.setEnabled(True)

    def _write(self) -> None:
        """Ask for a file, and export the policies to it as a workbook."""
        from ...order.simple_book import write_pages

        if self.answer:
            writer = partial(write_pages, self.answer.pages())
            self._filing.write(
                "Export the table", "reorder", writer, spare=self.sources.files.sales
            )


def _chain(
    sales: Ledger,
    products: tuple[str, ...] | None,
    conditions: Conditions,
    carton: int | None,
    task: Task,
) -> ChainPolicies:
    from ...demand.history import Selection
    from ...reorder.chain import reorder_chain
    from ...reorder.rates import measure_rates

    return reorder_chain(measure_rates(sales, Selection(products)), conditions, carton)
