"""The lot-types a plan may choose from: a list, or rules that are counted without listing them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

LotType: TypeAlias = tuple[int, ...]


class _Counted:
    """What follows from the number of lot-types of each lot size."""

    @cached_property
    def counts(self) -> dict[int, int]:
        """Lot size -> how many lot-types have it; only sizes that some lot-type has, ascending."""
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
        """The fewest and most pieces of each size."""
        return tuple((min(pieces), max(pieces)) for pieces in zip(*self.lots, strict=True))

    def __contains__(self, lot: LotType) -> bool:
        return lot in self.lots

    def without(self, lots: set[LotType]) -> "Listed":
        return Listed(tuple(lot for lot in self.lots if lot not in lots))

    def members(self) -> NDArray[np.int64]:
        """[lot-type, size]"""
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
        ways = np.zeros(largest + 1, object)  # Python integers: counts pass 2**63
        ways[0] = 1
        for fewest, most in self.per_size:
            below = np.concatenate([[0], np.cumsum(ways)])
            pieces = np.arange(largest + 1)
            ways = below[(pieces - fewest + 1).clip(0)] - below[(pieces - most).clip(0)]
        for lot in filter(self._obeyed_by, self.forbidden):
            ways[sum(lot)] -= 1
        return {n: int(ways[n]) for n in sorted(self.lot_sizes) if 0 < n <= largest and ways[n]}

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
        """[lot-type, size] in lexicographic order. Look at `count` first."""
        fewest, most = np.array(self.per_size, np.int64).T
        allowed = np.array(list(self.counts), np.int64)
        lots = np.zeros((1, 0), np.int64)
        for size in range(len(fewest)):
            values = np.arange(fewest[size], min(most[size], allowed.max(initial=0)) + 1)
            pieces = lots.sum(1)[:, None] + values
            first = np.searchsorted(allowed, pieces + fewest[size + 1 :].sum())
            last = np.searchsorted(allowed, pieces + most[size + 1 :].sum(), side="right")
            parent, value = np.nonzero(first < last)
            lots = np.column_stack([lots[parent], values[value]])
        if self.forbidden:
            lots = lots[np.array([tuple(lot) not in self.forbidden for lot in lots.tolist()], bool)]
        return lots

    def with_lot_sizes(self, lot_sizes: set[int]) -> "Rules":
        return Rules(self.per_size, self.lot_sizes & lot_sizes, self.forbidden)


Family: TypeAlias = Listed | Rules
