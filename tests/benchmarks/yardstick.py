"""The unit of every benchmark, so that figures from different machines compare."""

import statistics
import timeit
from functools import cache

import numpy as np


@cache
def yardstick():
    """Seconds NumPy takes to fill the cost table of 1,119 branches, 243 lot-types, 3 multiples."""
    wanted = np.random.default_rng(1).random((1119, 5))
    sent = np.ones((243 * 3, 5))
    runs = timeit.repeat(lambda: np.abs(wanted[:, None] - sent).sum(axis=2), repeat=9, number=1)
    return statistics.median(runs)
