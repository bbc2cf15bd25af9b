"""The line under the curve that says what one more lot-type is worth a piece."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer

from ...demand.table import Demand
from ...planning.result import Result
from ...planning.terms.declared import PROFIT
from ...planning.terms.parsing import MOST_LOT_TYPES
from ...planning.worth import rounded_down, surcharge, with_one_more
from ..state.live_plan import CURVE_DELAY_MS, CURVE_SECONDS, LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Draft
from ..widgets.numerals import number
from ..widgets.parts import Line


class SurchargeLine(Line):
    """Hidden without prices. With them it keeps its room, so that the curve does not jump."""

    def __init__(self, live: LivePlan) -> None:
        super().__init__(role="caption")
        self.setAccessibleName("What one more lot-type is worth")
        self._live = live
        self._for: Result | None = None
        self._worker = Worker("surcharge", self)
        self._worker.finished.connect(self.setText)
        self._pause = QTimer(self, singleShot=True, interval=CURVE_DELAY_MS)
        self._pause.timeout.connect(self._start)
        live.changed.connect(self._drop_stale)

    def follow(self, draft: Draft, result: Result) -> None:
        wanted = result.money is not None and not draft.terms.given_lots
        self.setVisible(wanted)
        if wanted and result is not self._for and self._live.chosen < MOST_LOT_TYPES:
            self._for = result
            self._pause.start()

    def _drop_stale(self) -> None:
        if self._for is not self._live.current:
            self._for = None
            self._worker.cancel()
            self._pause.stop()
            self.setText("")

    def _start(self) -> None:
        live = self._live
        if live.searching or live.filling_curve or live.compiling is not None:
            self._pause.start()
        elif self._for and live.draft:
            self._worker.start(partial(_describe, live.draft.demand, self._for, live.chosen))


def _describe(demand: Demand, now: Result, lot_types: int, task: Task) -> str:
    from ...planning.planner import plan_terms

    terms = with_one_more(now, lot_types)
    terms = replace(terms, time_limit=min(terms.time_limit, CURVE_SECONDS))
    more = plan_terms(demand, terms, start=now, stop=task.stopped)
    if not (now.money and more.money):
        return ""
    proved = now.status == more.status == "optimal"
    each = rounded_down(surcharge(more.money, now.money), 3)
    worth = f"is worth {'about ' * (not proved)}{number(each, 3)} a piece"
    if not each:
        worth = "is worth no surcharge" if proved else "was not found worth a surcharge"
    return f"One more lot-type {worth}{', at this quantity' * (terms.aim != PROFIT)}."
