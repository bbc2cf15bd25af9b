"""Terms that cannot be used together, and those that an offer or a list overrules."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from solver_core.model.uncertainty import tail

from ...demand.table import Demand
from ...demand.variants import sizes_in
from ...phrases import Message, phrase
from ..selecting.selection import Selection
from ..terms.aims import Fit
from ..terms.declared import ANY_ORDER, SEPARATE, SHARED, TERMS, Terms
from ..terms.objective import SUM, weights_of
from ..terms.offers import pieces_in
from ..terms.parsing import MOST_PIECES
from ..terms.refusal import TermError, blaming
from .money_checks import check_money
from .order_interval import with_interval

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
    demand = selection.demand
    branches, sizes = len(demand.branches), selection.lot_columns
    _check_lot_types(terms, sizes, sizes_in(demand.sizes))
    if terms.available:  # they are bought already, and nothing can be added to them
        if terms.aim.counts_money:
            notes.append(NOT_FOR_PROFIT)
        terms = replace(terms, aim=Fit(), holdback=0.0, top_up=None, usual=None, sweep=None)
    check_money(terms, demand.values, notes)
    if terms.offer:
        terms = _as_offered(terms, demand)
    _check_norm(terms.norm, len(sizes))
    _check_method(terms)
    _check_limits(terms, branches)
    _check_mix(terms)
    _check_top_up(terms)
    terms = with_interval(selection, terms, notes)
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


def _check_method(terms: Terms) -> None:
    """Raise TermError if the method sfa is chosen beside a term that it cannot keep."""
    for keyword, term in TERMS.items() if terms.method == "sfa" else ():
        if not term.in_sfa and terms.states(keyword):
            problem = f"this method has no place for the term {keyword.replace('_', ' ')}."
            raise TermError("method", Message(problem, by_flag="Use the method auto."))


def _check_mix(terms: Terms) -> None:
    """Raise TermError for a norm, an objective or a method under which mixes are not searched."""
    if terms.mix == 1:
        return
    if terms.norm not in (1, 2, math.inf):
        raise TermError("mix", "mixes are searched under the norms 1, 2 and inf. Use one of those.")
    if terms.objective != SUM:
        raise TermError("mix", "mixes are searched for the sum of all branches. Count the sum.")
    if terms.method == "greedy":
        problem = "this method gives a branch one lot-type."
        raise TermError("method", Message(problem, by_flag="Use the method auto."))


def _check_top_up(terms: Terms) -> None:
    """Raise TermError for terms that cannot go with single pieces on top of the lots."""
    if terms.top_up is None:
        return
    if terms.loose_cost is not None:
        problem = "single pieces on top cannot go with loose pieces in place of lots"
        raise TermError("top_up", f"{problem}. Give only one of the two a cost.")
    if terms.norm != 1:
        raise TermError("top_up", "single pieces are placed under the norm 1. Use that norm.")
    if terms.objective != SUM:
        problem = "single pieces are placed for the sum of all branches"
        raise TermError("top_up", f"{problem}. Count the sum.")


def _check_colours(terms: Terms, demand: Demand) -> None:
    """Raise TermError for terms that cannot be kept where a lot holds one of several colours."""
    if terms.objective != SUM:
        problem = "lots of one colour are planned colour by colour, which ranks no whole branch."
        raise TermError("objective", f"{problem} Count the sum, or mix the colours in a lot.")
    if any(each[0] in demand.sizes for each in terms.per_size or () if isinstance(each, tuple)):
        problem = "with one colour in a lot, a range holds for a size in all colours."
        raise TermError("per_size", f"{problem} Name the size alone.")
    if terms.colour_min and terms.holdback and _has_interval_alone(terms):
        problem = "beside a reserve it needs a quantity with a tolerance, and no order interval."
        raise TermError("colour_min", f"{problem} Give a quantity, or hold nothing back.")
    if terms.colours_apart:
        return
    if terms.colour_min and (_has_interval_alone(terms) or _is_free_with_breaks(terms)):
        bound = "the order interval" if _has_interval_alone(terms) else "a price break"
        problem = f"colours that share their ratios cannot keep both their minimum and {bound}."
        remedy = "Give a quantity with a tolerance, or give each colour its own ratios."
        raise TermError("colour_min", f"{problem} {remedy}")
    if terms.holdback and terms.type_lots:
        problem = "a reserve has colours, but these lots are counted in all colours together."
        remedy = "Name each pack's colour" if terms.offer else "Give each colour its own ratios"
        raise TermError("holdback", f"{problem} {remedy}, or hold nothing back.")
    if terms.method == "sfa" and not _has_interval_alone(terms):
        problem = "this method keeps one total, and not each colour's."
        raise TermError("method", Message(problem, by_flag="Use the method auto, or --between."))
    if terms.norm < 1 and len(demand.sizes) < len(demand.colours) * len(sizes_in(demand.sizes)):
        problem = "below norm 1, colours that lack a size cannot share ratios."
        raise TermError("norm", f"{problem} Use a norm of 1 or more, or separate ratios.")


def _has_interval_alone(terms: Terms) -> bool:
    """Tell whether an order interval bounds the whole order, in place of a tolerance."""
    return terms.between not in (None, ANY_ORDER) and terms.tolerance is None


def _is_free_with_breaks(terms: Terms) -> bool:
    """Tell whether the order chooses its own size and has price breaks to choose among."""
    return bool(terms.price_breaks) and terms.between == ANY_ORDER and terms.aim.chooses_quantity


def _check_limits(terms: Terms, branches: int) -> None:
    """Raise TermError if the norm or the objective could hide the breach of a limit.

    The search keeps a limit by making its breach the largest cost, which must then count.
    """
    if not terms.limits:
        return
    keyword = terms.limits[0]
    with blaming("objective"):
        weights = weights_of(terms.objective, branches)
    if terms.norm < 1:
        reason = f"under a norm below 1, such as {terms.norm:g}. Use a norm of 1 or more"
    elif weights and not weights[-1]:
        reason = "if the worst-served branch does not count. Let it count"
    else:
        return
    raise TermError(keyword, f"{TERMS[keyword].name} cannot be kept {reason}, or drop this limit.")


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
