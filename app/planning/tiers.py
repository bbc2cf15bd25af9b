"""Planning for profit: a search for each price that the order's size can bring.

The objective is what a plan earns less than a perfect supply would, at the best of those prices.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from solver_core.model.problem import Outcome, Plan, Problem, Status
from solver_core.runtime.watch import Watch

from .rules import at_price
from .terms.declared import PROFIT, SEPARATE, Terms
from .terms.refusal import TermError


class Break(NamedTuple):
    """The best order that was found at one price."""

    start: int
    price: float
    pieces: int | None
    """None if there is no plan at this price."""
    profit: float | None
    proved: bool


@dataclass(frozen=True, eq=False)
class Tier:
    problem: Problem
    start: int = 0
    price: float = 0.0
    perfect: float = 0.0
    """The profit of a perfect supply, the same for all tiers."""
    offset: float = 0.0
    """From the objective of `problem` to that of the whole."""

    def shifted(self, plan: Plan) -> Plan:
        return (
            replace(plan, objective=max(plan.objective + self.offset, 0.0)) if self.offset else plan
        )


def tiers_of(problem: Problem, terms: Terms) -> list[Tier]:
    """Those that the order interval reaches. Under the aim fit there is one."""
    given = _charge_for_given_lots(terms)
    if terms.aim != PROFIT:
        return [Tier(problem, offset=given)]
    assert terms.price is not None
    assert terms.retail is not None
    (low, high), breaks = problem.between, ((0, terms.price), *terms.price_breaks)
    ends = [start - 1 for start, _ in breaks[1:]] + [high]
    need, found, perfect = float(problem.cost.need.sum()), [], -math.inf
    for (start, price), end in zip(breaks, ends, strict=True):
        if (between := (max(low, start), min(high, end)))[0] > between[1]:
            continue
        if between != problem.between and problem.parts and not problem.apart:
            reason = f"the break at {max(start, 1) if start > low else end + 1:,} pieces lies"
            raise TermError(
                "price_breaks",
                f"{reason} within the tolerance, which holds for each colour. "
                "Give an order interval in place of the tolerance, or neither.",
            )
        own = at_price(replace(problem, between=between), terms, price)
        # Every piece that is wanted sells, and no other is bought unless its salvage pays.
        exact = terms.retail * float(problem.demand.sum()) - price * need
        perfect = max(perfect, exact + max(terms.salvage - price, 0) * (between[1] - need))
        found.append(Tier(own, start, price, offset=-exact - own.charges.base * own.demand.size))
    tiers = [replace(each, perfect=perfect, offset=each.offset + perfect + given) for each in found]
    return tiers or [Tier(problem)]


def _charge_for_given_lots(terms: Terms) -> float:
    """Return what the lot-types of an offer or a delivery cost, however they are shared out."""
    lots = [lot if terms.colour_lots == SEPARATE else tuple(lot) for _, lot in terms.offer]
    return terms.lot_type_cost * len(set(lots))


def tier_for(problem: Problem, terms: Terms, pieces: int) -> Tier:
    """That of an order of so many pieces."""
    tiers = tiers_of(problem, terms)
    return next((tier for tier in reversed(tiers) if tier.start <= pieces), tiers[0])


def search_tiers(
    tiers: list[Tier],
    solve: Callable[..., Outcome],
    time_limit: float,
    on_progress: Callable[[Outcome], None] | None,
) -> tuple[Outcome, tuple[Break, ...]]:
    """The best of all tiers and, if there are several, each one's own best order.

    `solve` takes a problem, a `time_limit` and `on_progress`.
    """
    if len(tiers) == 1 and not tiers[0].offset:
        return solve(tiers[0].problem, time_limit=time_limit, on_progress=on_progress), ()
    outcomes = [Outcome("unknown", None, max(tier.offset, 0.0), "running") for tier in tiers]
    shifted = lru_cache(maxsize=1)(Tier.shifted)  # observers tell a new plan by its identity
    watch = Watch(seconds=time_limit)
    for at, tier in enumerate(tiers):

        def hear(own: Outcome, at: int = at, tier: Tier = tier) -> None:
            bound = math.inf if own.status == "infeasible" else max(own.bound + tier.offset, 0.0)
            outcomes[at] = replace(own, plan=own.plan and shifted(tier, own.plan), bound=bound)
            if on_progress and own.ending == "running":
                best = _best_of(outcomes)
                status: Status = "feasible" if best.plan else "unknown"
                on_progress(replace(best, status=status, ending="running"))

        seconds = watch.left / (len(tiers) - at)
        hear(solve(tier.problem, time_limit=seconds, on_progress=on_progress and hear))
    breaks = tuple(map(_break_of, tiers, outcomes))
    return _best_of(outcomes), breaks * (len(tiers) > 1)


def _best_of(outcomes: list[Outcome]) -> Outcome:
    best = min(outcomes, key=lambda each: each.plan.objective if each.plan else math.inf)
    value = best.plan.objective if best.plan else math.inf
    unsettled = [each for each in outcomes if each.ending != "proof" and each.bound < value]
    if unsettled:
        weakest = min(unsettled, key=lambda each: each.bound)
        return replace(weakest, status="feasible" if best.plan else "unknown", plan=best.plan)
    if best.plan:
        return replace(best, status="optimal", bound=value, ending="proof")
    return Outcome("infeasible", None, 0.0, "proof")


def _break_of(tier: Tier, outcome: Outcome) -> Break:
    plan, proved = outcome.plan, outcome.ending == "proof"
    if plan is None:
        return Break(tier.start, tier.price, None, None, proved)
    return Break(
        tier.start, tier.price, int(plan.supply.sum()), tier.perfect - plan.objective, proved
    )
