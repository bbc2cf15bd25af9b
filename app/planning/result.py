"""A plan in the buyer's terms, or the reason why there is none."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver_core.family import LotType
from solver_core.problem import Floats, Ints, Outcome, Status

from ..demand.table import Demand
from .terms import Terms


@dataclass(frozen=True)
class OrderLine:
    """One lot-type of a plan."""

    name: str
    pieces: LotType
    lots: int
    branches: int


@dataclass(frozen=True)
class Remedy:
    """Terms near the ones asked for, under which a plan exists."""

    label: str
    """Short enough for a button: "Order 5,595 pieces"."""
    terms: Terms
    """The terms as asked, with the change made."""


@dataclass(frozen=True, eq=False)
class Result:
    """What planning gave. Without a plan, `objective` is None and the arrays are all zero."""

    demand: Demand
    """As planned: only the chosen sizes and branches, and scaled to the total."""
    terms: Terms
    """As used: what was left out is filled in, and `between` is always set."""
    outcome: Outcome
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    conflict: str = ""
    """Why no plan exists, in the buyer's numbers. It is among the notes too."""
    remedies: tuple[Remedy, ...] = ()
    usual: "Result | None" = None
    """The best plan with the usual pack alone."""
    sweep: "tuple[Result, ...]" = ()

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def objective(self) -> float | None:
        return self.outcome.plan.objective if self.outcome.plan else None

    @property
    def bound(self) -> float:
        return self.outcome.bound

    @property
    def gap(self) -> float | None:
        """At most this many percent of the objective could still be saved."""
        if self.objective is None:
            return None
        return 100 * (self.objective - self.bound) / self.objective if self.objective else 0.0

    @cached_property
    def supply(self) -> Ints:
        """[branch, size]: the pieces sent."""
        plan = self.outcome.plan
        return plan.supply if plan else np.zeros(self.demand.values.shape, np.int64)

    @property
    def total(self) -> int:
        return int(self.supply.sum())

    @cached_property
    def short_by_size(self) -> Floats:
        return np.asarray((self.demand.values - self.supply).clip(0).sum(0))

    @cached_property
    def over_by_size(self) -> Floats:
        return np.asarray((self.supply - self.demand.values).clip(0).sum(0))

    @property
    def short(self) -> float:
        return float(self.short_by_size.sum())

    @property
    def over(self) -> float:
        return float(self.over_by_size.sum())

    @cached_property
    def lot_types(self) -> tuple[OrderLine, ...]:
        """In the order of `outcome.plan.lot_types`, so that `outcome.plan.choice` indexes it."""
        plan = self.outcome.plan
        if plan is None:
            return ()
        return tuple(
            OrderLine(
                _letters(index),
                tuple(pieces),
                int(plan.multiple[plan.choice == index].sum()),
                int((plan.choice == index).sum()),
            )
            for index, pieces in enumerate(plan.lot_types.tolist())
        )


def _letters(index: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    rest, last = divmod(index, 26)
    return (_letters(rest - 1) if rest else "") + chr(ord("A") + last)
