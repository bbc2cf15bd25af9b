"""The tolerance under the term `near`: that percentage, or the least with which there is a plan."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from ..terms.declared import DEFAULT_TOLERANCE, Terms

if TYPE_CHECKING:
    from ..brief import Brief

_WIDEST = 50.0
"""Half a lot, in percent of an order of one lot."""


def nearest_brief(terms: Terms, brief_for: Callable[[Terms], Brief]) -> Brief:
    """Return the feasible brief with the least tolerance from `near` on, in tenths of a percent.

    If rounding to whole lots is not what stands in the way, return the infeasible one at `near`.
    """
    if not terms.comes_near:
        return brief_for(terms)
    assert terms.near is not None
    first = brief_for(replace(terms, tolerance=terms.near))
    if first.feasible:
        return _reaching_its_break(terms, first, brief_for)

    @cache
    def wider(tenths: int) -> Brief:
        return brief_for(replace(terms, tolerance=tenths / 10))

    steps = range(math.floor(10 * terms.near) + 1, math.ceil(10 * _widest(first)) + 1)
    if not (steps and wider(steps[-1]).feasible):
        return first
    least = bisect_left(steps[:-1], True, key=lambda tenths: wider(tenths).feasible)
    return _reaching_its_break(terms, wider(steps[least]), brief_for)


def _widest(brief: Brief) -> float:
    """Return the default tolerance, or half a lot in percent of the smallest colour's order."""
    lot = max(brief.problem.family.counts, default=0)
    pieces = min(high for _, high in brief.problem.intervals)
    return max(DEFAULT_TOLERANCE, min(_WIDEST, 100 * lot / 2 / max(pieces - 1, 1)))


def _reaching_its_break(terms: Terms, brief: Brief, brief_for: Callable[[Terms], Brief]) -> Brief:
    """Keep the order from falling just short of a price break that its total reaches.

    That takes an interval, which would not keep the shares of colours that are packed apart.
    """
    assert brief.terms.between is not None
    low, high = brief.terms.between
    reached = [start for start, _ in terms.price_breaks if low < start <= (terms.total or 0)]
    if not reached or brief.stacking:
        return brief
    above = brief_for(replace(terms, between=(reached[-1], high)))
    return above if above.feasible else brief
