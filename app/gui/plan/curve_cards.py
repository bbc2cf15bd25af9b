"""The fit or the profit over the number of lot-types, and over the order's total."""

from dataclasses import replace
from itertools import takewhile

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from ...planning.other_totals import PlanForTotal, plans_for_other_totals
from ...planning.results.money import describe_uncertainty
from ...planning.results.result import Result
from ...planning.results.wording import fewest_to_cover, objective_name
from ..state.derived_search import After, DerivedSearch, Keyed
from ..state.live_plan import CURVE_DELAY_MS, CURVE_SECONDS, LivePlan, Planned
from ..state.tasks import Task
from ..state.workspace import ArticleDraft, Workspace
from ..widgets.charts import plot_card
from ..widgets.numerals import exact
from ..widgets.parts import RIGHT, Line, column
from .charts import CurveChart, level_of
from .profit_chart import ProfitChart
from .surcharge import SurchargeLine, has_surcharge


class _CurveCard(QWidget):
    """A card with a curve of plans, which draws only while it can be seen."""

    def __init__(
        self, workspace: Workspace, live: LivePlan, over: str, hint: str, foot: Line
    ) -> None:
        super().__init__()
        self._workspace, self._live, self._over = workspace, live, over
        self.chart = CurveChart(f"Fit by {over}", hint)
        self._title, self._legend = Line(role="heading"), Line("", "caption", RIGHT)
        self._plots, self._foot = QStackedWidget(), foot
        self._plots.addWidget(self.chart)
        frame = plot_card(self._plots, self._title, None, self._legend, foot=self._foot)
        self.setLayout(column(frame))
        self.chart.picked.connect(self._pick)
        live.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        result, draft = self._live.current, self._workspace.draft
        if result and draft and result.objective is not None and self.isVisible():
            name = (
                "Expected profit" if result.terms.aim.counts_money else objective_name(result.terms)
            )
            self._title.setText(f"{name}, by {self._over}")
            self._draw(draft, result)

    def _draw(self, draft: ArticleDraft, result: Result) -> None:
        raise NotImplementedError

    def _pick(self, value: int) -> None:
        raise NotImplementedError


class CountCurve(_CurveCard):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        hint = "Click a point to plan with that many lot-types"
        self.surcharge = SurchargeLine(live)
        super().__init__(workspace, live, "number of lot-types", hint, self.surcharge)
        live.curve_changed.connect(self._refresh)

    def _draw(self, draft: ArticleDraft, result: Result) -> None:
        live, counts, cover = self._live, self._live.curve_counts, draft.terms.cover
        usual = (
            level_of(result.usual) if result.usual and result.usual.status == "optimal" else None
        )
        self.chart.show_curve(counts, live.chosen, live.curve, usual)
        legend = "below: share in lots" if result.terms.allows_loose else ""
        if cover is not None and counts[0] == 1:
            known = [live.curve[count] for count in takewhile(live.curve.__contains__, counts)]
            if fewest := fewest_to_cover(known, cover):
                legend = f"{exact(cover)} % in lots takes {fewest}"
            elif len(known) == len(counts):
                legend = f"{exact(cover)} % in lots takes over {counts[-1]}"
        self._legend.setText(_set_by(draft) or legend)
        self.surcharge.setVisible(has_surcharge(Planned(draft, result)))

    def _pick(self, value: int) -> None:
        self._workspace.change("change of “Lot-types, at most”", lot_types=value)


class TotalCurve(_CurveCard):
    """The fit near the plan's total or, where there are prices, the profit over a wider range."""

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        hint = "For the same demand. Click a point to order about that many pieces"
        super().__init__(workspace, live, "order total", hint, Line(role="caption"))
        self.profits = ProfitChart()
        self.profits.picked.connect(self._pick)
        self._plots.addWidget(self.profits)
        self.search = DerivedSearch(
            "totals",
            live,
            self,
            depends_on=self._subject,
            compute=_by_total,
            after=After.SEARCH,
            pause_ms=CURVE_DELAY_MS,
            view=self,
        )
        self.search.changed.connect(self._refresh)

    @property
    def points(self) -> dict[int, PlanForTotal]:
        """Return the plans for other totals that have been found so far, by their pieces."""
        return self.search.answer or {}

    def _subject(self) -> Keyed | None:
        """Return what the points depend on. Profits stay while only the quantity changes."""
        draft, planned = self._workspace.draft, self._live.planned
        result = planned.result if planned else None
        if draft is None or draft.terms.given_lots:
            return None
        if result and result.objective is None:
            return None
        if draft.terms.has_prices:
            key = draft.demand, replace(draft.terms, between=None, tolerance=None)
            return Keyed(key, draft, result)
        return Keyed(result, draft, result) if result else None

    def _draw(self, draft: ArticleDraft, result: Result) -> None:
        others = (each for each in self.points.values() if each.terms != draft.terms)
        plans = {each.total: each.result for each in others} | {result.total: result}
        self._plots.setCurrentWidget(self.profits if result.money else self.chart)
        legend = ""
        if result.money:
            self._title.setText("Expected profit, by pieces ordered")
            self.profits.show_points(plans, result.total)
            legend = "shaded: a poor to a good season"
            self._foot.setText(f"You assume {describe_uncertainty(result.terms.uncertainty)}.")
        else:
            self.chart.show_curve(sorted(plans), result.total, plans, None)
        if draft.terms.colour_min and draft.brief.stacking and not draft.brief.problem.apart:
            legend = "set by the colours’ minimum"
        self._legend.setText(_set_by(draft) or legend)
        self._foot.setVisible(result.money is not None)

    def _pick(self, value: int) -> None:
        shown = self._live.current
        if (point := self.points.get(value)) and not (shown and shown.total == value):
            with self._live.starting_from(point.result):
                self._workspace.change("change of the total", **vars(point.terms))


def _set_by(draft: ArticleDraft) -> str:
    if draft.terms.available:
        return "set by the lots available"
    return "set by the offer" if draft.terms.offer else ""


def _by_total(subject: Keyed, task: Task) -> dict[int, PlanForTotal]:
    draft, known = subject.draft, subject.start
    assert known is not None
    points: dict[int, PlanForTotal] = {}
    for point in plans_for_other_totals(
        draft.demand, draft.terms, known, CURVE_SECONDS, task.stopped
    ):
        points = {point.total: point, **points}
        task.report(points)
    return points
