"""What the search is given and what it answers.

In the symbols of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median problem with
cardinalities": `demand` is eta, `family` is L, `lot_types` is kappa, `multiples` is M, and
`between` is the interval of condition (2).
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .family import Family, LotType

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending: TypeAlias = Literal["running", "proof", "gap", "time", "stop", "effort", "failure"]
"""Why a search ended. `effort`: it can go no further within its memory, or by its method.
`failure`: the process that it ran in died."""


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


@dataclass(frozen=True, eq=False)
class Plan:
    """Branch b gets `multiple[b]` lots of `lot_types[choice[b]]`."""

    lot_types: Ints
    """[lot-type, size]: those that some branch gets, smallest lot first."""
    choice: Ints
    """[branch]: -1 where the multiple is 0."""
    multiple: Ints
    costs: Floats
    """[branch]: the norm of supply minus demand."""

    @property
    def objective(self) -> float:
        return float(self.costs.sum())

    @property
    def supply(self) -> Ints:
        """[branch, size]: the pieces sent."""
        nothing = np.zeros((1, self.lot_types.shape[1]), np.int64)
        return np.concatenate([self.lot_types, nothing])[self.choice] * self.multiple[:, None]


@dataclass(frozen=True, eq=False)
class Outcome:
    """The state of a search: its best plan, a true lower bound, and why it ended."""

    status: Status
    plan: Plan | None
    bound: float
    """Always finite; 0 where nothing better is known or no plan exists."""
    ending: Ending
    nodes: int = 0
