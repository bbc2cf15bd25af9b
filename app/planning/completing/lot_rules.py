"""The lot-types that the terms allow: pieces per size, pieces per lot, or a list."""

from collections import Counter
from collections.abc import Sequence

from solver_core.model.family import Family, Listed, Rules

from ...demand.variants import size_of
from ..terms.declared import Range, SizeRanges, Terms
from ..terms.parsing import MOST_IN_A_LOT
from .struck_lots import struck


def hull(ends: Range, values: Sequence[int]) -> Range:
    """Return the range, widened to hold the values."""
    return min([ends[0], *values]), max([ends[1], *values])


def size_ranges(terms: Terms, sizes: Sequence[str]) -> list[Range | None]:
    """Return the range of pieces in a lot for each size, or None where the terms leave it open."""
    match terms.per_size:
        case None:
            return [None] * len(sizes)
        case (int(low), int(high)):
            return [(low, high)] * len(sizes)
    named = dict(entry for entry in terms.per_size if not isinstance(entry, int))
    return [named.get(size, named.get(size_of(size))) for size in sizes]


def per_size_term(ranges: Sequence[Range], sizes: Sequence[str]) -> Range | SizeRanges:
    """Return the shortest value of the term `per_size` that gives each size its range."""
    if len(set(ranges)) == 1 and ranges[0][1]:
        return ranges[0]
    return tuple(zip(map(str, sizes), ranges, strict=True))


def lot_sizes(terms: Terms) -> Sequence[int]:
    """Return the pieces in a lot that `lot_size` and `carton` allow, in ascending order."""
    low, high = terms.lot_size or (1, MOST_IN_A_LOT)
    if terms.carton:
        return [pieces for pieces in terms.carton if low <= pieces <= high]
    return range(max(low, 1), high + 1)


def family_of(terms: Terms, sizes: Sequence[str]) -> Family:
    """Return the lot-types that the terms allow in these sizes, as a list or as rules."""
    if terms.lots is not None:
        unfit = struck(terms)
        return Listed(tuple(lot.ratio for lot in terms.lots if lot not in unfit))
    ranges = tuple(ends or (0, MOST_IN_A_LOT) for ends in size_ranges(terms, sizes))
    banned = frozenset(lot.ratio for lot in terms.forbid if not lot.colour)  # in all colours
    return Rules(ranges, frozenset(lot_sizes(terms)), banned)


def unbanned_lot_sizes(terms: Terms, sizes: Sequence[str]) -> list[int]:
    """Return the piece counts of the allowed lot-types, ascending.

    Under rules, a piece count is left out if it has just as many lot-types as bans in a colour.
    """
    family = family_of(terms, sizes)
    if isinstance(family, Listed):
        return list(family.counts)
    bans = Counter(lot.pieces for lot in terms.forbid if lot.colour and lot.ratio in family)
    return [pieces for pieces, count in family.counts.items() if count != bans[pieces]]
