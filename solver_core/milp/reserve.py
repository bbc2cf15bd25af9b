"""The strong program with the lots of a reserve beside it, for small problems."""

from collections import Counter

import numpy as np

from ..model.family import LotType
from ..model.pins import pinned_pieces, with_pins, without_pins
from ..model.plans import joined
from ..model.problem import Plan, Problem
from ..runtime.watch import Watch
from . import small
from .models import Strong
from .program import Program, Sum
from .size import measure

_MOST_VARIABLES = 4_000
_MOST_NONZEROS = 40_000


def solve(problem: Problem, watch: Watch) -> tuple[Plan | None, float]:
    """Return the best plan found whose reserve completes the order, and a bound for all of those.

    The bound is infinite if there is no such plan. A problem that is too large is not tried.
    """
    reserve = problem.reserve
    assert reserve is not None
    blocks = problem.split if problem.apart else (problem,)
    sizes = [measure(without_pins(block)) for block in blocks]
    if any(size.variables > _MOST_VARIABLES or size.nonzeros > _MOST_NONZEROS for size in sizes):
        return None, 0.0
    program = Program()
    models = [Strong(without_pins(block), watch, program) for block in blocks]
    runs = [(m, run) for m in models for run in m.problem.runs]
    own_problems = problem.split or (problem,)
    sent = [model.pieces_sent(run) for model, run in runs]
    held = [
        _pieces_held(model, run, own, problem)
        for (model, run), own in zip(runs, own_problems, strict=True)
    ]

    def bound_total(sums: list[Sum], ends: tuple[int, int], pinned: int) -> None:
        program.add_constraints(*sums, lower=ends[0] - pinned, upper=ends[1] - pinned)

    all_sent = [each for sums in sent for each in sums]
    bound_total(all_sent, problem.between, pinned_pieces(problem))
    if len(reserve.intervals) == 1:
        bound_total([*all_sent, *held], reserve.intervals[0], pinned_pieces(problem))
    else:
        for at, ends in enumerate(reserve.intervals):
            bound_total([*sent[at], held[at]], ends, pinned_pieces(own_problems[at]))
    solution, bound = small.solve(program, watch)
    if solution is None:
        return None, bound
    plans = [
        with_pins(block, model.plan_of(solution)) if block.pins else model.plan_of(solution)
        for block, model in zip(blocks, models, strict=True)
    ]
    return (joined(problem, plans, problem.runs) if problem.apart else plans[0]), bound


def _pieces_held(model: Strong, run: slice, part: Problem, whole: Problem) -> Sum:
    """Add the reserve's lots of each lot-type in one part to the program, and return its pieces."""
    assert whole.reserve is not None
    program, most = model.program, max(high for _, high in whole.reserve.intervals)
    by_lot = Counter[LotType]()
    for pin in part.pins:
        by_lot[pin.lot] += pin.multiple
    pinned = np.array([by_lot[lot] for lot in map(tuple, model.lots.tolist())])
    held = program.add_variables(len(model.lots), upper=most)
    counts, gets = model.lots_sent(run)
    # Only a lot-type that the part sends can be held back.
    program.add_constraints((1, held[:, None]), (-most * counts, gets), upper=most * pinned)
    if quota := whole.reserve.type_lots:
        ordered: list[Sum] = [(1, held[:, None]), (counts, gets)]
        program.add_constraints(*ordered, upper=min(quota[1], most) - pinned)
        program.add_constraints(*ordered, (-quota[0], model.used[:, None]), lower=-pinned)
    return model.lots.sum(1), held
