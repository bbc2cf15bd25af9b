"""What makes an order unlikely: a plan that leaves sizes out, or far too many pieces."""

from dataclasses import replace

import numpy as np

from solver_core.model.totals import extremes, is_decided

from ...demand.table import Demand
from ...demand.variants import size_of
from ...errors import InputError
from ...phrases import counted
from ..brief import Brief
from ..choice import choose
from ..result import Remedy, Result
from ..rules import size_ranges
from ..settling import settle
from ..terms.declared import Terms
from ..terms.parsing import MOST_IN_A_LOT, MOST_LOT_TYPES, MOST_LOTS, MOST_LOTS_IN_A_MIX

_LARGE_ORDER = 10_000
_LARGE_DELIVERY = 100
"""Pieces of one article for the average branch."""


def far_above_an_order(demand: Demand) -> bool:
    """Such a table is likely a range's sales, which give the proportions but not the quantity."""
    branches = int(demand.values.any(1).sum())
    return demand.total > max(_LARGE_ORDER, _LARGE_DELIVERY * branches)


def refuse_vast_order(asked: Terms, brief: Brief) -> None:
    """Raise InputError if the limit on lots for a branch, and not a term, leaves no plan."""
    problem, mixes = brief.problem, asked.mix != 1
    lots, low = MOST_LOTS_IN_A_MIX if mixes else MOST_LOTS, problem.between[0]
    if asked.multiples or asked.given_lots or low <= len(problem.demand) * lots * MOST_IN_A_LOT:
        return
    if extremes(problem)[1] < low:
        branches = counted(len(brief.planned.branches), "branch", "branches")
        raise InputError(
            f"Sending {low:,} pieces to {branches} is more than the search can hold: "
            f"{'with mixes ' if mixes else ''}a branch gets at most {lots:,} lots "
            f"of {MOST_IN_A_LOT:,} pieces. "
            f"Check the quantity, and order fewer pieces{' or allow no mixes' if mixes else ''}."
        )


def unserved_sizes(result: Result) -> dict[str, float]:
    """The sizes that get nothing, with what the branches lack, unless that is only a trace."""
    if not result.total:
        return {}
    wanted = result.need.clip(0).sum(0)
    real = wanted >= np.clip(0.005 * wanted.sum(), 2, 100)
    unserved = np.flatnonzero(real & ~result.supply.any(0)).tolist()
    return {result.demand.sizes[at]: float(wanted[at]) for at in unserved}


def serving(demand: Demand, asked: Terms, result: Result) -> Remedy | None:
    """Terms under which the unserved sizes get pieces or, failing that, have a better chance."""
    sizes, unserved, used = result.demand.sizes, unserved_sizes(result), result.terms
    if asked.given_lots or not unserved:
        return None
    served = int(result.supply.any(0).sum())
    if stacking := result.stacking:  # the rules hold for a size in all colours
        sizes, unserved = stacking.sizes, dict.fromkeys(map(size_of, unserved), 0.0)
        served = len(sizes) - len(unserved)
    if asked.lots is None:
        given = size_ranges(choose(demand, asked)[1], sizes)
        ranges = dict(zip(sizes, given, strict=True))
        for size, ends in zip(sizes, size_ranges(used, sizes), strict=True):
            if size in unserved:
                ranges[size] = 1, max(1, ends[1] if ends else 1)
        terms = replace(asked, per_size=tuple((s, ends) for s, ends in ranges.items() if ends))
        them = "it" if len(unserved) == 1 else "them"
        label, needed = f"Put {them} in every lot", served + len(unserved)
        if max(asked.carton or asked.lot_size or [needed]) < needed:  # others would have to go
            label = f"Allow larger lots that hold {them}"
            terms = replace(terms, carton=None, lot_size=None)
        # Under limits it would take a search to be sure of a plan.
        if (brief := settle(demand, terms)).feasible and is_decided(brief.problem):
            return Remedy(label, terms)
    elif not any(lot[sizes.index(size)] for lot in asked.lots for size in unserved):
        return None
    count = used.lot_types or 0
    if result.places_used < count or count >= MOST_LOT_TYPES:
        return None
    return Remedy("Try one more lot-type", replace(asked, lot_types=count + 1))
