"""Demand from a table with a row per branch, or with a row per size."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...demand.account import Reason
from ...demand.table import ONE_SIZE
from ...demand.variants import size_of
from ...phrases import Doubt, listed, phrase, quoted
from ..cells.colours import may_be_colour
from ..cells.numbers import is_none, read_figures, refuse_figure, unusable
from ..cells.words import is_total, mentions_total
from ..grid import Dated, Sheet
from ..options import Choice, Reading, Role, Shape
from ..refusal import TableError
from ..roles.coded_sizes import split_code
from ..roles.columns import profile_columns
from ..roles.layout import Layout
from ..roles.size_columns import wide_layout
from .body import COLOUR_REMEDY, body_rows, check_branch_count, names_in, packs_in, set_aside
from .colours import Group, Table, colour_of, row_groups, row_variants
from .groups import branches_by_group, joined_groups
from .names import branch_spellings, check_name
from .tally import Tally
from .totals import agree, rounding_unit


def read_wide(sheet: Sheet, layout: Layout, tally: Tally) -> Table:
    rows, notes, holds = body_rows(sheet, layout, tally), tally.notes, tally.reading.holds
    key, columns = layout.key, layout.columns(Role.QUANTITY)
    one_size = layout.shape is Shape.ONE_SIZE
    sizes = [ONE_SIZE if one_size else layout.headings[column] for column in columns]
    totals = layout.columns(Role.TOTAL)
    both = read_figures(sheet, rows, columns + totals, tally.reading.decimal, notes)
    both[:, : len(columns)] *= packs_in(sheet, layout, rows, tally)
    labels = [_label(sheet.rows[row], key, columns[0]) for row in rows]
    groups = row_groups(sheet, layout, rows, tally)
    kept, sums = branches_by_group(
        sheet, layout, rows, labels, groups, both[:, : len(columns)], tally
    )
    set_aside(sheet, layout, [rows[i] for i in sums], Reason.TOTALS, tally)
    # A template's spare rows have no name, and formulas that give zero.
    names = names_in(sheet, layout, rows, key, "branch name", tally)
    spare = {i for i in kept if not names[i] and not both[i].any()}
    if spare:
        tally.add(Reason.NO_QUANTITY, len(spare), 0)
        unnamed = [sheet.row_name(rows[i]) for i in sorted(spare)]
        notes.append(f"Skipped, having neither name nor {holds}: {listed(unnamed)}.")
    kept = [i for i in kept if i not in spare]
    names, groups = [names[i] for i in kept], [groups[i] for i in kept]
    if layout.dividing:
        names = list(map(branch_spellings(list(dict.fromkeys(names)), tally).__getitem__, names))
    check_branch_count(sheet, len(set(names)))
    rows, both = [rows[i] for i in kept], both[kept]
    figures = both[:, : len(columns)]
    _check_names(sheet, layout, rows, names, groups, notes)
    for place, size in np.argwhere(unusable(figures))[:1]:
        what = f"the {holds} of branch {quoted(names[place])} in size {quoted(sizes[size])}"
        raise refuse_figure(sheet, rows[place], columns[size], figures[place, size], what)
    for column, shown in zip(totals, both[:, len(columns) :].T, strict=True):
        unit = rounding_unit(figures)
        wrong = min(
            (
                ~agree(shown, figures[:, part].sum(axis=1), len(sizes), unit)
                for part in _parts(sizes)
            ),
            key=lambda apart: int(apart.sum()),
        )
        heading = layout.headings[column]
        note = f"Skipped as a total: {quoted(heading) if heading else sheet.column_name(column)}."
        if (len(totals) == 1 or colour_of(sizes[0])) and wrong.any():
            cells = listed([sheet.address(rows[i], column) for i in np.flatnonzero(wrong)], 3)
            note = Doubt(
                phrase(
                    "{} It is not the sum of the sizes in {}: check that no size is missing.",
                    note,
                    cells,
                )
            )
        notes.append(note)
    zeros = np.argwhere(figures == 0).tolist()
    if blanks := sum(is_none(sheet.rows[rows[i]][columns[j]]) for i, j in zeros):
        notes.append(phrase("Blank or dashed cells were read as no {} ({:,}).", holds, blanks))
    tally.used = len(names)
    return joined_groups(sheet, layout, rows, groups, (names, sizes, figures), tally)


def _parts(sizes: Sequence[str]) -> list[list[bool]]:
    """Return the sets of columns that a total may add up: all, one colour's, or one size's."""
    ways = (colour_of, size_of) if colour_of(sizes[0]) else ()
    parts = [[of(size) == one for size in sizes] for of in ways for one in set(map(of, sizes))]
    return [[True] * len(sizes), *sorted(parts)]


def read_turned(sheet: Sheet, layout: Layout, tally: Tally) -> Table:
    rows = body_rows(sheet, layout, tally)
    read = [layout.key, *layout.columns(Role.QUANTITY)]
    turned = sheet.turn([layout.header, *rows], read)
    named = zip(read, turned.rows, strict=True)
    lines = [[layout.headings[at], *cells[1:]] for at, cells in named]
    if layout.dividing or layout.mixed_sizes or tally.reading.coded:
        sizes = names_in(sheet, layout, rows, layout.key, "size", tally)
        if tally.reading.coded:  # the code of a total stays as it is
            sizes = [split_code(code, tally.reading)[1] or code for code in sizes]
        lines[0][1:] = row_variants(sheet, layout, rows, sizes, tally)
    turned = replace(turned, rows=lines)
    columns = profile_columns(turned, 0, turned.rows[0], Reading())
    columns[0].given = Role.BRANCH
    inner = wide_layout(turned, 0, columns, columns[0])
    of_columns = Tally(replace(tally.reading, where=()), inner.notes)
    table = read_wide(turned, inner, of_columns)
    tally.take_over(of_columns)
    totals = [rows[at - 1] for at in inner.columns(Role.TOTAL)]
    unread = (Role.IGNORE, Role.PRODUCT, Role.DATE)
    remarks = [rows[at - 1] for at, role in enumerate(inner.roles) if role in unread]
    set_aside(sheet, layout, totals, Reason.TOTALS, tally)
    set_aside(sheet, layout, remarks, Reason.REMARKS, tally)
    tally.used = len(table[1])
    return table


def _label(cells: Sequence[str], key: int, first_size: int) -> str:
    """Return a row's name, or the "Total" that stands in the column of the regions instead."""
    name = cells[key]
    if first_size > 1 and not mentions_total(name):
        for cell in cells[:first_size]:
            if not name and mentions_total(cell):
                return cell
            if is_total(cell):
                return f"{name} {cell}"
    return name


