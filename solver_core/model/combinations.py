"""The ways in which one branch can combine lots of a few lot-types."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from .arrays import Ints


def count(lot_types: int, mix: int, multiples: tuple[int, int]) -> int:
    """Return how many combinations `combined` would list."""
    fewest, most = multiples
    return (fewest == 0) + sum(
        comb(lot_types, used) * (comb(most, used) - comb(max(fewest - 1, 0), used))
        for used in range(1, min(mix, lot_types) + 1)
    )


@lru_cache(maxsize=32)
def combined(lot_types: int, mix: int, multiples: tuple[int, int]) -> Ints:
    """Return the lots [combination, lot-type] of each combination that a branch may get.

    Those of fewer lot-types, then of fewer lots, lead.
    """
    blocks = [np.zeros((int(multiples[0] == 0), lot_types), np.int64)]
    for used in range(1, min(mix, lot_types) + 1):
        lots = of_all(used, multiples)
        for which in combinations(range(lot_types), used):
            blocks.append(np.zeros((len(lots), lot_types), np.int64))
            blocks[-1][:, which] = lots
    every = np.vstack(blocks)
    return every[np.lexsort((every.sum(1), np.count_nonzero(every, 1)))]


def by_place(lot_types: int, mix: int, multiples: tuple[int, int]) -> tuple[Ints, Ints]:
    """Return the combinations that have a lot, as lot-type and lots [combination, place], which
    suits many lot-types.

    The lot-types ascend, and places that are left over hold zeros.
    """
    rows, counts, places = [], [], max(min(mix, lot_types), 1)
    for used in range(1, places + 1):
        which = np.array(list(combinations(range(lot_types), used)), np.int64).reshape(-1, used)
        lots, spare = of_all(used, multiples), ((0, 0), (0, places - used))
        rows.append(np.pad(which.repeat(len(lots), 0), spare))
        counts.append(np.pad(np.tile(lots, (len(which), 1)), spare))
    return np.vstack(rows), np.vstack(counts)


def of_all(lot_types: int, multiples: tuple[int, int]) -> Ints:
    """Return the lots [combination, lot-type] of the combinations with at least one lot of each."""
    cuts = np.array(list(combinations(range(1, multiples[1] + 1), lot_types)), np.int64)
    cuts = cuts.reshape(-1, lot_types)
    return np.diff(cuts[cuts[:, -1] >= multiples[0]], prepend=0)
