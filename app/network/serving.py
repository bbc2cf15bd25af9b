"""Solving a network, and the answer with the workbook's names."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver_core.milp.outcomes import Refused
from solver_core.network import search
from solver_core.runtime.watch import Watch

from ..errors import InputError
from ..planning.highs_models import describe_size
from .chain import Chain
from .obstacles import near_miss, plain_obstacles

_SECONDS_TO_EXPLAIN = 10.0


@dataclass(frozen=True, eq=False)
class Service:
    """An answer that says which warehouse serves which branch, or why none can."""

    chain: Chain
    outcome: search.Outcome
    seconds: float = 0.0
    reasons: tuple[str, ...] = ()

    @property
    def gap(self) -> float | None:
        """Return how far the cost may be from the least, in percent of the cost."""
        if (design := self.outcome.design) is None:
            return None
        return 100 * (1 - self.outcome.bound / design.objective) if design.objective else 0.0

    @property
    def headline(self) -> str:
        """Say what the design costs and how near the least that is, or why there is none."""
        outcome = self.outcome
        if outcome.design is None:
            impossible = outcome.status == "infeasible"
            return "This network is impossible." if impossible else "No design has been found yet."
        cost = f"The cost is {outcome.design.objective:,.2f}"
        if outcome.status == "optimal":
            return f"{cost}, the least possible (proved)."
        return f"{cost}, at most {np.ceil(100 * (self.gap or 0)) / 100:g} % from the least."

    @property
    def notes(self) -> list[str]:
        if self.outcome.ending == "failure":
            return [*self.chain.notes, f"HiGHS failed: {self.outcome.cause}."]
        return list(self.chain.notes)

    def branches(self) -> dict[str, str]:
        """Map each branch to the warehouse that serves it."""
        if (design := self.outcome.design) is None:
            return {}
        served_by = (self.chain.warehouses[at] for at in design.centres)
        return dict(zip(self.chain.branches, served_by, strict=True))

    def flows(self) -> list[tuple[str, str, str, float]]:
        """List the inbound flows, each as a supplier, a warehouse, an article and its pieces."""
        if (design := self.outcome.design) is None:
            return []
        chain, flows = self.chain, design.flows.transpose(1, 2, 0).round(6)
        return [
            (chain.suppliers[j], chain.warehouses[k], chain.articles[i], float(flows[j, k, i]))
            for j, k, i in np.argwhere(flows).tolist()
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return what `lotsmith network --json` prints."""
        design, branches = self.outcome.design, self.branches()
        used, keys = set(branches.values()), ("supplier", "warehouse", "article", "pieces")
        return {
            "status": self.outcome.status,
            "objective": design.objective if design else None,
            "bound": self.outcome.bound,
            "gap": self.gap,
            "open": [name for name in self.chain.warehouses if name in used],
            "branches": branches,
            "flows": [dict(zip(keys, flow, strict=True)) for flow in self.flows()],
            "reasons": list(self.reasons),
            "seconds": self.seconds,
            "notes": self.notes,
        }


def serve(
    chain: Chain,
    *,
    gap: float = 0.0,
    time_limit: float = 60.0,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Service], None] = lambda _: None,
) -> Service:
    """Find the cheapest design, to within `gap` percent. Raises InputError if it will not fit."""
    if reasons := plain_obstacles(chain):
        return Service(chain, search.Outcome("infeasible", None, 0.0, "proof"), 0.0, tuple(reasons))
    began, watch = time.perf_counter(), Watch(stop, time_limit)
    try:
        outcome = search.solve(
            chain.network, watch, gap / 100, lambda so_far: on_progress(Service(chain, so_far))
        )
    except Refused as refusal:
        size = describe_size(refusal.size)
        raise InputError(f"This network will not fit. {size} Group its articles.") from None
    if outcome.status == "infeasible":
        brief = Watch(watch.is_over, _SECONDS_TO_EXPLAIN)
        reasons = near_miss(chain, search.nearest_miss(chain.network, brief))
    return Service(chain, outcome, time.perf_counter() - began, tuple(reasons))
