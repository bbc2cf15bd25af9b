"""The Plan tab: figures, lot-types, plots and branches, or the reason why there is no plan."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QStackedWidget, QWidget

from ...demand.table import Demand
from ...planning.explaining.remedies import Remedy
from ...planning.results.cost_of_choices import without_choices
from ...planning.results.result import Result
from ..state.free_plan import FreePlan
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.charts import plot_card
from ..widgets.numerals import localized
from ..widgets.parts import Align, Line, Veil, column, holder, row
from .branch_table import BranchTable
from .charts import SizeChart, bars_name
from .colour_view import ALL, ColourChoice
from .curve_cards import CountCurve
from .earnings import Earnings
from .headline import Figures, SearchStatus
from .lot_cards import LotCards
from .notice import Notice, Offer
from .order_notice import OrderNotice
from .prompts import Prompts

DIM_MS = 120
"""A plan that is replaced sooner than this is not dimmed first, so typing does not flicker."""
NOTICE_MS = 500
"""That there is no plan is said only after this long, as the 40 on the way to 4000 has none."""
_BRANCH_ROWS = 24
"""Beside the plots, the table keeps so many pixels more than its least."""


class PlanTab(QWidget):
    _demand: Demand
    """The table that `shown` is for."""

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self.shown: Result | None = None
        """The plan in the views."""
        self.figures, self.verdict = Figures(), SearchStatus(live)
        self.earnings = Earnings()
        self.cards = LotCards(workspace, live)
        self.sizes, self.curve = SizeChart(), CountCurve(workspace, live)
        self._free = FreePlan(workspace, live, self)
        self.table = BranchTable(workspace, live)
        self.notice = Notice()
        self._colour = ALL
        self._choices = ColourChoice("Colour in the chart"), self.table.colours
        for choice in self._choices:
            choice.picked.connect(self._show_colour)

        top = row(spacing=12)
        top.addWidget(self.figures, 3)
        top.addWidget(self.verdict, 1, Align.AlignTop)
        self._legend = Line(role="caption")
        plots = row(spacing=12)
        heading = Line("Order and demand by size", "heading")
        plots.addWidget(plot_card(self.sizes, heading, None, self._legend, self._choices[0]), 1)
        plots.addWidget(self.curve, 1)
        below = column(self.earnings, self.cards, spacing=12)
        self._plots = holder(plots)
        below.addWidget(self._plots, 10)
        below.addWidget(self.table, 14)
        self._body = body = holder(below)
        body.installEventFilter(self)
        layout = column(top, spacing=12, margins=(0, 14, 0, 0))
        layout.addWidget(body, 1)
        self._plan = holder(layout)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self._plan)
        prompts, self.order_notice = Prompts(workspace, live), OrderNotice(workspace, live)
        self.setLayout(column(self.order_notice, prompts, self._pages, spacing=0))
        self._veils = [Veil(self.figures), Veil(body), Veil(self.notice)]

        self._dim_timer = QTimer(self, singleShot=True, interval=DIM_MS)
        self._dim_timer.timeout.connect(self._dim)
        self._notice_timer = QTimer(self, singleShot=True, interval=NOTICE_MS)
        self._notice_timer.timeout.connect(self._explain)
        live.changed.connect(self._refresh)
        self._free.search.changed.connect(self._show_steering)
        workspace.project_changed.connect(self._show_earnings)

    @property
    def dimmed(self) -> bool:
        return not self._veils[0].isHidden()

    def _refresh(self) -> None:
        live, result = self._live, self._live.current
        self._notice_timer.stop()
        if result is not None and result.objective is not None:
            self._show_plan(result)
        elif live.last_answer is None:
            self._explain()
        else:
            if not self.dimmed and not self._dim_timer.isActive():
                self._dim_timer.start()
            if self._pages.currentWidget() is self.notice and result is not None:
                self._explain()
            elif result is not None or self._pages.currentWidget() is self.notice:
                self._notice_timer.start()
            if self.dimmed:
                self._dim()

    def _dim(self) -> None:
        self.verdict.refresh(self._workspace.typo_field)
        for veil in self._veils:
            veil.show()
            veil.raise_()

    def _reveal(self, page: QWidget) -> None:
        self._dim_timer.stop()
        for veil in self._veils:
            veil.hide()
        self._pages.setCurrentWidget(page)

    def _show_plan(self, result: Result) -> None:
        assert self._workspace.draft is not None
        self._reveal(self._plan)
        self.verdict.refresh("")
        last, self.shown = self.shown, result
        self.figures.show_result(result, self._workspace.draft.whole)
        if last is None or last.outcome.plan is not result.outcome.plan:
            self.cards.show_result(result)
            stock = "    □ on hand" if result.terms.on_hand else ""
            self._legend.setText(f"■ {bars_name(result)}{stock}    ― demand")
            self._demand = self._workspace.draft.demand
            self._show_colour(self._colour)
        self._show_steering()
        self._show_earnings()

    def _show_earnings(self) -> None:
        """Show the expected profit again, since the currency can change while the plan stays."""
        if self.shown is not None and self.shown is self._live.current:
            self.earnings.show_result(self.shown, self._workspace.article.details.currency)
            self._make_room()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Share out the room anew when the window, or a line above the plan, changes its height."""
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._make_room()
        return False

    def _make_room(self) -> None:
        """Hide the plots where they and the figures of money do not both fit."""
        width = self._body.width()
        money = max(self.earnings.heightForWidth(width), self.earnings.minimumSizeHint().height())
        least = (part.minimumSizeHint().height() for part in (self._plots, self.table))
        needed = money + self.cards.minimumHeight() + sum(least) + 3 * 12 + _BRANCH_ROWS
        self._plots.setVisible(self.earnings.isHidden() or self._body.height() >= needed)

    def _show_colour(self, colour: str) -> None:
        """Show this colour, or all, in both the chart and the table."""
        assert self.shown is not None
        colours = self.shown.demand.colours
        self._colour = colour if colour in colours else ALL
        for choice in self._choices:
            choice.show_colours(colours, self._colour)
        self.sizes.show_result(self.shown, self._colour)
        self.table.show_result(self._demand, self.shown, self._colour)

    def _show_steering(self) -> None:
        result = self._live.current
        if result is not None and result is self.shown and without_choices(self._workspace.terms):
            self.figures.show_steering(result, self._free.result)

    def _explain(self) -> None:
        """Show why there is no plan on screen, with any remedies."""
        live, result, typo = self._live, self._live.current, self._workspace.typo
        history = self._workspace.history
        undo: list[Offer] = [("Undo the last change", history.undo)] if history.canUndo() else []
        self._reveal(self.notice)
        if live.compiling is not None:
            self.notice.say(
                "Getting the search ready",
                "You can set the terms meanwhile.",
                progress=live.compiling,
            )
        elif typo:
            self.notice.say("Check the terms", typo)
        elif live.error:
            self.notice.say("These terms cannot be planned", live.error, undo)
        elif result is None or live.searching:
            stop = [("Stop", live.stop)]
            self.notice.say("Searching", "Looking for a first plan.", stop, progress=(0, 0))
        elif result.status == "infeasible":
            offers: list[Offer] = [
                (localized(r.label), partial(self._adopt, r)) for r in result.remedies
            ]
            lead = "The nearest terms that work:" if offers else ""
            self.notice.say(
                "No plan fits these terms", localized(result.conflict), offers or undo, lead=lead
            )
        else:
            self.notice.say(
                "No plan yet",
                "The search ended before it found a plan. "
                "Give it more time under “What counts as a good fit”, or narrow the terms.",
                [("Search again", live.plan_again), *undo],
            )

    def _adopt(self, remedy: Remedy) -> None:
        if self._live.current is not None:  # a remedy for earlier terms would undo the latest edit
            self._workspace.change(f"“{localized(remedy.label)}”", **vars(remedy.terms))
