"""A demand that is negative binomial, with mean d and variance d + (spread x d)^2.

It is Poisson around a mean that one gamma factor moves, and at the spread 0 plain Poisson.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..runtime.compiling import kernel
from .arrays import Floats, Ints

MOST_LEVELS = 20_000_000
"""Of all cells together."""


class Risk(NamedTuple):
    """By how much the expected shortfall passes that against the mean demand. The expected excess
    passes its own by as much."""

    values: Floats
    """For each cell in turn, when it is sent 0, 1, 2 and more pieces. Its last value is 0."""
    spans: Ints
    """[first or last, branch, size]: the cell's places among the values."""


def tail(mean: Floats, spread: float) -> Floats:
    """Return the demand beyond which less than a billionth of a piece is expected."""
    deviation = np.sqrt(mean + (spread * mean) ** 2)
    return np.asarray((mean + 7 * deviation + 12 + 18 * spread**2 * mean) * (mean > 0))


def sales(mean: Floats, stock: Floats, spread: float) -> tuple[float, float]:
    """Return the expected pieces sold in all cells, and their variance if the cells are
    independent.
    """
    stock = np.minimum(stock, tail(mean, spread)).ravel()
    left = np.empty((2, len(stock)))
    left_over(mean.flatten(), stock, spread, np.ones(len(stock), np.int64), left)
    return float((stock - left[0]).sum()), float((left[1] - left[0] ** 2).clip(0).sum())


def risk_of(mean: Floats, on_hand: Floats, spread: float) -> Risk:
    values, spans = _risk(mean.astype(float).tobytes(), on_hand.astype(float).tobytes(), spread)
    return Risk(values, spans.reshape(2, *mean.shape))


@lru_cache(maxsize=4)  # a search makes many problems of one demand
def _risk(means: bytes, stocks: bytes, spread: float) -> Risk:
    mean, stock = np.frombuffer(means).copy(), np.frombuffer(stocks)
    stock = np.minimum(stock, top := tail(mean, spread))
    levels = np.ceil(top - stock).astype(np.int64) + 1
    last = levels.cumsum() - 1
    left, first = np.empty((2, last[-1] + 1)), last + 1 - levels
    left_over(mean, stock, spread, levels, left)
    excess = np.arange(left.shape[1]) + (stock - mean - first).repeat(levels)
    values = (left[0] - excess.clip(0)).clip(0)
    values[last] = 0
    return Risk(values, np.array([first, last]))


@kernel("void(f8[::1], f8[::1], f8, i8[::1], f8[:, ::1])")
def left_over(mean: Floats, stock: Floats, spread: float, levels: Ints, left: Floats) -> None:
    """Fill left [2, place] with the expected pieces left over, and the expectation of their square.

    Each cell takes levels [cell] places: for its stock, for one piece more, and so on.
    """
    at, bend = 0, spread * spread
    for cell in range(len(mean)):
        d, k, chance, first, second = mean[cell], 0, 0.0, 0.0, 0.0
        logarithm = -math.log1p(bend * d) / bend if bend else -d  # of the chance of k pieces
        for more in range(levels[cell]):
            held = stock[cell] + more
            while k <= held:
                own = math.exp(logarithm)
                chance, first, second = chance + own, first + k * own, second + own * k * k
                logarithm += math.log((1 + k * bend) * d / ((k + 1) * (1 + bend * d)))
                k += 1
            left[0, at] = held * chance - first
            left[1, at] = held * held * chance - 2 * held * first + second
            at += 1
