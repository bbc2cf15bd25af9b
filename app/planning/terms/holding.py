"""The terms for the first delivery, where a share of the order is held back."""

import math
from dataclasses import replace

from .declared import Terms
from .offers import Offered, pieces_in
from .parsing import MOST_PIECES

_LEEWAY = 0.02
"""The reserve may miss its share by so much of itself, so that whole lots can make up the order."""


def first_delivery(terms: Terms) -> Terms:
    """For terms whose order interval is set."""
    if not terms.holdback:
        return terms
    assert terms.between is not None
    held, (low, high) = terms.holdback / 100, terms.between
    if terms.offer:
        offer = tuple(Offered(max(round(n * (1 - held)), 1), lot) for n, lot in terms.offer)
        counts, kept = [each.lots for each in offer], pieces_in(terms.offer) - pieces_in(offer)
        between, quota = (low - kept, high - kept), (min(counts), max(counts))
        return replace(terms, offer=offer, between=between, type_lots=quota)
    between = (
        math.floor(low * (1 - held * (1 + _LEEWAY))),
        math.ceil(high * (1 - held * (1 - _LEEWAY))),
    )
    if terms.type_lots is None:
        return replace(terms, between=between)
    fewest, most = (round(end * (1 - held)) for end in terms.type_lots)
    most = MOST_PIECES if terms.type_lots[1] == MOST_PIECES else max(most, 1)
    return replace(terms, between=between, type_lots=(fewest, most))
