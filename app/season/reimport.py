"""A season sheet that is imported again: what it changes, and what the project keeps.

A term that the sheet gives is the sheet's. Any other stays as the buyer set it in the project.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import counted, listed
from ..planning.building.feasible_brief import brief_for
from ..planning.flag_overrides import GATHERED, amended
from ..planning.selecting.table_changes import carried_over, lost_terms, term_name
from ..planning.terms.declared import FILES, TERMS, Terms
from ..project.details import LISTS
from ..project.model import Article, Project
from .budget.marks import is_held, released

_TOLD = tuple(key for key in TERMS if key not in ("price", "near"))
"""The price is told among the details, and `near` is set by the window and not by the buyer."""


def imported(project: Project, articles: Sequence[Article]) -> tuple[Project, list[str]]:
    """With these articles, and a remark on each namesake that differs from its row."""
    known = {article.name: article for article in reversed(project.articles)}
    merged, remarks, renewed = [], [], {}
    for article in articles:
        if old := known.pop(article.name, None):
            article, said = _beside_a_budget(old.made_from(article.inputs), article)
            renewed[old] = article
            remarks += [f"{article.name}: {' '.join(said)}"] if said else []
        merged.append(article)
    # A namesake would otherwise hand down the scenarios of a budget that is lifted.
    project = replace(project, articles=tuple(renewed.get(old, old) for old in project.articles))
    return replace(project.updated(*merged), current=project.current), remarks


def _beside_a_budget(old: Article, row: Article) -> tuple[Article, list[str]]:
    """A budget's order stays for as long as the row asks the same."""
    new, said = _renewed(free := released(old), row)
    if not is_held(old):
        return new, said
    if new.demand is free.demand and new.terms == free.terms:
        return replace(old, details=new.details, origin=new.origin), said
    return new, [*said, "The budget no longer holds its order. Plan within the budget again."]


def _renewed(old: Article, row: Article) -> tuple[Article, list[str]]:
    demand = old.demand if _same_table(old.demand, row.demand) else row.demand
    stated = {key: value for key, value in vars(row.details).items() if value not in ("", None)}
    own, details = _own_terms(old), replace(old.details, **stated)
    try:
        terms = amended(demand, carried_over(own, old.demand, demand), _stated(row.terms))
        brief_for(demand, Article(demand, terms, details).terms)
    except InputError:
        terms = row.terms
    new = replace(old.asking(demand, terms), details=details, origin=row.origin)

    said = [] if demand is old.demand else ["Its demand is now that of the file, which differs."]
    if changes := [_change(k, old.terms, terms) for k in _TOLD if _changed(k, old.terms, terms)]:
        said.append(f"The sheet changes {listed(changes, len(changes))}.")
    for key, before in vars(old.details).items():
        if before not in ("", None, now := getattr(details, key)):
            change = "are the sheet's now" if key in LISTS else f"goes from {before} to {now}"
            said.append(f"The {key.replace('_', ' ')} {change}.")
    if kept := [
        term_name(key) for key in _TOLD if terms.states(key) and _changed(key, row.terms, terms)
    ]:
        said.append(f"It keeps what you set for {listed(kept, len(kept))}.")
    if gone := lost_terms(own, terms):
        said.append(f"To suit the sheet, it loses what you set for {listed(gone, len(gone))}.")
    if terms.offer and terms.total != old.terms.total:
        said.append("The offer still fixes the quantity.")
    if new.accepted and new.strays:
        pieces = counted(new.accepted.plan.total, "piece")
        said.append(f"Its order stays as accepted, {pieces}, until you accept another plan.")
    return new, said


def _own_terms(article: Article) -> Terms:
    """Those that the buyer set, as against those that the last import brought."""
    sheet, own = article.origin.season_terms or Terms(), dict[str, Any]()
    for key, value in vars(article.terms).items():
        if key in GATHERED:
            own[key] = tuple(each for each in value if each not in getattr(sheet, key))
        elif value != getattr(sheet, key):
            own[key] = value
    if article.terms.forecast == sheet.scaled_to:  # the window only kept it as the order changed
        own.pop("forecast", None)
    return replace(Terms(**own), price=None)  # the details have it


def _stated(terms: Terms) -> dict[str, object]:
    return {key: value for key, value in vars(terms).items() if terms.states(key)}


def _changed(key: str, before: Terms, after: Terms) -> bool:
    old, new = getattr(before, key), getattr(after, key)
    return bool(set(old) != set(new) if key in GATHERED else old != new)


def _change(key: str, before: Terms, after: Terms) -> str:
    if TERMS[key].repeatable or key in (*FILES, "objective"):  # too long to spell out
        return term_name(key)
    old, new = (
        "none"
        if value in (None, ())
        else f"{value:,}"
        if key in ("total", "forecast", "colour_min")
        else TERMS[key].to_text(value)
        for value in (getattr(before, key), getattr(after, key))
    )
    return f"{term_name(key)} from {old} to {new}"


def _same_table(one: Demand, other: Demand) -> bool:
    same_names = (one.branches, one.sizes) == (other.branches, other.sizes)
    return same_names and one.colours == other.colours and np.array_equal(one.values, other.values)
