"""Simulated sales whose true demand is known."""

import numpy as np
import pandas as pd

SIZES = ["S", "M", "L", "XL", "XXL"]
START = pd.Timestamp("2025-03-03")


def simulate(
    branches=150, products=8, seed=0, *, lean=0.2, supply=1.15, pieces=12.0, days=60, success=None
):
    """Truth [branch, size], and frames of sales and deliveries. Packs are flatter than demand.

    `success` [product] multiplies the truth; by default it is drawn.
    """
    random = np.random.default_rng(seed)
    mix = np.array([1, 2.2, 3, 2, 1]) * np.exp(random.normal(0, lean, (branches, 1)) * range(-2, 3))
    volume = random.lognormal(0, 0.4, branches)
    truth = mix / mix.sum(1, keepdims=True) * volume[:, None] * pieces
    sales, deliveries = [], []
    for product in range(products):
        carried = random.random((branches, 1)) < 0.8
        stock = np.ceil(volume * pieces * supply / 5).astype(int)[:, None].repeat(5, 1) * carried
        factor = random.lognormal(0, 0.3) if success is None else success[product]
        wanted = random.poisson(truth * factor) * carried
        cell = np.repeat(np.arange(wanted.size), wanted.ravel())
        day = (days * random.random(len(cell)) ** 1.5).astype(int)
        day = day[np.lexsort((day, cell))]
        served = np.arange(len(cell)) - np.searchsorted(cell, cell) < stock.ravel()[cell]
        sales.append(_rows(cell[served], product, 7 * (product % 40) + day[served], 1))
        cell = np.flatnonzero(stock)
        deliveries.append(_rows(cell, product, 7 * (product % 40) + 0 * cell, stock.ravel()[cell]))
    return truth, *(_named(pd.concat(rows), branches, products) for rows in (sales, deliveries))


def _rows(cell, product, day, quantity):
    columns = {"date": day, "branch": cell // 5, "product": product, "size": cell % 5}
    return pd.DataFrame({**columns, "quantity": quantity})


def _named(frame, branches, products):
    frame = frame.sort_values("date", kind="stable", ignore_index=True)
    for column, names in (
        ("date", pd.date_range(START, periods=frame.date.max() + 1).strftime("%Y-%m-%d")),
        ("branch", [f"{n:04}" for n in range(1, branches + 1)]),
        ("product", [f"P{n:02}" for n in range(products)]),
        ("size", SIZES),
    ):
        frame[column] = pd.Categorical.from_codes(frame[column], names)
    return frame


def saved(frame, path, **options):
    frame.to_csv(path, index=False, **options)
    return path


def error(estimate, truth):
    return np.abs(estimate.values * truth.sum() / estimate.total - truth).sum() / truth.sum()
