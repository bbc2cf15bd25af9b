"""The chain's size curve, and ranges per size that follow it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.model.family import LotType

from ..terms.declared import Range
from ..terms.parsing import MOST_IN_A_LOT

_FARTHEST_STEP = 40


@dataclass(frozen=True, eq=False)
class SizeCurve:
    """Each size's share of the chain's demand, and how far the branches differ in it."""

    share: Floats
    """[size]: its part of the chain's demand."""
    spread: Floats
    """[size]: the standard deviation of that part over the branches, weighted by their demand."""

    @classmethod
    def of(cls, demand: Floats) -> "SizeCurve":
        """Return the curve of a demand of [branch, size]. It is even if nothing is wanted."""
        wants = demand.sum(1)
        if not wants.any():
            return cls(np.full(demand.shape[1], 1 / demand.shape[1]), np.zeros(demand.shape[1]))
        weights = wants / wants.sum()
        mixes = demand / np.where(wants > 0, wants, 1)[:, None]
        share = weights @ mixes
        return cls(share, np.sqrt(weights @ (mixes - share) ** 2))

    def lot_of(self, pieces: int, given: Sequence[Range | None]) -> LotType:
        """Return the lot nearest the curve within the given ranges, of `pieces` if possible."""
        low, high = np.array([ends or (0, MOST_IN_A_LOT) for ends in given]).T
        ideal = self.share * pieces
        lot = np.clip(ideal.astype(np.int64), low, high)
        missing = int(np.clip(pieces, low.sum(), high.sum()) - lot.sum())
        step, limit = (1, high) if missing > 0 else (-1, low)
        for _ in range(abs(missing)):
            lot[np.where(lot != limit, step * (ideal - lot), -np.inf).argmax()] += step
        return tuple(lot.tolist())

    def ranges(
        self,
        seeds: Sequence[LotType],
        given: Sequence[Range | None],
        lot_sizes: Sequence[int],
        budget: int,
        wanted_from: float | None = None,
    ) -> list[Range]:
        """Return ranges per size that hold the seed lots, grown towards the branches' own mixes.

        They grow a piece at a time, likeliest first, while they allow at most `budget` lot-types
        of these lot sizes (ascending). A given range stays as it is. Whatever the budget, a lot may
        hold each size whose share is at least `wanted_from`.
        """
        start = [
            ends or (min(pieces), max(pieces))
            for ends, pieces in zip(given, zip(*seeds, strict=True), strict=True)
        ]
        for size in np.flatnonzero(self.share >= wanted_from).tolist() if wanted_from else ():
            start[size] = given[size] or (start[size][0], max(start[size][1], 1))
        steps = []
        middle = sum(seeds[0])
        for size, (share, spread) in enumerate(
            zip(self.share.tolist(), self.spread.tolist(), strict=True)
        ):
            if given[size] or not share:
                continue
            low, high = start[size]
            centre = share * middle
            fewest = int(max(0.0, (share - 1.5 * spread) * lot_sizes[0] + 0.4))
            most = max(1, round((share + 1.5 * spread) * lot_sizes[-1] + 0.3))
            # However alike the branches are, a piece more or less than the curve must be allowed.
            fewest = min(fewest, max(round(centre) - 1, 0))
            most = min(max(most, round(centre) + 1), lot_sizes[-1])
            unit = 0.3 + 0.3 * centre + spread * middle
            below = range(max(fewest, low - _FARTHEST_STEP), low)
            above = range(high + 1, min(most, high + _FARTHEST_STEP) + 1)
            steps += [(abs(value - centre) / unit, size, value) for value in (*below, *above)]
        steps.sort()

        def grown(taken: int) -> list[Range]:
            ranges = start.copy()
            for _, size, value in steps[:taken]:
                ranges[size] = min(ranges[size][0], value), max(ranges[size][1], value)
            return ranges

        if _count(widest := grown(len(steps)), lot_sizes) <= budget:
            return widest
        # Seeds far apart use up the budget by themselves, and still need some room around them.
        room = max(budget, 2 * _count(start, lot_sizes))
        fitting = bisect_right(
            range(len(steps) + 1), room, key=lambda n: _count(grown(n), lot_sizes)
        )
        return grown(max(fitting - 1, 0))


def _count(ranges: Sequence[Range], lot_sizes: Sequence[int]) -> float:
    """Return about how many lot-types the rules allow. Floats make it quick enough to bisect on."""
    ways, least = np.ones(1), 0
    for low, high in ranges:
        least += low
        if high > low:
            ways = np.convolve(ways, np.ones(high - low + 1))[: MOST_IN_A_LOT + 1]
    extra = np.array(lot_sizes) - least
    return float(ways[extra[(extra >= 0) & (extra < len(ways))]].sum())
