"""An ordered objective in linear terms.

Weights on costs in ascending order are a sum of "the k largest costs", each times the step that the
weights take there. Where they rise, that sum is the least of k t + sum of max(0, cost - t) over t,
as in Ogryczak and Tamir, "Minimizing the sum of the k largest functions in linear time". Where they
fall, k branches are picked by binary variables.
"""

import numpy as np

from ..model.arrays import Floats
from .program import Columns, Program, Sum


class OrderedSum:
    def __init__(
        self,
        program: Program,
        cost: Columns,
        least: Floats,
        most: Floats,
        order: Floats,
        *,
        costed: bool = True,
    ) -> None:
        """Add the ordered sum of the variables cost [branch], which lie between `least` and
        `most`.
        """
        count, steps = len(order), np.diff(order)
        self._rising, self._falling = (np.flatnonzero(s) + 1 for s in (steps > 0, steps < 0))
        up, down = steps[self._rising - 1, None], steps[self._falling - 1, None]
        self.terms: list[Sum] = []
        """Their total is at least the objective, and can equal it."""

        def add(
            weight: Floats, width: int, lower: Floats | float, upper: Floats | float
        ) -> Columns:
            shape = len(weight), width
            columns = program.add_variables(
                *shape, cost=weight * costed, lower=lower, upper=upper, integer=False
            )
            self.terms.append((np.broadcast_to(weight, shape).ravel(), columns.ravel()))
            return columns

        self._whole = add(order[:1, None], 1, 0.0, float(most.sum()))
        program.add_constraints((1, cost), (-1, self._whole[0]), lower=0, upper=0)
        ends = np.sort(least)[self._rising, None], np.sort(most)[self._rising, None]
        self._level = add(up * (count - self._rising)[:, None], 1, *ends)
        self._above = add(up, count, 0.0, most)
        parts = (1, self._above[..., None]), (1, self._level[..., None]), (-1, cost[:, None])
        program.add_constraints(*parts, lower=0)
        self._taken = add(down, count, 0.0, most)
        self._picked = program.add_variables(len(down), count)
        taken, picked = self._taken[..., None], self._picked[..., None]
        floor = least[:, None]
        program.add_constraints((1, taken), (-1, cost[:, None]), (-floor, picked), upper=-least)
        program.add_constraints((1, taken), (-most[:, None], picked), upper=0)
        program.add_constraints((1, self._picked), upper=count - self._falling)

    def fill(self, solution: Floats, costs: Floats) -> None:
        """Set these variables for the costs of a plan."""
        rank, ascending = costs.argsort(kind="stable").argsort(), np.sort(costs)
        solution[self._whole] = costs.sum()
        solution[self._level] = level = ascending[self._rising, None]
        solution[self._above] = (costs - level).clip(0)
        solution[self._picked] = picked = rank >= self._falling[:, None]
        solution[self._taken] = costs * picked
