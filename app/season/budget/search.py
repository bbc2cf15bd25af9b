"""The search over all articles. A budget is one more price, and then a knapsack.

Rounds at a multiplier of the money spent give candidates and the Lagrangian bound. Where a gap
remains, the knapsack over the cuts says at which totals to plan next, and is the better bound.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from ...planning.planner import Stop
from .knapsack import choose
from .probes import Candidate, Finding
from .prospect import Prospect, Question

T = TypeVar("T")

CLOSE_ENOUGH = 0.0005
"""Of the profit to its bound."""
_PRICE_ROUNDS, _CAP_ROUNDS = 6, 40
_LEAST_SECONDS, _TIMES_THE_FREE_PLANS = 20.0, 10
_POINTS = 1_000_000
"""Of the cuts of all articles together."""
_ROUNDING = 1e-7
"""In floats, three pieces at 0.10 cost more than 0.30."""


class Runner(Protocol):
    def __call__(self, doing: str, works: Sequence[Callable[[Stop | None], T]]) -> list[T | str]:
        """What each work gives, or why it failed. It may raise, to cancel."""


class Share(NamedTuple):
    orders: list[Candidate]
    profit: float
    bound: float


class Search:
    """It keeps what it has learnt from one budget to the next."""

    def __init__(self, prospects: Sequence[Prospect], run: Runner) -> None:
        self._prospects, self._run, self._rounds = prospects, run, 0
        self._costs = {0.0: sum(each.free.cost for each in prospects)}
        """Of the best orders at each multiplier that was tried."""
        lasts = (p.last_multiplier(each.price) for p in prospects for each in p.cuts)
        self._last = max(lasts, default=0.0)
        seconds = _TIMES_THE_FREE_PLANS * sum(each.seconds for each in prospects)
        self._seconds = max(seconds, _LEAST_SECONDS)
        self._floored = False

    @property
    def least(self) -> float:
        """What the cheapest orders that were found cost."""
        return float(sum(each.menu.cost.min() for each in self._prospects))

    def within(self, budget: float) -> Share | None:
        """None if the least orders pass it."""
        budget += _ROUNDING
        for _ in range(_PRICE_ROUNDS):
            share = self._share(budget, math.inf)
            if (share and _is_close(share)) or not self._try(self._next_multiplier(budget)):
                break
        if self.least > budget and not self._floored:
            self._floored = True
            self._learn([(p, partial(p.subject.least, s)) for p in self._prospects for s in p.cuts])
        share, end = self._share(budget, math.inf), time.monotonic() + self._seconds
        for _ in range(_CAP_ROUNDS):
            if share is None or _is_close(share) or time.monotonic() > end:
                break
            bound, questions = self._hope(budget)
            asked = not _is_close(share._replace(bound=bound)) and self._ask(questions)
            share = self._share(budget, min(bound, share.bound))
            if not asked:
                break
        return share

    def multiplier_at(self, cost: float) -> float:
        """About what one more unit of money earns there."""
        multipliers = sorted(self._costs, reverse=True)
        return float(np.interp(cost, [self._costs[each] for each in multipliers], multipliers))

    def _share(self, budget: float, bound: float) -> Share | None:
        """The best choice among the candidates."""
        choice = choose([each.menu for each in self._prospects], budget, CLOSE_ENOUGH / 50)
        if choice is None:
            return None
        for multiplier in self._costs:
            tops = (max(p.ceiling(each, multiplier) for each in p.cuts) for p in self._prospects)
            bound = min(bound, multiplier * budget + sum(tops))
        orders = [p.candidates[at] for p, at in zip(self._prospects, choice.picks, strict=True)]
        return Share(orders, choice.profit, max(bound, choice.profit))

    def _next_multiplier(self, budget: float) -> float:
        """By the secant between what the newsvendor's rule guessed and what the searches found."""

        def guess(multiplier: float) -> float:
            return sum(each.guess(multiplier) for each in self._prospects)

        costs = self._costs
        low = max((each for each in costs if costs[each] > budget), default=0.0)
        high = min((each for each in costs if costs[each] <= budget), default=None)
        if high is not None:
            part = (costs[low] - budget) / (costs[low] - costs[high] or 1)
            wanted = guess(low) + min(max(part, 0.05), 0.95) * (guess(high) - guess(low))
        else:
            before = max((each for each in costs if each < low), default=low)
            fall = costs[before] - costs[low]
            ratio = (guess(before) - guess(low)) / fall if fall > 0 else 1 + 2 * bool(low)
            # A little too far, since orders on both sides of the budget let the knapsack fill it.
            high, wanted = (
                self._last,
                guess(low) - (1.3 if low else 1) * ratio * (costs[low] - budget),
            )
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if guess(middle) > wanted else (low, middle)
        return high

    def _try(self, multiplier: float) -> bool:
        """Whether it was a new one."""
        if multiplier in self._costs:
            return False
        self._ask((p, each) for p in self._prospects for each in p.questions_at(multiplier))
        self._costs[multiplier] = sum(each.best(multiplier).cost for each in self._prospects)
        return True

    def _hope(self, budget: float) -> tuple[float, list[tuple[Prospect, Question]]]:
        """The most that the cuts allow, and what to ask where no candidate is as good."""
        hopes = [each.hopes(_POINTS // len(self._prospects) + 100) for each in self._prospects]
        choice = choose([menu for menu, _ in hopes], budget, CLOSE_ENOUGH / 5)
        if choice is None:
            return math.inf, []
        slight, questions = CLOSE_ENOUGH / 4 * abs(choice.bound) / len(hopes), []
        for prospect, (menu, orders), at in zip(self._prospects, hopes, choice.picks, strict=True):
            (price, pieces), known = orders[at].tolist(), prospect.menu
            if not (known.profit[known.cost <= menu.cost[at]] >= menu.profit[at] - slight).any():
                questions += [(prospect, q) for q in prospect.questions_about(price, int(pieces))]
        return choice.bound, questions

    def _ask(self, questions: Iterable[tuple[Prospect, Question]]) -> bool:
        """Whether any was new."""
        new = [(prospect, each) for prospect, each in questions if each not in prospect.asked]
        for prospect, each in new:
            prospect.asked.add(each)
        self._learn([(p, partial(p.subject.probe, *each)) for p, each in new])
        return bool(new)

    def _learn(self, works: Sequence[tuple[Prospect, Callable[[Stop | None], Finding]]]) -> None:
        """A probe that fails teaches nothing, and the bound stays true without it."""
        self._rounds += bool(works)
        found = self._run(f"Budget, round {self._rounds}", [work for _, work in works])
        for (prospect, _), finding in zip(works, found, strict=True):
            if not isinstance(finding, str):
                prospect.learn(finding)


def _is_close(share: Share) -> bool:
    return share.bound - share.profit <= CLOSE_ENOUGH * abs(share.profit) + 1e-6
