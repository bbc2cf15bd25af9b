"""A main size in which the whole order is far off, and the search for terms that mend that."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...demand.variants import size_of, sizes_in
from ...errors import InputError
from ...planning.explaining.remedies import Remedy
from ...planning.results.cost_of_choices import without_choices
from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from ..state.live_plan import CURVE_SECONDS, Planned
from ..state.tasks import Task
from ..widgets.numerals import counted, number

_FAR = 0.15
_FEWEST_PIECES = 12
"""A miss of less than a carton is rounding, whatever its share."""


class Miss(NamedTuple):
    size: str
    ordered: int
    wanted: float
    """The size's share of what the branches lack, in an order of this many pieces."""


def missed_sizes(result: Result) -> list[Miss]:
    """Return the main sizes that the order misses by more than 15 %, the worst first.

    A main size has at least half an even share of the demand. Colours are added up. An order for
    profit departs from the demand on purpose, and a delivery is no order.
    """
    lacking = result.need.clip(0).sum(0)
    terms = result.terms
    if not (result.total and lacking.any()) or terms.aim.chooses_quantity or terms.available:
        return []
    sizes = sizes_in(result.demand.sizes)
    places = [sizes.index(size_of(column)) for column in result.demand.sizes]
    wanted = np.bincount(places, lacking) * result.total / lacking.sum()
    ordered = np.bincount(places, result.ordered_by_size)
    off = np.abs(ordered - wanted)
    far = (wanted >= wanted.mean() / 2) & (off > _FAR * wanted) & (off >= _FEWEST_PIECES)
    misses = [Miss(sizes[at], int(ordered[at]), wanted[at]) for at in np.flatnonzero(far)]
    return sorted(misses, key=lambda each: -abs(each.ordered / each.wanted - 1))


def describe_misses(misses: list[Miss], result: Result) -> str:
    """Say how far the first of these sizes is short or over, and that others are too."""
    size, ordered, wanted = misses[0]
    way = "short" if ordered < wanted else "over"
    text = f"Size {size} is {number(100 * abs(ordered / wanted - 1))} % {way}: "
    if abs(result.total / result.need.clip(0).sum() - 1) <= 0.05:
        text += f"{counted(ordered, 'piece')} for about {number(wanted)} wanted."
    else:
        text += f"{counted(ordered, 'piece')}, where its share of the order is {number(wanted)}."
    if others := len(misses) - 1:
        text += f" {counted(others, 'more size is', 'more sizes are')} far off."
    return text


def find_mend(planned: Planned, task: Task) -> tuple[Remedy, Result] | None:
    """Return the first change whose plan misses no main size, with that plan."""
    from ...planning.planner import plan_terms

    draft, shown = planned
    for remedy in _changes(draft.terms, shown):
        if task.stopped():
            break
        seconds = min(remedy.terms.time_limit, CURVE_SECONDS)
        terms = replace(remedy.terms.alone(), time_limit=seconds)
        with suppress(InputError):  # such as a norm that allows no mixes
            result = plan_terms(draft.demand, terms, start=shown, stop=task.stopped)
            if result.total and not missed_sizes(result):
                return remedy, result
    return None


def _changes(asked: Terms, shown: Result) -> Iterator[Remedy]:
    """Yield changes of the terms, those first that ask least of the supplier."""
    if asked.offer:
        return
    count = shown.terms.lot_types or 1
    if without_choices(asked):
        free = replace(asked, require=(), forbid=(), pin=())
        yield Remedy("Drop your locks, bans and pins", free)
    for more in (count + 1, count + 2):
        yield Remedy(f"Allow {more} lot-types", replace(asked, lot_types=more))
    if asked.mix == 1:
        yield Remedy("Allow two lot-types a branch", replace(asked, mix=2, lot_types=max(count, 2)))
    if asked.per_size:
        yield Remedy("Allow any pieces of a size", replace(asked, per_size=None))
    if asked.carton or asked.lot_size:
        yield Remedy("Allow lots of any size", replace(asked, carton=None, lot_size=None))
    if asked.multiples:
        yield Remedy("Allow any lots per branch", replace(asked, multiples=None))
    rules = ("lots", "per_size", "lot_size", "carton", "multiples")
    if any(map(asked.states, rules)):
        free = replace(asked, lots=None, per_size=None, lot_size=None, carton=None, multiples=None)
        yield Remedy("Drop all rules for lots", free)
