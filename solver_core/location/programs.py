"""Integer programs for HiGHS. Numbers in brackets are those of each paper's equations."""

import math
from collections.abc import Callable

import numpy as np

from ..milp import process
from ..milp.outcomes import Refused
from ..milp.program import Columns, Program
from ..milp.size import sized
from ..model.arrays import Floats
from ..runtime.watch import Interrupted, Watch
from .instance import Answer, Location


def capacitated(location: Location, watch: Watch, gap: float) -> Answer:
    """Solve the capacitated program in section 1.2 of Bessadok's thesis, with x as the share of a
    customer's demand.
    """
    assert location.capacities is not None
    assert location.demands is not None
    program, allowed = Program(), np.isfinite(location.costs)
    _admit(location, allowed.size, allowed.size, 4 * allowed.size)
    costs = np.where(allowed, location.costs, 0)
    opened = program.add_variables(len(costs), 1, cost=location.opening[:, None])
    share = program.add_variables(*costs.shape, cost=costs, upper=allowed, integer=False)
    price, may = location.unserved or 0.0, location.unserved is not None
    left = program.add_variables(costs.shape[1], 1, cost=price, upper=may, integer=False)
    program.add_constraints((1, share.T), (1, left), lower=1, upper=1)  # (8)
    room = np.minimum(location.capacities, location.demands.sum())[:, None]
    program.add_constraints((location.demands, share), (-room, opened), upper=0)  # (9)
    program.add_constraints((1, share[..., None]), (-1, opened[..., None]), upper=0)
    program.add_constraints((1, opened.T), upper=location.most or math.inf)
    best = Answer()

    def take(solution: Floats) -> None:
        sites = solution[opened[:, 0]] > 0.5
        value = (costs * solution[share]).sum() + price * solution[left].sum()
        if (value := float(value + location.opening[sites].sum())) < best.objective:
            best.objective, best.sites = value, np.flatnonzero(sites)

    return _run(program, watch, gap, best, take)


def ldomp1(location: Location, watch: Watch, gap: float, best: Answer) -> Answer:
    """Solve Boland et al.'s linearisation with z[rank, customer, site], strengthened by `best`."""
    costs, order, most, free_self_service, reach = _facts(location, best)
    (customers, sites), program = costs.shape, Program()
    _admit(location, customers * costs.size, costs.size, 5 * customers * costs.size)
    opened = program.add_variables(sites)
    whole = (np.arange(customers) >= most * free_self_service)[:, None, None]
    z = program.add_variables(
        customers, customers, sites,
        cost=order[:, None, None] * costs, upper=costs <= reach[:, None, None], integer=whole,
    )  # fmt: skip
    by_rank = z.reshape(customers, -1)  # the upper bounds above are (23)
    program.add_constraints(
        (1, z.transpose(1, 0, 2).reshape(customers, -1)), lower=1, upper=1
    )  # (13)
    program.add_constraints((1, by_rank), lower=1, upper=1)  # (14)
    flat = costs.ravel()
    program.add_constraints((flat, by_rank[:-1]), (-flat, by_rank[1:]), upper=0)  # (15)
    program.add_constraints((1, opened), lower=most, upper=most)  # (16)
    program.add_constraints((1, z.transpose(1, 2, 0)), (-1, opened[:, None]), upper=0)  # (17)
    if free_self_service:
        own = z[:most].diagonal(axis1=1, axis2=2).T
        program.add_constraints((1, own), (-1, opened[:, None]), lower=0, upper=0)  # (24)
    return _run(program, watch, gap, best, _taking(location, opened, best))


def ldomp2(location: Location, watch: Watch, gap: float, best: Answer) -> Answer:
    """Solve Boland et al.'s linearisation with a variable w for the cost of each rank, strengthened
    by `best`.
    """
    costs, order, most, free_self_service, reach = _facts(location, best)
    (customers, sites), program = costs.shape, Program()
    _admit(location, 2 * costs.size, 3 * costs.size, 4 * customers * costs.size)
    opened = program.add_variables(sites)
    y = program.add_variables(customers, sites, integer=False)
    later = np.arange(customers) >= most * free_self_service
    s = program.add_variables(customers, customers, integer=later[:, None])  # [rank, customer]
    top = np.where(later, math.inf, 0)  # (29)
    w = program.add_variables(customers, cost=order, upper=top, integer=False)
    program.add_constraints((1, opened), lower=most, upper=most)
    program.add_constraints((1, y[..., None]), (-1, opened[:, None]), upper=0)
    for rows in (y, s, s.T):
        program.add_constraints((1, rows), lower=1, upper=1)
    program.add_constraints((1, w[:-1, None]), (-1, w[1:, None]), upper=0)  # (18)
    program.add_constraints((1, w), (-costs.ravel(), y.ravel()), lower=0, upper=0)  # (19)
    up_to = np.tri(customers)[:, None, :]  # [rank, customer, earlier rank]
    program.add_constraints((costs <= reach[:, None, None], opened), (-up_to, s.T), lower=0)  # (26)
    dearest = np.sort(costs, 1)[:, -most, None]
    parts = (1, w[:, None, None]), (-costs, y), (-dearest * up_to, s.T)
    program.add_constraints(*parts, lower=-dearest[:, 0])  # (27)
    if free_self_service and most < sites:
        program.add_constraints((1, s[:most].T), (-1, opened[:, None]), lower=0, upper=0)  # (30)
        apart = np.where(np.eye(sites, dtype=bool), math.inf, costs).min(0)
        first, second = np.argsort(apart)[:2]
        step = (apart[second] - apart[first], opened[[first]])
        program.add_constraints((1, w[[most]]), step, lower=apart[second])  # (31)
    return _run(program, watch, gap, best, _taking(location, opened, best))


def _facts(location: Location, best: Answer) -> tuple[Floats, Floats, int, bool, Floats]:
    """Return the costs [customer, site], the weights, the paper's N, whether its free self-service
    (FSS) holds, and the most that each rank can cost.
    """
    assert location.most is not None
    costs = location.costs.T
    order = np.ones(len(costs)) if location.order is None else location.order
    tail = order[::-1].cumsum()[::-1]
    reach = np.where(tail > 0, best.objective * (1 + 1e-9) / np.maximum(tail, 1e-300), math.inf)
    is_free = costs.shape[0] == costs.shape[1] and not costs.diagonal().any()
    return costs, order, location.most, is_free, reach


def _admit(location: Location, variables: int, constraints: int, nonzeros: int) -> None:
    if not (size := sized(len(location.opening), variables, constraints, nonzeros)).fits:
        raise Refused(size)


def _taking(location: Location, opened: Columns, best: Answer) -> Callable[[Floats], None]:
    return lambda solution: best.offer(location, solution[opened] > 0.5)


def _run(
    program: Program, watch: Watch, gap: float, best: Answer, take: Callable[[Floats], None]
) -> Answer:
    bound = 0.0

    def hear(news: process.News) -> None:
        nonlocal bound
        bound = max(bound, news.bound)
        if news.solution is not None:
            take(news.solution)

    try:
        last = process.run(program, None, {"mip_rel_gap": gap, "mip_abs_gap": 0.0}, watch, hear)
    except Interrupted as interruption:
        return best.end(bound, interruption.ending)
    except process.Died:
        return best.end(bound, "failure")
    if last.state == "infeasible":
        return best.end(math.inf if best.objective == math.inf else 0.0, "failure")
    hear(last)
    return best.end(best.objective if bound >= best.objective * (1 - 1e-6) - 1e-6 else bound, "gap")
