"""The Plan tab: figures, lot-types, plots and branches, or the reason why there is no plan."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QSizePolicy, QStackedWidget, QWidget

from ..planning.result import Remedy, Result
from .branch_table import BranchTable
from .headline import Figures, Verdict
from .live_plan import LivePlan, curve_counts
from .lot_cards import LotCards
from .notice import Notice, Offer
from .numerals import localized
from .plan_charts import CurveChart, SizeChart
from .widgets import Line, Part, Veil, card, column, holder, row
from .workspace import Workspace

DIM_MS = 120
"""A plan that is replaced sooner than this is not dimmed first, so typing does not flicker."""
NOTICE_MS = 500
"""The 4 and the 40 on the way to 4000 have no plan, which need not be announced."""


class PlanTab(QStackedWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self.shown: Result | None = None
        """The plan in the views."""
        self.figures, self.verdict = Figures(), Verdict(live)
        self.cards = LotCards(workspace, live)
        self.sizes, self.curve = SizeChart(), CurveChart()
        self.table = BranchTable(workspace)
        self.notice = Notice()
        self._curve_title = Line(role="heading")

        top = row(spacing=12)
        top.addWidget(self.figures, 3)
        top.addWidget(self.verdict, 1)
        legend = Line("■ order    ― demand", "caption")
        plots = row(spacing=12)
        heading = Line("Order and demand by size", "heading")
        plots.addWidget(_plot_card(self.sizes, heading, None, legend), 1)
        plots.addWidget(_plot_card(self.curve, self._curve_title, None), 1)
        below = column(self.cards, spacing=12)
        below.addLayout(plots, 10)
        below.addWidget(self.table, 14)
        body = holder(below)
        layout = column(top, spacing=12, margins=(0, 14, 0, 0))
        layout.addWidget(body, 1)
        self._plan = holder(layout)
        self.addWidget(self.notice)
        self.addWidget(self._plan)
        self._veils = [Veil(self.figures), Veil(body), Veil(self.notice)]

        self._dim_timer = QTimer(self, singleShot=True, interval=DIM_MS)
        self._dim_timer.timeout.connect(self._dim)
        self._notice_timer = QTimer(self, singleShot=True, interval=NOTICE_MS)
        self._notice_timer.timeout.connect(self._explain)
        self.curve.picked.connect(self._pick)
        live.changed.connect(self._refresh)
        live.curve_changed.connect(self._show_curve)

    @property
    def dimmed(self) -> bool:
        return not self._veils[0].isHidden()

    def _refresh(self) -> None:
        live, result = self._live, self._live.current
        self._notice_timer.stop()
        if result is not None and result.objective is not None:
            self._show_plan(result)
        elif live.result is None:
            self._explain()
        else:
            if not self.dimmed and not self._dim_timer.isActive():
                self._dim_timer.start()
            if self.currentWidget() is self.notice and result is not None:
                self._explain()
            elif result is not None or self.currentWidget() is self.notice:
                self._notice_timer.start()
            if self.dimmed:
                self._dim()

    def _dim(self) -> None:
        self.verdict.refresh(self._workspace.typo)
        for veil in self._veils:
            veil.show()
            veil.raise_()

    def _reveal(self, page: QWidget) -> None:
        self._dim_timer.stop()
        for veil in self._veils:
            veil.hide()
        self.setCurrentWidget(page)

    def _show_plan(self, result: Result) -> None:
        assert self._live.article is not None
        self._reveal(self._plan)
        self.verdict.refresh("")
        last, self.shown = self.shown, result
        self.figures.show_result(result)
        if last is None or last.outcome.plan is not result.outcome.plan:
            self.cards.show_result(result)
            self.sizes.show_result(result)
            self.table.show_result(self._live.article.demand, result)
        self._show_curve()

    def _show_curve(self) -> None:
        result, article = self._live.result, self._live.article
        if result is None or article is None or result is not self.shown:
            return
        measure = "Pieces off demand" if result.terms.norm == 1 else "Deviation in your norm"
        self._curve_title.setText(f"{measure}, by number of lot-types")
        chosen = article.brief.problem.lot_types
        usual = result.usual.objective if result.usual else None
        self.curve.show_curve(curve_counts(chosen), chosen, self._live.curve, usual)

    def _pick(self, count: int) -> None:
        self._workspace.change("change of “Lot-types, at most”", lot_types=count)

    def _explain(self) -> None:
        live, result, typo = self._live, self._live.current, self._workspace.typo
        history = self._workspace.history
        undo: list[Offer] = [("Undo the last change", history.undo)] if history.canUndo() else []
        self._reveal(self.notice)
        if live.compiling is not None:
            self.notice.say(
                "Getting the search ready",
                "The first start on a computer takes a little longer. "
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
            self._workspace.change(f"“{remedy.label}”", **vars(remedy.terms))


def _plot_card(plot: QWidget, *heading: Part) -> QFrame:
    layout = column(row(*heading), spacing=2, margins=(12, 9, 12, 3))
    layout.addWidget(plot, 1)
    plot.setMinimumSize(200, 84)
    plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return card(layout)
