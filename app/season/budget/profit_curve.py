"""What is known of one article's profit by its cost: real plans below, and cuts above."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from solver_core.model.arrays import Floats

from ...planning.results.result import Result
from .knapsack import Menu
from .probes import ArticleSearches, Candidate, Cut, Finding, Stretch

Probe = tuple[Stretch, float]
"""One search to run: a stretch and a multiplier, as `ArticleSearches.probe` takes them."""
_LEAST_SECONDS = 2.0


def searches_for(free: Result) -> ArticleSearches:
    """Return an article's searches, each about as long as its plan without a budget took."""
    seconds = min(free.terms.time_limit, max(2 * free.seconds, _LEAST_SECONDS))
    return ArticleSearches(free.demand, replace(free.terms, time_limit=seconds))


class ProfitCurve:
    def __init__(self, free: Result, stretches: list[Stretch]) -> None:
        """Start from `free`, the article's plan without a budget."""
        money = free.money
        assert money is not None
        assert free.objective is not None
        self.searches, self.seconds = searches_for(free), free.seconds
        self.free = Candidate(money.price, free.total, money.profit, None)
        self.candidates = [self.free]
        self.cuts: dict[Stretch, list[Cut]] = {}
        self.asked: set[Probe] = set()
        known = {each.price: (each.pieces, each.profit) for each in free.breaks if each.proved}
        if free.status == "optimal":
            known[money.price] = free.total, money.profit
        for stretch in stretches:
            most = stretch.high, money.profit + free.objective - free.bound
            pieces, profit = known.get(stretch.price, most)
            if pieces is not None and profit is not None:
                # At one price, an order beyond the best costs more and earns no more.
                own = stretch._replace(high=pieces)
                self.cuts[own] = [Cut(own, 0.0, profit)]
        demand = money.demand
        chance = float((demand > 0).sum() / demand.sum()) if demand.any() else 1.0
        self._spread = min(math.sqrt((free.terms.uncertainty / 100) ** 2 + chance), 1.0)

    def stretch_at(self, price: float) -> Stretch:
        return next(each for each in self.cuts if each.price == price)

    def least_at(self, price: float) -> int:
        """Return the fewest pieces that the article's terms allow at this price."""
        terms = self.searches.terms
        assert terms.between is not None
        return max([terms.between[0], *(at for at, lower in terms.price_breaks if lower == price)])

    def learn(self, finding: Finding) -> None:
        """Add a search's cut to the curve, and any order that it found to the candidates."""
        cut, candidate = finding
        self.cuts[self.stretch_at(cut.stretch.price)].append(cut)
        self.candidates += [candidate] if candidate else []

    @property
    def menu(self) -> Menu:
        return Menu(*np.array([(each.cost, each.profit) for each in self.candidates]).T)

    def best(self, multiplier: float) -> Candidate:
        return max(self.candidates, key=lambda each: each.profit - multiplier * each.cost)

    def proves(self, order: Candidate) -> bool:
        """Tell whether the cuts show that no order of this many pieces or fewer earns more."""
        own = self.stretch_at(order.price)
        return any(
            level + multiplier * order.cost <= order.profit + 1e-9 * (abs(level) + order.cost)
            for stretch, multiplier, level in self.cuts[own]
            if stretch.low == own.low and order.pieces <= stretch.high
        )

    def ceiling(self, stretch: Stretch, multiplier: float) -> float:
        """Return an upper bound on profit - `multiplier` × cost, over the orders of the stretch."""
        costs = stretch.price * stretch.low, stretch.price * stretch.high
        return min(
            cut.level + max((cut.multiplier - multiplier) * cost for cost in costs)
            for cut in self.cuts[stretch]
            if cut.stretch == stretch
        )

    def questions_at(self, multiplier: float) -> Iterator[Probe]:
        """Yield a probe for each stretch that may hold a better order at this multiplier."""
        best = self.best(multiplier)
        for stretch in self.cuts:
            if self.ceiling(stretch, multiplier) > best.profit - multiplier * best.cost + 1e-6:
                yield stretch, min(multiplier, self.last_multiplier(stretch.price))

    def questions_about(self, price: float, pieces: int) -> Iterator[Probe]:
        """Yield probes for the best order of at most so many pieces, and between the known ones."""
        yield self.stretch_at(price)._replace(high=pieces), 0.0
        known = [(each.pieces, each.profit) for each in self.candidates if each.price == price]
        below = max((each for each in known if each[0] < pieces), default=None)
        above = min((each for each in known if each[0] > pieces), default=None)
        if below and above and price and above[1] > below[1]:
            slope = (above[1] - below[1]) / (price * (above[0] - below[0]))
            yield Stretch(price, below[0] + 1, above[0] - 1), slope

    def upper_options(self, points: int) -> tuple[Menu, Floats]:
        """Return a menu that no real order beats in both cost and profit, for a bound.

        The array has the price and the pieces of each option. A stretch gives about `points` of
        them.
        """
        parts = []
        for (price, low, high), cuts in self.cuts.items():
            edges = [np.arange(low, high + 1, (high - low) // points + 1)]
            edges += [np.array([cut.stretch.low, cut.stretch.high + 1]) for cut in cuts]
            edge = np.unique(np.concatenate(edges).clip(low, high + 1))
            first, last = edge[:-1], edge[1:] - 1
            profit = np.full(len(first), math.inf)
            for stretch, multiplier, level in cuts:
                own = slice(*np.searchsorted(first, [stretch.low, stretch.high + 1]))
                profit[own] = np.minimum(profit[own], level + multiplier * price * last[own])
            part = np.array([price * first, profit, np.full(len(first), price), last])
            parts.append(part[:, np.isfinite(profit)])
        table = np.hstack(parts)
        return Menu(table[0], table[1]), table[2:].T

    def last_multiplier(self, price: float) -> float:
        """Return the budget multiplier at which a piece costs its retail price."""
        assert self.searches.terms.retail is not None
        return self.searches.terms.retail / price - 1 if price else 0.0

    def guess(self, multiplier: float) -> float:
        """Estimate what the best order costs at this multiplier, by the newsvendor's rule alone."""
        least = min(each.price * each.low for each in self.cuts)
        return max(self.free.cost * self._quantile(multiplier) / (self._quantile(0) or 1), least)

    def _quantile(self, multiplier: float) -> float:
        """Return the newsvendor's order for a gamma demand of mean 1, after Wilson and Hilferty."""
        terms, third = self.searches.terms, self._spread / 3
        assert terms.retail is not None
        margin = terms.retail - self.free.price * (1 + multiplier)
        if (served := min(margin / (terms.retail - terms.salvage), 0.999)) <= 0:
            return 0.0
        return max(1 - third**2 + third * NormalDist().inv_cdf(served), 0.0) ** 3
