"""The fit over the number of lot-types, and over the order's total."""

from dataclasses import replace
from functools import partial
from itertools import takewhile

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ...planning.by_total import by_total, ordering_about
from ...planning.result import Result
from ...planning.wording import fewest_to_cover, objective_name
from ..state.live_plan import CURVE_DELAY_MS, CURVE_SECONDS, LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Draft, Workspace
from ..widgets.charts import plot_card
from ..widgets.numerals import exact
from ..widgets.parts import RIGHT, Line, column
from .charts import CurveChart


class _CurveCard(QWidget):
    """Draws only while it can be seen."""

    def __init__(self, workspace: Workspace, live: LivePlan, over: str, hint: str) -> None:
        super().__init__()
        self._workspace, self._live, self._over = workspace, live, over
        self.chart = CurveChart(f"Fit by {over}", hint)
        self._title, self._legend = Line(role="heading"), Line("", "caption", RIGHT)
        self.setLayout(column(plot_card(self.chart, self._title, None, self._legend)))
        self.chart.picked.connect(self._pick)
        live.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        result, draft = self._live.current, self._live.draft
        if result and draft and result.objective is not None and self.isVisible():
            self._title.setText(f"{objective_name(result.terms)}, by {self._over}")
            self._draw(draft, result)

    def _draw(self, draft: Draft, result: Result) -> None:
        raise NotImplementedError

    def _pick(self, value: int) -> None:
        raise NotImplementedError


class CountCurve(_CurveCard):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        hint = "Click a point to plan with that many lot-types"
        super().__init__(workspace, live, "number of lot-types", hint)
        live.curve_changed.connect(self._refresh)

    def _draw(self, draft: Draft, result: Result) -> None:
        live, counts, cover = self._live, self._live.curve_counts, draft.terms.cover
        usual = (
            result.usual.objective if result.usual and result.usual.status == "optimal" else None
        )
        self.chart.show_curve(counts, live.chosen, live.curve, usual)
        legend = "below: share in lots" * result.terms.allows_loose
        if cover is not None and counts[0] == 1:
            known = [live.curve[count] for count in takewhile(live.curve.__contains__, counts)]
            if fewest := fewest_to_cover(known, cover):
                legend = f"{exact(cover)} % in lots takes {fewest}"
            elif len(known) == len(counts):
                legend = f"{exact(cover)} % in lots takes over {counts[-1]}"
        self._legend.setText("set by the offer" if draft.terms.offer else legend)

    def _pick(self, value: int) -> None:
        self._workspace.change("change of “Lot-types, at most”", lot_types=value)


class TotalCurve(_CurveCard):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        hint = "For the same demand. Click a point to order about that many pieces"
        super().__init__(workspace, live, "order total", hint)
        self.points: dict[int, Result] = {}
        self._for: Result | None = None
        self.worker = Worker("totals", self)
        self.worker.progressed.connect(self._extend)
        self.worker.finished.connect(self._extend)
        self._delay = QTimer(self, singleShot=True, interval=CURVE_DELAY_MS)
        self._delay.timeout.connect(self._start)
        workspace.changed.connect(self._drop)

    def _drop(self) -> None:
        self.worker.cancel()
        self._delay.stop()
        self.points, self._for = {}, None

    def _draw(self, draft: Draft, result: Result) -> None:
        if result is not self._for:
            self._drop()
            self._for = result
            if not draft.terms.offer:
                self._delay.start()
        points = {**self.points, result.total: result}
        self.chart.show_curve(sorted(points), result.total, points, None)
        self._legend.setText("set by the offer" if draft.terms.offer else "")

    def _start(self) -> None:
        if self._live.searching or self._live.compiling is not None:
            self._delay.start()
        elif self._for and self._live.draft:
            self.worker.start(partial(_by_total, self._live.draft, self._for.total))

    def _extend(self, points: dict[int, Result]) -> None:
        self.points = points
        self._refresh()

    def _pick(self, value: int) -> None:
        if value in self.points:
            terms = ordering_about(self._workspace.terms, value)
            self._workspace.change("change of the total", **vars(terms))


def _by_total(draft: Draft, around: int, task: Task) -> dict[int, Result]:
    terms = replace(draft.terms, time_limit=min(draft.terms.time_limit, CURVE_SECONDS))
    points: dict[int, Result] = {}
    for total, result in by_total(draft.demand, terms, around, task.stopped):
        points = {**points, total: result}
        task.report(points)
    return points
