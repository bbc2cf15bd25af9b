"""Keeping terms meaningful when the demand table under them changes."""

from dataclasses import replace

import numpy as np

from ...demand.table import Demand
from ...demand.variants import sizes_in
from ..terms.declared import TERMS, Terms
from ..terms.stock import Stock
from ..terms.writing import is_by_size
from .colours import in_colours
from .name_matching import column_or_size, matching_places


def carried_over(terms: Terms, before: Demand, after: Demand) -> Terms:
    """Return the terms for a table that has changed from `before` to `after`.

    They follow a renamed branch, and lose what names a branch or a size that is gone.
    """
    terms = _stock_carried(terms, before, after)
    names = dict(zip(after.branches, after.branches, strict=True))
    if len(before.branches) == len(after.branches):
        moved = zip(before.branches, after.branches, strict=True)
        names |= {old: new for old, new in moved if old not in names}
    terms = replace(terms, exclude=tuple(names[name] for name in terms.exclude if name in names))
    pins = (pin._replace(branch=names[pin.branch]) for pin in terms.pin if pin.branch in names)
    terms = replace(terms, pin=tuple(pins))
    if terms.objective.startswith("weights") and len(before.branches) != len(after.branches):
        terms = replace(terms, objective=Terms.objective)
    if after.colours:
        terms = replace(terms, colour_split=None)
    known = {*after.sizes, *sizes_in(after.sizes), *after.colours}
    same_colours = before.colours == after.colours
    if before.sizes == after.sizes or (same_colours and terms.sizes and set(terms.sizes) <= known):
        return terms
    return replace(
        terms,
        sizes=None,
        per_size=None if is_by_size(terms.per_size) else terms.per_size,
        lots=None,
        require=(),
        forbid=(),
        pin=(),
        offer=(),
        available=(),
        usual=None,
    )


def _stock_carried(terms: Terms, before: Demand, after: Demand) -> Terms:
    """Return the terms with the stock and its limits following renamed branches and sizes.

    Only the same numbers under another name are a renaming. Else stock stays with its name.
    """
    renamed = np.array_equal(before.values, after.values)
    for keyword in ("at_least", "max_over"):
        if is_by_size(named := getattr(terms, keyword)):
            old, new = ([*sizes_in(each.sizes), *each.sizes] for each in (before, after))
            names = dict(zip(old, new, strict=False)) if renamed else {}
            columns = in_colours(
                after, replace(terms, colour_split=None) if after.colours else terms
            ).sizes
            found = ((column_or_size(names.get(size, size), columns), n) for size, n in named)
            kept = tuple((str(size), pieces) for size, pieces in found if size is not None)
            terms = terms.but(keyword, kept or None)
    same_names = (before.branches, before.sizes) == (after.branches, after.sizes)
    if terms.on_hand is None or same_names or not renamed:
        return terms
    table = terms.on_hand.table
    branches, sizes = (
        tuple(new[places[at]] if at in places else name for at, name in enumerate(own))
        for own, new, places in zip(
            (table.branches, table.sizes),
            (after.branches, after.sizes),
            matching_places(table, before),
            strict=True,
        )
    )
    return replace(terms, on_hand=Stock.of(replace(table, branches=branches, sizes=sizes)))


def lost_terms(before: Terms, after: Terms) -> list[str]:
    """Return the names of the terms that were set and no longer are, or now name fewer things."""

    def extent(terms: Terms, keyword: str) -> int:
        value = getattr(terms, keyword)
        return len(value or ()) if TERMS[keyword].repeatable else terms.states(keyword)

    return [term_name(key) for key in TERMS if extent(after, key) < extent(before, key)]


def term_name(keyword: str) -> str:
    """Return the name of a term as it stands within a sentence."""
    return TERMS[keyword].name or f"the {keyword.replace('_', ' ')}"


def reusable_terms(terms: Terms) -> Terms:
    """Return only the terms that suit any article, such as the norm and the time limit."""
    kept = ("lot_types", "norm", "short_weight", "over_weight", "gap", "time_limit")
    return Terms(**{keyword: getattr(terms, keyword) for keyword in kept})
