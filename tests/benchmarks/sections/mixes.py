"""Several lot-types for one branch, and single pieces on top."""

import time
from dataclasses import replace

from solver_core import methods
from solver_core.model.cost import Charges
from tests.benchmarks.measuring import timed, verdict
from tests.benchmarks.problems import billion, generated
from tests.benchmarks.report import duration, figure
from tests.benchmarks.yardstick import yardstick


def watched(problem, seconds, seed=0):
    """The seconds to the last plan and to the end, and the outcome."""
    methods.solve(problem, time_limit=min(seconds, 0.7))  # loads the kernels
    arrivals, began = {}, time.perf_counter()

    def note(outcome):
        arrivals.setdefault(outcome.plan.objective, time.perf_counter() - began)

    end, outcome = timed(
        lambda: methods.solve(problem, time_limit=seconds, seed=seed, on_progress=note)
    )
    return arrivals.get(outcome.plan.objective, end), end, outcome


def measure(report):
    branches, short, long = (20, 0.1, 0.2) if report.quick else (1119, 2, 15)
    usual = generated(branches, 3)
    topped = Charges(top_up=0.5)
    cases = {
        "`--mix 2`": replace(usual, mix=2),
        "`--top-up 0.5`": replace(usual, charges=topped),
        "both": replace(usual, mix=2, charges=topped),
    }
    runs = [watched(problem, long) for problem in cases.values()]
    plain = methods.solve(usual).plan.objective
    report.table(
        ["Terms", "Saves", "Best plan", "End", "Result"],
        [
            [name, f"{1 - got.plan.objective / plain:.1%}", *map(duration, times), verdict(got)]
            for name, (*times, got) in zip(cases, runs, strict=True)
        ],
    )
    (found, proof, two), (_, singles, topped_up), _ = runs
    for goal, seconds, most, outcome in (
        ("`--mix 2` finds its optimum", found, 5, two),
        ("it is proved", proof, 25, two),
        ("`--top-up` is proved", singles, 3, topped_up),
    ):
        ratio = seconds / yardstick()
        met = outcome.status == "optimal" and ratio <= most
        report.goal(f"{goal} within {most} y", f"{figure(ratio)} y", met)

    harder = {
        "`--mix 2`, 5 lot-types": replace(usual, mix=2, lot_types=5),
        "`--mix 2`, a billion lot-types": replace(billion(branches), mix=2),
    }
    rows, worst = [], 0.0
    for name, problem in harder.items():
        quick = watched(problem, short)[2].plan.objective
        longer = [watched(problem, long, seed)[2] for seed in (1, 2)]
        best = min(longer, key=lambda outcome: outcome.plan.objective)
        worst = max(worst, above := max(quick / best.plan.objective - 1, 0))
        rows.append([name, f"{above:.2%}", verdict(best)])
    report.table(["Terms", f"Above the best known after {short} s", f"After {long} s"], rows)
    report.goal("within 1 % of the best known in 2 s", f"{worst:.2%}", worst <= 0.01)
