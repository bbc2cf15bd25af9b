"""A location problem, and the best answer so far."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from ..model.problem import Ending, Status


@dataclass(frozen=True, eq=False)
class Location:
    """Open some sites, and serve each customer from the cheapest of them."""

    costs: Floats
    """[site, customer]: not negative; infinite for a pair that is forbidden."""
    opening: Floats
    """[site]"""
    most: int | None = None
    """Sites to open."""
    order: Floats | None = None
    """Weights for the customers' costs in ascending order. None is their sum."""
    capacities: Floats | None = None
    """[site]. With them, a customer's demand may be split."""
    demands: Floats | None = None
    unserved: float | None = None
    """What a customer costs that no site serves: the universal facility of Vasko et al."""

    def value(self, sites: Ints | Flags) -> float:
        costs = self.costs[sites].min(
            0, initial=math.inf if self.unserved is None else self.unserved
        )
        if not np.isfinite(costs).all():
            return math.inf
        served = costs.sum() if self.order is None else np.sort(costs) @ self.order
        return float(served + self.opening[sites].sum())

    def with_universal_site(self) -> "Location":
        """Return the same problem without `unserved`, which becomes a last site that is free and a
        cap on every cost.
        """
        if self.unserved is None:
            return self
        universal = np.full(self.costs.shape[1], self.unserved)
        costs = np.vstack([np.minimum(self.costs, universal), universal])
        return replace(self, costs=costs, opening=np.append(self.opening, 0.0), unserved=None)

    def finite(self) -> tuple["Location", float]:
        """Return the problem with a finite cost for forbidden pairs, and a value above that of any
        true solution.
        """
        allowed = np.isfinite(self.costs)
        if allowed.all():
            return self, math.inf
        high = math.ceil(np.where(allowed, self.costs, 0).max(0).sum() + self.opening.sum()) + 1.0
        return replace(self, costs=np.where(allowed, self.costs, 2 * high)), high


@dataclass
class Answer:
    status: Status = "unknown"
    objective: float = math.inf
    bound: float = 0.0
    sites: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    ending: Ending = "running"
    nodes: int = 0
    guarantees: tuple[float, float] | None = None
    """Of the greedy method: a priori and a posteriori."""

    def offer(self, location: Location, sites: Ints | Flags) -> None:
        if (value := location.value(sites)) < self.objective:
            self.objective = value
            self.sites = np.flatnonzero(sites) if sites.dtype == bool else np.sort(sites)

    @property
    def to_beat(self) -> float:
        return self.objective * (1 - 1e-9) - 1e-9

    def end(self, bound: float, ending: Ending) -> "Answer":
        """Finish the answer with a `bound` that holds for all solutions but the best one found."""
        if self.objective == math.inf:
            self.status, self.bound = (
                ("infeasible", 0.0) if bound == math.inf else ("unknown", bound)
            )
        elif bound >= self.to_beat:
            self.status, self.bound = "optimal", self.objective
        else:
            self.status, self.bound = "feasible", max(bound, 0.0)
        self.ending = "proof" if self.status in ("optimal", "infeasible") else ending
        return self
