"""Cells from the clipboard, put over part of the demand."""

import csv
import io

import numpy as np

from ...demand import editing
from ...demand.sizes import find_size
from ...demand.table import Demand
from ...errors import InputError
from ...tables.cells.numbers import is_none, parse_number
from ..widgets.numerals import decimal_mark


def pasted_over(
    demand: Demand,
    text: str,
    rows: list[int],
    sizes: list[int],
    selected: tuple[int, int],
    on_view: list[int],
) -> Demand | None:
    """Return the demand with the copied cells put over it, or None if they are a whole table.

    `rows` and `sizes` run on from the first selected cell. One number fills the `selected` rows and
    sizes. Rows that begin with a name go to that branch, in the columns `on_view`. So does a copy
    of some colours with its headings, in their columns.
    """
    block = [[cell.strip() for cell in line] or [""] for line in _lines(text)]
    if not block:
        raise InputError("The clipboard holds no cells. Copy some in Excel first.")
    width = max(map(len, block))
    block = [line + [""] * (width - len(line)) for line in block]
    if named := _some_variants(block, demand):
        block, sizes, on_view = block[1:], [], named
    elif _has_header(block, demand):
        return None
    if not sizes:  # the selection is on the names
        places = {name: row for row, name in enumerate(demand.branches)}
        if unknown := [line[0] for line in block if line[0] not in places]:
            raise InputError(
                f'There is no branch "{unknown[0]}". Paste numbers on a size, rows that begin with '
                "the name of a branch, or a whole table with its header."
            )
        rows, sizes = [places[line[0]] for line in block], on_view
        block = [line[1 : len(sizes) + 1] for line in block]
    pieces = np.array([[_pieces(cell, row) for cell in line] for row, line in enumerate(block, 1)])
    height, width = selected if pieces.size == 1 and len(rows) > 1 else pieces.shape
    if height > len(rows) or width > len(sizes):
        raise InputError(
            f"The {height} rows of {width} cells do not fit here, where there is room for "
            f"{len(rows)} rows of {len(sizes)}. Select the cell where they begin."
        )
    return editing.with_cells(demand, np.array(rows[:height])[:, None], sizes[:width], pieces)


def _lines(text: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        return []


def _some_variants(block: list[list[str]], demand: Demand) -> list[int]:
    """Return the columns that the first row names, if they are a part of a table in colours."""
    places: dict[str, int] = {label: at for at, label in enumerate(demand.variants)}
    labels = block[0][1 : -1 if block[0][-1] == "Total" else None]
    is_part = len(block) > 1 and set(labels) < set(places)
    return [places[label] for label in labels] if is_part else []


def _has_header(block: list[list[str]], demand: Demand) -> bool:
    if len(block) < 2 or len(block[0]) < 2 or block[0][0] in demand.branches:
        return False
    first = block[0]
    if any(cell and not is_none(cell) and not cell[0].isdigit() for cell in first):
        return any(len(cell) > 1 or cell.isalpha() for cell in first if not _is_number(cell))
    return not first[0] and all(find_size(cell, demand.sizes) is not None for cell in first[1:])


def _is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def _pieces(cell: str, row: int) -> float:
    """Read a copied cell as a number, trying the system's decimal mark first, as Excel uses it."""
    for mark in (decimal_mark(), ".", ","):
        if (value := 0.0 if is_none(cell) else parse_number(cell, mark)) is not None:
            return value
    raise InputError(f'Row {row} of the copied cells has "{cell[:40]}", which is not a number.')
