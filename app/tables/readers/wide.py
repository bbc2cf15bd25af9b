"""Demand from a table with a row per branch, or with a row per size."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...phrases import Doubt, listed, quoted
from ..cells.numbers import cell_fault, is_none, read_figures, refuse_figure, unusable
from ..cells.words import is_total, mentions_total
from ..grid import Dated, Failed, Sheet, Uncalculated
from ..options import Reading, Role
from ..roles.columns import profile_columns
from ..roles.layout import Layout
from ..roles.size_columns import wide_layout
from .body import body_rows, check_branch_count
from .totals import Figures, agree, branch_rows, rounding_unit

Table = tuple[Sequence[str], Sequence[str], Figures]
"""Branches, sizes, and the pieces of each branch in each size."""


def read_wide(sheet: Sheet, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    rows = body_rows(sheet, layout, reading, notes)
    key, columns = layout.key, layout.columns(Role.QUANTITY)
    sizes = [layout.headings[column] for column in columns]
    totals = layout.columns(Role.TOTAL)
    both = read_figures(sheet, rows, columns + totals, reading.decimal, notes)
    labels = [_label(sheet.rows[row], key, columns[0]) for row in rows]
    kept = branch_rows(sheet, rows, key, labels, both[:, : len(columns)], notes)
    # A template's spare rows have no name, and formulas that give zero.
    spare = {i for i in kept if not sheet.shown(rows[i], key) and not both[i].any()}
    if spare:
        unnamed = [sheet.row_name(rows[i]) for i in sorted(spare)]
        notes.append(f"Skipped, having neither name nor demand: {listed(unnamed)}.")
    kept = [i for i in kept if i not in spare]
    check_branch_count(sheet, len(kept))
    rows, both = [rows[i] for i in kept], both[kept]
    figures = both[:, : len(columns)]
    names = _names(sheet, layout, rows, notes)
    for place, size in np.argwhere(unusable(figures))[:1]:
        what = f"the demand of branch {quoted(names[place])} in size {quoted(sizes[size])}"
        raise refuse_figure(sheet, rows[place], columns[size], figures[place, size], what)
    for column, shown in zip(totals, both[:, len(columns) :].T, strict=True):
        wrong = ~agree(shown, figures.sum(axis=1), len(sizes), rounding_unit(figures))
        heading = layout.headings[column]
        note = f"Skipped as a total: {quoted(heading) if heading else sheet.column_name(column)}."
        if len(totals) == 1 and wrong.any():
            cells = listed([sheet.address(rows[i], column) for i in np.flatnonzero(wrong)], 3)
            note = Doubt(
                f"{note} It is not the sum of the sizes in {cells}: check that no size is missing."
            )
        notes.append(note)
    zeros = np.argwhere(figures == 0).tolist()
    if blanks := sum(is_none(sheet.rows[rows[i]][columns[j]]) for i, j in zeros):
        notes.append(f"Blank or dashed cells were read as no demand ({blanks:,}).")
    return names, sizes, figures


def read_turned(sheet: Sheet, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    rows = body_rows(sheet, layout, reading, notes)
    turned = sheet.turn([layout.header, *rows], [layout.key, *layout.columns(Role.QUANTITY)])
    columns = profile_columns(turned, 0, turned.rows[0], Reading())
    columns[0].given = Role.BRANCH
    inner = wide_layout(turned, 0, columns, columns[0])
    notes += inner.notes
    return read_wide(turned, inner, replace(reading, where=()), notes)


def _label(cells: Sequence[str], key: int, first_size: int) -> str:
    """A row's name, or the "Total" that stands in the column of the regions instead."""
    name = cells[key]
    if first_size > 1 and not mentions_total(name):
        for cell in cells[:first_size]:
            if not name and mentions_total(cell):
                return cell
            if is_total(cell):
                return f"{name} {cell}"
    return name


def check_name(sheet: Sheet, row: int, column: int, name: str, what: str) -> None:
    """Refuse a branch or size whose name is missing or is an error."""
    if not name:
        raise sheet.refusal(
            f"the {what} is missing here. Type it, or delete {sheet.row_name(row)}.", row, column
        )
    if (name[0] == "#" or isinstance(name, Failed | Uncalculated)) and (fault := cell_fault(name)):
        raise sheet.refusal(f"the {what} {fault}", row, column)


def choice_of_rows(sheet: Sheet, layout: Layout, first: int, second: int) -> str:
    """The --where that would tell two rows of one branch apart, as a clause; or nothing."""
    for role in (Role.PRODUCT, Role.DATE, Role.IGNORE):
        for column in layout.columns(role):
            value, heading = sheet.shown(first, column), layout.headings[column]
            if heading and value != sheet.shown(second, column) and not sheet.turned:
                return f", or choose between them with --where {quoted(f'{heading}={value}')}"
    return ""


def _names(sheet: Sheet, layout: Layout, rows: Sequence[int], notes: list[str]) -> list[str]:
    key = layout.key
    seen: dict[str, int] = {}
    for row in rows:
        name = sheet.shown(row, key)
        check_name(sheet, row, key, name, "branch name")
        first = seen.setdefault(name, row)
        if first != row:
            raise sheet.refusal(
                f"branch {quoted(name)} is listed twice, here and in {sheet.address(first, key)}. "
                f"Merge the two or rename one{choice_of_rows(sheet, layout, first, row)}.",
                row,
                key,
            )
    if not seen:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    if dated := [sheet.address(row, key) for name, row in seen.items() if isinstance(name, Dated)]:
        notes.append(
            Doubt(f"Branch names that are dates, perhaps by a slip of Excel: {listed(dated)}.")
        )
    return list(seen)
