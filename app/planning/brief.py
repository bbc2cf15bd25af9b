"""The brief: demand and terms, checked and completed, ready for the search."""

import math
from dataclasses import dataclass, replace

from solver_core.model import totals
from solver_core.model.problem import Problem

from ..demand.lot_text import format_lot_type
from ..demand.table import Demand
from ..errors import InputError
from .choice import choose
from .conflicts.striking import struck, struck_note
from .defaults.completion import completions
from .rules import order_interval, problem_of
from .terms.declared import DEFAULT_TOLERANCE, Terms, flag, parse_terms
from .terms.offers import as_offered

# A deviation under the norm p is up to sizes ** (1 / p) times its largest part. Up to this factor
# the costs of any order within the limits stay finite, even in single precision.
_LARGEST_NORM_FACTOR = 1e20


@dataclass(frozen=True, eq=False)
class Brief:
    demand: Demand
    """As planned: only the chosen sizes and branches, and scaled to the total."""
    terms: Terms
    """As used: what was left out is filled in, and `between` is always set."""
    problem: Problem
    notes: tuple[str, ...]
    """The demand's notes, then those on the terms."""
    feasible: bool
    """Whether a plan exists. Only then does `problem` hold all of the terms."""


def settle(demand: Demand, terms: Terms) -> Brief:
    """Check the terms against the demand, and choose those that were left out."""
    planned, terms = choose(demand, parse_terms(vars(terms)))
    _check_lot_types(terms, planned.sizes)
    if terms.offer:
        terms = as_offered(terms)
    _check_norm(terms.norm, len(planned.sizes))
    _check_method(terms)
    notes = list(planned.notes)
    if not planned.values.any():
        notes.append("The demand is zero everywhere.")
    terms = _with_interval(terms, planned.total, notes)
    if terms.lots is not None and (terms.per_size or terms.lot_size):
        notes.append(
            "With a list of lot-types, the rules for pieces per size and lot do not apply."
        )
        terms = replace(terms, per_size=None, lot_size=None)
    if note := struck_note(struck(terms)):
        notes.append(note)

    failed: list[Brief] = []
    for filled in completions(planned, terms):
        problem = problem_of(planned, filled)
        if len(problem.required) < len(filled.held):  # defaults never exclude a required one
            return Brief(planned, filled, problem, tuple(notes), False)
        if totals.reachable(problem):
            if failed:
                notes.append("The terms left open were widened, as the usual ones allow no plan.")
            return Brief(planned, filled, problem, tuple(notes), True)
        failed.append(Brief(planned, filled, problem, tuple(notes), False))
    # The conflict to explain is the buyer's own, not one that a narrow default adds to it.
    return min(failed, key=_distance_from_interval)


def _distance_from_interval(brief: Brief) -> float:
    problem = brief.problem
    if not problem.family.count or len(problem.required) > problem.lot_types:
        return math.inf
    fewest, most = totals.extremes(problem)
    return max(0, fewest - problem.between[1], problem.between[0] - most)


def _with_interval(terms: Terms, own_total: float, notes: list[str]) -> Terms:
    total = terms.total or own_total
    if terms.between:
        if terms.tolerance is None or order_interval(total, terms.tolerance) == terms.between:
            return terms
        notes.append("The order interval is given, so the tolerance does not apply.")
        return replace(terms, tolerance=None)
    tolerance = DEFAULT_TOLERANCE if terms.tolerance is None else terms.tolerance
    low, high = order_interval(total, tolerance)
    if low <= high:
        return replace(terms, tolerance=tolerance, between=(low, high))
    nearest = math.floor(total + 0.5)
    notes.append(
        f"No whole number lies within {tolerance:g} % of the demand of {total:,.10g} pieces, "
        f"so the order is the nearest one, {nearest:,}."
    )
    return replace(terms, tolerance=None, between=(nearest, nearest))


def _check_lot_types(terms: Terms, sizes: tuple[str, ...]) -> None:
    named = {
        "lots": terms.lots or (),
        "require": terms.require,
        "forbid": terms.forbid,
        "offer": tuple(each.lot for each in terms.offer),
        "pin": tuple(pin.lot for pin in terms.pin if pin.lots),
        "usual": (terms.usual,) if terms.usual else (),
    }
    for keyword, lots in named.items():
        for lot in lots:
            if len(lot) != len(sizes):
                raise InputError(
                    f"{flag(keyword)}: {format_lot_type(lot)} does not fit the sizes planned. "
                    f"Give one number for each of these {len(sizes)}: {', '.join(sizes)}."
                )


def _check_method(terms: Terms) -> None:
    beyond = ("loose_cost", "lot_type_cost", "type_lots", "objective")
    for keyword in beyond if terms.method == "sfa" else ():
        if getattr(terms, keyword) != getattr(Terms, keyword):
            raise InputError(
                "--method: this method has no place for the term "
                f"{keyword.replace('_', ' ')}. Use the method auto."
            )


def _check_norm(norm: float, sizes: int) -> None:
    least = math.ceil(1000 * math.log(max(sizes, 2)) / math.log(_LARGEST_NORM_FACTOR)) / 1000
    if norm < least:
        raise InputError(
            f"--norm: {norm:g} is so small that deviations overflow. "
            f"With these sizes the limit is {least:g}."
        )
