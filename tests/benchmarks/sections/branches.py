"""Time and memory as the chain grows."""

import time

import numpy as np

import lotsmith
from solver_core import search
from solver_core.warmup import compile_kernels
from tests.benchmarks.measuring import (
    TIME_LIMIT,
    in_fresh_process,
    peak_allocated,
    peak_of_process,
    search_with_peak,
    timed,
    verdict,
)
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration, figure, megabytes
from tests.benchmarks.yardstick import yardstick
from tests.solver_core.reference import chain

TIME_GOAL, MEMORY_GOAL = 15, 10
FIRST_PLAN_GOAL, GAP_GOAL, PEAK_GOAL = 25, 0.01, 2e9


def one_size(branches):
    problem = generated(branches, 3)
    seconds, outcome, resident = search_with_peak(problem)
    allocated = peak_allocated(lambda: search.solve(problem, time_limit=TIME_LIMIT))
    return seconds, allocated, resident, verdict(outcome)


def at_the_limit(branches):
    """Whole pieces, about seven a branch in six sizes. All terms but the lot-types are defaults."""
    pieces = np.random.default_rng(0).poisson(chain(branches, 6, 7.0)).astype(float)
    demand = lotsmith.Demand(tuple(map(str, range(branches))), tuple("ABCDEF"), pieces)
    compile_kernels()
    found, began = [], time.perf_counter()
    seconds, result = timed(
        lambda: lotsmith.plan(
            demand,
            lot_types=4,
            time_limit=TIME_LIMIT,
            on_plan=lambda _: found.append(time.perf_counter() - began),
        )
    )
    overrun = timed(lambda: lotsmith.plan(demand, lot_types=4, time_limit=1))[0] - 1
    gap = 1 - result.outcome.bound / result.objective
    return found[0], seconds, gap, verdict(result.outcome), peak_of_process(), overrun


def measure_the_limit(report):
    branches = 500 if report.quick else 100_000
    first, seconds, gap, result, peak, overrun = in_fresh_process(at_the_limit, branches)
    report.say(f"The largest chain: {branches:,} branches in six sizes, with four lot-types.")
    report.goal(
        f"a first plan within {FIRST_PLAN_GOAL} y",
        duration(first),
        first <= FIRST_PLAN_GOAL * yardstick(),
    )
    report.goal(
        f"within {GAP_GOAL:.0%} in {TIME_LIMIT} s",
        f"{result} after {duration(seconds)}",
        gap <= GAP_GOAL,
    )
    report.goal(f"under {megabytes(PEAK_GOAL)}", megabytes(peak), (peak or 0) < PEAK_GOAL)
    report.goal(
        "a time limit is kept to within a second", f"{max(overrun, 0):.2f} s over", overrun <= 1
    )


def measure(report):
    counts = [50, 500] if report.quick else [1119, 11_190, 55_950]
    runs = [in_fresh_process(one_size, branches) for branches in counts]
    report.table(
        ["Branches", "Time", "Search's memory", "Whole process", "Result"],
        [
            [f"{branches:,}", duration(seconds), megabytes(allocated), megabytes(resident), result]
            for branches, (seconds, allocated, resident, result) in zip(counts, runs, strict=True)
        ],
    )
    proved = runs[0][3] == runs[1][3] == "proved"
    for column, (what, goal) in enumerate([("time", TIME_GOAL), ("search's memory", MEMORY_GOAL)]):
        ratio = runs[1][column] / runs[0][column]
        report.goal(
            f"ten times the branches, at most {goal} times the {what}",
            f"{figure(ratio)} times",
            proved and ratio <= goal,
        )
    measure_the_limit(report)
