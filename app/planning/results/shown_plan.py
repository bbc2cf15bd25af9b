"""Among plans that are equally good, the one that the buyer already sees is the answer."""

import math
from dataclasses import replace

import numpy as np

from solver_core.model.problem import Outcome, Plan

from ..building.brief import Brief
from .result import Result
from .stored_form import plan_under


def still_valid(shown: Result | None, brief: Brief) -> Plan | None:
    """Return the shown plan with its costs under the brief, or None if it breaks a term.

    Branches are matched by name, and one that the shown plan lacks gets nothing.
    """
    if shown is None or shown.outcome.plan is None or shown.demand.sizes != brief.planned.sizes:
        return None
    plan, places = shown.outcome.plan, {name: at for at, name in enumerate(shown.demand.branches)}
    rows = np.array([places.get(name, -1) for name in brief.planned.branches])
    known = rows >= 0
    moved = replace(
        plan,
        lots=plan.lots[rows] * known[:, None],
        loose_pieces=plan.loose_pieces[rows] * known[:, None],
        loose=plan.loose[rows] & known,
        costs=plan.costs[rows],
    )
    return plan_under(brief.selection, brief.terms, moved)


def preferring_shown(plan: Plan | None, outcome: Outcome) -> Outcome:
    """Return the outcome with this plan in place of its own, unless its own is better."""
    if plan is None or outcome.plan is None:
        return outcome
    own = outcome.plan.objective
    if own < plan.objective and not math.isclose(own, plan.objective, abs_tol=1e-9):
        return outcome
    bound = plan.objective if outcome.status == "optimal" else min(outcome.bound, plan.objective)
    return replace(outcome, plan=plan, bound=bound)
