"""The nine tables of Gaul, Kurz and Rambau, on generated demand."""

import math
import statistics

from solver_core.heuristics import sfa
from tests.benchmarks.measuring import timed_search, verdict
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration

GROUPS = [  # branches, sizes, interval
    (1119, 5, (10630, 11749)),
    (1091, 5, (10000, 12000)),
    (1030, 5, (9785, 10815)),
    (1119, 5, (10573, 11686)),
    (1175, 5, (16744, 18506)),
    (1030, 4, (11000, 13000)),
    (1098, 5, (15646, 17293)),
    (989, 5, (11274, 12461)),
    (808, 5, (9211, 10181)),
]


def measure(report):
    sfa.compile_kernels()
    groups, allowed = (GROUPS[:1], 0.1) if report.quick else (GROUPS, 1.0)
    rows, times, gaps, proved = [], [], [], 0
    for number, (branches, sizes, between) in enumerate(groups, 1):
        best, search, heuristic = [], [], []
        for lot_types in range(1, 6):
            problem = generated(branches, lot_types, sizes=sizes, between=between, seed=number)
            seconds, outcome = timed_search(problem)
            plan = sfa.solve(problem, time_limit=allowed, patience=math.inf).plan
            gap = plan.objective / outcome.plan.objective - 1 if plan else math.inf
            if gap < -1e-8 and outcome.status == "optimal":
                raise AssertionError(f"the heuristic beats a proof: group {number}, {lot_types}")
            times.append(seconds)
            gaps.append(gap)
            proved += outcome.status == "optimal"
            unproved = "" if outcome.status == "optimal" else f", {verdict(outcome)}"
            best.append(f"{outcome.plan.objective:,.2f}{unproved}")
            search.append(duration(seconds))
            heuristic.append(f"{gap:+z.3%}" if plan else "no plan")
        group = f"**{number}**: {branches:,} × {sizes}, {between[0]:,}–{between[1]:,}"
        rows += [
            [group, "optimum", *best],
            ["", "search, to the proof", *search],
            ["", f"heuristic after {allowed:g} s", *heuristic],
        ]
    report.say(
        f"The search takes a median of {duration(statistics.median(times))}, and at most "
        f"{duration(max(times))}. The heuristic ends a median of {statistics.median(gaps):z.3%} "
        f"above the optimum, and at most {max(gaps):z.3%}."
    )
    header = ["Group: branches × sizes, pieces", "", "1 lot-type", 2, 3, 4, 5]
    report.table(header, rows)
    report.goal("every case proved", f"{proved} of {len(times)}", proved == len(times))
