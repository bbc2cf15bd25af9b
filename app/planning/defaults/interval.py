"""The order interval, where the buyer gave only a total or a tolerance, or neither."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..terms.declared import ANY_ORDER, DEFAULT_TOLERANCE, PROFIT, Range, Terms


def order_interval(total: float, tolerance: float) -> Range:
    """The whole numbers within `tolerance` percent of `total`. LO > HI where there is none.

    In fractions, because in floats 100 * 1.15 is just under 115. A sum of decimals is cut to twelve
    digits for the same reason.
    """
    centre, share = Fraction(f"{total:.12g}"), Fraction(f"{tolerance:.12g}") / 100
    return math.ceil(centre * (1 - share)), math.floor(centre * (1 + share))


def colour_intervals(wanted: Sequence[float], tolerance: float, whole: Range) -> list[Range]:
    """Each colour's, such that they add up to no more and no less than the whole order may have.

    A colour whose interval has no whole number gets the nearest, and the largest makes up for that.
    """
    ends = [order_interval(pieces, tolerance) for pieces in wanted]
    ends = [
        (low, high) if low <= high else (math.floor(pieces + 0.5),) * 2
        for (low, high), pieces in zip(ends, wanted, strict=True)
    ]
    largest = max(range(len(ends)), key=wanted.__getitem__)
    own = ends.pop(largest)
    least, most = (
        max(end - sum(side), 0) for end, side in zip(whole, zip(*ends, strict=True), strict=True)
    )
    ends.insert(largest, (min(max(own[0], least), most), min(max(own[1], least), most)))
    return ends


def with_interval(terms: Terms, own_total: float, notes: list[str]) -> Terms:
    """`own_total` is what the branches lack."""
    total = terms.total or own_total
    if terms.between:
        if terms.tolerance is None or order_interval(total, terms.tolerance) == terms.between:
            return terms
        notes.append("The order interval is given, so the tolerance does not apply.")
        return replace(terms, tolerance=None)
    if terms.aim == PROFIT and terms.tolerance is None:
        return replace(terms, between=ANY_ORDER)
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
