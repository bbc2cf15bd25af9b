"""The profits of several plans: each one's own, and on the base of the first that has any."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..phrases import counted, phrase
from ..planning.results.common_demand import same_base
from ..planning.results.money import Money
from ..planning.results.price_comparison import (
    equal_price,
    priced_against,
    pricing_obstacle,
    rounded_down,
)
from ..planning.results.result import Result
from ..planning.results.wording import RESERVE_AT_ONCE, describe_assumption
from ..planning.terms.prices import price_text
from .money import Pricing

_ASSUMED = ("retail", "salvage", "uncertainty")


@dataclass(frozen=True, eq=False)
class Profits:
    """The profits of several plans, which its methods name by their places in `plans`."""

    plans: Sequence[Result]
    prices: Sequence[Pricing]
    names: Sequence[str]

    @cached_property
    def base(self) -> int | None:
        return next((at for at, plan in enumerate(self.plans) if plan.money), None)

    @cached_property
    def sums(self) -> list[Money | None]:
        """List each plan's money on the common base, or None if that cannot be worked out."""
        priced = zip(self._priced, self.prices, strict=True)
        return [None if price is None else money for money, (price, _) in priced]

    @cached_property
    def own(self) -> list[Money | None]:
        """Return what each plan earns wherever it is shown. One without prices has its `sums`."""
        pairs = zip(self.plans, self.sums, strict=True)
        return [money and (plan.money or money) for plan, money in pairs]

    @cached_property
    def differ(self) -> bool:
        """Tell whether a plan's own profit rests on another forecast or other assumptions."""
        if self.base is None:
            return False
        base, pairs = self.plans[self.base], zip(self.plans, self.sums, strict=True)
        return any(money and plan.money and not _assumes_alike(plan, base) for plan, money in pairs)

    @cached_property
    def _priced(self) -> list[Money | None]:
        """List each plan's money on the common base, where one without a price counts as free."""
        if self.base is None:
            return [None] * len(self.plans)
        base, priced = self.plans[self.base], list[Money | None]()
        for at, (plan, (price, _)) in enumerate(zip(self.plans, self.prices, strict=True)):
            if self._obstacle(at):
                priced.append(None)
            elif plan.money and _assumes_alike(plan, base):
                priced.append(plan.money)
            else:
                priced.append(priced_against(plan, plan.price_paid(price) or 0, base))
        return priced

    def _obstacle(self, at: int) -> str:
        assert self.base is not None
        known = [currency for _, currency in (self.prices[self.base], *self.prices) if currency]
        if self.prices[at].currency not in ("", *known[:1]):
            return "its price is in another currency"
        return pricing_obstacle(self.plans[at], self.plans[self.base])

    def equal_price(self, at: int, other: int) -> float | str | None:
        """Return the most that a piece of plan `at` may cost for it to earn what `other` does."""
        own, others = self._priced[at], self.sums[other]
        if at == other or own is None or others is None:
            return None
        price = equal_price(own, others)
        return "no price" if price is None else rounded_down(price)

    def describe_equal(self, at: int, other: int) -> str:
        """Say at what price the plan at `at` is as good as the one at `other`, if at any."""
        if len(self.plans) < 2 or (price := self.equal_price(at, other)) is None:
            return ""
        when = price if isinstance(price, str) else price_text(price) + " a piece"
        return phrase("“{}” is as good as “{}” at {}.", self.names[at], self.names[other], when)

    @property
    def notes(self) -> list[str]:
        """List sentences on what the figures assume, and on the plans that have none."""
        if self.base is None:
            return []
        base = self.plans[self.base]
        terms = base.terms
        assert terms.retail is not None
        notes = [describe_assumption(terms)]
        if not base.has_reserve and any(plan.has_reserve for plan in self.plans):
            notes.append(RESERVE_AT_ONCE)
        basis = phrase(
            "as “{}” is: a forecast of {}, {} for a sale and {} for a left-over.",
            self.names[self.base],
            counted(round(base.selection.season.demand.total), "piece"),
            price_text(terms.retail),
            price_text(terms.salvage),
        )
        if self.differ:
            notes.append("The plans assume different things. To compare, all are priced " + basis)
        elif any(m and not p.money for p, m in zip(self.plans, self._priced, strict=True)):
            notes.append("All are priced " + basis)
        for at, name in enumerate(self.names):
            if reason := self._obstacle(at):
                other = self.names[self.base]
                notes.append(f"The profit of “{name}” cannot be set against “{other}”: {reason}.")
        return notes


def _assumes_alike(plan: Result, base: Result) -> bool:
    alike = all(getattr(plan.terms, key) == getattr(base.terms, key) for key in _ASSUMED)
    # A forecast is whole, so stating a table's own sum may scale it by up to half a piece.
    own, other = (each.selection.season.demand for each in (plan, base))
    return alike and same_base(own, other, within=0.501 / (other.total or 1))
