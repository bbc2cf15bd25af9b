"""Buyers' costs, proved; and the first plan under suppliers' limits and ordered objectives."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from lotsmith.planning.terms.objective import weights_of
from solver_core import search
from solver_core.model.cost import Charges
from tests.benchmarks.measuring import timed, timed_search, verdict
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration
from tests.benchmarks.yardstick import yardstick

COSTS = {
    "`--short-weight 3`": {"charges": Charges(short=3)},
    "`--over-weight 2`": {"charges": Charges(over=2)},
    "`--lot-cost 0.5`": {"charges": Charges(lot=0.5)},
    "`--lot-type-cost 100 --lot-types 20`": {"charges": Charges(lot_type=100), "lot_types": 20},
    "`--loose-cost 0.15`": {"charges": Charges(loose=0.15)},
    "All five": {"charges": Charges(3, 2, 0.5, 0.4, 100), "lot_types": 20},
}
QUOTAS = [(450, 10**6), (0, 400), (380, 420)]
RULES = {"The paper's": ((1, 3), None), "0 to 4 a size": ((0, 4), (4, 11))}
OBJECTIVES = ["worst", "worst:50", "centdian:0.01", "trimmed:0:50", "trimmed:100:100"]


def hard_problems(branches):
    problem, share = generated(branches, 3), branches / 1119
    for low, high in QUOTAS:
        name = f"`--type-lots {low}:{high}`"
        yield name, replace(problem, type_lots=(int(low * share), int(high * share)))
    for objective in OBJECTIVES:
        order = np.array(weights_of(objective, branches))
        yield f"`--objective {objective}`", replace(problem, order=order)


def first_plan(problem):
    moments = []

    def note(_):
        moments.append(time.perf_counter())

    search.solve(problem, time_limit=0.3)  # loads what is compiled only on demand
    began = time.perf_counter()
    search.solve(problem, on_progress=note, stop=lambda: bool(moments))
    return moments[0] - began


def measure(report):
    branches, rows, times = 250 if report.quick else 1119, [], []
    for name, changes in COSTS.items():
        seconds, outcome = timed_search(replace(generated(branches, 3), **changes))
        times.append(seconds if outcome.status == "optimal" else np.inf)
        rows.append([name, len(outcome.plan.lot_types), duration(seconds), verdict(outcome)])
    report.table(["Terms", "Lot-types used", "Time", "Result"], rows)
    report.goal("each proved within 10 y", duration(max(times)), max(times) <= 10 * yardstick())
    firsts = {name: first_plan(problem) for name, problem in hard_problems(branches)}
    report.table(["Terms", "First plan"], [[name, duration(each)] for name, each in firsts.items()])
    slowest = max(firsts.values())
    report.goal("a plan within 8 y", duration(slowest), slowest <= 8 * yardstick())
    rows, gaps = [], []
    for rules, (per_size, lot_size) in RULES.items():
        problem = generated(branches, 3, per_size=per_size, lot_size=lot_size)
        for objective in "worst:50", "centdian:0.01":
            order = np.array(weights_of(objective, branches))
            seconds, outcome = timed(
                partial(search.solve, replace(problem, order=order), time_limit=10, gap=0.01)
            )
            gaps.append(1 - outcome.bound / outcome.plan.objective)
            rows.append([f"`--objective {objective}`", rules, duration(seconds), verdict(outcome)])
    report.table(["Terms with `--gap 1`", "Rules", "Time", "Result"], rows)
    report.goal("within 1 % in 10 s", f"{max(gaps):.2%}", max(gaps) <= 0.01 + 1e-9)
