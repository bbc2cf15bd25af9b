"""The methods of solving a location problem, by name. Each is imported when it is first used."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .instance import Answer, Location

METHODS = (
    "auto",
    "greedy",
    "dual-ascent",
    "data-correcting",
    "ordered-bb",
    "ldomp1",
    "ldomp2",
    "milp",
)
_UNCAPACITATED = ("dual-ascent", "data-correcting")
_ORDERED = ("ordered-bb", "ldomp1", "ldomp2")


class Unsuited(Exception):
    """The method is for another kind of problem. The message says which."""


def solve(
    location: Location,
    method: str = "auto",
    *,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    gap: float = 0.0,
    seed: int = 0,
) -> Answer:
    import numpy as np

    from ..runtime.watch import Watch

    _check(location, method)
    sites = len(location.opening)
    if location.capacities is not None:
        from .programs import capacitated

        return capacitated(location, Watch(stop, time_limit), gap)
    whole = location.with_universal_site()
    finite, impossible = (whole, math.inf) if method == "dual-ascent" else whole.finite()
    if method in _UNCAPACITATED:
        from . import data_correcting, dual_ascent

        search = dual_ascent.solve if method == "dual-ascent" else data_correcting.solve
        answer = search(finite, Watch(stop, time_limit), gap)
    elif method in _ORDERED:
        from . import ordered_bb, programs

        start = _as_lot_types(finite, "greedy", stop, time_limit, 0.0, seed)
        run = ordered_bb.solve if method == "ordered-bb" else getattr(programs, method)
        answer = run(finite, Watch(stop, time_limit), gap, start) if len(start.sites) else start
    else:
        answer = _as_lot_types(finite, method, stop, time_limit, gap, seed)
    if answer.objective >= impossible and answer.status != "infeasible":
        answer.objective = math.inf
        return answer.end(math.inf if answer.bound >= impossible else answer.bound, answer.ending)
    answer.sites = answer.sites[answer.sites < sites]
    if location.most and len(answer.sites) and not location.opening.any():
        spare = np.setdiff1d(np.arange(sites), answer.sites)  # a p-median opens p, needed or not
        answer.sites = np.union1d(answer.sites, spare[: location.most - len(answer.sites)])
        answer.objective = min(answer.objective, location.value(answer.sites))
    return answer


def _check(location: Location, method: str) -> None:
    if method not in METHODS:
        raise ValueError(f"There is no method {method!r}.")
    if location.capacities is not None and (method != "milp" or location.order is not None):
        raise Unsuited("capacities need the method milp, and the sum of costs as the objective")
    if method in _UNCAPACITATED and (location.most or location.order is not None):
        raise Unsuited(f"{method} is for the sum of costs, with any number of sites")
    if method in _ORDERED and (not location.most or location.opening.any()):
        raise Unsuited(f"{method} is for a given number of sites, without costs for opening them")
    forbidden = location.unserved is None and (location.costs == math.inf).any()
    if forbidden and location.order is not None:
        raise Unsuited("forbidden pairs need the sum as the objective, or a cost for the unserved")


def _as_lot_types(
    location: Location,
    method: str,
    stop: Callable[[], bool] | None,
    time_limit: float,
    gap: float,
    seed: int,
) -> Answer:
    """Solve the location problem by the methods that plan an order, with a lot-type for each
    site.
    """
    from .. import methods
    from ..heuristics.greedy import Greedy
    from ..model.matrix import MatrixProblem
    from .instance import Answer

    most = location.most or len(location.opening)
    problem = MatrixProblem.of(location.costs, location.opening, most, location.order)
    outcome = methods.solve(problem, method, stop=stop, time_limit=time_limit, gap=gap, seed=seed)
    answer = Answer(nodes=outcome.nodes)
    if outcome.plan is not None:
        answer.offer(location, outcome.plan.lot_types[:, 0])
    if isinstance(outcome, Greedy) and outcome.a_priori is not None:
        answer.guarantees = outcome.a_priori, outcome.a_posteriori or 0.0
    return answer.end(outcome.bound, outcome.ending)
