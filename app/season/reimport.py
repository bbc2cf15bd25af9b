"""A season sheet that is imported again: what it changes, and what the project keeps.

A term that the sheet gives is the sheet's. Any other stays as the buyer set it in the project.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import counted, listed, phrase, quoted
from ..planning.building.feasible_brief import brief_for
from ..planning.flag_overrides import GATHERED, amended
from ..planning.selecting.table_changes import carried_over, lost_terms, term_name
from ..planning.terms.declared import FILES, TERMS, Terms
from ..project.details import LISTS
from ..project.model import Article, Project

_TOLD = tuple(key for key in TERMS if key not in ("price", "near"))
"""The price is told among the details, and `near` is set by the window and not by the buyer."""


def imported(project: Project, articles: Sequence[Article]) -> tuple[Project, list[str]]:
    """Return the project with these articles, and a remark on each namesake that they change."""
    known = {article.name: article for article in reversed(project.articles)}
    merged, remarks = [], []
    for article in articles:
        if old := known.pop(article.name, None):
            article, said = _renewed(old.made_from(article.inputs), article)
            remarks += [f"{article.name}: {' '.join(said)}"] if said else []
        merged.append(article)
    return replace(project.updated(*merged), current=project.current), remarks


def saved_into(old: Project, planned: Project) -> tuple[Project, list[str]]:
    """Return the old project with a planned season's articles and constraints, and remarks.

    An article takes the place of its namesake, but keeps that one's scenarios and accepted order.
    """
    project = replace(old.updated(*planned.articles), current=old.current, season=planned.season)
    stray = [quoted(each.name) for each in project.articles if each.strays]
    remark = f"In the project, these keep the order that was accepted there: {listed(stray)}."
    return project, [remark] if stray else []


def _renewed(old: Article, row: Article) -> tuple[Article, list[str]]:
    demand = old.demand if _same_table(old.demand, row.demand) else row.demand
    stated = {key: value for key, value in vars(row.details).items() if value not in ("", None)}
    own, details = _set_by_the_buyer(old), replace(old.details, **stated)
    try:
        terms = amended(demand, carried_over(own, old.demand, demand), _stated(row.terms))
        brief_for(demand, Article(demand, terms, details).terms)
    except InputError:
        terms = row.terms
    new = replace(old.asking(demand, terms).described_by(details), origin=row.origin)

    said = [] if demand is old.demand else ["Its demand is now that of the file, which differs."]
    if changes := [
        _change(k, old.own_terms, terms) for k in _TOLD if _changed(k, old.own_terms, terms)
    ]:
        said.append(phrase("The sheet changes {}.", listed(changes, len(changes))))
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
    if terms.offer and terms.total != old.own_terms.total:
        said.append("The offer still fixes the quantity.")
    if old.is_cut and (new.demand is not old.demand or new.own_terms != old.own_terms):
        new = new.lifted()
        said.append("The budget no longer holds its order. Plan within the budget again.")
    if new.accepted and new.strays:
        pieces = counted(new.accepted.plan.total, "piece")
        said.append(
            phrase("Its order stays as accepted, {}, until you accept another plan.", pieces)
        )
    return new, said


def _set_by_the_buyer(article: Article) -> Terms:
    """Return the terms that the buyer set, without those that the last import brought."""
    sheet, own = article.origin.season_terms or Terms(), dict[str, Any]()
    for key, value in vars(article.own_terms).items():
        if key in GATHERED:
            own[key] = tuple(each for each in value if each not in getattr(sheet, key))
        elif value != getattr(sheet, key):
            own[key] = value
    if (
        article.own_terms.forecast == sheet.scaled_to
    ):  # the window only kept it as the order changed
        own.pop("forecast", None)
    return replace(Terms(**own), price=None)  # the details have it


def _stated(terms: Terms) -> dict[str, object]:
    return {key: value for key, value in vars(terms).items() if terms.states(key)}


def _changed(key: str, before: Terms, after: Terms) -> bool:
    old, new = getattr(before, key), getattr(after, key)
    return bool(set(old) != set(new) if key in GATHERED else old != new)


def _change(key: str, before: Terms, after: Terms) -> str:
    """Say how a term has changed, or only name it if its values are long."""
    if TERMS[key].repeatable or key in (*FILES, "objective"):  # too long to spell out
        return term_name(key)
    old, new = (
        "none"
        if value in (None, ())
        else phrase("{:,}", value)
        if key in ("total", "forecast", "colour_min")
        else TERMS[key].to_text(value)
        for value in (getattr(before, key), getattr(after, key))
    )
    return phrase("{} from {} to {}", term_name(key), old, new)


def _same_table(one: Demand, other: Demand) -> bool:
    same_names = (one.branches, one.sizes) == (other.branches, other.sizes)
    return same_names and one.colours == other.colours and np.array_equal(one.values, other.values)
