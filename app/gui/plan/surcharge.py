"""The line under the curve that says what one more lot-type is worth a piece."""

from dataclasses import replace

from ...planning.results.price_comparison import rounded_down, surcharge, with_one_more
from ...planning.results.result import Result
from ...planning.terms.parsing import MOST_LOT_TYPES
from ..state.live_plan import CURVE_SECONDS, LivePlan, place_on_curve
from ..state.side_search import SideSearch
from ..state.tasks import Task
from ..state.workspace import Draft
from ..widgets.numerals import number
from ..widgets.parts import Line


class SurchargeLine(Line):
    """Hidden without prices. With them it keeps its room, so that the curve does not jump."""

    def __init__(self, live: LivePlan) -> None:
        super().__init__(role="caption")
        self.setAccessibleName("What one more lot-type is worth")
        self._live = live
        self._search = SideSearch("surcharge", live, _describe, self)
        self._search.found.connect(self.setText)
        live.changed.connect(self._drop_stale)

    def follow(self, draft: Draft, result: Result) -> None:
        wanted = result.money is not None and not draft.terms.given_lots
        self.setVisible(wanted)
        if wanted and self._live.chosen < MOST_LOT_TYPES:
            self._search.follow(result)

    def _drop_stale(self) -> None:
        if self._search.about is not self._live.current:
            self._search.follow(None)
            self.setText("")


def _describe(draft: Draft, now: Result, task: Task) -> str:
    from ...planning.planner import plan_terms

    terms = with_one_more(now, place_on_curve(draft, now))
    terms = replace(terms, time_limit=min(terms.time_limit, CURVE_SECONDS))
    more = plan_terms(draft.demand, terms, start=now, stop=task.stopped)
    if not (now.money and more.money):
        return ""
    proved = now.status == more.status == "optimal"
    each = rounded_down(surcharge(more.money, now.money), 3)
    worth = f"is worth {'about ' * (not proved)}{number(each, 3)} a piece"
    if not each:
        worth = "is worth no surcharge" if proved else "was not found worth a surcharge"
    if not terms.aim.chooses_quantity:
        worth += ", at this quantity"
    return f"One more lot-type {worth}."
