"""The demand table."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .account import Account
from .variants import Variant, Warehouses, colours_in, columns_to_json, sizes_in, variants_in

MOST_BRANCHES = 100_000
MOST_SIZES = 60
MOST_PIECES = 1e9
"""The limit for the demand of one cell."""
ONE_SIZE = "One size"


class _Source(str):
    """A file's name that also holds the full paths, so that no export overwrites those files."""

    files: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Demand:
    """Pieces wanted by each branch in each size."""

    branches: tuple[str, ...]
    sizes: tuple[str, ...]
    """A label for each column. In an article of several colours, each is a `Variant`."""
    values: NDArray[np.float64]
    """[branch, size]: finite and not negative."""
    notes: tuple[str, ...] = ()
    """Each repair made and each row skipped in reading it."""
    source: str = ""
    """The name of the file it came from, without its folder."""
    accounts: tuple[Account, ...] = ()
    """What became of the rows of each table that was read. A project keeps only the notes."""
    warehouses: Warehouses = field(default=(), kw_only=True)
    """The branches' warehouses, if its sheet names them. A project keeps them as details."""

    @property
    def total(self) -> float:
        return float(self.values.sum())

    @property
    def variants(self) -> tuple[Variant, ...]:
        """Return each column's colour and size, or nothing unless there are several colours."""
        return variants_in(self.sizes)

    @property
    def colours(self) -> tuple[str, ...]:
        return colours_in(self.sizes)

    def places_by_colour(self) -> dict[str, list[int | None]]:
        """Map each colour to its column for each of `sizes_in(sizes)`, or to None there."""
        sizes, at = sizes_in(self.sizes), {column: at for at, column in enumerate(self.sizes)}
        return {name: [at.get(Variant(name, size)) for size in sizes] for name in self.colours}

    @property
    def files(self) -> tuple[str, ...]:
        """Return the full paths of the files that it was read or estimated from."""
        return self.source.files if isinstance(self.source, _Source) else ()

    def made_from(self, files: Iterable[Path]) -> Self:
        """Return the same table, which now remembers these files as its origin."""
        source = _Source(self.source)
        source.files = tuple(map(os.path.realpath, files))
        return replace(self, source=source)

    def plain(self) -> "Demand":
        """Return the table alone, without what a subclass knows about it."""
        parts = self.branches, self.sizes, self.values, self.notes, self.source, self.accounts
        return Demand(*parts, warehouses=self.warehouses)

    def to_dict(self) -> dict[str, object]:
        """Return what `lotsmith show --json` prints."""
        return {
            **columns_to_json(self.sizes),
            "demand": dict(zip(self.branches, self.values.tolist(), strict=True)),
            "notes": list(self.notes),
            "accounts": [account.to_dict() for account in self.accounts],
        }
