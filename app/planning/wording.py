"""A result in the buyer's words, the same in the terminal, the workbook and the window."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..demand.lot_text import format_lot_type
from ..phrases import counted, listed
from .result import Result
from .terms.declared import Range, Terms
from .terms.objective import SUM, describe_objective
from .terms.parsing import MOST_PIECES

_MOST_NAMED = 12
_METHODS = {
    "sfa": "the heuristic of Gaul, Kurz and Rambau",
    "greedy": "the greedy heuristic",
    "milp": "HiGHS on the whole model, strong program",
    "milp-direct": "HiGHS on the whole model, direct program",
    "milp-core": "HiGHS on the core; relies on Lotsmith's elimination of the other lot-types",
}


def describe_status(result: Result) -> str:
    ending, heuristic = result.outcome.ending, result.terms.method in ("sfa", "greedy")
    if result.status == "optimal":
        return "Best possible (proved)"
    if result.status == "infeasible":
        return "No plan exists"
    why = {
        "time": "time ran out",
        "stop": "stopped",
        "effort": "the heuristic ended" if heuristic else "too large to prove",
        "failure": "HiGHS failed",
    }.get(ending)
    if result.gap is None:
        return f"No plan found ({why})" if why else "No plan yet"
    # Rounded up, since "at most" is a promise.
    scale = 10 if result.gap >= 0.1 else 100
    gap = max(math.ceil(result.gap * scale - 1e-9), 1) / scale
    state = f"At most {gap:g} % from the best" if result.bound > 0 else "Not proved best"
    return f"{state} ({why})" if why else state


def closer_than_usual(result: Result) -> float | None:
    """By how many percent the plan deviates less than the usual pack; negative if it is worse.

    None unless the usual pack's own best plan is proved: a worse one would flatter the result.
    """
    usual = result.usual
    if usual is None or usual.status != "optimal" or result.objective is None:
        return None
    if not usual.objective:
        return None if result.objective else 0.0
    return 100 * (1 - result.objective / usual.objective)


def describe_unserved(sizes: Mapping[str, float]) -> str:
    names = listed(list(sizes), 6)
    subject = f"Size {names} gets" if len(sizes) == 1 else f"Sizes {names} get"
    return f"{subject} nothing, though the branches want {sum(sizes.values()):,.0f} pieces."


def describe_terms(result: Result) -> list[tuple[str, str]]:
    """A label and a value for each term that shaped the plan."""
    terms = result.terms
    order = f"{from_to(terms.between)} pieces" if terms.between else ""
    if terms.tolerance:
        order += f" (± {terms.tolerance:g} %)"
    if terms.offer:  # it stands for the rules that were made from it
        terms = replace(terms, lots=None, require=(), type_lots=None)
    lines = [
        ("Offer", ", ".join(map(str, terms.offer))),
        ("Lot-types", f"at most {terms.lot_types}" if terms.lot_types else ""),
        ("Demand scaled to", counted(terms.total, "piece") if terms.total else ""),
        ("Order", order),
        ("Lots per branch", from_to(terms.multiples) if terms.multiples else ""),
        ("Pieces per size", _per_size(terms)),
        ("Pieces per lot", from_to(terms.lot_size) if terms.lot_size else ""),
        ("Carton", f"{either(terms.carton)} pieces" if terms.carton else ""),
        ("Chosen from", _some([format_lot_type(lot) for lot in terms.lots or ()])),
        ("Required", ", ".join(map(format_lot_type, terms.require))),
        ("Forbidden", _some([format_lot_type(lot) for lot in terms.forbid])),
        ("Pinned", _some(list(map(str, terms.pin)))),
        ("Lots of a lot-type", describe_quota(terms.type_lots) if terms.type_lots else ""),
        ("Usual pack", format_lot_type(terms.usual or ())),
        ("Sizes", ", ".join(terms.sizes or ())),
        ("Left out", _some(terms.exclude)),
        ("Deviation", _norm(terms.norm)),
        ("A piece short counts", f"{terms.short_weight:g} times" * (terms.short_weight != 1)),
        ("A piece over counts", f"{terms.over_weight:g} times" * (terms.over_weight != 1)),
        ("Cost of a lot", f"{terms.lot_cost:g}" if terms.lot_cost else ""),
        ("Cost of a loose piece", "" if terms.loose_cost is None else f"{terms.loose_cost:g}"),
        ("Cost of a lot-type", f"{terms.lot_type_cost:g}" if terms.lot_type_cost else ""),
        ("Counting", "" if terms.objective == SUM else describe_objective(terms.objective)),
        ("Method", _METHODS.get(terms.method, "")),
        ("Good enough within", f"{terms.gap:g} %" if terms.gap else ""),
    ]
    return [(label, value) for label, value in lines if value]


def counts_pieces(terms: Terms) -> bool:
    """Whether the objective is simply the pieces short plus the pieces over."""
    plain = ("norm", "short_weight", "over_weight", "lot_cost", "lot_type_cost", "objective")
    return not terms.loose_cost and all(getattr(terms, k) == getattr(Terms, k) for k in plain)


def objective_name(terms: Terms) -> str:
    if counts_pieces(terms):
        return "Pieces off demand"
    return "Cost" if terms.lot_cost or terms.lot_type_cost or terms.loose_cost else "Deviation"


def fewest_to_cover(results: Iterable[Result], percent: float | None) -> int | None:
    """Of these plans, the fewest lot-types that put so many percent of the pieces in lots."""
    if percent is None:
        return None
    covering = (r for r in results if r.objective is not None and r.in_lots >= percent)
    return min((max(1, len(result.lot_types)) for result in covering), default=None)


def describe_cover(results: Sequence[Result], percent: float) -> str:
    if count := fewest_to_cover(results, percent):
        fewest = counted(count, "lot-type puts", "lot-types put")
        return f"{fewest} {percent:g} % of the pieces in lots."
    most = max((result.terms.lot_types or 0 for result in results), default=0)
    return (
        f"Up to {counted(most, 'lot-type')}, no best plan puts {percent:g} % of the pieces in lots."
    )


def describe_guarantees(a_priori: float, a_posteriori: float) -> str:
    before, after = (math.ceil(1000 * share - 1e-9) / 10 for share in (a_priori, a_posteriori))
    return (
        "Of the saving that is possible on the worst choice, the greedy choice misses at most "
        f"{before:g} % a priori, and at most {after:g} % a posteriori."
    )


def describe_quota(ends: Range) -> str:
    return f"at least {ends[0]:,}" if ends[1] >= MOST_PIECES else from_to(ends)


def from_to(ends: Range) -> str:
    return f"{ends[0]:,}" if ends[0] == ends[1] else f"{ends[0]:,} to {ends[1]:,}"


def either(numbers: Sequence[int]) -> str:
    """Ascending numbers as "6 or 12", or as "4 to 15" where none is missing."""
    if len(numbers) == 1 or 2 < len(numbers) == numbers[-1] - numbers[0] + 1:
        return from_to((numbers[0], numbers[-1]))
    return ", ".join(f"{number:,}" for number in numbers[:-1]) + f" or {numbers[-1]:,}"


def _per_size(terms: Terms) -> str:
    match terms.per_size:
        case None:
            return ""
        case (int(low), int(high)):
            return from_to((low, high))
    named = (entry for entry in terms.per_size if not isinstance(entry, int))
    return ", ".join(f"{size}: {from_to(ends)}" for size, ends in named)


def _some(names: Sequence[str]) -> str:
    return listed(names, _MOST_NAMED)


def _norm(norm: float) -> str:
    if norm == 1:
        return "pieces short plus pieces over"
    if norm == math.inf:
        return "the worst size of each branch (norm inf)"
    return f"norm {norm:g} of each branch's misses"
