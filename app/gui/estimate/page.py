"""The page on which files, products, period and method are chosen. Each choice estimates again."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QProgressBar, QStackedWidget, QTabWidget, QWidget

from ...demand.methods import METHOD_NAMES
from ...errors import InputError
from ...phrases import listed
from ...tables.options import Reading
from ..filing.opener import Opener, Taker
from ..plan.notice import Notice, Offer
from ..state.tasks import Task, Worker
from ..terms.fields import Entry
from ..widgets.dialogs import ask_sources
from ..widgets.messages import error_text
from ..widgets.numerals import amount, counted, parse_decimal
from ..widgets.parts import Choice, Line, button, captioned, card, column, holder, named, row
from .findings import Findings
from .rows_used import RowsUsed
from .sources import Files, Sources
from .tick_list import TickList

if TYPE_CHECKING:
    from ...demand.estimate import Estimate, Request
    from ...demand.history import Selection
    from ...demand.ledger import Ledger

TYPING_MS = 250


class EstimatePage(QWidget):
    toggled = Signal()

    def __init__(self, opener: Opener) -> None:
        super().__init__()
        self._opener = opener
        self.active = False
        self.estimate: Estimate | None = None
        """The estimate for the choices on screen, once it is known."""
        self.sources, self._worker = Sources(self, self._as_demand), Worker("estimate", self)
        self._taker: Taker | None = None
        """Where the estimate is to land, if the sales came by a command that opens a file."""
        self._listed = Files()
        self._offered: object = None
        self._job: tuple[tuple[Ledger, Ledger | None], Selection, Request] | None = None
        self._delay = QTimer(self, singleShot=True, interval=TYPING_MS)
        self._title, self._step = Line(role="figure"), Line(role="muted")
        self._bar = named(QProgressBar(textVisible=False, maximum=100), "Progress")
        self._bar.setFixedWidth(140)
        self._cancel, back = button("Cancel", "small"), button("Back")
        self._use = button("Use this demand", "primary")
        self.findings, self.notice = Findings(), Notice()
        self._rows, self._switch = RowsUsed(), button("This is a demand sheet", "link")
        self._results = QStackedWidget()
        self._results.addWidget(self.notice)
        self._results.addWidget(self.findings)
        top = row(
            self._title, None, self._step, self._bar, self._cancel, back, self._use, spacing=12
        )
        outcome = column(self._rows, spacing=10)
        outcome.addWidget(self._results, 1)
        body = row(self._build_choices(), spacing=10)
        body.addLayout(outcome, 1)
        page = column(top, spacing=10, margins=(0, 6, 0, 0))
        page.addLayout(body, 1)
        self.setLayout(page)

        back.clicked.connect(self.dismiss)
        self._cancel.clicked.connect(self._halt)
        self._use.clicked.connect(self._take)
        self._switch.clicked.connect(self._as_demand)
        self._rows.filtered.connect(self.sources.filter)
        self._delay.timeout.connect(self._start)
        self.sources.changed.connect(self._show_sources)
        self.sources.worker.progressed.connect(self._progressed)
        self._worker.progressed.connect(self._progressed)
        self._worker.finished.connect(self._show_estimate)
        self._worker.failed.connect(self._fail)
        self._show_sources()

    def _build_choices(self) -> QWidget:
        self._names = Line(role="muted"), Line(role="muted")
        self._reviews = button("How it is read", "link"), button("How it is read", "link")
        self._drop = named(button("Do without", "link"), "Do without deliveries")
        self._drop.clicked.connect(lambda: self.sources.read(Files(self.sources.files.sales)))
        files = column(spacing=2)
        for deliveries, what in enumerate(("sales", "deliveries")):
            choose = named(button("Choose…", "link"), f"Choose {what}")
            choose.clicked.connect(partial(self._ask, bool(deliveries)))
            review = named(self._reviews[deliveries], f"How {what} are read")
            review.clicked.connect(lambda *_, of=bool(deliveries): self.sources.review(of))
            files.addLayout(row(Line(what.capitalize(), "heading"), None, review, choose))
            files.addWidget(self._names[deliveries])
            files.addLayout(row(None, self._drop if deliveries else self._switch))
        self._first, self._last = Entry("First day"), Entry("Last day")
        self._method, self._cut = Choice("Method"), Entry("Sell-through")
        self._method.offer([(text, name) for name, text in METHOD_NAMES.items()], "pooled")
        self._cut.setPlaceholderText("50 %")
        self._products, self._sizes, self._branches = map(
            TickList, ("Products", "Sizes", "Branches")
        )
        lists = QTabWidget()
        named(lists.tabBar(), "What to use")
        for title, ticks in zip(
            ("Products", "Sizes", "Branches"),
            (self._products, self._sizes, self._branches),
            strict=True,
        ):
            ticks.setContentsMargins(0, 6, 0, 0)
            lists.addTab(ticks, title)
            ticks.changed.connect(self._changed)
        for entry in (self._first, self._last, self._cut):
            entry.textEdited.connect(self._changed)
        self._method.picked.connect(self._changed)
        period = row(captioned("From", self._first), captioned("Until", self._last))
        self._cutting = holder(captioned("Count a product until this much is sold", self._cut))
        self._by_colour = QCheckBox("Keep colours apart")
        self._by_colour.setToolTip("Each colour gets its own demand. They share one size curve.")
        self._by_colour.toggled.connect(self._changed)
        method = column(
            captioned("Method", self._method), self._cutting, self._by_colour, spacing=9
        )
        box = card(column(files, period, method, lists, spacing=9, margins=(12, 10, 12, 6)))
        box.setFixedWidth(310)
        return box

    @property
    def busy(self) -> bool:
        return self._worker.busy or self.sources.worker.busy or self._delay.isActive()

    @property
    def _cuts(self) -> bool:
        return self._method.value != "pooled" and bool(self.sources.files.deliveries)

    @property
    def _has_colours(self) -> bool:
        ledgers = self.sources.ledgers
        return ledgers is not None and sum(map(bool, ledgers[0].colours)) > 1

    def begin(self) -> None:
        self.active = True
        self.toggled.emit()

    def open(self, path: Path, reading: Reading, taker: Taker) -> None:
        """Show the page with this file of sales. The estimate will go to `taker`."""
        self._taker = taker
        self.sources.open(path, reading)
        self.begin()

    def dismiss(self) -> None:
        if self.active:
            self.active, self._taker = False, None
            if self.sources.worker.busy:  # or its question would come up over another page
                self.sources.read(Files())
            self.toggled.emit()

    def open_sample(self) -> None:
        from ...sample import sample_history

        sales, deliveries = sample_history()
        self.sources.read(Files((sales,), (deliveries,)))

    def _ask(self, deliveries: bool) -> None:
        title = "Choose the deliveries" if deliveries else "Choose past sales"
        if paths := tuple(ask_sources(self, title, self._opener.folder, several=True)):
            self._opener.folder, files = paths[0].parent, self.sources.files
            self.sources.read(replace(files, deliveries=paths) if deliveries else Files(paths))

    def _as_demand(self) -> None:
        (path,), reading, taker = self.sources.files.sales, self.sources.reading, self._taker
        self.dismiss()
        self._opener.open_as_demand(path, reading, taker)

    def _halt(self) -> None:
        self.sources.worker.stop()
        self._worker.stop()

    def _take(self) -> None:
        if self.estimate:
            files = self.sources.files
            paths = [*files.sales, *files.deliveries]
            demand, closed = self.estimate.plain(), self.estimate.closed
            assumed = self.findings.assumed_uncertainty
            self._opener.open_estimate(
                demand, paths, closed, self._taker, assumed, self.estimate.products
            )

    def _show_sources(self) -> None:
        files, ledgers = self.sources.files, self.sources.ledgers
        for paths, name, review, missing in zip(
            (files.sales, files.deliveries),
            self._names,
            self._reviews,
            ("one or many files", "optional: they show what sold out"),
            strict=True,
        ):
            name.setText(listed([path.name for path in paths], 2) or missing)
            review.setVisible(bool(paths))
        self._drop.setVisible(bool(files.deliveries))
        self._switch.setVisible(len(files.sales) == 1 and not files.deliveries)
        if files != self._listed:  # while a filter is applied, its ticks stay within reach
            self._rows.hide()
            if ledgers is None and self.isVisible():
                self.setFocus()  # or Back would come up with the focus ring
        if ledgers is None:
            self._drop_estimate()
            if self.sources.error:
                self._fail(self.sources.error)
            elif files.sales:
                self._say("Reading", listed([path.name for path in files.sales]))
            else:
                offers: list[Offer] = [
                    ("Choose past sales…", partial(self._ask, False)),
                    ("Try the generated sample history", self.open_sample),
                ]
                text = "Choose the sales of products like the new one, as your tills export them."
                self.notice.say("Estimate demand from past sales", text, offers)
                self._results.setCurrentWidget(self.notice)
        elif ledgers is not self._offered:
            self._offered, self._listed = ledgers, files
            delivered = ledgers[1].accounts if ledgers[1] else ()
            self._rows.show_rows(ledgers[0], delivered, self.sources.reading.where)
            self._offer(ledgers[0])
            self._start()
        self._show_state()

    def _offer(self, sales: Ledger) -> None:
        self._products.offer_products(sales)
        self._sizes.offer({size: size for size in sales.sizes})
        self._branches.offer({name: name for name in sales.branches})
        for entry, day in zip((self._first, self._last), sales.period or ("", ""), strict=True):
            entry.setPlaceholderText(str(day) or "no dates")
            entry.setEnabled(bool(day))
            entry.setText(entry.text() if day else "")

    def _drop_estimate(self) -> None:
        self._worker.cancel()
        self._delay.stop()
        self.estimate = None

    def _changed(self) -> None:
        self._drop_estimate()
        self._delay.start()
        self._show_state()

    def _start(self) -> None:
        """Estimate in the background with the choices on screen, once the sales are read."""
        from ...demand.estimate import SELL_THROUGH, Request
        from ...demand.history import Selection
        from ...estimating import parse_day

        if self.sources.ledgers is None:
            return
        try:
            first = parse_day(self._first.text().strip() or None, "From", None, end=False)
            last = parse_day(self._last.text().strip() or None, "Until", None, end=True)
            cut = self._cut.read(partial(parse_decimal, unit="%")) if self._cuts else None
            cut = SELL_THROUGH if cut is None else cut
            apart = self._has_colours and self._by_colour.isChecked()
            request = Request(
                self._method.value, cut, exclude=self._branches.unticked, by_colour=apart
            )
        except InputError as error:
            self._fail(error_text(error))
            return
        selection = Selection(self._products.chosen, self._sizes.chosen, first, last)
        self._job = self.sources.ledgers, selection, request
        self._worker.start(partial(_estimate, *self._job))
        self._show_state()

    def _progressed(self, progress: tuple[str, float]) -> None:
        # The bar first: it has the window painted at once, before a new text would have its room.
        self._bar.setValue(round(100 * progress[1]))
        self._step.setText(progress[0])

    def _show_estimate(self, estimate: Estimate) -> None:
        first = self.estimate is None
        self.estimate = estimate
        self._results.setCurrentWidget(self.findings)
        self.findings.show_estimate(estimate)
        if first and self._job:
            self._worker.start(partial(_estimate, *self._job, back_test=True))
        self._show_state()

    def _fail(self, error: str) -> None:
        if self.estimate is None:
            again = partial(self.sources.read, self.sources.files)
            retry = ("Try again", self._start if self.sources.ledgers else again)
            self.notice.say("No estimate yet", error, [retry])
            self._results.setCurrentWidget(self.notice)
        else:  # only the back-test is missing
            self.findings.show_estimate(replace(self.estimate, misplaced={}))
        self._show_state()

    def _say(self, title: str, text: str) -> None:
        self.notice.say(title, text)
        self._results.setCurrentWidget(self.notice)

    def _show_state(self) -> None:
        for part in (self._step, self._bar, self._cancel):
            part.setVisible(self.busy)
        self._use.setEnabled(self.estimate is not None)
        self.findings.setEnabled(self.estimate is not None)
        self._cutting.setVisible(self._cuts)
        self._by_colour.setVisible(self._has_colours)
        title = "Estimate from sales"
        if estimate := self.estimate:
            branches = counted(len(estimate.branches), "branch", "branches")
            title = f"{amount(estimate.total)} pieces for {branches}"
        self._title.setText(title)


def _estimate(
    ledgers: tuple[Ledger, Ledger | None],
    selection: Selection,
    request: Request,
    task: Task,
    back_test: bool = False,
) -> Estimate:
    from ...estimating import estimate_ledgers

    return estimate_ledgers(*ledgers, selection, request, task.step, back_test)
