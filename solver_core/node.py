"""One part of the search tree."""

from dataclasses import dataclass

import numpy as np

from .incumbent import Incumbent
from .problem import Floats, Ints


@dataclass(eq=False)
class Node:
    """The plans that have the first `opened` of `lots` and, beside them, only others of `lots`."""

    lots: Ints
    """[candidate, size], the most promising first."""
    opened: int
    prices: Floats
    """[branch]: u, the best found."""
    price: float
    """mu, which goes with `prices`."""
    reach: float
    """How far mu may move in one step."""
    bound: float = 0.0
    closed: frozenset[bytes] | None = None
    """If not None, `lots` is only a pool: any member of the family but these may be used too."""

    def ranking(self, worth: Floats) -> Ints:
        """The rows of `worth`: the open ones first, then from the most negative."""
        free = np.argsort(worth[self.opened :], kind="stable") + self.opened
        return np.concatenate([np.arange(self.opened), free])

    def eliminate(self, best: Incumbent, places: int, ranked: Floats, bound: float) -> int:
        """Open the lot-types that every better plan has; return how many some better plan may have.

        `ranked` holds the worths in the order of `ranking`, and its first `places` give `bound`.
        """
        with_it = bound - ranked[places - 1] + ranked[places:]
        kept = int(np.searchsorted(with_it, best.cutoff))
        if kept < len(with_it):
            best.set_aside(float(with_it[kept]))
        while self.opened < places and best.prunes(bound - ranked[self.opened] + ranked[places]):
            self.opened += 1
        return places + kept
