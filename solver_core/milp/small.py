"""HiGHS in this process, for programs so small that it heeds an interrupt in good time."""

import math
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..runtime.watch import Interrupted, Watch
from .program import Program

_OPTIONS: dict[str, bool | int | float | str] = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "mip_max_nodes": 3000,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}


def solve(
    program: Program, watch: Watch, *, any_will_do: bool = False
) -> tuple[Floats | None, float]:
    """Return the best solution found and a bound, which is infinite if there is no solution at
    all.
    """
    import highspy

    from .highs import loaded

    options = _OPTIONS | ({"mip_rel_gap": 1.0, "mip_max_nodes": 500} if any_will_do else {})
    watch.check()
    options["time_limit"] = max(watch.left, 0.0)  # it looks for an interrupt only between steps
    highs, unit = loaded(program.variable_blocks(), program.constraint_blocks(), None, options)

    def look(event: Any) -> None:
        try:
            watch.check()
        except Interrupted:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(look)
    highs.run()
    watch.check()
    info, status = highs.getInfo(), highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None, math.inf
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    solution = np.array(highs.getSolution().col_value) if found else None
    if status == highspy.HighsModelStatus.kOptimal and not any_will_do:
        return solution, info.objective_function_value * unit
    cut_short = status == highspy.HighsModelStatus.kSolutionLimit
    return solution, info.mip_dual_bound * unit if cut_short else -math.inf
