"""The multiple-choice knapsack: one option of each menu, for the most profit within a budget."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.model.arrays import Floats, Ints

_MOST_OPTIONS = 400
_MOST_STATES = 1500
_SWAPS = 30
_MULTIPLES = (1, 0, 0.5, 2, 0.7, 1.4, 0.85, 1.2, 0.95, 1.05, 1)
"""The factors by which the best multiplier is varied. Each gives a bound that rules options out."""


class Menu(NamedTuple):
    cost: Floats
    profit: Floats


class Choice(NamedTuple):
    picks: list[int]
    profit: float
    bound: float
    """No choice within the budget earns more."""


def choose(menus: Sequence[Menu], budget: float, enough: float) -> Choice | None:
    """Return the best option of each menu within the budget, or None if the cheapest pass it.

    A greedy choice stands if its bound lies within the share `enough` of it.
    """
    if sum(menu.cost.min() for menu in menus) > budget:
        return None
    if not menus:
        return Choice([], 0.0, 0.0)
    starts = np.cumsum([0, *(len(menu.cost) for menu in menus)])[:-1]
    cost, profit = (np.concatenate(each) for each in zip(*menus, strict=True))
    owner = np.arange(len(menus)).repeat([len(menu.cost) for menu in menus])

    def best_of(values: Floats) -> Ints:
        tops = np.flatnonzero(values == np.maximum.reduceat(values, starts)[owner])
        return np.asarray(tops[np.searchsorted(tops, starts)])

    # Bisect the multiplier of the budget, as a share of 1 + itself so that it has an end.
    ends, picks, dearer = [0.0, 1.0], best_of(-cost), best_of(profit)
    for _ in range(40):
        share = sum(ends) / 2
        tried = best_of(profit - share / (1 - share) * cost)
        if cost[tried].sum() <= budget:
            ends[1], picks = share, tried
        else:
            ends[0], dearer = share, tried
    multiplier = ends[0] / (1 - ends[0])
    tops = np.maximum.reduceat(profit - multiplier * cost, starts)
    bound = float(tops.sum() + multiplier * budget)

    left = budget - cost[picks].sum()
    for at in np.flatnonzero(picks != dearer):
        if (more := cost[dearer[at]] - cost[picks[at]]) <= left:
            picks[at], left = dearer[at], left - more
    for _ in range(_SWAPS):
        extra = cost - cost[picks][owner]
        gains = (profit - profit[picks][owner]) * (extra <= left)
        if gains[at := gains.argmax()] <= 0:
            break
        picks[owner[at]], left = at, left - extra[at]
    choice = Choice((picks - starts).tolist(), float(profit[picks].sum()), bound)
    for _ in range(2):  # a better choice leaves fewer options, of which fewer must be dropped
        if choice.bound - choice.profit <= enough * abs(choice.bound):
            break
        floors = np.minimum.reduceat(cost, starts)
        hopeful = cost - floors[owner] <= budget - floors.sum()
        for times in _MULTIPLES:
            values = np.where(hopeful, profit - times * multiplier * cost, -np.inf)
            tops = np.maximum.reduceat(values, starts)
            room = tops.sum() + times * multiplier * budget - choice.profit
            hopeful &= tops[owner] - values <= room + 1e-9 * (1 + np.abs(tops).sum())
        cores = list(map(np.flatnonzero, np.split(hopeful, starts[1:])))
        choice = _improved(choice, menus, budget, cores)
    return choice


def _improved(known: Choice, menus: Sequence[Menu], budget: float, cores: list[Ints]) -> Choice:
    """Return the known choice or a better one, by dynamic programming over the `cores`' options."""
    least = [menu.cost[core].min() for menu, core in zip(menus, cores, strict=True)]
    left, error, steps = budget - sum(least), 0.0, []
    cost, profit = np.zeros(1), np.zeros(1)
    for menu, core, floor in zip(menus, cores, least, strict=True):
        kept, missed = _frontier(menu.cost[core], menu.profit[core], _MOST_OPTIONS)
        options = core[kept]
        cost = (cost[:, None] + (menu.cost[options] - floor)).ravel()
        profit = (profit[:, None] + menu.profit[options]).ravel()
        if not len(within := np.flatnonzero(cost <= left)):
            return known
        kept, dropped = _frontier(cost[within], profit[within], _MOST_STATES)
        states, error = within[kept], error + missed + dropped
        cost, profit = cost[states], profit[states]
        steps.append((states // len(options), options[states % len(options)]))
    best, picks, at = float(profit[-1]), [], -1
    for before, option in reversed(steps):
        picks.append(int(option[at]))
        at = before[at]
    bound = min(known.bound, max(best + error, known.profit))
    return Choice(picks[::-1], best, bound) if best > known.profit else known._replace(bound=bound)


def _frontier(cost: Floats, profit: Floats, most: int) -> tuple[Ints, float]:
    """Return the places of the options that earn more than all cheaper ones, by rising cost.

    If there are more than `most`, near ones make way for the cheapest of them. The second value is
    the most profit that this can lose.
    """
    order = np.argsort(cost, kind="stable")
    order = order[np.diff(np.maximum.accumulate(profit[order]), prepend=-np.inf) > 0]
    if len(order) <= most:
        return order, 0.0
    rising = profit[order]
    step = float(rising[-1] - rising[0]) / most
    return order[np.diff((rising - rising[0]) // step, prepend=-1) > 0], step
