"""Single pieces on top of the lots, in an integer program."""

import math

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..model.problem import Problem
from .program import Columns, Program


class Singles:
    """Beside the choices gets [branch, option], whose lots hold supplies [option, size]."""

    def __init__(
        self, problem: Problem, program: Program, gets: Columns, supplies: Ints, nothing: Flags
    ) -> None:
        self._cost, self._program = problem.cost, program
        self._gets, self._in_lots = gets[:, None], supplies.T
        self.sent = program.add_variables(
            *problem.demand.shape, cost=problem.charges.single, upper=max(problem.between[1], 0)
        )
        """[branch, size]"""
        self._fewest: Ints | int = 0
        if problem.limits:
            least, most = (ends[..., None] for ends in problem.limits)
            top = np.maximum(problem.cost.enough, problem.between[0])[..., None]
            self._fewest = (least - self._in_lots).clip(0) * ~nothing
            room = (np.minimum(most, top) - self._in_lots).clip(0) * ~nothing
            own = -1, self.sent[..., None]
            program.add_constraints((self._fewest, self._gets), own, upper=0)
            program.add_constraints((room, self._gets), own, lower=0)

    def deviations(self) -> Columns:
        """Return [branch, size]: variables that are at least what the size misses, and count in
        full.

        Over whole numbers a miss has three slopes: short, over, and that of the piece which meets
        the need. For each there is a line that touches the chosen option's miss from below.
        """
        cost, lowest = self._cost, self._in_lots + self._fewest
        off = self._program.add_variables(*cost.need.shape, cost=1, upper=math.inf, integer=False)
        below = np.floor(cost.lacking).astype(np.int64)
        meeting = cost.misses(below + 1) - cost.misses(below)

        def miss(sent: Ints) -> Floats:
            return cost.misses(sent.transpose(2, 0, 1)).transpose(1, 2, 0)

        levels = [np.maximum(lowest, corner[..., None]) for corner in (0 * below, below, below + 1)]
        for slope in (-cost.charges.short, meeting[..., None], cost.charges.over):
            line = np.min([miss(each) - slope * (each - self._in_lots) for each in levels], 0)
            sums = (line, self._gets), (slope, self.sent[..., None]), (-1, off[..., None])
            self._program.add_constraints(*sums, upper=0)
        return off
