"""Pivot tables in Excel's compact form, in which each group stands with its sum above its rows."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, product

import numpy as np

from ...demand.sizes import parse_size
from ...phrases import Doubt, listed, quoted
from ..cells.numbers import is_figure, is_none, read_figures
from ..cells.words import is_pivot_blank
from ..grid import Sheet

Labels = tuple[str, ...]
"""The labels of the groups that a row is in, and then its own."""
_FIRST_ROWS, _DEEPEST = 60, 5
_NEAR = 9
"""Within so many rows, returns may make up for the pieces by which a group passes its sum."""


def unfolding(load: Callable[[int | None], Sheet], most_rows: int | None) -> Sheet:
    """Load a sheet. A compact pivot comes whole, as a table with a column for each level."""
    sheet = load(most_rows)
    if not begins_as_pivot(sheet):
        return sheet
    return _unfolded(load(None) if sheet.truncated else sheet) or sheet


def begins_as_pivot(sheet: Sheet) -> bool:
    return bool(_unfolded(replace(sheet, rows=sheet.rows[:_FIRST_ROWS], truncated=True)))


def _unfolded(sheet: Sheet) -> Sheet | None:
    """Return the innermost rows with all their labels, or None if the sums show no such table."""
    rows, across = sheet.rows, range(1, sheet.width)
    plain = [all(is_none(c) or is_figure(c) for c in row[1:]) for row in rows[:_FIRST_ROWS]]
    wordy = next((at for at in range(len(plain)) if plain[at : at + 4] == [False, *[True] * 3]), -1)
    if wordy < 0:
        return None
    # Headings such as 36 and 38 are figures too. They then stand under "Column Labels".
    for header, mark in product([wordy] if all(rows[wordy][1:]) else [wordy, wordy + 1], ".,"):
        body = [r for r in range(header + 1, len(rows)) if any(rows[r][1:]) or _is_named(rows[r])]
        figures = read_figures(sheet, body, across, mark, [])
        while body and not (rows[body[-1]][0] and any(map(is_figure, rows[body[-1]][1:]))):
            body, figures = body[:-1], figures[:-1]  # footers
        labels = [rows[row][0] for row in body]
        for sums, depth in product((figures.sum(1), *figures.T[:2]), range(2, _DEEPEST + 1)):
            paths = _nested(labels, sums.tolist(), depth, sheet.truncated)
            if inner := {body[at]: path for at, path in enumerate(paths) if len(path) == depth}:
                grand = sums[-1] if len(paths[-1]) == 1 else None
                whole = sum(sums[at] for at, path in enumerate(paths) if len(path) == depth)
                return _long(sheet, header, inner, grand is None or np.isclose(grand, whole, 1e-3))
    return None


def _is_named(cells: Sequence[str]) -> bool:
    return bool(cells[0]) and not is_pivot_blank(cells[0])


def _nested(labels: Sequence[str], sums: list[float], depth: int, cut: bool) -> list[Labels]:
    """Return each row's labels if the rows nest so deep, and else nothing. `cut` ones may go on."""
    if not sum(sums) > 0:  # also if a cell is no number
        return []
    counts, running = Counter(labels), [0.0, *accumulate(sums)]
    slack = 0.021 if any(figure % 1 for figure in sums) else 0  # shown with two decimals
    paths: dict[Labels, None] = {}
    levels: dict[str, int] = {}
    path: Labels = ()
    lacking: list[float] = []  # for each label of the path, what its rows have yet to add up to
    for at, label in enumerate(labels):
        level = len(path)
        if level == depth:
            level -= 1
            while level and abs(lacking[level - 1]) <= slack:
                level -= 1
            # Rows that add up to nothing may still belong to a full group. Their labels tell.
            if any(abs(later - running[at]) <= slack for later in running[at + 1 : at + _NEAR]):
                sized = bool(parse_size(label))
                alike = [n for n in range(depth) if bool(parse_size(path[n])) == sized] or [0]
                level = max(level, levels.get(label, alike[-1 if counts[label] > 1 else 0]))
        path, lacking = (*path[:level], label), [*lacking[:level], sums[at]]
        if level:
            lacking[level - 1] -= sums[at]
        returns_follow = min(sums[at : at + _NEAR]) < 0 or (cut and at + _NEAR > len(sums))
        if not label or path in paths or (lacking[level - 1] < -slack and not returns_follow):
            return []
        paths[path], levels[label] = None, level
    inner = [each for each in paths if len(each) == depth]
    ended = len(path) in (1, depth) and all(abs(rest) <= slack for rest in lacking[:-1])
    grouped = len({each[:-1] for each in inner}) < len(inner)
    # Small numbers add up by chance. So several labels must also come again on their level, and
    # many more than stand on two levels, as a town does that is a region too.
    placed = len({(len(each), each[-1]) for each in paths})
    again, on_two_levels = len(paths) - placed, placed - len(counts)
    return list(paths) if grouped and (cut or (ended and again > 1 + 3 * on_two_levels)) else []


def _long(sheet: Sheet, header: int, inner: dict[int, Labels], adds_up: bool) -> Sheet:
    first = next(iter(inner.values()))
    headings = [f"Level {number}" for number in range(1, len(first) + 1)]
    rows = {row: [*path, *sheet.rows[row][1:]] for row, path in {header: headings, **inner}.items()}
    note = f"Read as a pivot table, whose levels begin with {listed(list(map(quoted, first)))}."
    doubt = Doubt(note + " Its last row is not the sum of the others: check that none is missing.")
    return Sheet(
        sheet.file,
        sheet.name,
        list(rows.values()),
        [sheet.row_numbers[row] for row in rows],
        [*[sheet.column_numbers[0]] * len(first), *sheet.column_numbers[1:]],
        sheet.hidden_rows,
        sheet.hidden_columns,
        separator=sheet.separator,
        notes=(*sheet.notes, note + " Its rows of sums were set aside." if adds_up else doubt),
    )
