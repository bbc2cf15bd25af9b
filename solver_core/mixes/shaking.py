"""Replacing a little-used lot-type of a draft by one that helps a badly served branch."""

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Floats
from ..model.family import Listed
from ..model.problem import Problem
from .drafts import Draft


def shaken(problem: Problem, draft: Draft, off: Floats, random: np.random.Generator) -> Draft:
    """Return the draft with a random change, guided by how badly each branch is served, off
    [branch].
    """
    draft, kept, chances = Draft.of(draft.lots, draft.given), len(problem.required), off + 0.01
    lot, takers = _newcomer(
        problem, draft, random.choice(len(off), p=chances / chances.sum()), random
    )
    lots, given = np.vstack([draft.lots, lot]), np.column_stack([draft.given, takers])
    # Where a lot-type has a price, one may also go without a successor.
    room = problem.lot_types
    if problem.fewer_may_win and random.random() < 0.5:
        room = min(room, len(lots) - int(random.integers(1, 3)))
    while len(lots) > max(room, kept, 1):
        rivals = random.integers(kept, max(len(lots) - 1, kept + 1), random.integers(1, 4))
        gone = rivals[given[:, rivals].sum(0).argmin()]
        lots, given = np.delete(lots, gone, 0), np.delete(given, gone, 1)
    if isinstance(problem.family, Listed):
        members = problem.family.members()
        return Draft.of(members[np.abs(members - lots[:, None]).sum(2).argmin(1)], given)
    return Draft.of(lots.clip(*np.transpose(problem.family.per_size)), given)


def _newcomer(
    problem: Problem, draft: Draft, branch: int, random: np.random.Generator
) -> tuple[ArrayLike, ArrayLike]:
    """Return a lot and its lots [branch], made from a lot-type that this branch gets.

    What they replace is taken out of the draft.
    """
    lots, given = draft.lots, draft.given
    own = random.choice(np.flatnonzero(given[branch]) if given[branch].any() else len(lots))
    lacking = np.rint(problem.cost.lacking[branch]) - given[branch] @ lots
    way, takers = random.integers(4), np.zeros(len(given))
    if way == 0:  # mended for this branch
        takers[branch], given[branch, own] = 1, max(given[branch, own] - 1, 0)
        return lots[own] + lacking, takers
    if way == 1:  # some of what it lacks
        lot = (lacking + lots[own] * random.integers(2)).clip(0).astype(np.int64)
        share = random.choice([*problem.family.counts]) / max(lot.sum(), 1)
        return random.binomial(lot, min(share, 1)), takers
    if way == 2 and own >= len(problem.required):  # half of its pieces
        half = random.binomial(lots[own].astype(np.int64), 0.5)
        lots[own] -= half
        return half, given[:, own].copy()
    # A copy for some of its branches: at random, or those that get some other lot-type.
    other = given[:, random.integers(len(lots))] > 0
    moving = given[:, own] * (random.random(len(given)) < 0.5 if random.random() < 0.3 else other)
    given[:, own] -= moving
    return lots[own], moving
