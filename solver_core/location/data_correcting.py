"""The algorithm of Goldengorin, Tijssen, Ghosh and Sierksma, "Solving the simple plant location
problem using a data correcting approach".

`opened` is their P_L and `allowed` their P_U. With no site open, a customer costs its dearest site,
as in the Hammer function; solutions of one site are tried first, so that this misleads no rule.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..runtime.watch import Interrupted, Watch
from .dual_ascent import Dual
from .instance import Answer, Location

_CELLS_OF_A_REDUCTION = 10_000_000
"""Terms are tried from the largest, while their bounds have looked at fewer costs than this."""


def hammer(costs: Floats, opening: Floats) -> dict[frozenset[int], float]:
    """Return the objective as a polynomial in y, where y[site] is 1 if it is closed: sites ->
    coefficient.
    """
    terms = defaultdict[frozenset[int], float](float)
    terms[frozenset()] = float(opening.sum() + costs.min(0).sum())
    for site, cost in enumerate(opening.tolist()):
        terms[frozenset([site])] -= cost
    for _, closed, step in _terms(costs, costs.size, 1):
        terms[frozenset(closed.tolist())] += step
    return {sites: factor for sites, factor in terms.items() if factor}


def _terms(costs: Floats, most: int, degree: int) -> Iterator[tuple[int, Ints, float]]:
    """Yield the largest terms of single customers, from this degree: customer, sites,
    coefficient.
    """
    order = costs.argsort(0, kind="stable")
    steps = np.diff(np.take_along_axis(costs, order, 0), axis=0)[degree - 1 :]
    for place in np.argsort(-steps, axis=None, kind="stable")[:most].tolist():
        rank, customer = divmod(place, costs.shape[1])
        if steps[rank, customer] > 0:
            yield customer, order[: rank + degree, customer], float(steps[rank, customer])


class _Part:
    """The solutions between `opened` and `allowed`."""

    def __init__(self, costs: Floats, opening: Floats, opened: Flags, allowed: Flags) -> None:
        self.opened, self.allowed, self.free = opened, allowed, np.flatnonzero(allowed & ~opened)
        held = costs[opened].min(0) if opened.any() else costs[allowed].max(0)
        self.costs = np.vstack([np.minimum(costs[self.free], held), held])
        """[free site, customer], and a last row for those that are open."""
        self._opening, self._paid = opening[self.free], float(opening[opened].sum())
        two = np.partition(self.costs, min(1, len(self.free)), 0)[:2]
        self.low = self._paid + float(held.sum())
        self.high = self._paid + float(self._opening.sum() + two[0].sum())
        self.if_opened: Floats = (held - self.costs[:-1]).sum(1) - self._opening
        """delta minus, or a + t of the Hammer function: the most that opening a site can save."""
        regret = np.bincount(self.costs.argmin(0), two[-1] - two[0], len(self.costs))
        self.if_closed: Floats = self._opening - regret[:-1]
        """delta plus, or -a: the most that closing it can save."""

    def bound(self) -> float:
        """Return the better of two lower bounds: Khachaturov and Minoux's, and Erlenkotter's."""
        one = self.low - float(self.if_opened.clip(0).sum())
        other = self.high - float(self.if_closed.clip(0).sum())
        return max(one, other, self._paid + Dual(self.costs, np.append(self._opening, 0)).bound)

    def fixing(self, alpha: float) -> tuple[Flags, Flags, float] | None:
        """Fix sites by the preservation rules, or else by correcting the data by at most
        `alpha`.
        """
        if not len(self.free) or min(self.if_closed.min(), self.if_opened.min()) > alpha:
            return None
        opened, allowed = self.opened.copy(), self.allowed.copy()
        if self.if_closed.min() <= max(self.if_opened.min(), 0) or allowed.sum() == 1:
            opened[self.free[self.if_closed.argmin()]] = True
            return opened, allowed, max(float(self.if_closed.min()), 0) * (allowed.sum() > 1)
        allowed[self.free[self.if_opened.argmin()]] = False
        return opened, allowed, max(float(self.if_opened.min()), 0)


def _reduced(location: Location, best: Answer, watch: Watch) -> tuple[Floats, Flags, Flags]:
    """Run the paper's procedure RP: lower the terms that only solutions above the best one have,
    and fix sites.
    """
    costs, opening, count = location.costs.copy(), location.opening, len(location.opening)
    opened, allowed, progress = np.zeros(count, bool), np.ones(count, bool), True
    while progress and (allowed & ~opened).sum() > 1:
        part, progress = _Part(costs, opening, opened, allowed), False
        best.offer(location, np.append(part.free, np.flatnonzero(opened)))
        for customer, ranks, step in _terms(part.costs, _CELLS_OF_A_REDUCTION // costs.size, 2):
            watch.check()
            left = allowed.copy()
            left[part.free[ranks[ranks < len(part.free)]]] = False
            if left.any():
                excess = _Part(costs, opening, opened, left).bound() - best.objective
                costs[left, customer] -= min(step, max(excess - 1e-6 * best.objective, 0))
        while fixed := _Part(costs, opening, opened, allowed).fixing(0.0):
            opened, allowed, progress = *fixed[:2], True
    return costs, opened, allowed


def solve(location: Location, watch: Watch, gap: float) -> Answer:
    best, opening, dropped = Answer(), location.opening, math.inf
    root = Dual(location.costs, opening)
    best.offer(location, root.sites())
    best.offer(location, np.array([(location.costs.sum(1) + opening).argmin()]))
    alpha, waiting = gap * root.bound, []
    try:
        costs, opened, allowed = _reduced(location, best, watch)
        waiting = [(opened, allowed, 0.0, root.bound)]
        while waiting:  # procedure DCP; `spent` is by how much the data were corrected
            watch.check()
            opened, allowed, spent, bound = waiting.pop()
            part, best.nodes = _Part(costs, opening, opened, allowed), best.nodes + 1
            while fixed := part.fixing(alpha - spent):
                part, spent = _Part(costs, opening, *fixed[:2]), spent + fixed[2]
            for sites in (part.opened, part.allowed):
                best.offer(location, sites)
            bound = max(bound, part.bound() - spent)
            if not len(part.free) or bound >= best.to_beat - alpha:
                dropped = min(dropped, bound)
                continue
            site = np.arange(len(opening)) == part.free[(part.if_opened + part.if_closed).argmax()]
            waiting.append((part.opened | site, part.allowed, spent, bound))
            waiting.append((part.opened, part.allowed & ~site, spent, bound))
    except Interrupted as interruption:
        bound = min(dropped, min((bound for *_, bound in waiting), default=root.bound))
        return best.end(bound, interruption.ending)
    return best.end(dropped, "gap")
