"""What the search is given and what it answers.

In the symbols of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median problem with
cardinalities": `demand` is eta, `family` is L, `lot_types` is kappa, `multiples` is M, and
`between` is the interval of condition (2).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .family import Family, LotType

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending: TypeAlias = Literal["running", "proof", "gap", "time", "stop", "effort", "failure"]
"""Why a search ended. `effort`: it can go no further within its memory, or by its method.
`failure`: the process that it ran in died."""

LOOSE = -1
"""In place of a multiple, in an assignment that has yet to become a `Plan`."""


@dataclass(frozen=True)
class Charges:
    short: float = 1.0
    over: float = 1.0
    """Factors on a size's shortfall and excess, before the norm."""
    lot: float = 0.0
    loose: float | None = None
    """For a piece. None where no branch may get loose pieces."""
    lot_type: float = 0.0


class Pin(NamedTuple):
    branch: int
    lot: LotType
    """Empty, with the multiple 0, for a branch that gets nothing."""
    multiple: int


@dataclass(frozen=True, eq=False)
class Settled:
    """What pinned branches leave behind when they are taken out of a problem."""

    costs: Floats = field(default_factory=lambda: np.zeros(0))
    lots: Mapping[LotType, int] = field(default_factory=dict)
    """How many are ordered already."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Give each branch a multiple of one lot-type, as near to its demand as the terms allow."""

    demand: Floats
    """[branch, size]: finite and not negative, with at least one branch and one size."""
    family: Family
    lot_types: int
    multiples: tuple[int, int]
    between: tuple[int, int]
    norm: float = 1.0
    required: tuple[LotType, ...] = ()
    """Distinct members of `family`. Each takes one of the `lot_types` places, used or not."""
    charges: Charges = Charges()
    type_lots: tuple[int, int] | None = None
    """The fewest and most lots of each lot-type that is used."""
    offered: Mapping[LotType, int] = field(default_factory=dict)
    """Required lot-types of which exactly so many lots are ordered, within `type_lots`."""
    order: Floats | None = None
    """Weights, none negative, for the branches' costs in ascending order. None is their sum."""
    pins: tuple[Pin, ...] = ()
    """Of some but not all branches. Their lot-types are among the `required`."""
    settled: Settled = field(default_factory=Settled)

    @cached_property
    def loose_supply(self) -> Ints:
        """[branch, size]: the demand, rounded half up."""
        return np.floor(self.demand + 0.5).astype(np.int64)

    @cached_property
    def loose_pieces(self) -> Ints:
        return np.asarray(self.loose_supply.sum(1))

    @cached_property
    def loose_costs(self) -> Floats:
        """[branch]: infinite where loose pieces are not allowed."""
        if self.charges.loose is None:
            return np.full(len(self.demand), math.inf)
        return (
            self.deviation(self.loose_supply - self.demand) + self.charges.loose * self.loose_pieces
        )

    def deviation(self, excess: Floats) -> Floats:
        """The weighted norm along the last axis, safe from overflow for a large p."""
        short, over = self.charges.short, self.charges.over
        off = np.abs(excess) if short == over == 1 else np.maximum(over * excess, -short * excess)
        if self.norm == 1:
            return np.asarray(off.sum(-1))
        largest = off.max(-1)
        if self.norm == math.inf:
            return np.asarray(largest)
        scaled = off / np.where(largest > 0, largest, 1)[..., None]
        return np.asarray(largest * (scaled**self.norm).sum(-1) ** (1 / self.norm))

    def costs_of(self, lots: Ints, multiple: Ints, branch: Ints | slice = slice(None)) -> Floats:
        """What so many of these lots [..., size] cost these branches. The three broadcast."""
        excess = lots * multiple[..., None] - self.demand[branch]
        return self.deviation(excess) + self.charges.lot * multiple

    def fixed(self, lots: Ints) -> Floats:
        """[lot-type]: what using it adds, beyond what the settled branches have paid."""
        charge = np.full(len(lots), float(self.charges.lot_type))
        for lot in self.settled.lots if self.charges.lot_type else ():
            charge[(lots == lot).all(1)] = 0
        return charge

    def quota(self, lot: LotType) -> tuple[int, int]:
        """The fewest and most lots that the branches may still get of a lot-type, if it is used."""
        if self.type_lots is None:
            return 0, len(self.demand) * self.multiples[1]
        fewest, most = (self.offered[lot],) * 2 if lot in self.offered else self.type_lots
        fewest *= fewest > 1 or lot in self.offered
        ordered = self.settled.lots.get(lot, 0)
        return max(fewest - ordered, 0), most - ordered

    @property
    def surely_used(self) -> tuple[LotType, ...]:
        return tuple({**self.settled.lots, **self.offered})

    @property
    def fewer_may_win(self) -> bool:
        """Whether one more lot-type can make a plan worse, or impossible."""
        return self.charges.lot_type > 0 or (self.type_lots or (0,))[0] > 1

    @cached_property
    def paid(self) -> float:
        """For the lot-types of the settled branches."""
        return self.charges.lot_type * len(self.settled.lots)

    def value(self, costs: Floats) -> float:
        """The objective of these branch costs, without the charge for further lot-types."""
        if self.order is None:
            return float(costs.sum()) + float(self.settled.costs.sum()) + self.paid
        return float(np.sort(np.append(costs, self.settled.costs)) @ self.order) + self.paid


@dataclass(frozen=True, eq=False)
class Plan:
    """Branch b gets `multiple[b]` lots of `lot_types[choice[b]]`, or loose pieces."""

    lot_types: Ints
    """[lot-type, size]: those that some branch gets, smallest lot first."""
    choice: Ints
    """[branch]: -1 where the multiple is 0."""
    multiple: Ints
    costs: Floats
    """[branch]: the deviation from its demand, and the charge for its lots or loose pieces."""
    objective: float
    loose: Flags
    """[branch]"""
    loose_supply: Ints | None = None
    """[branch, size]: what each would get loose. None if none does."""

    @property
    def supply(self) -> Ints:
        """[branch, size]: the pieces sent."""
        nothing = np.zeros((1, self.lot_types.shape[1]), np.int64)
        sent = np.concatenate([self.lot_types, nothing])[self.choice] * self.multiple[:, None]
        return sent if self.loose_supply is None else sent + self.loose_supply * self.loose[:, None]


@dataclass(frozen=True, eq=False)
class Outcome:
    """The state of a search: its best plan, a true lower bound, and why it ended."""

    status: Status
    plan: Plan | None
    bound: float
    """Always finite; 0 where nothing better is known or no plan exists."""
    ending: Ending
    nodes: int = 0
