"""Demand from a table with a row per branch and size."""

from collections.abc import Sequence

import numpy as np

from ...demand.sizes import fold, identity, parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...phrases import Doubt, listed, quoted
from ..cells.dated_sizes import looks_dated, restore_size
from ..cells.numbers import read_figures, refuse_figure, unusable
from ..cells.words import is_total, mentions_total
from ..grid import Sheet
from ..options import Reading, Role
from ..roles.header import sales_hint
from ..roles.layout import Layout
from ..roles.size_columns import too_many_sizes
from .body import body_rows, check_branch_count, describe_rows
from .totals import Figures, Sums, branch_rows
from .wide import Table, check_name, choice_of_rows


def read_long(sheet: Sheet, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    rows = body_rows(sheet, layout, reading, notes)
    key, [size_column], [pieces] = layout.key, *map(layout.columns, (Role.SIZE, Role.QUANTITY))
    figures = read_figures(sheet, rows, [pieces], reading.decimal, notes)
    kept = _without_totals(sheet, rows, key, size_column, figures, notes)
    rows, quantities = [rows[place] for place in kept], figures[kept, 0]
    if not rows:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    names = _filled_down(sheet, rows, key, "branch name", notes)
    labels = _filled_down(sheet, rows, size_column, "size", notes)
    sizes, size_places = _sizes(sheet, rows, size_column, labels, notes)
    branches = {name: place for place, name in enumerate(dict.fromkeys(names))}
    down = np.array([branches[name] for name in names])
    across = np.array([size_places[label] for label in labels])

    def describe(place: int) -> str:
        return f"branch {quoted(names[place])} in size {quoted(labels[place])}"

    for place in np.flatnonzero(unusable(quantities))[:1].tolist():
        what = f"the demand of {describe(place)}"
        raise refuse_figure(sheet, rows[place], pieces, quantities[place], what)
    slots = down * len(sizes) + across
    firsts = np.unique(slots, return_index=True)[1]
    if len(firsts) < len(rows):
        again = int(np.setdiff1d(np.arange(len(rows)), firsts)[0])
        first = rows[int(np.argmax(slots == slots[again]))]
        raise sheet.refusal(
            f"{describe(again)} is listed twice, here and in {sheet.row_name(first)}."
            f"{sales_hint(sheet)} "
            f"Add the two up in one row{choice_of_rows(sheet, layout, first, rows[again])}.",
            rows[again],
            key,
        )
    values = np.zeros((len(branches), len(sizes)))
    values[down, across] = quantities
    first_rows = [rows[place] for place in np.unique(down, return_index=True)[1]]
    listed_names = list(branches)
    kept = branch_rows(sheet, first_rows, key, listed_names, values, notes)
    check_branch_count(sheet, len(kept))
    if not kept:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    note_near_names(listed_names, notes)
    if missing := values.size - sum(bool(sheet.rows[row][pieces]) for row in rows):
        notes.append(f"Sizes that a branch has no figure for were read as no demand ({missing:,}).")
    return [listed_names[place] for place in kept], sizes, values[kept]


def _without_totals(
    sheet: Sheet, rows: list[int], key: int, size_column: int, figures: Figures, notes: list[str]
) -> list[int]:
    """The places of the rows that are no sum over sizes. Sums over branches go later."""
    sums = Sums(np.nan_to_num(figures, posinf=0, neginf=0))
    summing = {label for label in {sheet.rows[row][size_column] for row in rows} if is_total(label)}
    totals, nameless = [], []
    for place, row in enumerate(rows):
        cells = sheet.rows[row]
        if cells[key] and cells[size_column] and cells[size_column] not in summing:
            continue
        # "Total Sports" with its size missing is a fault, so all but a bare "Total" must add up.
        if any(map(is_total, cells)):
            totals.append(place)
            sums.leave_out(place)
        elif any(map(mentions_total, cells)) or not (cells[key] or cells[size_column]):
            nameless.append(place)
            sums.leave_out(place)
    totals += [place for place in nameless if sums.run_adding_to(place, figures[place])]
    if totals:
        notes.append(f"Skipped as totals: {describe_rows(sheet, sorted(rows[i] for i in totals))}.")
    last = len(rows) - 1
    grand = last in totals and not sheet.rows[rows[last]][size_column]
    if grand and not sums.run_adding_to(last, figures[last]):
        notes.append(
            Doubt(
                f"The total in {sheet.row_name(rows[last])} is not the sum of the rows above. "
                "Check that none is missing: the rows were read, not the total."
            )
        )
    return sorted(set(range(len(rows))).difference(totals))


def _filled_down(
    sheet: Sheet, rows: Sequence[int], column: int, what: str, notes: list[str]
) -> list[str]:
    """A column's labels. A pivot table shows each only in the first of its rows."""
    labels = [sheet.shown(row, column) for row in rows]
    given = [label for label in labels if label]
    if labels[0] and len(set(given)) == len(given) <= 0.7 * len(labels):
        notes.append(f"Each {what} stands only in its first row, and was carried down.")
        for place, label in enumerate(labels):
            labels[place] = label or labels[place - 1]
    for label, row in reversed(dict(zip(reversed(labels), reversed(rows), strict=True)).items()):
        check_name(sheet, row, column, label, what)
    return labels


def _sizes(
    sheet: Sheet, rows: Sequence[int], column: int, labels: list[str], notes: list[str]
) -> tuple[list[str], dict[str, int]]:
    """The sizes in wearing order, and the place among them of each label."""
    spellings = list(dict.fromkeys(labels))
    if len(spellings) > 4 * MOST_SIZES:
        raise too_many_sizes(sheet, len(spellings), rows[0], column)
    named: dict[object, str] = {}
    size_of = {}
    for label in spellings:
        size = label
        if looks_dated(label):
            size = restore_size(sheet, rows[labels.index(label)], column, spellings, notes)
        size_of[label] = named.setdefault(identity(size), size)
        if size_of[label] != size:
            notes.append(f"Size {quoted(size)} was read as {quoted(size_of[label])}.")
    sizes = wearing_order(list(named.values()))
    if len(sizes) > MOST_SIZES:
        raise too_many_sizes(sheet, len(sizes), rows[0], column)
    if unknown := [quoted(size) for size in sizes if not parse_size(size)]:
        notes.append(
            Doubt(f"No known size, so listed last in the file's order: {listed(unknown)}.")
        )
    return sizes, {label: sizes.index(size) for label, size in size_of.items()}


def note_near_names(names: Sequence[str], notes: list[str]) -> None:
    """Point out 0007 beside 7, or Köln beside KOLN: one branch may have been split in two."""
    seen: dict[str, str] = {}
    pairs = [
        f"{quoted(first)} and {quoted(name)}"
        for name in names
        if (first := seen.setdefault(fold(name).lstrip("0"), name)) != name
    ]
    if pairs:
        notes.append(Doubt(f"Read as different branches, though named alike: {listed(pairs)}."))
