"""Terms that cannot be used together, and those that an offer or a list overrules."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from solver_core.model.uncertainty import tail

from ...demand.table import Demand
from ...demand.variants import sizes_in
from ...phrases import phrase
from ..selecting.selection import Selection
from ..terms.aims import Fit
from ..terms.declared import ANY_ORDER, SEPARATE, SHARED, Terms
from ..terms.offers import pieces_in
from ..terms.parsing import MOST_PIECES
from ..terms.refusal import TermError
from .money_checks import check_money
from .order_interval import with_interval
from .solver_refusals import refuse_unsupported

# A deviation under the norm p is up to sizes ** (1 / p) times its largest part. Up to this factor
# the costs of any order within the limits stay finite, even in single precision.
_LARGEST_NORM_FACTOR = 1e20
NOT_FOR_PROFIT = (
    "The lots are shared out for the best fit to the forecast, and not for profit. "
    "Those beyond the forecast stay in the warehouse, unless you raise it."
)


def checked_terms(selection: Selection, terms: Terms, notes: list[str]) -> Terms:
    """Return the terms with their order interval, and without those that others overrule.

    Raises TermError for terms that cannot be used together.
    """
    demand = selection.season.demand
    sizes = selection.lot_columns
    _check_lot_types(terms, sizes, sizes_in(demand.sizes))
    if terms.available:  # they are bought already, and nothing can be added to them
        if terms.aim.counts_money:
            notes.append(NOT_FOR_PROFIT)
        terms = replace(terms, aim=Fit(), holdback=0.0, top_up=None, usual=None, sweep=None)
    check_money(terms, demand.values, notes)
    if terms.offer:
        terms = _as_offered(terms, selection.searched(terms).demand)
    _check_norm(terms.norm, len(sizes))
    terms = with_interval(selection, terms, notes)
    refuse_unsupported(selection, terms)
    if selection.stacking:
        _check_colours(terms, demand)
    elif terms.colour_min and demand.colours:
        problem = "with mixed lots only the whole order is bound, and no colour on its own."
        raise TermError("colour_min", f"{problem} Pack one colour in a lot, or drop the minimum.")
    if terms.lots is not None and (terms.per_size or terms.lot_size):
        notes.append(
            "With a list of lot-types, the rules for pieces per size and lot do not apply."
        )
        terms = replace(terms, per_size=None, lot_size=None)
    return terms


def _check_colours(terms: Terms, demand: Demand) -> None:
    """Raise TermError for terms that cannot be kept where a lot holds one of several colours."""
    if any(each[0] in demand.sizes for each in terms.per_size or () if isinstance(each, tuple)):
        problem = "with one colour in a lot, a range holds for a size in all colours."
        raise TermError("per_size", f"{problem} Name the size alone.")
    if terms.colour_min and terms.searches_first_delivery and terms.has_interval_alone:
        problem = "beside a reserve it needs a quantity with a tolerance, and no order interval."
        raise TermError("colour_min", f"{problem} Give a quantity, or hold nothing back.")
    if terms.colours_apart:
        return
    if terms.colour_min and (terms.has_interval_alone or _is_free_with_breaks(terms)):
        bound = "the order interval" if terms.has_interval_alone else "a price break"
        problem = f"colours that share their ratios cannot keep both their minimum and {bound}."
        remedy = "Give a quantity with a tolerance, or give each colour its own ratios."
        raise TermError("colour_min", f"{problem} {remedy}")


def _is_free_with_breaks(terms: Terms) -> bool:
    """Tell whether the order chooses its own size and has price breaks to choose among."""
    return bool(terms.price_breaks) and terms.between == ANY_ORDER and terms.aim.chooses_quantity


def _as_offered(terms: Terms, demand: Demand) -> Terms:
    """Return the terms with the lot-types, their lots and the total that the offer fixes.

    No other term for those holds. Single pieces on top add to the total, as far as they pay.
    """
    lots, counts = tuple(each.lot for each in terms.offer), [each.lots for each in terms.offer]
    pieces = pieces_in(terms.offer)
    if pieces > 2 * MOST_PIECES:
        raise TermError("offer", phrase("{:,} pieces are over the limit.", pieces))
    singles = 0 if terms.top_up is None else _most_singles(terms, demand)
    ratios = tuple(dict.fromkeys(lot.plain for lot in lots))
    by_colour = Counter(lot.colour for lot in lots)
    packing = SHARED if "" in by_colour and terms.colour_lots == SEPARATE else terms.colour_lots
    return replace(
        terms,
        colour_lots=packing,
        colour_min=None,
        lot_types=max(by_colour.values()) if packing == SEPARATE else len(ratios),
        lots=ratios,
        require=lots,
        type_lots=(0 if terms.lots_may_stay else min(counts), max(counts)),
        between=(0 if terms.lots_may_stay else pieces, min(pieces + singles, 2 * MOST_PIECES)),
        tolerance=None,
        per_size=None,
        lot_size=None,
        carton=None,
        forbid=(),
        loose_cost=None,
    )


def _most_singles(terms: Terms, demand: Demand) -> int:
    """Return the most single pieces that can pay: enough for the demand and the display minimum."""
    least = terms.at_least or 0
    least = least if isinstance(least, int) else max(count for _, count in least)
    enough = demand.values
    if terms.aim.counts_money:
        enough = tail(enough, terms.uncertainty / 100)
    return int(np.ceil(enough).clip(least).sum())


def _check_lot_types(terms: Terms, sizes: tuple[str, ...], ratio: tuple[str, ...]) -> None:
    """Raise TermError for a lot-type in the terms that does not have a number for each size.

    Beside mixed lots, the usual pack may still be a `ratio` for lots of one colour.
    """
    named = {
        "lots": terms.lots or (),
        "require": terms.require,
        "forbid": terms.forbid,
        "available" if terms.available else "offer": tuple(each.lot for each in terms.offer),
        "pin": tuple(pack.lot for pin in terms.pin for pack in pin.packs),
        "usual": (terms.usual,) if terms.usual else (),
    }
    for keyword, lots in named.items():
        for lot in lots:
            count = len(lot.ratio)
            if count != len(sizes) and not (keyword == "usual" and count == len(ratio)):
                raise TermError(
                    keyword,
                    f"{lot} does not fit the sizes planned. "
                    f"Give one number for each of these {len(sizes)}: {', '.join(sizes)}.",
                )


def _check_norm(norm: float, sizes: int) -> None:
    """Raise TermError for a norm so small that the deviations of so many sizes overflow."""
    least = math.ceil(1000 * math.log(max(sizes, 2)) / math.log(_LARGEST_NORM_FACTOR)) / 1000
    if norm < least:
        raise TermError(
            "norm",
            f"{norm:g} is so small that deviations overflow. "
            f"With these sizes the limit is {least:g}.",
        )
