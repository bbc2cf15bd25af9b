"""The quiet line that says what two lot-types a branch would save, while mixing is off."""

import math
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from ...planning.results.price_comparison import aimed_profit
from ...planning.results.result import Result
from ...planning.results.wording import counts_pieces, objective_name
from ..state.derived_search import DerivedSearch
from ..state.live_plan import CURVE_SECONDS, LivePlan, Planned
from ..state.tasks import Task
from ..state.workspace import Workspace
from ..widgets.numerals import counted, number
from ..widgets.parts import Line, clicking, named, row


class MixingLine(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self.text = named(Line(role="caption"), "What mixing would save")
        allow = clicking("Allow two", "link", self._allow, "Plan with up to two for each branch")
        self.setLayout(row(self.text, allow, None, margins=(12, 2, 10, 0)))
        self.hide()
        self.search = DerivedSearch(
            "mixing", live, self, depends_on=self._unmixed, compute=_describe
        )
        self.search.changed.connect(self._show)

    def _unmixed(self) -> Planned | None:
        """Return the finished plan on screen, if mixing is off and could improve it."""
        if self._live.searching or (result := self._live.current) is None:
            return None
        may_mix = result.bound and result.terms.mix == 1 and result.terms.lot_types != 1
        return self._live.planned if may_mix else None

    def _show(self) -> None:
        self.text.setText(self.search.answer or "")
        self.setVisible(bool(self.text.text()))

    def _allow(self) -> None:
        self._workspace.change("two lot-types a branch", mix=2)


def describe_saving(plain: Result, mixed: Result) -> str:
    """Say what the mixed plan saves or earns over the plain one, or return "" if it is nothing.

    It counts from the bound, so that it claims nothing that a longer search would save anyway.
    """
    if plain.objective is None or mixed.objective is None:
        return ""
    proved = plain.status == mixed.status == "optimal"
    saving = (plain.objective if plain.status == "optimal" else plain.bound) - mixed.objective
    whole = round if proved else math.floor
    profit, mixed_profit = aimed_profit(plain), aimed_profit(mixed)
    if profit is not None and mixed_profit is not None:
        more = mixed_profit - profit
        if plain.status != "optimal":
            more -= plain.objective - plain.bound
        earned = f"{'' if proved else 'at least '}{number(whole(more))} more"
        return f"Two lot-types a branch would earn {earned}." if more >= 1 else ""
    if saving < 1:
        return ""
    what = f"{number(whole(saving))} in {objective_name(plain.terms).lower()}"
    if counts_pieces(plain.terms):
        what = f"{counted(whole(saving), 'piece')} off demand"
    share = number(whole(1000 * saving / plain.objective) / 10, 1)
    return f"Two lot-types a branch would save {'' if proved else 'at least '}{what} ({share} %)."


def _describe(planned: Planned, task: Task) -> str:
    from ...planning.planner import plan_terms

    draft, plain = planned
    seconds = min(draft.terms.time_limit, CURVE_SECONDS)
    terms = replace(draft.terms.alone(), mix=2, time_limit=seconds)
    return describe_saving(plain, plan_terms(draft.demand, terms, start=plain, stop=task.stopped))
