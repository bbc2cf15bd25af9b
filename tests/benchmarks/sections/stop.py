"""How long Stop can go unheeded."""

import math
import statistics
import time
from dataclasses import replace
from functools import partial

import numpy as np

from solver_core import search
from solver_core.heuristics import sfa
from solver_core.model.cost import Charges
from solver_core.warmup import compile_kernels
from tests.benchmarks.problems import billion, generated, variants
from tests.benchmarks.report import duration
from tests.solver_core.wider import prepack

GOAL = 0.1


def waits(solve, problem, seconds):
    """The times between one look at Stop and the next, and from the last one to the return."""
    looks = [time.perf_counter()]

    def stop():
        looks.append(time.perf_counter())
        return looks[-1] - looks[0] > seconds

    solve(problem, stop=stop)
    return np.diff([*looks, time.perf_counter()])


def measure(report):
    compile_kernels()
    sfa.compile_kernels()
    branches, seconds = (30, 0.05) if report.quick else (1119, 0.8)
    usual = generated(branches, 5)
    exact = sum(usual.between) // 2 + branches
    cases = {
        f"{branches:,} branches, 5 lot-types": usual,
        "an exact total, 10 % over demand": replace(usual, between=(exact, exact)),
        "norm 1.5, up to 300 lots": replace(usual, norm=1.5, multiples=(0, 300)),
        f"{50 * branches:,} branches": generated(50 * branches, 5),
        "a billion lot-types": billion(branches),
        "24 variants": variants(branches),
    }
    mixes = {
        "two lot-types a branch": replace(usual, mix=2),
        "any mix of a billion lot-types": replace(billion(branches), mix=3),
        "single pieces on top": replace(usual, charges=Charges(top_up=0.5)),
        "a pre-pack problem": prepack(58),
    }
    solvers = search.solve, partial(sfa.solve, patience=math.inf)
    rows, longest = [], 0.0
    for name, problem in cases.items():
        # The middle one of three runs leaves out loading a kernel, and a hiccup of the machine.
        worst = [
            statistics.median(waits(solve, problem, seconds).max() for _ in range(3))
            for solve in solvers
        ]
        rows.append([name, *map(duration, worst)])
        longest = max(longest, *worst)
    for name, problem in mixes.items():
        worst = statistics.median(waits(search.solve, problem, 3 * seconds).max() for _ in range(3))
        rows.append([name, duration(worst), ""])
        longest = max(longest, worst)
    report.table(["Longest wait", "Search", "Heuristic"], rows)
    report.goal(f"at most {GOAL * 1000:g} ms", duration(longest), longest <= GOAL)
