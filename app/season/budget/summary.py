"""What a budget came to, in figures and in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...phrases import numeral, phrase
from ...project.money import with_currency

STEP = 1000


@dataclass(frozen=True)
class Summary:
    budget: float
    cost: float
    """The cost of all orders that have a price."""
    profit: float
    """The expected profit of all orders that have both a price and a retail price."""
    bound: float
    """Beside the orders that are fixed, none within the budget earn more."""
    last_thousand: float | None
    """What a budget of 1,000 less would lose. None if that would not pay for the least orders."""
    currency: str = ""
    notes: Sequence[str] = ()
    unproved: float = 0.0
    """How much the objectives of the fixed orders lie above their own bounds."""

    @property
    def gap(self) -> float:
        """Return how far the profit may lie below its bound, in percent."""
        return 100 * (self.bound - self.profit) / (max(abs(self.bound), abs(self.profit)) or 1)

    def to_dict(self) -> dict[str, object]:
        keys = ("budget", "cost", "profit", "bound", "gap", "last_thousand", "currency")
        return {key: getattr(self, key) for key in keys} | {"notes": list(self.notes)}

    def describe(self) -> list[str]:
        """Return sentences on the orders' profit and on what the budget's last part earns."""
        more = math.ceil(self.bound - self.profit - 1e-4)
        near = phrase("at most {} less than ", self._roughly(more)) if more > 0 else ""
        earn = phrase(
            "They are expected to earn {}, {}the best possible.", self._roughly(self.profit), near
        )
        last = self._roughly(STEP) + " less would not pay for the least orders."
        if self.last_thousand is not None:
            worth = round(self.last_thousand)
            last = phrase("The last {} of the budget earns ", self._roughly(STEP))
            last += phrase("about {}.", self._roughly(worth)) if worth else "nothing."
        return [describe_cost(self.cost, self.budget, self.currency), earn, last]

    def _roughly(self, amount: float) -> str:
        return with_currency(phrase("{:,.0f}", amount), self.currency)


def describe_cost(cost: float, budget: float, currency: str) -> str:
    return phrase(
        "The orders cost {} of a budget of {}.", exactly(cost, currency), exactly(budget, currency)
    )


def exactly(amount: float, currency: str) -> str:
    return with_currency(numeral(format(amount, ",.2f").removesuffix(".00")), currency)
