"""Keeping terms meaningful when the demand table under them changes."""

from dataclasses import replace

from ...demand.table import Demand
from .declared import TERMS, Terms

_NAMES = {
    "total": "the pieces to order",
    "lot_types": "the number of lot-types",
    "between": "the order interval",
    "multiples": "the lots per branch",
    "per_size": "the pieces of each size",
    "lot_size": "the pieces per lot",
    "carton": "the cartons",
    "lots": "the list of lot-types",
    "require": "the locks",
    "forbid": "the bans",
    "pin": "the pins",
    "usual": "the usual pack",
    "sizes": "the sizes to plan",
    "exclude": "the branches left out",
    "type_lots": "the lots of each lot-type",
}


def carried(terms: Terms, before: Demand, after: Demand) -> Terms:
    """Terms follow a renamed branch, and lose what names a branch or size that is gone."""
    names = dict(zip(after.branches, after.branches, strict=True))
    if len(before.branches) == len(after.branches):
        moved = zip(before.branches, after.branches, strict=True)
        names |= {old: new for old, new in moved if old not in names}
    terms = replace(terms, exclude=tuple(names[name] for name in terms.exclude if name in names))
    pins = (pin._replace(branch=names[pin.branch]) for pin in terms.pin if pin.branch in names)
    terms = replace(terms, pin=tuple(pins))
    if terms.objective.startswith("weights") and len(before.branches) != len(after.branches):
        terms = replace(terms, objective=Terms.objective)
    if before.sizes == after.sizes or (terms.sizes and set(terms.sizes) <= set(after.sizes)):
        return terms
    uniform = terms.per_size and isinstance(terms.per_size[0], int)
    return replace(
        terms,
        sizes=None,
        per_size=terms.per_size if uniform else None,
        lots=None,
        require=(),
        forbid=(),
        pin=(),
        offer=(),
        usual=None,
    )


def lost(before: Terms, after: Terms) -> list[str]:
    """The names of the terms that were set and no longer are, or that now name fewer things."""

    def extent(terms: Terms, keyword: str) -> int:
        value = getattr(terms, keyword)
        return len(value or ()) if TERMS[keyword].repeatable else value != getattr(Terms, keyword)

    return [term_name(key) for key in TERMS if extent(after, key) < extent(before, key)]


def term_name(keyword: str) -> str:
    """As it stands within a sentence."""
    return _NAMES.get(keyword, f"the {keyword.replace('_', ' ')}")


def habits(terms: Terms) -> Terms:
    """The terms that say nothing about the article they were set for."""
    kept = ("lot_types", "norm", "short_weight", "over_weight", "gap", "time_limit")
    return Terms(**{keyword: getattr(terms, keyword) for keyword in kept})
