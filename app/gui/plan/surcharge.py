"""The line under the curve that says what one more lot-type is worth a piece."""

from dataclasses import replace

from ...planning.results.price_comparison import rounded_down, surcharge, with_one_more
from ...planning.terms.parsing import MOST_LOT_TYPES
from ..state.derived_search import DerivedSearch
from ..state.live_plan import CURVE_SECONDS, LivePlan, Planned, place_on_curve
from ..state.tasks import Task
from ..widgets.numerals import number
from ..widgets.parts import Line


class SurchargeLine(Line):
    """Says what one more lot-type is worth.

    With prices it keeps its room even while it is empty, so that the curve does not jump.
    """

    def __init__(self, live: LivePlan) -> None:
        super().__init__(role="caption")
        self.setAccessibleName("What one more lot-type is worth")
        self._live = live
        self._search = DerivedSearch(
            "surcharge", live, self, depends_on=self._improvable, compute=_describe, view=self
        )
        self._search.changed.connect(self._show)

    def _improvable(self) -> Planned | None:
        """Return the plan on screen, if it has prices and could have one more lot-type."""
        planned = self._live.planned if self._live.current else None
        if planned and has_surcharge(planned) and self._live.chosen < MOST_LOT_TYPES:
            return planned
        return None

    def _show(self) -> None:
        self.setText(self._search.answer or "")


def has_surcharge(planned: Planned) -> bool:
    """Tell whether the plan has prices, and lot-types of its own choosing."""
    return planned.result.money is not None and not planned.draft.terms.given_lots


def _describe(planned: Planned, task: Task) -> str:
    """Plan with one more lot-type, and say what that is worth as a surcharge on each piece."""
    from ...planning.planner import plan_terms

    draft, now = planned
    terms = with_one_more(now, place_on_curve(draft, now))
    terms = replace(terms, time_limit=min(terms.time_limit, CURVE_SECONDS))
    more = plan_terms(draft.demand, terms, start=now, stop=task.stopped)
    if not (now.money and more.money):
        return ""
    proved = now.status == more.status == "optimal"
    each = rounded_down(surcharge(more.money, now.money), 3)
    worth = f"is worth {'' if proved else 'about '}{number(each, 3)} a piece"
    if not each:
        worth = "is worth no surcharge" if proved else "was not found worth a surcharge"
    if not terms.aim.chooses_quantity:
        worth += ", at this quantity"
    return f"One more lot-type {worth}."
