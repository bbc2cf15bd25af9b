"""The terms for the first delivery, where a share of the order is held back."""

from dataclasses import replace

from solver_core.model.reserve import Reserve

from ..selecting.selection import Selection
from ..terms.declared import Terms
from ..terms.offers import Offered, pieces_in
from .order_interval import order_intervals


def reserve_of(selection: Selection, terms: Terms) -> Reserve | None:
    """Return what the first delivery and its reserve must keep together, for complete terms.

    There is none unless a first delivery is searched, or beside an offer, whose lots are given.
    """
    if not terms.searches_first_delivery or terms.offer:
        return None
    whole, colours = order_intervals(selection, terms)
    return Reserve(terms.reserve_share, tuple(colours or [whole]), terms.type_lots)


def first_of_offer(terms: Terms) -> Terms:
    """Return the terms with an offer cut down to its first delivery, if that is searched."""
    if not (terms.searches_first_delivery and terms.offer):
        return terms
    assert terms.between is not None
    held, (low, high) = terms.reserve_share, terms.between
    offer = tuple(Offered(max(round(n * (1 - held)), 1), lot) for n, lot in terms.offer)
    counts, kept = [each.lots for each in offer], pieces_in(terms.offer) - pieces_in(offer)
    between, quota = (low - kept, high - kept), (min(counts), max(counts))
    return replace(terms, offer=offer, between=between, type_lots=quota)
