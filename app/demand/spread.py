"""How far past products' success was from their forecast, for which their deliveries stand."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.model.arrays import Floats

from .counting import summed
from .exposure import Exposure, Flags
from .history import History

FEWEST_PRODUCTS = 6
_FEWEST_PIECES = 50
"""A product counts from so many delivered pieces. Below that, chance hides its success."""
_WHOLE_SEASON = 0.9
"""A season lasts until this share of the demand has come."""
_TENTH = 1.2816
"""The normal score that one draw in ten passes."""


class Spread(NamedTuple):
    """A suggestion for the term `uncertainty`."""

    percent: int
    products: int
    """The number of products that the suggestion rests on."""
    likely: tuple[int, int]
    """Where the true spread lies, eight times in ten."""

    def to_dict(self) -> dict[str, object]:
        return {**self._asdict(), "likely": list(self.likely)}


def spread_of(history: History, exposure: Exposure) -> Spread | None:
    """Return how demand over deliveries varies among the products, less what chance explains.

    It is None without deliveries, or with too few products whose whole season is in the history.
    """
    if history.deliveries is None or history.groups < FEWEST_PRODUCTS:
        return None
    (start, end), count = history.sales.span, history.groups
    sent = history.deliveries.where(history.deliveries.day <= end)
    delivered = summed(sent.product, sent.pieces, count)
    gone_before = summed(sent.product, -sent.pieces.clip(max=0) * (sent.day < start), count)
    by_slot, variance = exposure.wanted()
    wanted, noise = (summed(exposure.product, each, count) for each in (by_slot, variance))
    kept = (delivered >= _FEWEST_PIECES) & (wanted > 0) & (gone_before <= 0.1 * delivered)
    kept &= _had_time(exposure, by_slot, count, end)
    if (products := int(kept.sum())) < FEWEST_PRODUCTS:
        return None
    success = wanted[kept] / delivered[kept]
    seen = success.var(ddof=1) / success.mean() ** 2
    chance = (noise[kept] / delivered[kept] ** 2).mean() / success.mean() ** 2
    # Wilson and Hilferty's quantiles of a variance, widened for the long tail of a gamma variable.
    bend = (2 + 2 * min(seen, 1)) / (9 * (products - 1))
    ends = (seen / (1 - bend + score * math.sqrt(bend)) ** 3 for score in (_TENTH, -_TENTH))
    low, percent, high = (
        min(round(100 * math.sqrt(max(each - chance, 0))), 100)
        for each in (next(ends), seen, next(ends))
    )
    return Spread(percent, products, (low, high))


def _had_time(exposure: Exposure, wanted: Floats, count: int, end: int) -> Flags:
    """Tell for each product whether the history goes on for a whole season after its launch."""
    launch = np.full(count, end)
    np.minimum.at(launch, exposure.product, exposure.day)
    age = exposure.day - launch[exposure.product]
    running = summed(age, wanted, int(age.max()) + 1).cumsum()
    return np.asarray(end - launch >= np.searchsorted(running, _WHOLE_SEASON * running[-1]))
