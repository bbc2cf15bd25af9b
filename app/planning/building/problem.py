"""From complete terms to the solver's problem."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver_core.model.arrays import Flags, Ints
from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Listed
from solver_core.model.problem import Part, Pin, Problem
from solver_core.model.uncertainty import tail

from ...demand.table import Demand
from ...demand.variants import size_of
from ...phrases import phrase
from ..completing.lot_rules import family_of
from ..completing.order_interval import order_intervals
from ..completing.reserve import first_of_offer, reserve_of
from ..selecting.colour_stacking import Stacking
from ..selecting.selection import Selection
from ..terms.declared import ANY_ORDER, Range, SizeCounts, Terms
from ..terms.objective import weights_of
from ..terms.offers import pieces_in
from ..terms.parsing import MOST_LOT_TYPES, MOST_LOTS_IN_A_MIX, MOST_PIECES
from ..terms.refusal import TermError, blaming

_UNCAPPED = 3 * MOST_PIECES


def limits_of(selection: Selection, terms: Terms) -> Limits | None:
    """Return the fewest and the most pieces of each size for each branch; None without limits."""
    if not terms.limits:
        return None
    demand, stock = selection.demand, selection.on_hand

    def each_size(counts: int | SizeCounts | None, unnamed: int) -> Ints:
        named = (
            dict.fromkeys(demand.sizes, counts) if isinstance(counts, int) else dict(counts or ())
        )
        return np.array([named.get(s, named.get(size_of(s), unnamed)) for s in demand.sizes])

    least = np.ceil(each_size(terms.at_least, 0) - stock)
    # Rounded first, or a demand that scaling has made 3.0000000000000004 would allow 4.
    most = np.floor(np.ceil(demand.values.round(9)) + each_size(terms.max_over, _UNCAPPED) - stock)
    return Limits(least.clip(0).astype(np.int64), most.clip(0).astype(np.int64))


def problem_of(selection: Selection, terms: Terms) -> Problem:
    """Return the solver's problem for a selected demand and complete terms.

    A required lot-type that the rules do not allow is left out, which `holds_all` detects.
    """
    selection = selection.searched(terms)
    demand, stacking, terms = selection.demand, selection.stacking, first_of_offer(terms)
    assert terms.lot_types is not None
    assert terms.multiples is not None
    family = family_of(terms, selection.lot_columns)
    whole, by_colour = order_intervals(selection, terms)
    if reserve := reserve_of(selection, terms):
        largest = max(family.counts, default=0)
        first = [reserve.first_pieces(order, largest) for order in reserve.intervals]
        whole = sum(low for low, _ in first), sum(high for _, high in first)
        by_colour = by_colour and first
    with blaming("objective"):
        order = weights_of(terms.objective, len(demand.branches))
    if terms.mix != 1 and terms.multiples[1] > MOST_LOTS_IN_A_MIX:
        limit = phrase("with mixes a branch gets at most {:,} lots.", MOST_LOTS_IN_A_MIX)
        raise TermError(
            "multiples", limit + " Allow no more than that, and larger lots if need be."
        )
    problem = Problem(
        demand.values,
        family,
        terms.lot_types,
        terms.multiples,
        whole,
        terms.norm,
        tuple(lot.ratio for lot in terms.held if lot.ratio in family),
        Charges(
            terms.short_weight,
            terms.over_weight,
            terms.lot_cost,
            terms.loose_cost,
            0.0 if terms.offer else terms.lot_type_cost,  # `tiers_of` adds that of an offer
            terms.top_up,
        ),
        reserve.first_lots if reserve else terms.type_lots,
        {lot.ratio: lots for lots, lot in terms.offer},
        None if order is None else np.array(order),
        _pins(demand, terms),
        on_hand=selection.on_hand if terms.on_hand else None,
        limits=limits_of(selection, terms),
        mix=MOST_LOT_TYPES if isinstance(terms.mix, str) else terms.mix,
        may_stay=terms.lots_may_stay,
        reserve=reserve,
    )
    if terms.aim.counts_money:
        problem = _for_profit(problem, terms, len(demand.colours) if stacking else 1)
    return _stacked(problem, stacking, terms, by_colour) if stacking else problem


def _for_profit(problem: Problem, terms: Terms, rows_a_branch: int) -> Problem:
    """Return the problem with costs in money, at the price before any break.

    A free order interval is cut to the most pieces that can be sent.
    """
    assert terms.price is not None
    spread, (low, high) = terms.uncertainty / 100, problem.between
    rows = len(problem.demand) * rows_a_branch
    most = rows * problem.multiples[1] * max(problem.family.counts, default=0)
    most += sum(pieces_in(pin.packs) for pin in terms.pin) * rows_a_branch
    if terms.allows_loose:
        most += int(np.ceil(tail(problem.demand, spread)).sum())
        most += int(problem.limits.least.sum()) if problem.limits else 0
        most += max((start for start, _ in terms.price_breaks), default=0)
    between = (low, min(high, max(most, low))) if terms.between == ANY_ORDER else (low, high)
    return at_price(replace(problem, uncertainty=spread, between=between), terms, terms.price)


def at_price(problem: Problem, terms: Terms, price: float) -> Problem:
    """Return the problem with the costs of a piece short and a piece over at this price.

    A piece short loses its margin, and a piece over what its salvage does not bring back.
    """
    assert terms.retail is not None
    over, base = price - terms.salvage, 0.0
    if over < 0:
        in_lots = problem.multiples[1] * max(
            high for _, high in problem.family.per_size or [(0, 0)]
        )
        pinned = sum(pin.multiple * max(pin.lot, default=0) for pin in problem.pins)
        loose = problem.cost.loose_supply.max()
        base = -over * max(float(max(in_lots, pinned, loose) - problem.cost.need.min()), 0.0)
    charges = replace(problem.charges, short=terms.retail - price, over=over, base=base)
    return replace(problem, charges=charges)


def _pins(demand: Demand, terms: Terms, first_row: int = 0) -> tuple[Pin, ...]:
    """Return the pins by row, where the first branch has the row `first_row`."""
    rows = {name: row for row, name in enumerate(demand.branches, first_row)} if terms.pin else {}
    return tuple(
        Pin(rows[pin.branch], lot.ratio, lots)
        for pin in terms.pin
        for lots, lot in pin.packs or [(0, pin.lot)]
    )


def _stacked(problem: Problem, stacking: Stacking, terms: Terms, intervals: list[Range]) -> Problem:
    """Give the problem a row for each branch in each colour.

    Each colour is a part of it if the colours have `intervals`, or lot-types of their own.
    """
    demand, count = stacking.demand, len(stacking.demand.branches)
    by_colour, apart = list(map(terms.in_colour, demand.colours)), terms.colours_apart
    limits = problem.limits
    if limits is None and stacking.lacked and not apart:  # stacking leaves those sizes room for 0
        limits = Limits(*(np.full(demand.values.shape, end) for end in (0, _UNCAPPED)))
    low, high = problem.between
    ends = intervals or [(0, high)] * len(by_colour)
    parts = [Part(count, (fewest, max(min(most, high), fewest))) for fewest, most in ends]
    if intervals and not apart:  # the search keeps only the parts' totals, so all must be allowed
        high = max(high, sum(part.between[1] for part in parts))
    if apart:
        parts = list(
            map(partial(_with_own_lot_types, sizes=stacking.sizes), parts, by_colour, stacking.made)
        )
    return replace(
        problem,
        demand=stacking.stacked(problem.demand),
        between=(low, high),
        on_hand=None if problem.on_hand is None else stacking.stacked(problem.on_hand),
        limits=limits and Limits(*map(stacking.stacked, limits)),
        required=() if apart else problem.required,
        offered={} if apart else problem.offered,
        pins=tuple(
            pin for at, own in enumerate(by_colour) for pin in _pins(demand, own, at * count)
        ),
        parts=tuple(parts) if apart or intervals else (),
        apart=apart,
    )


def _with_own_lot_types(part: Part, terms: Terms, made: Flags, sizes: Sequence[str]) -> Part:
    """Return one colour's part with its own lot-types, from the terms in that colour.

    `made` tells which of the sizes the colour comes in.
    """
    family = family_of(terms, sizes)
    if isinstance(family, Listed):
        family = Listed(tuple(lot for lot in family.lots if not np.dot(lot, ~made)))
    else:
        ranges = zip(family.per_size, made, strict=True)
        family = replace(family, per_size=tuple(ends if has else (0, 0) for ends, has in ranges))
    pieces = pieces_in(terms.offer)
    between = part.between
    if terms.lots_may_stay or (terms.available and not pieces):
        between = 0, pieces
    elif terms.offer:
        between = pieces, pieces if terms.top_up is None else between[1]
    return Part(
        part.branches,
        between,
        family,
        tuple(lot.ratio for lot in terms.held if lot.ratio in family),
        {lot.ratio: lots for lots, lot in terms.offer},
    )


def holds_all(problem: Problem, terms: Terms, colours: Sequence[str]) -> bool:
    """Tell whether the problem allows every lot-type that the terms require or pin."""
    if not problem.apart:
        return len(problem.required) == len(terms.held)
    own = zip(problem.parts, map(terms.in_colour, colours), strict=True)
    return all(len(part.required) == len(each.held) for part, each in own)
