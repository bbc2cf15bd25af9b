"""How many pieces are ordered, in all and in each colour."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...phrases import counted, phrase
from ..selecting.selection import Selection
from ..terms.declared import ANY_ORDER, DEFAULT_TOLERANCE, Range, Terms
from ..terms.refusal import TermError


def order_interval(total: float, tolerance: float) -> Range:
    """Return the whole numbers within `tolerance` percent of `total`. LO > HI if there is none.

    It counts in fractions, because in floats 100 * 1.15 is just under 115. A sum of decimals is cut
    to twelve digits for the same reason.
    """
    centre, share = Fraction(f"{total:.12g}"), Fraction(f"{tolerance:.12g}") / 100
    return math.ceil(centre * (1 - share)), math.floor(centre * (1 + share))


def colour_intervals(shares: Sequence[float], tolerance: float, whole: Range) -> list[Range]:
    """Return each colour's interval, such that any totals within them add up to one within `whole`.

    A colour whose tolerance leaves no whole number is rounded, by largest remainder if the nearest
    numbers would not add up. No colour starts below its share of the least of `whole`, if its
    tolerance reaches that far. The largest colour makes up for what is still missing.
    """
    ends = [order_interval(pieces, tolerance) for pieces in shares]
    rounded = [at for at, (low, high) in enumerate(ends) if low > high]
    rounded.sort(key=lambda at: shares[at] % 1)
    for at in rounded:
        ends[at] = (math.floor(shares[at] + 0.5),) * 2
    for at in rounded:
        if sum(low for low, _ in ends) > whole[1]:
            ends[at] = (math.floor(shares[at]),) * 2
    for at in reversed(rounded):
        if sum(high for _, high in ends) < whole[0]:
            ends[at] = (math.ceil(shares[at]),) * 2
    part = whole[0] / (sum(shares) or 1)
    ends = [
        (min(max(low, math.floor(pieces * part)), high), high)
        for pieces, (low, high) in zip(shares, ends, strict=True)
    ]
    largest = max(range(len(ends)), key=shares.__getitem__)
    own = ends.pop(largest)
    least, most = (max(whole[side] - sum(each[side] for each in ends), 0) for side in (0, 1))
    ends.insert(largest, (min(max(own[0], least), most), min(max(own[1], least), most)))
    return ends


def _within_tolerance(
    shares: Sequence[float], tolerance: float, terms: Terms
) -> tuple[Range, list[Range]]:
    """Return the interval of the whole order and of each colour.

    They start at a price break only where `near` has set `between` to `interval_from_break`.
    """
    usual = _starting_at(0, shares, tolerance, terms)
    if terms.near is None or terms.between in (None, usual[0]):
        return usual
    above = _starting_at(_break_reached(shares, terms), shares, tolerance, terms)
    return above if above[0] == terms.between else usual


def interval_from_break(selection: Selection, terms: Terms, tolerance: float) -> Range:
    """Return the order interval of this tolerance, less what misses a break the total reaches."""
    shares = selection.colour_shares
    start, whole = _break_reached(shares, terms), _starting_at(0, shares, tolerance, terms)[0]
    return whole if whole[0] >= start else _starting_at(start, shares, tolerance, terms)[0]


def _break_reached(shares: Sequence[float], terms: Terms) -> int:
    """Return the pieces of the last price break that the total reaches, or 0."""
    total = terms.total or round(sum(shares))
    return max((start for start, _ in terms.price_breaks if start <= total), default=0)


def _starting_at(
    fewest: int, shares: Sequence[float], tolerance: float, terms: Terms
) -> tuple[Range, list[Range]]:
    """Return the interval of the whole order, from `fewest` pieces on, and that of each colour.

    Both are raised to the colours' minimum.
    """
    total, least = terms.total or sum(shares), terms.colour_min or 0
    low, high = order_interval(total, tolerance)
    low, high = (low, high) if low <= high else (math.floor(total + 0.5),) * 2
    whole = max(low, fewest), max(high, fewest)
    ends = colour_intervals(shares, tolerance, whole) if len(shares) > 1 else [whole]
    if all(low >= least for low, _ in ends):
        return whole, ends
    lowest_high = order_interval(least, tolerance)[1]
    ends = [
        (least, lowest_high) if pieces < least else (max(low, least), max(high, least))
        for pieces, (low, high) in zip(shares, ends, strict=True)
    ]
    return (sum(low for low, _ in ends), sum(high for _, high in ends)), ends


def with_interval(selection: Selection, terms: Terms, notes: list[str]) -> Terms:
    """Return the terms with `between` set. They keep a tolerance only if it gave that interval."""
    tolerance = terms.tolerance
    if tolerance is None:
        if terms.between:
            return terms
        if not terms.has_quantity:
            return replace(terms, between=ANY_ORDER)
        tolerance = DEFAULT_TOLERANCE
    shares = selection.colour_shares
    whole, _ = _within_tolerance(shares, tolerance, terms)
    if terms.between not in (None, whole):
        notes.append("The order interval is given, so the tolerance does not apply.")
        return replace(terms, tolerance=None)
    total, least = terms.total or sum(shares), terms.colour_min or 0
    low, high = order_interval(total, tolerance)
    if low > high and min(shares) >= least:
        notes.append(
            phrase(
                "No whole number lies within {:g} % of the demand of {:,.10g} pieces, so the "
                "order is the nearest one, {:,}.",
                tolerance,
                total,
                whole[0],
            )
        )
    names = selection.demand.colours if len(shares) > 1 else ("The order",)
    notes += [
        phrase(
            "{} is raised from {:,.0f} to the minimum of {}.", name, pieces, counted(least, "piece")
        )
        for name, pieces in zip(names, shares, strict=True)
        if round(pieces) < least
    ]
    return replace(terms, tolerance=tolerance, between=whole)


def order_intervals(selection: Selection, terms: Terms) -> tuple[Range, list[Range]]:
    """Return the interval of the whole order and those of its colours, for complete terms.

    The list is empty if no colour is bound on its own.
    """
    assert terms.between is not None
    (low, high), least = terms.between, terms.colour_min or 0
    colours = len(selection.demand.colours) if selection.stacking else 0
    if colours and terms.tolerance is not None:
        shares = selection.colour_shares
        return terms.between, _within_tolerance(shares, terms.tolerance, terms)[1]
    if (needed := least * max(colours, 1)) > high:
        raise TermError(
            "colour_min",
            phrase(
                "it takes {}, but the order may have at most {:,}. Lower the minimum, or allow a "
                "larger order.",
                counted(needed, "piece"),
                high,
            ),
        )
    return (max(low, needed), high), [(least, high)] * colours if least else []
