"""An article in three colours, in each way of packing."""

import time

import numpy as np

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.demand.variants import Variant
from tests.benchmarks.measuring import timed, verdict
from tests.benchmarks.report import duration, figure
from tests.benchmarks.yardstick import yardstick
from tests.solver_core.reference import chain

SHARES = {"Navy": 1.0, "White": 0.8, "Red": 0.6}
PAPER = {"per_size": (1, 3), "multiples": (1, 3)}


def coloured(branches, sizes):
    """Colours share a branch's size curve, but for a leaning of their own and some noise."""
    random, place = np.random.default_rng(1), np.linspace(-1, 1, sizes)
    curves = chain(branches, sizes, 2.6 * sizes)
    values = [
        share * curves * np.exp(0.15 * lean * place) * random.lognormal(0, 0.15, (branches, 1))
        for lean, share in enumerate(SHARES.values(), -1)
    ]
    columns = tuple(Variant(colour, str(36 + 2 * n)) for colour in SHARES for n in range(sizes))
    return Demand(tuple(map(str, range(branches))), columns, np.hstack(values).round(3))


def planned(demand, **terms):
    """The seconds to the first plan and to the end, and the result."""
    lotsmith.plan(demand, **terms | {"time_limit": 0.2})  # loads the kernels
    arrivals, began = [], time.perf_counter()
    seconds, result = timed(
        lambda: lotsmith.plan(
            demand, **terms, on_plan=lambda _: arrivals.append(time.perf_counter())
        )
    )
    return arrivals[0] - began, seconds, result


def measure(report):
    branches, limit = (20, 0.3) if report.quick else (1119, 5)
    five, six = coloured(branches, 5), coloured(branches, 6)
    exact = (round(1.04 * five.total),) * 2
    cases = {
        "`shared`, 3 × 5": (five, PAPER),
        "`shared`, each colour within 0.1 %": (
            five,
            PAPER | {"tolerance": 0.1 if branches > 20 else 2},
        ),
        "`shared`, default rules": (five, {}),
        "`separate`, 3 × 5": (five, PAPER | {"colour_lots": "separate"}),
        "`separate`, one exact total": (
            five,
            PAPER | {"colour_lots": "separate", "between": exact},
        ),
        "`mixed`, 3 × 6, default rules": (six, {"colour_lots": "mixed"}),
    }
    runs = [planned(demand, **terms, time_limit=limit) for demand, terms in cases.values()]
    report.table(
        ["Packing", "First plan", "End", "Result"],
        [
            [name, duration(first), duration(seconds), verdict(result.outcome)]
            for name, (first, seconds, result) in zip(cases, runs, strict=True)
        ],
    )
    (_, seconds, shared), (first, _, mixed) = runs[0], runs[-1]
    proof, wait = seconds / yardstick(), first / yardstick()
    report.goal("`shared` proved within 3 y", f"{figure(proof)} y", shared.gap == 0 and proof <= 3)
    report.goal("a first `mixed` plan within 8 y", f"{figure(wait)} y", wait <= 8)
    report.goal("that within 1 % after 5 s", verdict(mixed.outcome), mixed.gap <= 1)
