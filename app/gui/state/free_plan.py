"""The best plan without locks, bans, pins or an offer, against which those are priced."""

from dataclasses import replace

from PySide6.QtCore import QObject

from ...demand.table import Demand
from ...planning.results.cost_of_choices import without_choices
from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from .derived_search import After, DerivedSearch
from .live_plan import CURVE_SECONDS, LivePlan
from .tasks import Task
from .workspace import Workspace

_Asked = tuple[Demand, Terms]


class FreePlan(QObject):
    """Knows the free plan, and searches only if that was not on screen before the first lock."""

    def __init__(self, workspace: Workspace, live: LivePlan, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._live = workspace, live
        self._seen: tuple[_Asked, Result] | None = None
        """The last finished plan on screen that was itself free, with what it answers."""
        live.changed.connect(self._note_free_plan)
        self.search = DerivedSearch(
            "free",
            live,
            self,
            depends_on=self._unanswered,
            compute=_plan,
            after=After.FIRST_PLAN,
            pause_ms=0,
        )

    @property
    def result(self) -> Result | None:
        """Return the plan on screen as it is without locks, bans, pins or an offer, once known."""
        if self._seen and self._seen[0] == self._asked():
            return self._seen[1]
        return self.search.answer

    def _asked(self) -> _Asked | None:
        draft = self._workspace.draft
        free = without_choices(draft.terms) if draft else None
        return (draft.demand, free) if draft and free else None

    def _unanswered(self) -> _Asked | None:
        asked = self._asked()
        return None if self._seen and self._seen[0] == asked else asked

    def _note_free_plan(self) -> None:
        planned = None if self._live.searching else self._live.planned
        if planned and without_choices(planned.draft.terms) is None:
            self._seen = (planned.draft.demand, planned.draft.terms.alone()), planned.result


def _plan(asked: _Asked, task: Task) -> Result:
    from ...planning.planner import plan_terms

    demand, terms = asked
    terms = replace(terms, time_limit=min(terms.time_limit, 3 * CURVE_SECONDS))
    return plan_terms(demand, terms, stop=task.stopped)
