"""What a plan is made for: the best fit to the demand, or the most expected profit.

An aim says what follows from it for the order, for the figures and for the words about them.
"""

from dataclasses import dataclass
from typing import ClassVar

from .parsing import one_of


@dataclass(frozen=True)
class Aim:
    """What a plan is made for. `Fit` and `Profit` each give all of these answers."""

    name: ClassVar[str]
    """The aim as a flag, a keyword, the JSON and a stored project spell it."""
    description: ClassVar[str]
    """The words that follow "Plan for"."""
    counts_money: ClassVar[bool]
    """Whether the objective and the charges are money, and not pieces off demand.

    The search then needs the prices and the uncertainty, and plans are compared by their profit.
    """
    chooses_quantity: ClassVar[bool]
    """Whether the search chooses how many pieces to order. A total alone is then a forecast."""
    miss: ClassVar[str]
    """The noun for what the objective measures."""
    misses: ClassVar[str]
    """The verb for it, as in "no plan deviates less"."""
    charge_unit: ClassVar[str]
    """What the cost of a lot and the other charges are counted in."""
    total_verb: ClassVar[str]
    """What the buyer means to do with a total, as in "How many will you order?"."""
    unproved_sign: ClassVar[str]
    """How the best plan's deviation or profit compares with that of a plan without a proof."""

    def __str__(self) -> str:
        return self.name


class Fit(Aim):
    """Order about the demand, and bring each branch's sizes as near to it as lots allow."""

    name = "fit"
    description = "the best fit"
    counts_money = False
    chooses_quantity = False
    miss, misses = "deviation", "deviates"
    charge_unit = "pieces off demand"
    total_verb = "order"
    unproved_sign = "≤"


class Profit(Aim):
    """Order whatever earns most, given the prices and how uncertain the demand is."""

    name = "profit"
    description = "the most expected profit"
    counts_money = True
    chooses_quantity = True
    miss, misses = "loss", "loses"
    charge_unit = "money"
    total_verb = "sell"
    unproved_sign = "≥"


AIMS: dict[str, Aim] = {aim.name: aim for aim in (Fit(), Profit())}


def parse_aim(value: object) -> Aim:
    """Return the aim of this name. An aim stands for itself."""
    return AIMS[one_of(tuple(AIMS))(value)]
