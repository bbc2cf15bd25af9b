"""Wide tables in which a branch has a row for each colour, or for each length or cup."""

from collections.abc import Sequence

import numpy as np

from ...demand.account import Reason
from ...demand.variants import size_of
from ...phrases import listed
from ..cells.halves import are_waists, joined_size
from ..cells.numbers import is_none
from ..cells.words import ends_in_total, is_statistic, is_total, says
from ..grid import Sheet
from ..options import Role
from ..roles.layout import Layout
from .body import describe_rows
from .colours import DIVIDING_NAMES, Group, Table, colour_of, in_colour, side_by_side
from .names import branch_spellings, check_name
from .tally import Tally
from .totals import Figures, Sums, branch_rows, wrong_total


def branches_by_group(
    sheet: Sheet,
    layout: Layout,
    rows: Sequence[int],
    labels: Sequence[str],
    groups: Sequence[Group],
    figures: Figures,
    tally: Tally,
) -> tuple[list[int], list[int]]:
    """Return the places of branches and of totals, which add up one group's rows or several's."""
    if not layout.dividing:
        return branch_rows(sheet, rows, layout.key, labels, figures, tally)
    across = [i for i, row in enumerate(rows) if _spans_groups(sheet, layout, row, labels[i])]
    if across and not tally.applies(Reason.TOTALS):
        across = []
    kept: list[int] = []
    sums = list(across)
    for own in _places(groups, set(across)).values():
        names = [labels[i] or sheet.shown(rows[i], layout.key) for i in own]
        found = branch_rows(sheet, [rows[i] for i in own], layout.key, names, figures[own], tally)
        kept += [own[place] for place in found[0]]
        sums += [own[place] for place in found[1]]
    if across:
        tally.notes.append(f"Skipped as totals: {describe_rows(sheet, [rows[i] for i in across])}.")
        _check_sums(sheet, rows, labels, across, sums, figures, tally)
    return sorted(kept), sorted(sums)


def _spans_groups(sheet: Sheet, layout: Layout, row: int, label: str) -> bool:
    """Tell whether a row adds up groups, as "Navy Total" or "0007 Total" without a colour does."""
    cells = [sheet.shown(row, column) for column in layout.dividing]
    if any(is_total(cell) or ends_in_total(cell) for cell in cells):
        return True
    summing = is_total(label) or ends_in_total(label) or is_statistic(label)
    return summing and not all(sheet.rows[row][column] for column in layout.dividing)


def _check_sums(
    sheet: Sheet,
    rows: Sequence[int],
    labels: Sequence[str],
    across: Sequence[int],
    every: Sequence[int],
    figures: Figures,
    tally: Tally,
) -> None:
    sums = Sums(np.nan_to_num(figures, posinf=0, neginf=0))
    for place in every:
        sums.leave_out(place)
    checked = [i for i in across if not is_statistic(labels[i]) and figures[i].any()]
    if wrong := [sheet.row_name(rows[i]) for i in checked if not sums.run_adding_to(i, figures[i])]:
        tally.notes.append(wrong_total(listed(wrong, 3), "rows beside it"))


def _places(groups: Sequence[Group], without: set[int]) -> dict[Group, list[int]]:
    places: dict[Group, list[int]] = {}
    for place, group in enumerate(groups):
        if place not in without:
            places.setdefault(group, []).append(place)
    return places


def _whole_size(heading: str, half: str, layout: Layout) -> str:
    """Return the size of a cell, of which either half may run down the side."""
    if (column := layout.column(Role.SECOND_SIZE)) is None:
        return heading
    first = says(layout.headings[column], "first_size") and are_waists([half])
    return joined_size(half, heading) if first else joined_size(heading, half)


def joined_groups(
    sheet: Sheet,
    layout: Layout,
    rows: Sequence[int],
    groups: Sequence[Group],
    table: Table,
    tally: Tally,
) -> Table:
    """Return the table with one row for each branch. A group lacks sizes that it leaves blank."""
    names, sizes, figures = table
    if not layout.dividing and not colour_of(sizes[0]):
        return table
    columns, places, tables = layout.columns(Role.QUANTITY), _places(groups, set()), []
    colours = branch_spellings(map(colour_of, sizes), tally, "Colour")
    for (colour, half), own in places.items():
        for column in layout.dividing:
            name = colour if layout.roles[column] is Role.COLOUR else half
            check_name(sheet, rows[own[0]], column, name, DIVIDING_NAMES[layout.roles[column]])
        every = list(range(len(columns)))
        there = [
            at for at in every if not all(is_none(sheet.rows[rows[i]][columns[at]]) for i in own)
        ]
        there = there if there and len(places) > 1 else every
        labels = [
            in_colour(
                colours[colour_of(size)] or colour,
                _whole_size(size_of(size), half, layout),
            )
            for size in (sizes[at] for at in there)
        ]
        tables.append(([names[i] for i in own], labels, figures[np.ix_(own, there)]))
    return side_by_side(sheet, tables, names, sort=Role.SECOND_SIZE in layout.roles)
