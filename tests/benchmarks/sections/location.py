"""Each location method beside HiGHS, on instances from the papers' recipes."""

import math
from dataclasses import replace

import numpy as np

from solver_core.location import methods
from solver_core.location.instance import Location
from tests.benchmarks.measuring import timed
from tests.benchmarks.report import figure

COLUMNS = (
    "auto",
    "greedy",
    "dual-ascent",
    "data-correcting",
    "ordered-bb",
    "ldomp1",
    "ldomp2",
    "milp",
)


def bilde_krarup(rng, sites, customers, low, high):
    costs = rng.integers(0, 1001, (sites, customers))
    return Location(costs.astype(float), rng.integers(low, high + 1, sites).astype(float))


def in_a_rectangle(rng, count, opening):
    points = rng.random((count, 2)) * (700, 1300)
    costs = np.linalg.norm(points[:, None] - points, axis=2).round()
    return Location(costs, rng.integers(opening // 2, opening + 1, count).astype(float))


def partial_cover(rng, sites, customers):
    costs = rng.integers(1, 50, (sites, customers)).astype(float)
    costs[rng.random(costs.shape) > 0.04] = math.inf
    return Location(costs, np.full(sites, 150.0), unserved=100.0)


def boland(rng, count, most, order):
    costs = rng.integers(1, 201, (count, count)) * (1 - np.eye(count))
    return Location(costs, np.zeros(count), most, np.array(order, float))


def instances(quick):
    rng, n = np.random.default_rng(7), 8 if quick else 15
    yield "Bilde and Krarup, C: 50 × 100", bilde_krarup(rng, 10 if quick else 50, 100, 1000, 2000)
    if not quick:
        yield "Bilde and Krarup, B: 50 × 100", bilde_krarup(rng, 50, 100, 1000, 10000)
        yield "Körkel: 100 points", in_a_rectangle(rng, 100, 3000)
        yield "Partial cover: 150 × 200", partial_cover(rng, 150, 200)
        points = in_a_rectangle(rng, 100, 0)
        yield "10-median: 100 points", replace(points, most=10)
    third, tenth = n // 3, math.ceil(n / 10)
    kinds = {
        "centre": [0] * (n - 1) + [1],
        f"{third} worst": [0] * (n - third) + [1] * third,
        "trimmed": [0] * (4 + tenth) + [1] * (n - 4 - 2 * tenth) + [0] * tenth,
        "alternating": [(n - at) % 2 for at in range(n)],
    }
    for name, order in list(kinds.items())[: 1 if quick else None]:
        yield f"Boland et al., {name}: {n}, 4 sites", boland(rng, n, 4, order)


def measure(report):
    rows, limit, agreed = [], 2 if report.quick else 30, True
    for name, location in instances(report.quick):
        runs = {}
        for method in COLUMNS:
            if method.startswith("ldomp") and location.order is None:
                continue
            try:
                if not method.startswith(("ldomp", "milp")):
                    methods.solve(location, method, time_limit=0.5)  # loads its kernels
                runs[method] = timed(
                    lambda m=method, case=location: methods.solve(case, m, time_limit=limit)
                )
            except methods.Unsuited:
                continue
        best = min(answer.objective for _, answer in runs.values())
        agreed &= all(answer.bound <= best * (1 + 1e-6) for _, answer in runs.values())
        rows.append([name, *(cell(*runs[m], best) if m in runs else "" for m in COLUMNS)])
    report.table(["Instance", *(f"`{method}`" for method in COLUMNS)], rows)
    report.goal("no bound above any method's solution", "none" if agreed else "some", agreed)


def cell(seconds, answer, best):
    clock = f"{figure(seconds * 1000)} ms" if seconds < 1 else f"{figure(seconds)} s"
    return clock if answer.status == "optimal" else f"{clock}, +{answer.objective / best - 1:.1%}"
