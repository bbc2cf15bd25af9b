"""The best plan on given lot-types, under quotas or an ordered objective."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...bounds.costs import Costs
from ...model.arrays import Floats, Ints
from ...model.plans import keeps_totals
from ..fit import Fit
from . import programs
from .balancing import balance, reduced_costs
from .options import Options

_PRECISION = 1e-9
_PROGRAM_PRECISION = 1e-6
"""What HiGHS proves, it proves to this fraction."""
_BISECTIONS = 9


def best_assignment(
    costs: Costs, lots: Ints, cutoff: float, exactly: bool, sum_to_beat: float
) -> Fit:
    """Return the best plan on `lots` under `cutoff`, with quotas or an ordered objective.

    Values here are without the charge for the lot-types.
    """
    best_of = partial(_best_of, costs, cutoff=cutoff, exactly=exactly, sum_to_beat=sum_to_beat)
    if costs.problem.charges.top_up is None:
        return best_of(Options.of(costs, lots))
    free = best_of(Options.topped_up(costs, lots, any_total=True))
    if free.bound >= cutoff or (free.plan and keeps_totals(costs.problem, free.plan)):
        return free if free.bound < cutoff else replace(free, plan=None)
    found = best_of(Options.topped_up(costs, lots, any_total=False))
    return replace(found, bound=max(found.bound, free.bound))


def _best_of(
    costs: Costs, options: Options, cutoff: float, exactly: bool, sum_to_beat: float
) -> Fit:
    if not len(options.given):
        return Fit(None, math.inf, 0.0)
    cheapest = options.costs.argmin(1)
    floor = costs.problem.value(options.costs.min(1))
    if options.keeps_limits(cheapest):
        return Fit(options.plan(cheapest), floor, 0.0)
    if costs.problem.order is None:
        return _by_sum(costs, options, cutoff, exactly)
    return _Ordered(costs, options, floor, cutoff, sum_to_beat).finish(exactly)


def _by_sum(costs: Costs, options: Options, cutoff: float, exactly: bool) -> Fit:
    base = costs.constant_term(0.0)
    found = balance(options, options.costs, cutoff - base, costs.watch)
    bound, multiplier = (
        found.bound + base,
        costs.problem.as_multiplier(found.multipliers[len(options.lots) :]),
    )
    choice, value = found.choice, math.inf
    if choice is not None:
        value = _sum(options.costs, choice) + base
    goal = min(cutoff, value)
    if bound < goal * (1 - _PRECISION) and exactly:
        losses = reduced_costs(options, options.costs, found.multipliers)
        # If not all that could be in a better plan fit the program, the most promising do.
        ranked = np.sort(losses[losses < goal - bound], axis=None)
        room = len(losses) + programs.MOST_OPTIONS // 2
        reach = goal - bound if len(ranked) <= room else ranked[room]
        if reach > 0 and programs.is_small(losses < reach):
            better, least = programs.least_sum(options, losses < reach, costs.watch)
            if better is not None and _sum(options.costs, better) + base < value:
                choice, value = better, _sum(options.costs, better) + base
            outside = goal if len(ranked) <= room else bound + reach
            bound = max(bound, min(_rounded_up(least + base, value), outside))
    elif bound >= goal * (1 - _PRECISION):
        bound = max(bound, goal)
    return Fit(None if choice is None else options.plan(choice), min(bound, value), multiplier)


class _Ordered:
    def __init__(
        self, costs: Costs, options: Options, floor: float, cutoff: float, sum_to_beat: float
    ) -> None:
        self._problem, self._watch, self._options = costs.problem, costs.watch, options
        assert costs.problem.order is not None
        self._order, self._floor = costs.problem.order, floor
        self._least = options.costs.min(1)
        self._cutoff, self._sum_to_beat = cutoff, sum_to_beat
        self._choice: Ints | None = None
        self._value = self._sum = math.inf
        raised = self._along(self._sorted(self._least), options.costs)
        self._alone = floor + raised - raised.min(1, keepdims=True)
        """[branch, option]: the objective if no other branch leaves its cheapest option."""

    def finish(self, exactly: bool) -> Fit:
        options, bound = self._options, self._floor
        plain = balance(options, self._allowed_costs(), math.inf, self._watch)
        self._take(plain.choice)
        bound = self._cutoff if plain.bound == math.inf else max(bound, self._linear_bound())
        if bound < self._goal() and plain.bound < math.inf:
            self._bisect()
        if bound < self._goal():
            strict = self._allowed_costs(strictly=True)
            if balance(options, strict, self._hopeless(), self._watch).bound >= self._hopeless():
                bound = self._goal()
            elif exactly and self._is_small(strict):
                allowed, goal = np.isfinite(strict), self._goal()
                choice, least = programs.least_value(options, allowed, goal, self._watch)
                self._take(choice)
                bound = max(bound, _rounded_up(least, self._goal()))
        to_beat = self._sum if self._value < self._cutoff else self._sum_to_beat
        if (
            exactly
            and plain.bound < to_beat * (1 - _PRECISION)
            and self._linear_bound() <= self._tie()
        ):
            tied = self._allowed_costs()
            if (
                self._is_small(tied)
                and balance(options, tied, to_beat, self._watch).bound < to_beat
            ):
                self._take(
                    programs.least_sum(options, np.isfinite(tied), self._watch, self._tie())[0]
                )
        plan = None if self._choice is None else options.plan(self._choice)
        return Fit(plan, min(bound, self._value), float(plain.multipliers[-1]))

    def _goal(self) -> float:
        """Return what a plan has to be under, to be better."""
        return min(self._cutoff, self._value)

    def _tie(self) -> float:
        return self._goal() + 3 * _PRECISION * max(self._goal(), 1)

    def _hopeless(self) -> float:
        """Return a sum of costs that no choice has."""
        return float(self._options.costs.max(1).sum()) + 1

    def _allowed_costs(self, *, strictly: bool = False) -> Floats:
        limit = self._goal() * (1 - _PRECISION) if strictly else self._tie()
        return np.where(self._alone <= limit, self._options.costs, math.inf)

    def _is_small(self, costs: Floats) -> bool:
        steps = np.count_nonzero(np.diff(self._order))
        finite = np.isfinite(costs)
        return bool(finite.any(1).all() and programs.is_small(finite) and steps * len(costs) <= 600)

    def _take(self, choice: Ints | None) -> None:
        if choice is not None:
            own = self._options.costs[np.arange(len(choice)), choice]
            value, added = self._problem.value(own), float(own.sum())
            tie = abs(value - self._value) <= 1e-12 * max(value, 1)
            if added < self._sum if tie else value < self._value:
                self._choice, self._value, self._sum = choice.copy(), value, added

    def _sorted(self, costs: Floats) -> Floats:
        return np.sort(np.append(costs, self._problem.pinned.costs))

    def _along(self, reference: Floats, costs: Floats) -> Floats:
        """Return how the objective grows with one branch's cost, if the others cost `reference`,
        which is sorted.
        """
        rank = (np.searchsorted(reference, costs, side="right") - 1).clip(0)
        steps = np.append(0, (np.diff(reference) * self._order[:-1]).cumsum())
        return np.asarray(steps[rank] + self._order[rank] * (costs - reference[rank]))

    def _linear_bound(self) -> float:
        """Return a bound from one ranking of the branches.

        The rising part of the weights is at least what any one ranking gives.
        """
        rising = np.minimum.accumulate(self._order[::-1])[::-1]
        if not rising.any():
            return self._floor
        every = np.append(self._least, self._problem.pinned.costs)
        weights = rising[every.argsort(kind="stable").argsort()][: len(self._least), None]
        allowed = np.isfinite(self._allowed_costs())
        extra = np.where(allowed, weights * (self._options.costs - self._least[:, None]), math.inf)
        more = balance(self._options, extra, self._tie() - self._floor, self._watch).bound
        return min(self._floor + more, 2 * self._tie() + 1)

    def _bisect(self) -> None:
        """Solve sums that look like the objective around ever better guesses at the sorted
        costs."""
        options, low = self._options, self._sorted(self._least)
        guess, high = low, None
        for _ in range(_BISECTIONS):
            allowed = self._allowed_costs()
            likeness = self._along(guess, options.costs) + 1e-4 * self._order.max() * allowed
            choice = balance(options, likeness, math.inf, self._watch).choice
            self._take(choice)
            if choice is None or self._value <= self._floor * (1 + _PRECISION):
                return
            got = self._sorted(options.costs[np.arange(len(choice)), choice])
            high = got if high is None or got @ self._order < high @ self._order else high
            low = guess if got @ self._order > guess @ self._order else low
            guess = (low + high) / 2


def _sum(costs: Floats, choice: Ints) -> float:
    return float(costs[np.arange(len(choice)), choice].sum())


def _rounded_up(bound: float, value: float) -> float:
    return max(bound, value) if bound >= value - _PROGRAM_PRECISION * max(value, 1) else bound
