"""Lots of one colour: the search takes a branch in each colour for a branch of its own.

The demand's columns are stacked to rows, colour after colour, and a plan is laid out again.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Flags, Ints
from solver_core.model.problem import Plan

from ...demand.table import Demand
from ...demand.variants import Variant, sizes_in


@dataclass(frozen=True, eq=False)
class Stacking:
    """Converts between a column for each colour's size and a row for each colour's branch."""

    demand: Demand

    @cached_property
    def sizes(self) -> tuple[str, ...]:
        """Return the sizes that any colour comes in, each once."""
        return sizes_in(self.demand.sizes)

    @cached_property
    def columns(self) -> Ints:
        """Return the demand's column for each [colour, size], or -1 if the colour lacks it."""
        places = {column: at for at, column in enumerate(self.demand.sizes)}
        return np.array(
            [
                [places.get(Variant(colour, size), -1) for size in self.sizes]
                for colour in self.demand.colours
            ]
        )

    @cached_property
    def made(self) -> Flags:
        """Tell for each [colour, size] whether the colour comes in that size."""
        return self.columns >= 0

    @cached_property
    def lacked(self) -> tuple[str, ...]:
        """Return the sizes that some colour does not come in."""
        return tuple(compress(self.sizes, (~self.made).sum(0)))

    def by_colour(self, values: NDArray[Any]) -> NDArray[Any]:
        """Turn [row, column] into [colour, row, size], with 0 where a colour lacks the size."""
        return np.asarray((values[:, self.columns] * self.made).transpose(1, 0, 2))

    def stacked(self, values: NDArray[Any]) -> NDArray[Any]:
        """Turn [branch, column] into [colour and branch, size]."""
        return np.ascontiguousarray(self.by_colour(values)).reshape(-1, len(self.sizes))

    def as_searched(self) -> Demand:
        """Return the stacked demand, with rows that are named "branch, colour"."""
        demand = self.demand
        names = tuple(f"{name}, {colour}" for colour in demand.colours for name in demand.branches)
        return Demand(names, self.sizes, self.stacked(demand.values), demand.notes, demand.source)

    def laid_out(self, plan: Plan) -> Plan:
        """Return a stacked plan in the demand's own branches and columns.

        Its lot-types are ordered by ratio, and then by colour.
        """
        shape = len(self.columns), len(self.demand.branches)
        lots = plan.lots.reshape(*shape, len(plan.lot_types))
        ratio, colour = np.nonzero(lots.any(1).T)
        lot_types = np.zeros((len(ratio), len(self.demand.sizes) + 1), np.int64)
        np.put_along_axis(lot_types, self.columns[colour], plan.lot_types[ratio], 1)
        singles = np.zeros(self.demand.values.shape, np.int64)
        by_branch = plan.loose_pieces.reshape(*shape, -1).transpose(1, 0, 2)
        singles[:, self.columns[self.made]] = by_branch[:, self.made]
        loose, costs = plan.loose.reshape(shape).max(0), plan.costs.reshape(shape).sum(0)
        return Plan(
            lot_types[:, :-1], lots[colour, :, ratio].T, singles, loose, costs, plan.objective
        )

    def restacked(self, plan: Plan, fewest_lots: int) -> Plan | None:
        """Return a laid-out plan stacked again, without its costs; None if a lot mixes colours.

        `fewest_lots` is the least that a branch must get, unless it gets loose pieces.
        """
        ratios = self.by_colour(plan.lot_types)
        if (ratios.any(2).sum(0) > 1).any():
            return None
        lot_types, row = np.unique(ratios.sum(0), axis=0, return_inverse=True)
        lots = np.zeros((len(self.columns), len(plan.lots), len(lot_types)), np.int64)
        lots[ratios.any(2).argmax(0), :, row.ravel()] = plan.lots.T
        lots, singles = np.vstack(list(lots)), self.stacked(plan.loose_pieces)
        loose = np.tile(plan.loose, len(self.columns)) & ~lots.any(1)
        loose &= singles.any(1) | bool(fewest_lots)
        return Plan(lot_types, lots, singles, loose, np.zeros(len(lots)), plan.objective)
