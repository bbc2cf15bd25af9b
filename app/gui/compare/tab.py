"""The tab: scenarios and the offer on the left, the comparison and its curves on the right."""

from functools import partial

from PySide6.QtCore import QModelIndex, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ...phrases import joined
from ...planning.results.result import Result
from ...planning.terms.offers import Offered
from ...project.comparison import changed_branches, side_by_side
from ...project.model import Scenario, distinct
from ...project.money import Pricing
from ...project.profits import Profits
from ..filing.commands import Filing
from ..plan.curve_cards import CountCurve, TotalCurve
from ..plan.tab import DIM_MS
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace, pins_within
from ..widgets.numerals import counted, localized
from ..widgets.parts import Tabs, Veil, card, clicking, column, holder, label, named, row
from ..widgets.tables import Grid, Rows
from .offer import OfferCard
from .scenarios import Scenarios
from .table import SideBySide

_CURVES, _WITH_PROFIT = 170, 225
"""The height of the curves in pixels, without prices and with them."""


class CompareTab(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan, filing: Filing) -> None:
        super().__init__()
        self._workspace, self._live, self._filing = workspace, live, filing
        self._columns: dict[str, Scenario] = {}
        self._shown: object = None
        self.scenarios, self._offer = Scenarios(workspace, live), OfferCard(workspace)
        self._figures, self._branches = SideBySide(), Rows()
        self._grids = Grid("Side by side", self._figures), Grid("Changed branches", self._branches)
        self._views = Tabs()
        named(self._views.tabBar(), "Comparisons")
        self._views.addTab(self._grids[0], "Side by side")
        self._views.addTab(self._grids[1], "")
        self._views.currentChanged.connect(self._fit)
        self._export = clicking("Export comparison…", "link", self._write)
        self._hint = label(role="muted", wrap=True)
        self._basis = named(label(role="caption", wrap=True), "What the profits assume")
        self._equal = named(label(role="heading", wrap=True), "The price at which they are equal")
        self._profits: Profits | None = None
        self.totals = TotalCurve(workspace, live)
        self._curve_row = curves = row(spacing=12)
        for curve in (CountCurve(workspace, live), self.totals):
            curves.addWidget(curve, 1)
        self._curves = holder(curves)
        self._curves.setFixedHeight(_CURVES)
        self._veil = Veil(self._curves)
        left = holder(column(self.scenarios, self._offer, spacing=12))
        left.setFixedWidth(272)
        foot = row(spacing=12, margins=(4, 0, 0, 0))
        foot.addWidget(self._hint, 1)
        foot.addWidget(self._export)
        money = column(self._equal, self._basis, spacing=2, margins=(4, 0, 0, 0))
        table = card(column(self._views, money, foot, margins=(8, 4, 8, 6)))
        self.setLayout(
            column(row(left, table, spacing=12), self._curves, spacing=12, margins=(0, 12, 0, 0))
        )

        self._late = QTimer(self, singleShot=True, interval=DIM_MS)
        self._late.timeout.connect(self._refresh)
        self._offer.entered.connect(self._take_offer)
        self._grids[0].selectionModel().currentColumnChanged.connect(self._choose)
        workspace.project_changed.connect(self._changed)
        live.changed.connect(self._changed)

    def show_changes(self) -> None:
        self._views.setCurrentWidget(self._grids[1])

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _changed(self) -> None:
        """Refresh, but wait a blink while there is no plan, so that its column does not flicker."""
        if self._live.current is not None:
            self._refresh()
        elif not self._late.isActive():
            self._late.start()

    def _refresh(self) -> None:
        self._late.stop()
        if self._workspace.project is None or not self.isVisible():
            return
        article, same = self._live.article, self.scenarios.on_screen
        self.scenarios.refresh()
        self._offer.refresh()
        self._columns = {}
        for each in article.scenarios:
            marks = ["accepted"] if each.accepted else []
            if each is same:
                marks.append("on screen")
            name = f"{each.name} ({', '.join(marks)})" if marks else each.name
            self._columns[distinct(name, self._columns)] = each
        if article.on_screen and same is None:
            self._columns[distinct("On screen", self._columns)] = article.on_screen
        self._veil.setVisible(article.plan is None)
        self._veil.raise_()
        self._hint.setText(self._advice(self._live.current))
        self._export.setEnabled(bool(self._columns))
        priced = article.terms.has_prices
        self._curves.setFixedHeight(_WITH_PROFIT if priced else _CURVES)
        self._curve_row.setStretch(0, 2)
        self._curve_row.setStretch(1, 3 if priced else 2)
        if self._compared != self._shown:
            self._shown = names, plans, prices = self._compared
            plain = [each.name or "On screen" for each in self._columns.values()]
            self._figures.show(names, side_by_side(plans, prices, plain) if plans else {})
            self._profits = Profits(plans, prices, plain)
            if article.plan and (order := article.ordered_before(article.plan)):
                names, plans = ["Ordered", "Gets"], [order, article.plan]
            changed = changed_branches(plans)
            self._branches.show(("Branch", *names), changed, len(names) + 1)
            title = counted(len(changed), "branch changes", "branches change")
            self._views.setTabText(1, title if plans[1:] else "Branches that change")
            self._fit()
        self._show_profits()

    def _show_profits(self) -> None:
        """Say at which price the last column earns what the first does, and what that assumes."""
        assert self._profits is not None
        equal = self._profits.describe_equal(len(self._columns) - 1, 0)
        for line, text in ((self._equal, equal), (self._basis, joined(" ", self._profits.notes))):
            line.setText(localized(text))
            line.setVisible(bool(text))

    @property
    def _compared(self) -> tuple[list[str], list[Result], list[Pricing]]:
        each = self._columns.values()
        return list(self._columns), [s.plan for s in each], [s.pricing for s in each]

    def _advice(self, result: Result | None) -> str:
        if self._workspace.typo:
            return f"⚠ {self._workspace.typo}"
        if result is not None and result.objective is None:
            return f"⚠ The terms on screen have no plan. {localized(result.conflict)}"
        if len(self._columns) < 2:
            return "Keep this plan, then change a term or enter an offer."
        return "In brackets: the difference from the first column."

    def _fit(self) -> None:
        """Share the tab's width among the columns of its tables."""
        for grid in self._grids:
            grid.resizeColumnsToContents()
            others = max(1, len(grid.cells.headers) - 1)
            share = (self._views.width() - 14 - grid.columnWidth(0)) // others
            for at in range(1, others + 1):
                least = grid.columnWidth(at)
                if grid.cells is self._figures:  # a long term may be cut short, but not the value
                    least = max(170, grid.sizeHintForIndex(grid.cells.index(2, at)).width())
                grid.setColumnWidth(at, max(least, min(260, share)))

    def _choose(self, index: QModelIndex) -> None:
        scenarios = self._workspace.article.scenarios
        if 0 < index.column() <= len(scenarios):
            self.scenarios.choose(scenarios[index.column() - 1].name)

    def _take_offer(self, offer: tuple[Offered, ...]) -> None:
        """Plan the offer, after keeping the plan that it answers so that both can be compared."""
        article = self._live.article
        ask = None if article.terms.given_lots else article.on_screen
        # A price that was typed since the plan was kept is the offer's.
        if ask and not any(each.has_plan_of(ask) for each in article.scenarios):
            self.scenarios.keep()
        pins = pins_within(self._workspace.terms, offer)
        self._workspace.change("the offer", offer=offer, available=(), pin=pins)

    def _write(self) -> None:
        from ...order.comparison_file import write_comparison

        self._refresh()
        article = self._workspace.article
        if self._columns:
            writer = partial(write_comparison, *self._compared, article.details)
            self._filing.write("Export comparison", f"{article.name} comparison", writer)
