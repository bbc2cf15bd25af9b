"""The demand table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MOST_BRANCHES = 100_000
MOST_SIZES = 60
MOST_PIECES = 1e9
"""In one cell."""


@dataclass(frozen=True, eq=False)
class Demand:
    """Pieces wanted by each branch in each size."""

    branches: tuple[str, ...]
    sizes: tuple[str, ...]
    values: NDArray[np.float64]
    """[branch, size]: finite and not negative."""
    notes: tuple[str, ...] = ()
    """Each repair made and each row skipped in reading it."""
    source: str = ""
    """The name of the file it came from, without its folder."""

    @property
    def total(self) -> float:
        return float(self.values.sum())

    def plain(self) -> "Demand":
        """The table alone, without what a subclass knows about it."""
        return Demand(self.branches, self.sizes, self.values, self.notes, self.source)

    def to_dict(self) -> dict[str, object]:
        """What `lotsmith show --json` prints."""
        return {
            "sizes": list(self.sizes),
            "demand": dict(zip(self.branches, self.values.tolist(), strict=True)),
            "notes": list(self.notes),
        }
