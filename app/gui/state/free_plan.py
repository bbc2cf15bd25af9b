"""The best plan without locks, bans, pins or an offer, against which those are priced."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from ...demand.table import Demand
from ...planning.results.cost_of_choices import without_choices
from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from .live_plan import CURVE_SECONDS, LivePlan
from .tasks import Task, Worker


class FreePlan(QObject):
    changed = Signal()

    def __init__(self, live: LivePlan, parent: QObject) -> None:
        super().__init__(parent)
        self._live = live
        self.result: Result | None = None
        """For the terms of the live plan without their steering, once it is known."""
        self._asked: object = None
        self._worker = Worker("free", self)
        self._worker.finished.connect(self._found)
        live.changed.connect(self._follow)

    def _follow(self) -> None:
        draft, result = self._live.draft, self._live.current
        if draft is None or result is None or self._live.compiling is not None:
            return
        free = without_choices(draft.terms)
        asked = draft.demand, free or draft.terms.alone()
        if free is None:  # the next lock will be priced against this very plan
            self._worker.cancel()
            self.result, self._asked = result, None if self._live.searching else asked
        elif asked != self._asked:
            self.result, self._asked = None, asked
            self._worker.start(partial(_plan, *asked))

    def _found(self, result: Result) -> None:
        self.result = result
        self.changed.emit()


def _plan(demand: Demand, terms: Terms, task: Task) -> Result:
    from ...planning.planner import plan_terms

    terms = replace(terms, time_limit=min(terms.time_limit, 3 * CURVE_SECONDS))
    return plan_terms(demand, terms, stop=task.stopped)