def listed_twice(
    sheet: Sheet, layout: Layout, what: str, first: int, second: int, remedy: str
) -> TableError:
    """Return the refusal of a repeated row, or a question if a column tells the two apart."""
    long = layout.shape is Shape.LONG
    where = sheet.row_name(first) if long else sheet.address(first, layout.key)
    twice = f"{what} is listed twice, here and in {where}."
    if Role.DATE in layout.roles:
        twice += ' If these are past sales, use "lotsmith estimate" or Estimate from sales.'
    if not layout.dividing and sheet.width - 1 in (r.count("") for r in sheet.rows[first:second]):
        remedy = f"{remedy}. Are the blocks of rows colours? {COLOUR_REMEDY}"
    for role in () if sheet.turned else (Role.KIND, Role.PRODUCT, Role.DATE, Role.IGNORE):
        for column in layout.columns(role):
            heading = layout.headings[column]
            if heading and sheet.shown(first, column) != sheet.shown(second, column):
                rows = range(layout.header + 1, len(sheet.rows))
                values = dict.fromkeys(filter(None, (sheet.shown(row, column) for row in rows)))
                choices = [
                    Choice(
                        f"the rows with {quoted(value)} under {quoted(heading)} are meant",
                        {"where": [(heading, value)]},
                    )
                    for value in list(values)[:4]
                ]
                if (
                    role is Role.IGNORE
                    and Role.COLOUR not in layout.roles
                    and may_be_colour(heading)
                ):
                    label = f"{quoted(heading)} holds the colours of one article"
                    choices.append(Choice(label, {"column": [(Role.COLOUR, heading)]}))
                return sheet.question(
                    f"{twice} {remedy}, or choose some of the rows.", choices, second, layout.key
                )
    return sheet.refusal(f"{twice} {remedy}.", second, layout.key)


def _check_names(
    sheet: Sheet,
    layout: Layout,
    rows: Sequence[int],
    names: Sequence[str],
    groups: Sequence[Group],
    notes: list[str],
) -> None:
    key = layout.key
    seen: dict[tuple[str, Group], int] = {}
    for row, name, group in zip(rows, names, groups, strict=True):
        check_name(sheet, row, key, name, "branch name")
        first = seen.setdefault((name, group), row)
        if first != row:
            remedy = "Merge the two or rename one"
            what = " in ".join(map(quoted, filter(None, (name, *group))))
            raise listed_twice(sheet, layout, f"branch {what}", first, row, remedy)
    if not seen:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    if dated := [
        sheet.address(row, key) for (name, _), row in seen.items() if isinstance(name, Dated)
    ]:
        notes.append(
            Doubt(f"Branch names that are dates, perhaps by a slip of Excel: {listed(dated)}.")
        )
