"""Parts that each have lot-types of their own: they are solved one by one, and their plans joined.

Where only the total of all is bounded, each part's interval is halved in a branch and bound. Under
norm 1 a multiplier of that total sharpens the bound. It needs no term of its own, since a price on
each piece is the same as other weights on a piece short and a piece over.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from .composed import Composed, until_first_plan
from .feasibility import totals
from .model.plans import joined, part_of
from .model.problem import Outcome, Plan, Problem
from .runtime.watch import Interrupted

Interval: TypeAlias = tuple[int, int]
_BISECTIONS = 12


class _NoPlan(Exception):
    """A part has none."""


class Apart(Composed):
    _own: list[Outcome]
    """The state of each part's own search."""

    def solve(self, start: Plan | None, quick_first: bool) -> Outcome:
        """Return the best plan found.

        With `quick_first`, each part gets a plan before any is proved.
        """
        problem, starts = self._problem, [start] * len(self._problem.parts)
        self._own = [Outcome("unknown", None, 0.0, "running")] * len(starts)
        if start is not None and len(start.lots) == len(problem.demand):
            starts = [part_of(start, run) for run in problem.runs]
            self._offer(start)
        try:
            if quick_first:
                self._find_first_plan(starts)
                self._watch.check()
            for at, part in enumerate(problem.split):
                self._solve_part(at, part, self._own[at].plan or starts[at])
            if totals.shares_a_total(problem) and not self._is_good_enough():
                self._watch.check()
                self._share_the_total()
        except _NoPlan:
            return Outcome("infeasible", None, 0.0, "proof")
        except Interrupted as interruption:
            return self._outcome(interruption.ending)
        if proof := self._proof():
            return proof
        unproved = [own for own in self._own if own.ending not in ("proof", "gap")]
        if unproved:  # it may say why, as a failure of HiGHS does
            return replace(unproved[0], **vars(self._outcome(unproved[0].ending)))
        return self._outcome("gap" if self._is_good_enough() else "effort")

    def _find_first_plan(self, starts: Sequence[Plan | None]) -> None:
        """Give each part any plan, and bring their total into its interval if it lies outside."""
        for at, part in enumerate(self._problem.split):
            self._hear(at, self._any_plan(part, starts[at]))
            if self._own[at].status == "infeasible":
                raise _NoPlan

        def any_within(at: int, between: Interval) -> Outcome:
            part = replace(self._problem.split[at], between=between)
            return self._any_plan(part, self._own[at].plan, share=4 * len(self._own))

        if self._plan is None:
            self._mend(self._own, any_within)

    def _any_plan(self, part: Problem, start: Plan | None, share: int = 1) -> Outcome:
        """Search a part until its first plan, for at most 1 / `share` of the time that is left."""
        return until_first_plan(partial(self._run, part, share, start=start), self._stop)

    def _solve_part(self, at: int, part: Problem, start: Plan | None) -> None:
        """Search a part to the end of its share of the time, unless it is proved already."""
        if self._own[at].status != "optimal":
            hear, share = partial(self._hear, at), len(self._own) - at
            hear(self._run(part, share, start=start, gap=self._gap, on_progress=hear))
        if self._own[at].status == "infeasible":
            raise _NoPlan

    def _hear(self, at: int, outcome: Outcome) -> None:
        """Take in the latest state of one part's search."""
        known, self._own[at] = self._own[at], outcome
        self._bound = max(self._bound, sum(own.bound for own in self._own))
        if outcome.plan is not known.plan:
            self._join(self._own)
        self._report()

    def _join(self, outcomes: Sequence[Outcome]) -> None:
        plans = [outcome.plan for outcome in outcomes if outcome.plan]
        total, (low, high) = sum(plan.supply.sum() for plan in plans), self._problem.between
        if len(plans) == len(outcomes) and low <= total <= high:
            self._offer(joined(self._problem, plans, self._problem.runs))

    def _within(self, at: int, between: Interval, multiplier: float = 0.0) -> Outcome:
        """Search one part in this interval, with multiplier x (pieces - need) added to its
        costs.
        """
        self._watch.check()
        part = self._problem.split[at]
        short, over = part.charges.short - multiplier, part.charges.over + multiplier
        part = replace(part, between=between, charges=replace(part.charges, short=short, over=over))
        outcome = self._run(part, 2 * len(self._own), start=self._own[at].plan, gap=self._gap / 2)
        return replace(outcome, bound=math.inf) if outcome.status == "infeasible" else outcome

    def _mend(
        self, outcomes: Sequence[Outcome], within: Callable[[int, Interval], Outcome]
    ) -> None:
        """Bring the total into its interval. The parts share the change by their size.

        `within` plans the part of this number again, in a new interval.
        """
        (low, high), outcomes = self._problem.between, list(outcomes)
        if not all(outcome.plan for outcome in outcomes):
            return
        sent = list(map(_total, outcomes))
        for at in range(len(sent)):
            lacking, last = min(max(sum(sent), low), high) - sum(sent), at == len(sent) - 1
            if not lacking:
                break
            aim = sent[at] + round(lacking * (sent[at] + 1) / (sum(sent[at:]) + 1))
            others, slack = sum(sent) - sent[at], 1 + aim // 500
            ends = (low - others, high - others) if last else (aim - slack, aim + slack)
            if ends[1] >= 0 and (moved := within(at, (max(ends[0], 0), ends[1]))).plan:
                outcomes[at], sent[at] = moved, _total(moved)
        self._join(outcomes)

    def _balance(self, box: Sequence[Interval]) -> tuple[float, list[Outcome]]:
        """Return a multiplier at which the parts' best plans come near the interval, and those
        plans.
        """
        problem, (low, high) = self._problem, self._problem.between
        multiplier, outcomes, total = 0.0, self._own, sum(map(_total, self._own))
        edge = min(max(total, low), high)
        below, above = (-problem.charges.over, 0.0) if total < low else (0.0, problem.charges.short)
        for _ in range(_BISECTIONS if problem.norm == 1 and all(o.plan for o in outcomes) else 0):
            if total == edge:
                break
            multiplier = (below + above) / 2
            outcomes = [self._within(at, ends, multiplier) for at, ends in enumerate(box)]
            total = sum(map(_total, outcomes))
            below, above = (multiplier, above) if total > edge else (below, multiplier)
        return multiplier, outcomes

    def _share_the_total(self) -> None:
        problem, (low, high) = self._problem, self._problem.between
        self._mend(self._own, self._within)
        if self._is_good_enough():
            return
        root = tuple(
            (max(part.between[0], fewest), min(part.between[1], most))
            for part, (fewest, most) in ((part, totals.extremes(part)) for part in problem.split)
        )
        if sum(first for first, _ in root) > high or sum(last for _, last in root) < low:
            raise _NoPlan
        multiplier, outcomes = self._balance(root)
        self._mend(outcomes, self._within)
        known = dict(zip(enumerate(root), outcomes, strict=True))
        need, set_aside = float(problem.cost.need.sum()), math.inf
        waiting: list[tuple[float, tuple[Interval, ...]]] = [(self._bound, root)]
        while waiting:
            self._watch.check()
            bound, box = heapq.heappop(waiting)
            self._bound = max(self._bound, min(bound, set_aside))
            if bound >= self._cutoff:
                return
            outcomes = [known[each] for each in enumerate(box)]
            if sum(outcome.bound for outcome in outcomes) < math.inf:
                self._join(outcomes)
            at = int(np.diff(box).argmax())
            first, last = box[at]
            if first == last:
                set_aside = min(set_aside, bound)
                continue
            for half in (first, (first + last) // 2), ((first + last) // 2 + 1, last):
                child = (*box[:at], half, *box[at + 1 :])
                fewest, most = map(sum, zip(*child, strict=True))
                if most < low or fewest > high:
                    continue
                if (at, half) not in known:
                    holds = outcomes[at].plan and half[0] <= _total(outcomes[at]) <= half[1]
                    known[at, half] = outcomes[at] if holds else self._within(at, half, multiplier)
                edge = min(most, high) if multiplier > 0 else max(fewest, low)
                own = sum(known[each].bound for each in enumerate(child))
                if own < math.inf:
                    heapq.heappush(waiting, (max(bound, own - multiplier * (edge - need)), child))
        self._bound = max(self._bound, set_aside)


def _total(outcome: Outcome) -> int:
    return int(outcome.plan.supply.sum()) if outcome.plan else 0
