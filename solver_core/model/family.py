"""The lot-types a plan may choose from: a list, or rules that are counted without listing them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

LotType: TypeAlias = tuple[int, ...]


class _Counted:
    """What follows from the number of lot-types of each lot size."""

    @cached_property
    def counts(self) -> dict[int, int]:
        """Map each lot size that some lot-type has to how many have it, in ascending order."""
        raise NotImplementedError

    @property
    def count(self) -> int:
        return sum(self.counts.values())


@dataclass(frozen=True)
class Listed(_Counted):
    """Exactly these lot-types: distinct, none of them empty."""

    lots: tuple[LotType, ...]

    @cached_property
    def counts(self) -> dict[int, int]:
        return dict(sorted(Counter(map(sum, self.lots)).items()))

    @cached_property
    def per_size(self) -> tuple[tuple[int, int], ...]:
        """Return the fewest and most pieces of each size."""
        return tuple((min(pieces), max(pieces)) for pieces in zip(*self.lots, strict=True))

    def __contains__(self, lot: LotType) -> bool:
        return lot in self.lots

    def without(self, lots: set[LotType]) -> "Listed":
        return Listed(tuple(lot for lot in self.lots if lot not in lots))

    def members(self) -> NDArray[np.int64]:
        """Return all lot-types as [lot-type, size]."""
        return np.array(self.lots, np.int64)

    def with_lot_sizes(self, lot_sizes: set[int]) -> "Listed":
        return Listed(tuple(lot for lot in self.lots if sum(lot) in lot_sizes))


@dataclass(frozen=True)
class Rules(_Counted):
    """Every lot-type with each size in its range and one of the lot sizes, less the forbidden."""

    per_size: tuple[tuple[int, int], ...]
    lot_sizes: frozenset[int]
    forbidden: frozenset[LotType] = frozenset()

    @cached_property
    def counts(self) -> dict[int, int]:
        largest = min(max(self.lot_sizes, default=0), sum(most for _, most in self.per_size))
        ways = [1] + [0] * largest  # Python's integers, since counts pass 2**63
        for fewest, most in self.per_size:
            below = [0, *accumulate(ways)]
            ways = [
                below[max(pieces - fewest + 1, 0)] - below[max(pieces - most, 0)]
                for pieces in range(largest + 1)
            ]
        for lot in filter(self._obeyed_by, self.forbidden):
            ways[sum(lot)] -= 1
        return {n: ways[n] for n in sorted(self.lot_sizes) if 0 < n <= largest and ways[n]}

    def __contains__(self, lot: LotType) -> bool:
        return self._obeyed_by(lot) and lot not in self.forbidden

    def without(self, lots: set[LotType]) -> "Rules":
        return Rules(self.per_size, self.lot_sizes, self.forbidden | lots)

    def _obeyed_by(self, lot: LotType) -> bool:
        return (
            len(lot) == len(self.per_size)
            and sum(lot) > 0
            and sum(lot) in self.lot_sizes
            and all(lo <= pieces <= hi for pieces, (lo, hi) in zip(lot, self.per_size, strict=True))
        )

    def members(self) -> NDArray[np.int64]:
        """Return all lot-types [lot-type, size] in lexicographic order. Look at `count` first."""
        allowed, largest = np.array(list(self.counts), np.int64), max(self.counts, default=0)
        fewest_to_come, most_to_come = map(sum, zip(*self.per_size, strict=True))
        lots, pieces = np.zeros((1, len(self.per_size)), np.int64), np.zeros(1, np.int64)
        for size, (fewest, most) in enumerate(self.per_size):
            fewest_to_come, most_to_come = fewest_to_come - fewest, most_to_come - most
            longer = pieces[:, None] + np.arange(fewest, min(most, largest) + 1)
            first = allowed.searchsorted(longer + fewest_to_come)
            last = allowed.searchsorted(longer + most_to_come, side="right")
            parent, value = (first < last).nonzero()
            lots, pieces = lots.take(parent, 0), longer[parent, value]
            lots[:, size] = fewest + value
        if self.forbidden:
            lots = lots[np.array([tuple(lot) not in self.forbidden for lot in lots.tolist()], bool)]
        return lots

    def with_lot_sizes(self, lot_sizes: set[int]) -> "Rules":
        return Rules(self.per_size, self.lot_sizes & lot_sizes, self.forbidden)


Family: TypeAlias = Listed | Rules
