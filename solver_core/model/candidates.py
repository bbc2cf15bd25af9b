"""Promising lot-types out of a family too large to try whole."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints
from .family import Family, Listed, LotType, Rules
from .problem import Problem

_MOST_NEIGHBOURS = 200


def distinct(*groups: Ints) -> Ints:
    """Return the groups' lot-types in order, each where it first appears."""
    lots = np.concatenate(groups)
    if len(lots) < 2:
        return lots
    rows = lots.view(np.dtype((np.void, lots.itemsize * lots.shape[1]))).ravel()
    return lots[np.sort(np.unique(rows, return_index=True)[1])]


def others(lots: Ints, unwanted: Ints) -> Ints:
    for lot in unwanted:
        lots = lots[(lots != lot).any(1)]
    return lots


def lots_array(problem: Problem, lots: Sequence[LotType]) -> Ints:
    return np.array(lots, np.int64).reshape(-1, problem.demand.shape[1])


def seeds(problem: Problem, count: int, random: np.random.Generator) -> Ints:
    """Return about `count` lot-types, shaped like the chain's demand or like that of single
    branches.
    """
    demand, (fewest, most) = problem.cost.lacking, problem.multiples
    sizes = np.array(list(problem.family.counts))
    spread = sizes[np.unique(np.linspace(0, len(sizes) - 1, count // 2).astype(int))]
    chain = np.tile(demand.sum(0) + 1e-9, (len(spread), 1))

    wanted = demand[random.integers(len(demand), size=count - len(spread))] + 1e-9
    volume = wanted.sum(1)
    multiple = np.ceil(volume / random.choice(sizes, len(volume)) - 0.5).clip(max(fewest, 1), None)
    size = np.abs(sizes - (volume / np.minimum(multiple, max(most, 1)))[:, None]).argmin(1)
    # One branch's own curve is noisy; a lot-type has to suit many.
    blended = wanted / volume[:, None] + chain[0] / chain[0].sum()
    return distinct(
        shaped(problem.family, chain, spread),
        shaped(problem.family, blended, sizes[size]),
        _for_least_deliveries(problem),
    )


def _for_least_deliveries(problem: Problem) -> Ints:
    """Return small lot-types that hold each size of which some branch must get a minimum.

    Lot-types that are shaped like the demand leave out the rare sizes, and so break that limit.
    """
    if not problem.limits or not (least := problem.limits.least.max(0)).any():
        return lots_array(problem, ())
    sizes = np.array(list(problem.family.counts))
    sizes = sizes[min(np.searchsorted(sizes, np.count_nonzero(least)), len(sizes) - 1) :][:8]
    demand = problem.cost.lacking.sum(0) + 1e-9
    beyond = (sizes - least.sum()).clip(0)[:, None] * demand / demand.sum()
    return shaped(problem.family, least + beyond, sizes)


def shaped(family: Family, curves: Floats, lot_sizes: Ints) -> Ints:
    """Return, for each size curve [i, size], a member near it with lot_sizes[i] pieces.

    One must exist.
    """
    ideal = curves * (lot_sizes / curves.sum(1))[:, None]
    if isinstance(family, Listed):
        lots = family.members()
        sizes, nearest = lots.sum(1), []
        for curve, size in zip(ideal, lot_sizes, strict=True):
            fitting = lots[sizes == size]
            nearest.append(fitting[np.abs(fitting - curve).sum(1).argmin()])
        return np.array(nearest, np.int64).reshape(ideal.shape)
    fewest, most = np.array(family.per_size).T
    lots = np.rint(ideal).astype(np.int64).clip(fewest, most)
    while (off := np.flatnonzero(lots.sum(1) != lot_sizes)).size:
        step = np.sign(lot_sizes[off] - lots[off].sum(1))[:, None]
        allowed = (fewest <= lots[off] + step) & (lots[off] + step <= most)
        size = np.where(allowed, step * (lots[off] - ideal[off]), np.inf).argmin(1)
        lots[off, size] += step[:, 0]
    if family.forbidden:
        allowed_lots = [_nearest_allowed(family, lot) for lot in lots]
        lots = np.array(allowed_lots, np.int64).reshape(ideal.shape)
    return lots


def _nearest_allowed(family: Rules, lot: Ints) -> Ints:
    """Return the nearest lot-type of the same lot size that is not forbidden.

    Moves of single pieces connect all lot-types of one lot size, so this finds one.
    """
    unrestricted = Rules(family.per_size, frozenset([int(lot.sum())]))
    queue, seen = [tuple(lot.tolist())], set()
    for candidate in queue:
        if candidate not in family.forbidden:
            break
        if candidate not in seen:
            seen.add(candidate)
            queue += map(tuple, _moved(unrestricted, np.array(candidate)).tolist())
    return np.array(candidate)


def neighbours(family: Family, lot: Ints, random: np.random.Generator) -> Ints:
    """Return members of the family that differ little from `lot`, which need not be one."""
    if isinstance(family, Listed):
        lots = family.members()
        return lots[np.argsort(np.abs(lots - lot).sum(1), kind="stable")[:_MOST_NEIGHBOURS]]
    lots = _moved(family, lot)
    if len(lots) > _MOST_NEIGHBOURS:
        moves_one = np.abs(lots - lot).sum(1) == 1
        lots = lots[np.argsort(random.random(len(lots)) - moves_one)[:_MOST_NEIGHBOURS]]
    allowed = np.array([tuple(near) not in family.forbidden for near in lots.tolist()], bool)
    return np.asarray(lots[allowed])


def _moved(family: Rules, lot: Ints) -> Ints:
    """Return `lot` with a piece added, removed or moved to another size, in each way that the
    ranges allow.
    """
    one = np.eye(len(lot) + 1, len(lot), dtype=np.int64)
    lots = lot + (one[:, None] - one)[~np.eye(len(one), dtype=bool)]
    fewest, most = np.array(family.per_size).T
    within = ((fewest <= lots) & (lots <= most)).all(1)
    return np.asarray(lots[within & np.isin(lots.sum(1), list(family.counts))])
