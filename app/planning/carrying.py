"""Keeping terms meaningful when the demand table under them changes."""

from dataclasses import replace

from ..demand.table import Demand
from .terms import Terms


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


def habits(terms: Terms) -> Terms:
    """The terms that say nothing about the article they were set for."""
    kept = ("lot_types", "norm", "short_weight", "over_weight", "gap", "time_limit")
    return Terms(**{keyword: getattr(terms, keyword) for keyword in kept})
