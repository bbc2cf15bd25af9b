"""The few options that bounds leave open, as a small integer program."""

import math

import numpy as np

from ...milp import small
from ...milp.ordered import OrderedSum
from ...milp.program import Program
from ...model.arrays import Flags, Floats, Ints
from ...runtime.watch import Watch
from .options import Options

MOST_OPTIONS = 1500


def is_small(allowed: Flags) -> bool:
    counts = allowed.sum(1)
    return bool(counts[counts > 1].sum() <= MOST_OPTIONS)


def least_sum(
    options: Options, allowed: Flags, watch: Watch, value_at_most: float | None = None
) -> tuple[Ints | None, float]:
    """Return the choice with the least sum of costs, and a bound on that sum."""
    choices = _Choices(options, allowed, costed=True)
    if value_at_most is not None:
        ordered = choices.ordered_sum(costed=False)
        choices.program.add_constraints(*ordered.terms, upper=value_at_most - options.problem.paid)
    choice, bound = choices.solve(watch)
    return choice, bound + float(choices.fixed_costs.sum())


def least_value(
    options: Options, allowed: Flags, cutoff: float, watch: Watch
) -> tuple[Ints | None, float]:
    """Return the choice with the least ordered objective, and a bound on that.

    Only values under `cutoff` matter.
    """
    choices, paid = _Choices(options, allowed, costed=False), options.problem.paid
    choices.program.add_constraints(*choices.ordered_sum(costed=True).terms, upper=cutoff - paid)
    choice, bound = choices.solve(watch)
    return choice, min(bound + paid, cutoff)


class _Choices:
    """A variable for each allowed option of each branch that has several."""

    def __init__(self, options: Options, allowed: Flags, *, costed: bool) -> None:
        self._options, self.program = options, Program()
        self._choice = allowed.argmax(1)
        several = allowed.sum(1) > 1
        self._free, single = np.flatnonzero(several), np.flatnonzero(~several)
        self.fixed_costs: Floats = options.costs[single, self._choice[single]]
        width = int(allowed.sum(1).max())
        self._which = np.argsort(~allowed[several], axis=1, kind="stable")[:, :width]
        cells = self._free[:, None], self._which
        self._real, self._costs = allowed[cells], np.where(allowed[cells], options.costs[cells], 0)
        self._gets = self.program.add_variables(
            *self._which.shape, cost=self._costs * costed, upper=self._real
        )
        self.program.add_constraints((1, self._gets), lower=1, upper=1)
        lots = options.given[self._which.ravel()].T
        totals = np.arange(len(options.lots), len(options.limits))[:, None]
        pieces = (options.total_of[self._free].repeat(width) == totals) * options.pieces[
            cells
        ].ravel()
        low, high = options.limits.T - options.usage(self._choice[single], single)
        self._idle = self.program.add_variables(1, upper=0)  # so that no program is empty
        amounts = np.vstack([lots, pieces])
        sums = (amounts, self._gets.ravel()), (np.ones((len(low), 1)), self._idle)
        self.program.add_constraints(*sums, lower=low, upper=high)

    def ordered_sum(self, *, costed: bool) -> OrderedSum:
        problem = self._options.problem
        assert problem.order is not None
        known = np.append(self.fixed_costs, problem.pinned.costs)
        least = np.append(np.where(self._real, self._costs, math.inf).min(1), known)
        most = np.append(self._costs.max(1), known)
        cost = self.program.add_variables(len(least), lower=least, upper=most, integer=False)
        own = (-1, cost[: len(self._free), None])
        self.program.add_constraints((self._costs, self._gets), own, lower=0, upper=0)
        return OrderedSum(self.program, cost, least, most, problem.order, costed=costed)

    def solve(self, watch: Watch) -> tuple[Ints | None, float]:
        solution, bound = small.solve(self.program, watch)
        if solution is None:
            return None, bound
        choice = self._choice.copy()
        choice[self._free] = self._which[np.arange(len(self._free)), solution[self._gets].argmax(1)]
        return (choice if self._options.keeps_limits(choice) else None), bound
