"""What a reserve gains in pieces sold, on generated seasons."""

import statistics

import numpy as np

import lotsmith
from lotsmith.demand.table import Demand
from tests.solver_core.reference import chain

EARLY = 0.35
"""The share of the season's demand that comes before the reserve is sent."""
SUCCESS = 0.3
RULES = {"lot_types": 3, "per_size": (0, 3), "lot_size": (4, 12), "multiples": (0, 12), "gap": 0.5}


def gain(branches, pieces, error, seed):
    """In percent of what the same total sells without a reserve."""
    random, forecast = np.random.default_rng(seed), chain(branches, 5, pieces, seed)

    def table(values):
        return Demand(tuple(map(str, range(branches))), ("XS", "S", "M", "L", "XL"), values)

    held = lotsmith.plan(table(forecast), **RULES, holdback=20, tolerance=1)
    whole = lotsmith.plan(table(forecast), **RULES, between=(held.total, held.total))
    own = random.gamma(error**-2, error**2, (branches, 1)) if error else 1
    rate = forecast * own * random.gamma(SUCCESS**-2, SUCCESS**2)
    early, late = random.poisson(EARLY * rate), random.poisson((1 - EARLY) * rate)
    sold = np.minimum(early, held.supply)
    # The chain sees only its sales. A branch's own count as far as forecasts are known to err.
    success = sold.sum() / (EARLY * forecast.sum())
    expected, weight = success * EARLY * forecast.sum(1), max(error, 0.01) ** -2
    factor = success * (weight + sold.sum(1)) / (weight + expected)
    stock = held.supply - sold
    second = lotsmith.plan(
        table((1 - EARLY) * forecast * factor[:, None]),
        on_hand=table(stock),
        available=[(line.reserve, line.pieces) for line in held.lot_types if line.reserve],
        over_weight=0.05,  # a piece that stays in the warehouse sells nothing
    )
    with_reserve = sold.sum() + np.minimum(late, stock + second.supply).sum()
    return 100 * (with_reserve / np.minimum(early + late, whole.supply).sum() - 1)


def measure(report):
    branches, seasons = (15, 2) if report.quick else (300, 20)
    rows = []
    for pieces in (12,) if report.quick else (12, 40):
        row = [pieces]
        for error in (0, 0.25, 0.5):
            gains = [gain(branches, pieces, error, seed) for seed in range(seasons)]
            spread = statistics.stdev(gains) / seasons**0.5
            row.append(f"{statistics.mean(gains):+z.1f} % ± {spread:.1f}")
        rows.append(row)
    report.table(["Pieces a branch", "Branches as forecast", "25 % off", "50 % off"], rows)
