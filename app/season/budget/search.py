"""The search over all articles. A budget is one more price, and then a knapsack.

Rounds at a multiplier of the money spent give candidates and the Lagrangian bound. Where a gap
remains, the knapsack over the cuts says at which totals to plan next, and is the better bound.
"""

import math
import time
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..runners import Runner, Work
from .knapsack import choose
from .probes import Candidate, Finding
from .profit_curve import Probe, ProfitCurve

CLOSE_ENOUGH = 0.0005
"""The search ends once the bound is no more than this share above the profit."""
_PRICE_ROUNDS, _CAP_ROUNDS = 6, 40
_LEAST_SECONDS, _TIMES_THE_FREE_PLANS = 20.0, 10
_POINTS = 1_000_000
"""About how many options stand for the cuts of all articles together, when a bound is sought."""
_ROUNDING = 1e-7
"""In floats, three pieces at 0.10 cost more than 0.30."""


class Share(NamedTuple):
    orders: list[Candidate]
    profit: float
    bound: float


class Search:
    """The search for the best orders within a budget. It keeps what it learns for the next one."""

    def __init__(
        self, curves: Sequence[ProfitCurve], runner: Runner, seconds: float | None
    ) -> None:
        self._curves, self._runner, self._rounds = curves, runner, 0
        self._costs = {0.0: sum(each.free.cost for each in curves)}
        """Of the best orders at each multiplier that was tried."""
        lasts = (p.last_multiplier(each.price) for p in curves for each in p.cuts)
        self._last = max(lasts, default=0.0)
        usual = _TIMES_THE_FREE_PLANS * sum(each.seconds for each in curves)
        self._seconds = max(usual, _LEAST_SECONDS)
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._floored = False

    @property
    def least(self) -> float:
        """Return what the cheapest orders that were found cost together."""
        return float(sum(each.menu.cost.min() for each in self._curves))

    def within(self, budget: float) -> Share | None:
        """Return the best orders found within the budget, or None if the least orders pass it."""
        budget += _ROUNDING
        for _ in range(_PRICE_ROUNDS):
            share = self._share(budget, math.inf)
            is_enough = share and (_is_close(share) or time.monotonic() > self._deadline)
            if is_enough or not self._try(self._next_multiplier(budget)):
                break
        if self.least > budget and not self._floored:
            self._floored = True
            self._learn([(p, partial(p.searches.least, s)) for p in self._curves for s in p.cuts])
        share, end = self._share(budget, math.inf), time.monotonic() + self._seconds
        for _ in range(_CAP_ROUNDS):
            if share is None or _is_close(share) or time.monotonic() > min(end, self._deadline):
                break
            bound, questions = self._bound_and_questions(budget)
            asked = not _is_close(share._replace(bound=bound)) and self._ask(questions)
            share = self._share(budget, min(bound, share.bound))
            if not asked:
                break
        return share

    def multiplier_at(self, cost: float) -> float:
        """Estimate what one more unit of money earns when the orders cost this much."""
        multipliers = sorted(self._costs, reverse=True)
        return float(np.interp(cost, [self._costs[each] for each in multipliers], multipliers))

    def _share(self, budget: float, bound: float) -> Share | None:
        """Return the best choice among the known orders, with a bound no higher than `bound`."""
        choice = choose([each.menu for each in self._curves], budget, CLOSE_ENOUGH / 50)
        if choice is None:
            return None
        for multiplier in self._costs:
            tops = (max(p.ceiling(each, multiplier) for each in p.cuts) for p in self._curves)
            bound = min(bound, multiplier * budget + sum(tops))
        orders = [p.candidates[at] for p, at in zip(self._curves, choice.picks, strict=True)]
        return Share(orders, choice.profit, max(bound, choice.profit))

    def _next_multiplier(self, budget: float) -> float:
        """Return the multiplier to try next: the newsvendor's guess, corrected by a secant."""

        def guess(multiplier: float) -> float:
            return sum(each.guess(multiplier) for each in self._curves)

        costs = self._costs
        low = max((each for each in costs if costs[each] > budget), default=0.0)
        high = min((each for each in costs if costs[each] <= budget), default=None)
        if high is not None:
            part = (costs[low] - budget) / (costs[low] - costs[high] or 1)
            wanted = guess(low) + min(max(part, 0.05), 0.95) * (guess(high) - guess(low))
        else:
            before = max((each for each in costs if each < low), default=low)
            fall = costs[before] - costs[low]
            ratio = (guess(before) - guess(low)) / fall if fall > 0 else (3 if low else 1)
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
        """Probe all articles at this multiplier, and tell whether it had not been tried before."""
        if multiplier in self._costs:
            return False
        self._ask((p, each) for p in self._curves for each in p.questions_at(multiplier))
        self._costs[multiplier] = sum(each.best(multiplier).cost for each in self._curves)
        return True

    def _bound_and_questions(self, budget: float) -> tuple[float, list[tuple[ProfitCurve, Probe]]]:
        """Return the most profit that the cuts allow, and the probes that could lower that."""
        uppers = [each.upper_options(_POINTS // len(self._curves) + 100) for each in self._curves]
        choice = choose([menu for menu, _ in uppers], budget, CLOSE_ENOUGH / 5)
        if choice is None:
            return math.inf, []
        slight, questions = CLOSE_ENOUGH / 4 * abs(choice.bound) / len(uppers), []
        for curve, (menu, orders), at in zip(self._curves, uppers, choice.picks, strict=True):
            (price, pieces), known = orders[at].tolist(), curve.menu
            if not (known.profit[known.cost <= menu.cost[at]] >= menu.profit[at] - slight).any():
                questions += [(curve, q) for q in curve.questions_about(price, int(pieces))]
        return choice.bound, questions

    def _ask(self, questions: Iterable[tuple[ProfitCurve, Probe]]) -> bool:
        """Run those of the probes that are new, and tell whether there were any."""
        new = [(curve, each) for curve, each in questions if each not in curve.asked]
        for curve, each in new:
            curve.asked.add(each)
        self._learn([(p, partial(p.searches.probe, *each)) for p, each in new])
        return bool(new)

    def _learn(self, works: Sequence[tuple[ProfitCurve, Work[Finding]]]) -> None:
        """Run the searches and note what they find. The bound stays true without one that fails."""
        self._rounds += bool(works)
        found = self._runner.all([work for _, work in works], f"Budget, round {self._rounds}")
        for (curve, _), finding in zip(works, found, strict=True):
            if not isinstance(finding, InputError):
                curve.learn(finding)


def _is_close(share: Share) -> bool:
    return share.bound - share.profit <= CLOSE_ENOUGH * abs(share.profit) + 1e-6
