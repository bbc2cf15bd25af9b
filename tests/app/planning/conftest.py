import numpy as np
import pytest

from lotsmith import Demand


@pytest.fixture(scope="session")
def chain():
    """Makes a seeded demand of `mean` pieces a branch on a bell-shaped size curve."""

    def make(branches=40, sizes=4, mean=10.0, seed=0):
        rng = np.random.default_rng(seed)
        curve = np.exp(-(np.linspace(-1, 1, sizes) ** 2))
        values = rng.lognormal(0, 0.4, (branches, 1)) * curve * rng.gamma(9, 1, (branches, sizes))
        names = ("S", "M", "L", "XL") if sizes == 4 else tuple(str(30 + s) for s in range(sizes))
        values *= mean * branches / values.sum()
        return Demand(tuple(f"{b:04}" for b in range(1, branches + 1)), names, values)

    return make
