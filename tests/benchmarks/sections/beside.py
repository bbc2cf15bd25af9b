"""`lotsmith.plan` in the checkout beside an earlier commit, on the paper's nine groups."""

import math
import os
import statistics
import tempfile
from pathlib import Path

import lotsmith
from lotsmith.demand.table import Demand
from tests.benchmarks.report import figure
from tests.benchmarks.sections.paper import GROUPS
from tests.benchmarks.source_trees import CHECKOUT, interleaved, planner_in, unpack
from tests.solver_core.reference import chain

BASELINE = "d5a9999"
RULES = {"per_size": (1, 3), "lot_size": (4, 15), "multiples": (1, 3)}


def written_groups(groups, folder):
    """Write a generated demand file for each group, and yield its path and its order interval."""
    for number, (branches, sizes, between) in enumerate(groups, 1):
        values = chain(branches, sizes, sum(between) / 2 / branches, number)
        names = tuple(map(str, range(1, branches + 1)))
        path = folder / f"group{number}.csv"
        lotsmith.write_demand(Demand(names, ("S", "M", "L", "XL", "XXL")[:sizes], values), path)
        yield path, between


def measure(report):
    commit = os.environ.get("LOTSMITH_BESIDE", BASELINE)
    groups, rounds = (GROUPS[:1], 2) if report.quick else (GROUPS, 15)
    runs = {2: [], 3: [], 5: []}
    with (
        tempfile.TemporaryDirectory() as folder,
        planner_in(CHECKOUT) as now,
        planner_in(unpack(commit, Path(folder))) as then,
    ):
        for path, between in written_groups(groups, Path(folder)):
            for lot_types, pairs in runs.items():
                terms = RULES | {"lot_types": lot_types, "between": between}
                pairs.append(interleaved([now, then], path, terms, rounds))
    runs["All"] = every = [pair for pairs in runs.values() for pair in pairs]
    for new, old in every:
        if new.status != "optimal" or not math.isclose(new.objective, old.objective, rel_tol=1e-8):
            raise AssertionError(f"the checkout gives {new}, and {commit} gives {old}")

    rows, ratios = [], {}
    for name, pairs in runs.items():
        new, old = (statistics.mean(pair[side].seconds for pair in pairs) for side in (0, 1))
        ratios[name], worst = new / old, max(ours.seconds / its.seconds for ours, its in pairs)
        times = f"{figure(1000 * new)} ms", f"{figure(1000 * old)} ms"
        rows.append([name, *times, f"{ratios[name]:.2f}", f"{worst:.2f}"])
    report.table(["Lot-types", "The checkout", f"`{commit}`", "Ratio", "Worst case"], rows)
    most = 0.8 if commit == BASELINE else 1.05  # beside any other commit, only noise is allowed
    ratio = ratios["All"]
    report.goal(f"at most {most} times the time of `{commit}`", f"{ratio:.2f}", ratio <= most)
