"""Time and memory from 243 lot-types to more than a billion."""

from tests.benchmarks.measuring import TIME_LIMIT, in_fresh_process, search_with_peak, verdict
from tests.benchmarks.problems import billion, generated, variants
from tests.benchmarks.report import duration, megabytes

MEMORY_GOAL = 1e9


def measure(report):
    branches, limit, cut_short = (20, 1, 1) if report.quick else (1119, TIME_LIMIT, 10)
    smaller = [
        generated(branches, 3),
        generated(branches, 3, sizes=6, per_size=(0, 5), lot_size=(6, 15)),
        generated(branches, 3, sizes=8, per_size=(0, 5), lot_size=(8, 20)),
        generated(branches, 3, sizes=10, per_size=(0, 5), lot_size=(10, 25)),
    ]
    cases = [(problem, limit) for problem in smaller[: 1 if report.quick else None]]
    cases += [(billion(branches), limit), (variants(branches), cut_short)]
    rows, runs = [], []
    for problem, time_limit in cases:
        seconds, outcome, peak = in_fresh_process(search_with_peak, problem, time_limit)
        runs.append((verdict(outcome), peak))
        family = problem.family
        rules = "{} sizes, {}:{}, ".format(len(family.per_size), *family.per_size[0])
        rules += f"{min(family.lot_sizes)}:{max(family.lot_sizes)}"
        result = verdict(outcome) + (" at the time limit" if outcome.ending == "time" else "")
        rows.append([rules, f"{family.count:,}", duration(seconds), megabytes(peak), result])
    header = ["Sizes, pieces per size, lot size", "Lot-types", "Time", "Whole process", "Result"]
    report.table(header, rows)
    result, peak = runs[-2]
    report.goal("twelve sizes proved", result, result == "proved")
    if peak is not None:
        highest = max(peak for _, peak in runs)
        report.goal("every case under 1 GB", megabytes(highest), highest < MEMORY_GOAL)
