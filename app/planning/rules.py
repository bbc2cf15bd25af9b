"""From complete terms to the solver's problem."""

from collections.abc import Sequence

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Family, Listed, Rules
from solver_core.model.problem import Pin, Problem

from ..demand.table import Demand
from .conflicts.striking import struck
from .terms.declared import Range, SizeCounts, SizeRanges, Terms
from .terms.objective import weights_of
from .terms.parsing import MOST_IN_A_LOT, MOST_PIECES
from .terms.refusal import blaming


def hull(ends: Range, values: Sequence[int]) -> Range:
    """The range, widened to hold the values."""
    return min([ends[0], *values]), max([ends[1], *values])


def size_ranges(terms: Terms, sizes: Sequence[str]) -> list[Range | None]:
    """The range of each size, or None where the terms leave it open."""
    match terms.per_size:
        case None:
            return [None] * len(sizes)
        case (int(low), int(high)):
            return [(low, high)] * len(sizes)
    named = dict(entry for entry in terms.per_size if not isinstance(entry, int))
    return [named.get(size) for size in sizes]


def per_size_term(ranges: Sequence[Range], sizes: Sequence[str]) -> Range | SizeRanges:
    """The shortest way to state these ranges."""
    if len(set(ranges)) == 1 and ranges[0][1]:
        return ranges[0]
    return tuple(zip(sizes, ranges, strict=True))


def lot_sizes(terms: Terms) -> Sequence[int]:
    """The piece counts that `lot_size` and `carton` leave, ascending."""
    low, high = terms.lot_size or (1, MOST_IN_A_LOT)
    if terms.carton:
        return [pieces for pieces in terms.carton if low <= pieces <= high]
    return range(max(low, 1), high + 1)


def family_of(terms: Terms, sizes: Sequence[str]) -> Family:
    if terms.lots is not None:
        unfit = struck(terms)
        return Listed(tuple(lot for lot in terms.lots if lot not in unfit))
    ranges = tuple(ends or (0, MOST_IN_A_LOT) for ends in size_ranges(terms, sizes))
    return Rules(ranges, frozenset(lot_sizes(terms)), frozenset(terms.forbid))


def on_hand_of(demand: Demand, terms: Terms) -> Floats:
    """[branch, size], for what `choose` gave."""
    return terms.on_hand.table.values if terms.on_hand else np.zeros(demand.values.shape)


def limits_of(demand: Demand, terms: Terms) -> Limits | None:
    if not terms.limits:
        return None

    def each_size(counts: int | SizeCounts | None, unnamed: int) -> Ints:
        named = (
            dict.fromkeys(demand.sizes, counts) if isinstance(counts, int) else dict(counts or ())
        )
        return np.array([named.get(size, unnamed) for size in demand.sizes])

    stock, uncapped = on_hand_of(demand, terms), 3 * MOST_PIECES
    least = np.ceil(each_size(terms.at_least, 0) - stock)
    # Rounded first, or a demand that scaling has made 3.0000000000000004 would allow 4.
    most = np.floor(np.ceil(demand.values.round(9)) + each_size(terms.max_over, uncapped) - stock)
    return Limits(least.clip(0).astype(np.int64), most.clip(0).astype(np.int64))


def problem_of(demand: Demand, terms: Terms) -> Problem:
    """A required lot-type outside the family is left out, as `Problem` demands."""
    assert terms.lot_types is not None
    assert terms.multiples is not None
    assert terms.between is not None
    family = family_of(terms, demand.sizes)
    with blaming("objective"):
        order = weights_of(terms.objective, len(demand.branches))
    rows = {name: row for row, name in enumerate(demand.branches)} if terms.pin else {}
    return Problem(
        demand.values,
        family,
        terms.lot_types,
        terms.multiples,
        terms.between,
        terms.norm,
        tuple(lot for lot in terms.held if lot in family),
        Charges(
            terms.short_weight,
            terms.over_weight,
            terms.lot_cost,
            terms.loose_cost,
            terms.lot_type_cost,
        ),
        terms.type_lots,
        {each.lot: each.lots for each in terms.offer},
        None if order is None else np.array(order),
        tuple(Pin(rows[pin.branch], pin.lot, pin.lots) for pin in terms.pin),
        on_hand=terms.on_hand.table.values if terms.on_hand else None,
        limits=limits_of(demand, terms),
    )
