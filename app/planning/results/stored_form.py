"""A result as compact JSON, and back without a search."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from solver_core.model.plans import repriced
from solver_core.model.problem import Ending, Outcome, Plan, Status

from ...demand.table import Demand
from ...phrases import note_from_json, note_to_json
from ..building.price_tiers import tier_for
from ..building.problem import problem_of
from ..searching.tier_search import Break
from ..selecting.selection import Selection, select
from ..terms.declared import ANY_ORDER, Terms
from .result import Result

_OUTDATED = "No profit is worked out with a reserve."
"""A note that earlier releases stored, and that would now stand beside a profit."""


def result_to_json(result: Result, write_terms: Callable[[Terms], object]) -> dict[str, Any]:
    """Return the result as compact JSON, without its remedies and its sweep."""
    outcome, plan = result.outcome, result.outcome.plan
    return {
        "terms": write_terms(result.terms),
        "status": outcome.status,
        "ending": "stop" if outcome.ending == "running" else outcome.ending,
        "objective": result.objective,
        "bound": float(outcome.bound),
        "seconds": result.seconds,
        "notes": list(map(note_to_json, result.notes)),
        "conflict": note_to_json(result.conflict),
        "lot_types": plan and plan.lot_types.tolist(),
        "lots": plan and plan.lots.T.tolist(),
        "loose": plan and np.flatnonzero(plan.loose).tolist(),
        "singles": plan.loose_pieces.tolist() if plan and plan.loose_pieces.any() else None,
        "breaks": [list(each) for each in result.breaks],
        "usual": result.usual and result_to_json(result.usual, write_terms),
    }


def _plan_from_json(stored: dict[str, Any], branches: int, columns: int) -> Plan:
    """Return the stored plan, with all its costs still 0."""
    lot_types = np.array(stored["lot_types"], np.int64).reshape(-1, columns)
    if len(np.unique(lot_types, axis=0)) < len(lot_types):
        raise ValueError("a plan lists a lot-type twice")
    lots = np.array(stored["lots"], np.int64).reshape(len(lot_types), branches).T
    singles, loose = np.zeros((branches, columns), np.int64), np.zeros(branches, bool)
    singles[:], loose[stored["loose"]] = stored["singles"] or 0, True
    return Plan(lot_types, lots, singles, loose, np.zeros(branches), 0.0)


def plan_under(
    selection: Selection, terms: Terms, given: Plan, *, is_placed: bool = False
) -> Plan | None:
    """Return the plan with its costs under these complete terms, or None if it breaks one.

    An order that `is_placed` is not held to the colours' totals or to the rules for a reserve,
    since the release that saved it may have had others.
    """
    problem, stacking = problem_of(selection, terms), selection.stacking
    parts = problem.parts
    if is_placed:
        parts = tuple(replace(part, between=ANY_ORDER) for part in parts)
        if problem.reserve:
            problem = replace(problem, reserve=None, between=ANY_ORDER, type_lots=None)
    plan = stacking.restacked(given, problem.multiples[0]) if stacking else given
    tier = tier_for(problem, terms, int(plan.supply.sum()) if plan else 0)
    plan = plan and repriced(replace(tier.problem, parts=parts), plan)
    return plan and tier.shifted(stacking.laid_out(plan) if stacking else plan)


def _checked_plan(selection: Selection, terms: Terms, stored: dict[str, Any]) -> Plan:
    """Return the stored plan with its costs. Raises ValueError if it breaks a rule.

    An earlier release may have charged a delivery only for the lot-types that it sent.
    """
    given = _plan_from_json(stored, *selection.demand.values.shape)
    if plan := plan_under(selection, terms, given, is_placed=True):
        unsent = range(len(terms.available) - len(plan.lot_types) + 1) if terms.available else ()
        for count in (0, *unsent):
            objective = plan.objective - count * terms.lot_type_cost
            if math.isclose(objective, stored["objective"], abs_tol=1e-6):
                return replace(plan, objective=objective)
    raise ValueError("a plan does not agree with its demand and terms")


def result_from_json(
    demand: Demand, stored: dict[str, Any], read_terms: Callable[[Any], Terms]
) -> Result:
    """Return the stored result for this demand, without a search.

    Raises ValueError unless the plan keeps its terms and costs what it is said to.
    """
    request = select(demand, read_terms(stored["terms"]))
    selection, terms = request.selection, request.terms
    plan, bound = None, float(stored["bound"])
    if stored["status"] not in get_args(Status) or stored["ending"] not in get_args(Ending):
        raise ValueError("a plan has no known status")
    if stored["objective"] is not None:
        plan = _checked_plan(selection, terms, stored)
        bound = plan.objective if stored["status"] == "optimal" else min(bound, plan.objective)
    return Result(
        selection.demand,
        terms,
        Outcome(stored["status"], plan, bound, stored["ending"]),
        float(stored["seconds"]),
        tuple(note for note in map(note_from_json, stored["notes"]) if note != _OUTDATED),
        note_from_json(stored["conflict"]),
        usual=stored["usual"] and result_from_json(demand, stored["usual"], read_terms),
        breaks=tuple(map(_break_from_json, stored.get("breaks", ()))),
    )


def _break_from_json(stored: list[Any]) -> Break:
    start, price, pieces, profit, proved = stored
    if pieces is None:
        return Break(int(start), float(price), None, None, bool(proved))
    return Break(int(start), float(price), int(pieces), float(profit), bool(proved))
