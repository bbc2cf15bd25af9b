"""The stock on hand as a term: a table that is equal to any other of the same content."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...demand.variants import as_columns, columns_from_json, columns_to_json
from ...errors import InputError
from ...phrases import phrase

if TYPE_CHECKING:  # importing it loads NumPy, which `lotsmith --help` can do without
    from ...demand.table import Demand


@dataclass(frozen=True)
class Stock:
    """A table of stock on hand, which is compared and hashed by a digest of its content."""

    table: Demand = field(compare=False, repr=False)
    digest: bytes

    @classmethod
    def of(cls, table: Demand) -> Stock:
        names = ascii((table.branches, table.sizes, table.colours, table.source)).encode()
        return cls(table, hashlib.sha256(names + table.values.tobytes()).digest())

    def __str__(self) -> str:
        return self.table.source or "a table"

    def describe(self) -> str:
        return phrase("{:,.0f} pieces from {}", self.table.total, self)

    def to_json(self) -> dict[str, object]:
        table = self.table
        pieces = dict(zip(table.branches, table.values.tolist(), strict=True))
        columns = columns_to_json(table.sizes, even_one=True)
        return {"source": str(table.source), **columns, "pieces": pieces}


def parse_stock(value: Any) -> Stock:
    """Parse stock from a path, a `Demand`, a DataFrame, or what `to_json` gave."""
    if isinstance(value, Stock):
        return value
    import numpy as np

    from ...demand.table import MOST_PIECES, Demand

    try:
        table = _table(value)
        values = np.array(table.values, np.float64)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError("give a file, what read_demand() returns, or a DataFrame.") from None
    if values.shape != (len(table.branches), len(table.sizes)):
        raise InputError("the stock needs a row for each branch and a column for each size.")
    for row, column in np.argwhere(~((values >= 0) & (values <= MOST_PIECES)))[:1]:
        raise InputError(
            phrase(
                'the stock of branch "{}" in size "{}" is {:g}. It must be between 0 and {:,.0f}.',
                table.branches[row],
                table.sizes[column],
                values[row, column],
                MOST_PIECES,
            )
        )
    branches, sizes = tuple(map(str, table.branches)), as_columns(table.sizes)
    return Stock.of(Demand(branches, sizes, values, table.notes, table.source))


def _table(value: Any) -> Any:
    """Return the table that a path, a DataFrame or JSON holds, and any other value as it is."""
    from ...demand.table import Demand

    if isinstance(value, Mapping):
        pieces: Any = list(value["pieces"].values())
        return Demand(
            tuple(value["pieces"]), columns_from_json(value), pieces, (), str(value["source"])
        )
    if hasattr(value, "columns"):
        from ...tables.readers.frames import demand_from_frame

        return demand_from_frame(value, "stock")
    if not isinstance(value, str | os.PathLike):
        return value
    from ...stock.reading import read_stock
    from ...stock.sought import Sought

    return read_stock(Path(value), Sought())
