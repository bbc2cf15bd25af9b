"""Which rows of a ledger of stock are its latest count, and the table that they make."""

from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..demand.ledger import Grain, Ledger
from ..demand.table import Demand
from ..demand.variants import Variant
from ..phrases import AllRowsUsed, Doubt, counted, listed, phrase, without_advice, without_lead

Rows: TypeAlias = NDArray[np.bool_]
NO_COLOUR = "(none)"


def variants_of(ledger: Ledger) -> NDArray[np.int64]:
    """Return a number for each row that stands for its colour and size."""
    return ledger.colour_codes.astype(np.int64) * len(ledger.sizes) + ledger.size


def cells_of(ledger: Ledger) -> NDArray[np.int64]:
    """Return a number for each row that stands for its product, colour, size and branch."""
    variants = len(ledger.colours) * len(ledger.sizes)
    items = ledger.product.astype(np.int64) * variants + variants_of(ledger)
    return items * len(ledger.branches) + ledger.branch


def has_repeats(ledger: Ledger) -> bool:
    """Tell whether two rows of one day are for the same product, colour, size and branch."""
    cells = cells_of(ledger)
    order = np.lexsort((ledger.day, cells))
    return bool(((np.diff(cells[order]) == 0) & (np.diff(ledger.day[order]) == 0)).any())


def latest_count(ledger: Ledger) -> tuple[Rows, list[str]]:
    """Return the rows that are the stock now, and notes on that.

    Where most of what a branch counted on one day is counted again on its next, the counts are
    whole, and what the last one does not list is gone. Otherwise each item has its own last count.
    """
    day, (first, last) = ledger.day, ledger.span
    if first == last:
        return np.ones(len(day), bool), []
    newest = np.zeros(len(ledger.branches), day.dtype)
    np.maximum.at(newest, ledger.branch, day)
    cell = np.unique(cells_of(ledger), return_inverse=True)[1]
    own_newest = np.zeros(cell.max() + 1, day.dtype)
    np.maximum.at(own_newest, cell, day)
    earlier = day < newest[ledger.branch]
    when = f", of {date.fromordinal(last)}" if ledger.grain is Grain.DAY else ""
    if 2 * np.count_nonzero(day < own_newest[cell]) < np.count_nonzero(earlier):
        return day == own_newest[cell], ["Each size counts as it was last counted in its branch."]
    notes = [f"The latest count was read{when}."]
    if behind := [ledger.branches[at] for at in np.flatnonzero(newest < last).tolist()]:
        which = counted(len(behind), "branch", "branches")
        notes.append(
            Doubt(phrase("An earlier count is the last of {}: {}.", which, listed(behind, 5)))
        )
    return ~earlier, notes


def table_of(ledger: Ledger, chosen: Rows) -> Demand:
    """Add up the latest count of the chosen rows. Negative stock counts as none."""
    current, notes = latest_count(ledger)
    own = ledger.where(chosen)
    rows, down = np.unique(own.branch, return_inverse=True)
    columns, across = np.unique(variants_of(own), return_inverse=True)
    values = np.zeros((len(rows), len(columns)))
    np.add.at(values, (down, across), own.pieces * current[chosen])
    if not current[chosen].any():
        notes.append(Doubt("The latest count lists none of it, so it has no stock."))
    elif has_repeats(own.where(current[chosen])):
        notes.append(Doubt("Several rows are for the same branch and size, and were added up."))
    pairs = [divmod(column, len(ledger.sizes)) for column in columns.tolist()]
    sizes = tuple(ledger.sizes[size] for _, size in pairs)
    if any(colours := [ledger.colours[colour] for colour, _ in pairs]):
        sizes = tuple(Variant(c or NO_COLOUR, s) for c, s in zip(colours, sizes, strict=True))
    branches = tuple(ledger.branches[row] for row in rows.tolist())
    if negative := [f"{sizes[c]} in {branches[r]}" for r, c in np.argwhere(values < 0).tolist()]:
        notes.append(f"Negative stock counts as none: {listed(negative, 3)}.")
    source = ledger.sources[0]
    told = (note for note in ledger.notes if not isinstance(note, AllRowsUsed))
    said = (without_lead(f"{source}: ", without_advice(note)) for note in told)
    return Demand(branches, sizes, values.clip(0), (*notes, *said), source, ledger.accounts)
