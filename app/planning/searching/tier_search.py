"""A search for each price that the order's size can bring, and one outcome from them all."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from solver_core.model.problem import Outcome, Problem, Status
from solver_core.runtime.watch import Watch

from ..building.price_tiers import Tier

_SHARE_OF_THE_LIKELIEST = 0.8
"""Of the time that is left, for a price at which a better plan with mixes may still be found."""


class Break(NamedTuple):
    """The best order that was found at one price."""

    start: int
    price: float
    pieces: int | None
    """None if there is no plan at this price."""
    profit: float | None
    proved: bool


def search_tiers(
    tiers: list[Tier],
    solve: Callable[..., Outcome],
    time_limit: float,
    on_progress: Callable[[Outcome], None] | None,
) -> tuple[Outcome, tuple[Break, ...]]:
    """Return the best outcome of all tiers and, if there are several, each one's best order.

    `solve` takes a problem, a `time_limit` and `on_progress`.
    """
    if len(tiers) == 1 and not tiers[0].offset:
        return solve(tiers[0].problem, time_limit=time_limit, on_progress=on_progress), ()
    floors = [max(tier.offset + _floor(tier.problem), 0.0) for tier in tiers]
    outcomes = [Outcome("unknown", None, floor, "running") for floor in floors]
    shifted = lru_cache(maxsize=1)(Tier.shifted)  # observers tell a new plan by its identity
    watch = Watch(seconds=time_limit)
    # Under a limit on surplus the large orders may have no plan, which takes long to prove.
    by_floor = tiers[0].problem.most_mixed > 1 and not _is_capped(tiers[-1].problem)
    turns = sorted(range(len(tiers)), key=floors.__getitem__) if by_floor else range(len(tiers))
    for turn, at in enumerate(turns):
        tier = tiers[at]

        def hear(own: Outcome, at: int = at, tier: Tier = tier) -> None:
            bound = max(own.bound + tier.offset, floors[at])
            bound = math.inf if own.status == "infeasible" else bound
            outcomes[at] = replace(own, plan=own.plan and shifted(tier, own.plan), bound=bound)
            if on_progress and own.ending == "running":
                best = _best_of(outcomes)
                status: Status = "feasible" if best.plan else "unknown"
                on_progress(replace(best, status=status, ending="running"))

        best = min(each.plan.objective if each.plan else math.inf for each in outcomes)
        seconds = watch.left / (len(tiers) - turn)
        if by_floor and floors[at] < best:
            seconds = max(seconds, _SHARE_OF_THE_LIKELIEST * watch.left)
        hear(solve(tier.problem, time_limit=seconds, on_progress=on_progress and hear))
    breaks = tuple(map(_break_of, tiers, outcomes)) if len(tiers) > 1 else ()
    return _best_of(outcomes), breaks


def _is_capped(problem: Problem) -> bool:
    """Tell whether every size of every branch has an upper limit below the whole order."""
    return problem.limits is not None and bool((problem.limits.most < problem.between[1]).all())


def _floor(problem: Problem) -> float:
    """Return a bound without a search, where a search would take long to give one."""
    if problem.most_mixed < 2 or problem.apart or problem.pins or problem.reserve:
        return 0.0
    from solver_core.mixes.floor import floor_within_total

    return floor_within_total(problem)


def _best_of(outcomes: list[Outcome]) -> Outcome:
    """Return the outcome with the best plan of all, and the weakest bound that is still open."""
    best = min(outcomes, key=lambda each: each.plan.objective if each.plan else math.inf)
    value = best.plan.objective if best.plan else math.inf
    unproved = [each for each in outcomes if each.ending != "proof" and each.bound < value]
    if unproved:
        weakest = min(unproved, key=lambda each: each.bound)
        return replace(weakest, status="feasible" if best.plan else "unknown", plan=best.plan)
    if best.plan:
        return replace(best, status="optimal", bound=value, ending="proof")
    return Outcome("infeasible", None, 0.0, "proof")


def _break_of(tier: Tier, outcome: Outcome) -> Break:
    """Return the pieces and the profit of the best order that was found in this tier."""
    plan, proved = outcome.plan, outcome.ending == "proof"
    if plan is None:
        return Break(tier.start, tier.price, None, None, proved)
    return Break(
        tier.start, tier.price, int(plan.supply.sum()), tier.perfect - plan.objective, proved
    )
