"""Many variants in many freely mixed lot-types, beside HiGHS."""

import math

import numpy as np

from solver_core.milp.highs import loaded
from solver_core.milp.program import Program
from tests.benchmarks.report import figure
from tests.benchmarks.sections.mixes import watched
from tests.solver_core.wider import prepack

OPT_IN = True
_BITS = 2 ** np.arange(3)
"""HiGHS gives a store at most seven lots of one lot-type, which is more than these cases need."""


def by_highs(problem, seconds):
    """The objective and the bound. A store's lots of a lot-type are written in binary, so that
    their product with its contents is linear."""
    program, (stores, sizes), slots = Program(), problem.demand.shape, problem.lot_types
    cartons = np.array(list(problem.family.counts))
    top = cartons.max()
    contents = program.add_variables(slots, sizes, upper=top)
    carton = program.add_variables(slots, len(cartons))
    program.add_constraints((1, carton), lower=1, upper=1)
    program.add_constraints((1, contents), (-cartons, carton), lower=0, upper=0)
    bit = program.add_variables(stores, 1, slots, len(_BITS), 1)
    part = program.add_variables(stores, sizes, slots, len(_BITS), 1, upper=top, integer=False)
    held = contents.T[None, :, :, None, None]
    program.add_constraints((1, part), (-top, bit), upper=0)
    program.add_constraints((1, part), (-1, held), upper=0)
    program.add_constraints((1, part), (-1, held), (-top, bit), lower=-top)
    room = (problem.limits.most - problem.demand)[..., None]
    short = program.add_variables(stores, sizes, 1, cost=problem.charges.short, upper=math.inf)
    over = program.add_variables(stores, sizes, 1, cost=problem.charges.over, upper=room)
    sent = np.tile(_BITS, slots), part.reshape(stores, sizes, -1)
    wanted = {"lower": problem.demand, "upper": problem.demand}
    program.add_constraints(sent, (1, short), (-1, over), **wanted)
    blocks = program.variable_blocks(), program.constraint_blocks()
    highs, unit = loaded(*blocks, None, {"time_limit": float(seconds)})
    highs.run()
    info = highs.getInfo()
    return info.objective_function_value * unit, max(info.mip_dual_bound * unit, 0)


def measure(report):
    seconds, rows = 0.2 if report.quick else 60, []
    for stores in (2,) if report.quick else (10, 30, 60):
        problem = prepack(stores, seed=stores)
        found, _, ours = watched(problem, seconds)
        theirs, bound = by_highs(problem, seconds)
        own = f"{ours.plan.objective:g}", f"{figure(found)} s", f"{ours.bound:g}"
        rows.append(
            [stores, *own, f"{theirs:.0f}" if theirs < math.inf else "none", f"{bound:.0f}"]
        )
    report.table(["Stores", "Plan", "Found after", "Bound", "HiGHS's plan", "Its bound"], rows)
