"""Time and memory as the chain grows."""

from solver_core import search
from tests.benchmarks.measuring import (
    TIME_LIMIT,
    in_fresh_process,
    peak_allocated,
    search_with_peak,
    verdict,
)
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration, figure, megabytes

TIME_GOAL, MEMORY_GOAL = 15, 10


def one_size(branches):
    problem = generated(branches, 3)
    seconds, outcome, resident = search_with_peak(problem)
    allocated = peak_allocated(lambda: search.solve(problem, time_limit=TIME_LIMIT))
    return seconds, allocated, resident, verdict(outcome)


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
