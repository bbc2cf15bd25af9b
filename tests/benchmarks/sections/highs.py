"""The search against HiGHS on the paper's strong program, at sizes that HiGHS finishes."""

import math

from solver_core import methods
from tests.benchmarks.measuring import timed, timed_search, verdict
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration, figure

GOAL = 500


def compare(report, counts, time_limit):
    """Add the table. Returns the last row's ratio, in words too."""
    rows = []
    for branches in counts:
        problem = generated(branches, 3)
        ours, proved = timed_search(problem)
        theirs, checked = timed(lambda p=problem: methods.solve(p, "milp", time_limit=time_limit))
        if proved.status != "optimal" or checked.ending not in ("proof", "time"):
            raise AssertionError(f"ended by {proved.ending} and, in HiGHS, {checked.ending}")
        optimum, finished = proved.plan.objective, checked.status == "optimal"
        if finished and not math.isclose(checked.plan.objective, optimum, rel_tol=1e-6):
            raise AssertionError(f"HiGHS proves {checked.plan.objective}, the search {optimum}")
        ratio = f"{'' if finished else 'over '}{figure(theirs / ours)}"
        times = duration(ours), f"{duration(theirs)}, {verdict(checked)}"
        rows.append([f"{branches:,}", f"{optimum:,.2f}", *times, ratio])
    report.table(["Branches", "Optimum", "Search", "HiGHS", "Times faster"], rows)
    return theirs / ours, ratio


def measure(report):
    ratio, words = compare(report, [8] if report.quick else [25, 50, 150], time_limit=120)
    report.goal(f"at 150 branches, at least {GOAL} times faster", words, ratio >= GOAL)
