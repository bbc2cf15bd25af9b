"""Erlenkotter's dual ascent, adjustment and branching ("A dual-based procedure for uncapacitated
facility location"), as Vasko et al. use it in "A large-scale application of the partial coverage
uncapacitated facility location problem".

Each customer has a price v. A site's slack is its opening cost less what the prices exceed its
costs by. While no slack is negative, the sum of the prices is a lower bound.
"""

import math

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..runtime.compiling import kernel
from ..runtime.watch import Interrupted, Watch
from .instance import Answer, Location


class Dual:
    """The prices after an ascent, on costs [site, customer] in which every customer has a site."""

    def __init__(self, costs: Floats, opening: Floats) -> None:
        self._costs = np.ascontiguousarray(costs.T)
        self.prices, self.slack = costs.min(0), opening.astype(np.float64)
        self._noise = 1e-12 * float(opening.max() + self.prices.max() + 1)
        self._ascend(np.arange(len(self.prices)))

    @property
    def bound(self) -> float:
        return float(self.prices.sum())

    def _ascend(self, customers: Ints) -> None:
        ascend(self._costs, customers, self._noise, self.prices, self.slack)

    def _eligible(self) -> Flags:
        """Return [customer, site]: whether the site has no slack and is within the customer's
        price.
        """
        within = self._costs <= self.prices[:, None] + self._noise
        return np.asarray(within & (self.slack <= self._noise))

    def sites(self) -> Flags:
        """Return the sites to open: each that is some customer's only eligible one, and then the
        cheapest for each other customer.
        """
        eligible = self._eligible()
        chosen: Flags = eligible[eligible.sum(1) == 1].any(0)
        for customer in np.flatnonzero(~eligible[:, chosen].any(1)).tolist():
            if not eligible[customer, chosen].any():
                chosen[np.where(eligible[customer], self._costs[customer], math.inf).argmin()] = (
                    True
                )
        return chosen

    def overpaid(self, sites: Flags) -> list[tuple[int, Ints]]:
        """Return the customers that pay toward several of these sites, each with those, cheapest
        first.
        """
        pays = (self._costs < self.prices[:, None] - self._noise) & sites
        found = [(j, np.flatnonzero(pays[j])) for j in np.flatnonzero(pays.sum(1) > 1).tolist()]
        return [(j, own[self._costs[j, own].argsort(kind="stable")]) for j, own in found]

    def adjust(self, watch: Watch) -> None:
        """Lower the price of such a customer a step, so that others can rise by more."""
        everyone = np.arange(len(self.prices))
        for customer, paid in self.overpaid(self.sites()):
            watch.check()
            costs, eligible = self._costs[customer], self._eligible()
            blocked = np.flatnonzero((eligible.sum(1) == 1) & eligible[:, paid[:2]].any(1))
            below = costs < self.prices[customer] - self._noise
            if not len(blocked) or below.sum() < 2:
                continue
            before = self.prices.copy(), self.slack.copy()
            self.slack[below] += self.prices[customer] - costs[below].max()
            self.prices[customer] = costs[below].max()
            for customers in (blocked, np.append(blocked, customer), everyone):
                self._ascend(customers)
            if self.bound < before[0].sum():
                self.prices, self.slack = before


def solve(location: Location, watch: Watch, gap: float) -> Answer:
    best, count = Answer(), len(location.opening)
    waiting, dropped = [(np.ones(count, bool), np.zeros(count, bool), 0.0)], math.inf
    try:
        while waiting:
            watch.check()
            allowed, opened, bound = waiting[-1]
            rows, site = np.flatnonzero(allowed), None
            if not np.isfinite(location.costs[rows]).any(0).all():
                bound = math.inf
            elif bound < best.to_beat * (1 - gap):
                best.nodes += 1
                dual = Dual(location.costs[rows], np.where(opened, 0, location.opening)[rows])
                paid = float(location.opening[opened].sum())
                best.offer(location, rows[dual.sites()])
                waiting[-1] = allowed, opened, max(bound, dual.bound + paid)
                if dual.bound + paid < best.to_beat * (1 - gap):
                    dual.adjust(watch)
                    best.offer(location, rows[dual.sites()])
                bound = max(bound, dual.bound + paid)
                if bound < best.to_beat * (1 - gap) and (overpaid := dual.overpaid(dual.sites())):
                    site = np.arange(count) == rows[overpaid[0][1][0]]
            waiting.pop()
            if site is None:
                dropped = min(dropped, bound)
            else:
                waiting += [(allowed, opened | site, bound), (allowed & ~site, opened, bound)]
    except Interrupted as interruption:
        return best.end(min(dropped, *(bound for *_, bound in waiting)), interruption.ending)
    return best.end(dropped, "gap")


@kernel("void(f8[:, ::1], i8[::1], f8, f8[::1], f8[::1])")
def ascend(costs: Floats, customers: Ints, noise: float, prices: Floats, slack: Floats) -> None:
    """Raise these customers' prices in turns, each to its next cost, as far as the slacks allow.

    costs is [customer, site].
    """
    blocked, rising = np.zeros(len(customers), np.bool_), True
    while rising:
        rising = False
        for at in range(len(customers)):
            if blocked[at]:
                continue
            own, price = costs[customers[at]], prices[customers[at]]
            room, step = math.inf, math.inf
            for site in range(len(slack)):
                if own[site] <= price + noise:
                    room = min(room, slack[site])
                else:
                    step = min(step, own[site] - price)
            blocked[at], step = room <= step, min(room, step)
            if step > 0:
                for site in range(len(slack)):
                    slack[site] -= step if own[site] <= price + noise else 0.0
                prices[customers[at]], rising = price + step, True
