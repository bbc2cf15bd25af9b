"""Sizes that a plan leaves without any piece, and the terms that would serve them."""

from dataclasses import replace

import numpy as np

from solver_core.feasibility.totals import is_decided
from solver_core.runtime.watch import UNWATCHED

from ...demand.table import Demand
from ...demand.variants import size_of
from ..building.feasible_brief import feasible_brief
from ..completing.lot_rules import size_ranges
from ..explaining.remedies import Remedy
from ..selecting.selection import select
from ..terms.declared import Terms
from ..terms.parsing import MOST_LOT_TYPES
from .result import Result


def unserved_sizes(result: Result) -> dict[str, float]:
    """Map each size that gets no piece to what the branches lack of it, unless that is a trace."""
    if not result.total or (result.ordered_by_size > result.reserve_by_size).all():
        return {}
    wanted = result.need.clip(0).sum(0)
    real = wanted >= np.clip(0.005 * wanted.sum(), 2, 100)
    unserved = np.flatnonzero(real & ~result.supply.any(0)).tolist()
    return {result.demand.sizes[at]: float(wanted[at]) for at in unserved}


def remedy_for_unserved(demand: Demand, asked: Terms, result: Result) -> Remedy | None:
    """Return terms under which the unserved sizes get pieces or have a better chance, or None."""
    sizes, unserved, used = result.demand.sizes, unserved_sizes(result), result.terms
    if asked.given_lots or not unserved:
        return None
    served = int(result.supply.any(0).sum())
    if stacking := result.stacking:  # the rules hold for a size in all colours
        sizes, unserved = stacking.sizes, dict.fromkeys(map(size_of, unserved), 0.0)
        served = len(sizes) - len(unserved)
    if asked.lots is None:
        request = select(demand, asked)
        given = size_ranges(request.terms, sizes)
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
        brief = feasible_brief(request.with_terms(terms), UNWATCHED)
        # Under limits it would take a search to be sure of a plan.
        if brief.feasible and is_decided(brief.problem):
            return Remedy(label, terms)
    elif not any(lot.ratio[sizes.index(size)] for lot in asked.lots for size in unserved):
        return None
    count = used.lot_types or 0
    if result.places_used < count or count >= MOST_LOT_TYPES:
        return None
    return Remedy("Try one more lot-type", replace(asked, lot_types=count + 1))
