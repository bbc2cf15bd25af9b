"""The any-time search: a first plan at once, then better ones, then the proof."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from . import engines
from .bounds import quota_bound
from .bounds.costs import Costs, Table
from .branching.tree import Tree
from .branching.unlisted import is_searched
from .feasibility.totals import meets_total, reach, reachable, workable_lot_sizes
from .heuristics.first_plan import find_first_plans
from .heuristics.incumbent import Incumbent
from .model.candidates import distinct, lots_array, seeds
from .model.family import Listed
from .model.problem import Outcome, Plan, Problem
from .runtime.watch import Interrupted, Watch

_SECONDS_UNMIXED = 0.5


def solve(
    problem: Problem,
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    gap: float = 0.0,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Find the best plan and prove it, or end within `gap` (a fraction) of the best.

    The answer is never worse than `start`; a start that breaks a rule only lends its lot-types.
    `on_progress` gets each better plan, and now and then a better bound with the same plan.
    """
    costs = _costs(problem, Watch(stop, time_limit))
    best = Incumbent(costs, gap, on_progress)
    engine = engines.choose("auto", problem.features)
    try:
        if engine is engines.MIX_SEARCH:
            _mix(costs, best, start, time_limit, seed)
        elif table := _first_plans(costs, best, start, seed):
            if engine is engines.TREE:
                Tree(costs, best, table, seed).search()
            else:
                from .ordered.search import OrderedSearch

                OrderedSearch(costs, best, table, seed).search()
    except Interrupted as interruption:
        return best.outcome(interruption.ending)
    return best.conclude()


def core(
    problem: Problem,
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
) -> tuple[Outcome, Listed | None]:
    """Return the outcome of `solve`, and a few lot-types among which a best plan is sure to be
    found.

    They are those of the plan, and those that the bound leaves before any branching. None if there
    is no plan, or too many are left to list.
    """
    costs = _costs(problem, Watch(stop, time_limit))
    outcome = solve(
        problem, start=start, stop=stop, time_limit=time_limit, seed=seed, on_progress=on_progress
    )
    if outcome.plan is None:
        return outcome, None
    best = Incumbent(costs, 0.0, None)
    engine = engines.choose("auto", problem.features)
    try:
        if engine is engines.ORDERED:  # its bound rules out sets, but no single lot-type
            best.start_from(outcome.plan)
            left = None if is_searched(problem) else problem.family.members()
        elif engine is engines.MIX_SEARCH:  # likewise, but few sets are left that have to be fitted
            _mix(costs, best, outcome.plan, time_limit, seed)
            left = best.tried if best.conclude().status == "optimal" else None
        else:
            table = _first_plans(costs, best, outcome.plan, seed)
            left = Tree(costs, best, table, seed).core() if table else None
    except Interrupted:
        left = None
    if left is None or best.plan is None:
        return outcome, None
    lots = distinct(outcome.plan.lot_types, best.plan.lot_types, left)
    if not len(lots):  # no branch gets a lot, but a family is never empty
        lots = seeds(problem, 2, np.random.default_rng(seed))
    return outcome, Listed(tuple(sorted({*map(tuple, lots.tolist()), *problem.required})))


def _mix(costs: Costs, best: Incumbent, start: Plan | None, time_limit: float, seed: int) -> None:
    """Search with mixes, after a short search for the best plan of one lot-type a branch."""
    from .mixes.search import MixSearch

    def take(outcome: Outcome) -> None:
        if outcome.plan is not None:
            best.start_from(outcome.plan)

    if start is not None:
        best.start_from(start)
    seconds = min(time_limit / 4, _SECONDS_UNMIXED)
    unmixed = replace(costs.problem, mix=1)
    take(
        solve(
            unmixed,
            start=start,
            stop=costs.watch.is_over,
            time_limit=seconds,
            seed=seed,
            on_progress=take,
        )
    )
    costs.watch.check()
    if reachable(costs.problem, costs.watch):
        MixSearch(costs, best, seed).search()


def _costs(problem: Problem, watch: Watch) -> Costs:
    assert not problem.pins, "methods.solve takes pinned branches out"
    with_quotas = problem.order is None and quota_bound.suits(problem)
    return (quota_bound.QuotaCosts if with_quotas else Costs)(_narrowed(problem), watch)


def _first_plans(costs: Costs, best: Incumbent, start: Plan | None, seed: int) -> Table | None:
    """Offer first plans to `best`, and return promising lot-types for the proof to start from.

    Return None if nothing is left to search.
    """
    problem, hints = costs.problem, []
    if start is not None:
        best.start_from(start)
        hints = [lot for lot in map(tuple, start.lot_types.tolist()) if lot in problem.family]
    lot_sizes = workable_lot_sizes(problem, costs.watch)
    if lot_sizes is None:
        return None
    packing = None
    if problem.type_lots is not None:
        from .feasibility.packing import Packing, pack, unpacked

        if (packing := pack(problem, costs.watch)) is False:
            return None
    table = find_first_plans(costs, best, lots_array(problem, hints), lot_sizes, seed)
    if best.plan is None and packing and isinstance(packing, Packing):
        best.accept(unpacked(problem, packing), 0.0)
    if best.plan is None and engines.mix_search_stands_in(problem.features):
        from .mixes.search import MixSearch

        MixSearch(costs, best, seed).search()
        return None
    if best.plan is None:
        raise Interrupted("effort")
    best.seek_only_sound_plans()
    return table


def _narrowed(problem: Problem) -> Problem:
    """Take out what divisibility rules out, which no bound would notice."""
    if problem.lot_types == 1 and not problem.required:
        sizes = {size for size in problem.family.counts if meets_total(problem, [size])}
        if len(sizes) < len(problem.family.counts):
            problem = replace(problem, family=problem.family.with_lot_sizes(sizes))
    unit = reach(problem, problem.family.counts)[2]
    low, high = problem.between
    return replace(problem, between=(-(-low // unit) * unit, high // unit * unit))
