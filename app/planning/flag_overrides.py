"""Changing stored terms by flags."""

from collections.abc import Iterable, Mapping

from ..demand.table import Demand
from ..phrases import loosely
from ..stock.sought import Sought
from .api import terms_for
from .selecting.colours import packed_as
from .terms.declared import Terms, parse_terms

GATHERED = ("require", "forbid", "pin", "exclude")


def dropped(terms: Terms, flags: Iterable[str]) -> Terms:
    """Return the terms with those that these flags name left to their defaults."""
    keywords = (flag.lstrip("-").replace("-", "_") for flag in flags)
    return parse_terms(vars(terms) | dict.fromkeys(keywords))


def repacked(stored: Terms, given: Mapping[str, object]) -> Terms:
    """Return the stored terms without those that lose their meaning if `given` sets a packing."""
    if given.get("colour_lots") is None:
        return stored
    return packed_as(stored, parse_terms({"colour_lots": given["colour_lots"]}).colour_lots)


def amended(
    demand: Demand, stored: Terms, given: Mapping[str, object], sought: Sought | None = None
) -> Terms:
    """Return the stored terms, changed by the keywords that are `given`.

    Locks, bans, pins and branches left out are added to. Any other term is replaced.
    """
    stored = repacked(stored, given)
    kept = dict(vars(stored))
    # A flag also ends the stored terms that would overrule it.
    if {"total", "tolerance"} & set(given):
        kept["between"] = None
    if "total" in given and (stored.available or "available" in given):
        kept["forecast"] = None  # nothing is ordered, so the total can only be what is to sell
    if {"per_size", "lot_size"} & set(given):
        kept["lots"] = None
    terms = terms_for(demand, kept | dict(given), sought)
    anew = {loosely(pin.branch) for pin in terms.pin}
    kept["pin"] = tuple(pin for pin in stored.pin if loosely(pin.branch) not in anew)
    both = {key: tuple(dict.fromkeys((*kept[key], *getattr(terms, key)))) for key in GATHERED}
    return parse_terms(vars(terms) | both)
