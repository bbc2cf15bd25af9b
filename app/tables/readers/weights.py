"""Reading a list of weights: numbers in one row or one column."""

from pathlib import Path

import numpy as np

from ..cells.numbers import is_figure, read_figures, refuse_figure, unusable
from ..formats import open_tabs
from ..options import Reading


def read_weights(path: Path) -> list[float]:
    """Read a list of weights, without a heading or a first column that numbers the rows."""
    tabs = open_tabs(path, Reading())
    sheet = next(tab for tab in sorted(tabs, key=lambda tab: tab.hidden)).load(None)
    rows = [[part for cell in row for part in cell.split()] or [""] for row in sheet.rows]
    if len(rows) == 1 and sheet.width == 1 and all(map(is_figure, rows[0])):
        return [float(word.replace(",", ".")) for word in rows[0]]
    first = int(bool(sheet.rows) and not any(map(is_figure, sheet.rows[0])))
    down, across = range(first, len(sheet.rows)), range(sheet.width)
    if sheet.width == 1 and all(len(row) == 2 and all(map(is_figure, row)) for row in rows[first:]):
        return [float(row[1]) for row in rows[first:]]
    if len(down) > 1 and sheet.width == 2:
        across = range(1, 2)
    if not down or (len(down) > 1 and len(across) > 1):
        raise sheet.refusal("the weights must stand in one row or one column.")
    figures = read_figures(sheet, down, across, "." if sheet.separator == "," else None, [])
    for row, column in np.argwhere(unusable(figures))[:1]:
        raise refuse_figure(sheet, down[row], across[column], figures[row, column], "the weight")
    return list(figures.ravel().tolist())
