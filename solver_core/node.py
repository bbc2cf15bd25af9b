"""One part of the search tree."""

from dataclasses import dataclass

import numpy as np

from .candidates import distinct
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

    def bring_forward(self, favoured: Ints, most: int) -> None:
        """Put some lot-types first among those not open. A pool takes them back if it lost them."""
        if len(self.lots) > most and len(favoured):
            if self.closed is None:
                present = set(map(bytes, self.lots))
                favoured = favoured[[bytes(lot) in present for lot in favoured]]
            self.lots = distinct(self.lots[: self.opened], favoured[:most], self.lots)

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
