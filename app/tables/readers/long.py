"""Demand from a table with a row per branch and size."""

from collections.abc import Sequence

import numpy as np

from ...demand.account import Reason
from ...demand.sizes import parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...demand.variants import size_of
from ...phrases import Doubt, listed, phrase, quoted
from ..cells.dated_sizes import looks_dated, restore_size
from ..cells.numbers import is_none, read_figures, refuse_figure, unusable
from ..cells.words import ends_in_total, is_placeholder, is_total, mentions_total
from ..grid import Sheet
from ..options import Reading, Role
from ..roles.coded_sizes import no_size_in, split_code
from ..roles.layout import Layout
from ..roles.size_columns import too_many_sizes
from .body import body_rows, check_branch_count, describe_rows, names_in, packs_in, set_aside
from .colours import DIVIDING_NAMES, Table, by_colour, colour_of, in_colour, row_variants
from .names import branch_spellings, check_name, size_spellings
from .tally import Tally
from .totals import Figures, Sums, branch_rows, wrong_total
from .wide import listed_twice


def read_long(sheet: Sheet, layout: Layout, tally: Tally) -> Table:
    rows, notes, holds = body_rows(sheet, layout, tally), tally.notes, tally.reading.holds
    key, size_column, pieces = layout.key, layout.size, layout.columns(Role.QUANTITY)
    figures = read_figures(sheet, rows, pieces, tally.reading.decimal, notes)
    figures = figures * packs_in(sheet, layout, rows, tally)
    kept = _without_totals(sheet, layout, rows, figures, tally)
    cells = {place: sheet.rows[rows[place]][size_column] for place in kept}
    empty = {cell for cell in set(cells.values()) if cell and is_placeholder(cell, of_size=True)}
    sizeless = {place for place, cell in cells.items() if cell in empty}
    if sizeless and tally.applies(Reason.NO_SIZE):
        aside = sorted(rows[place] for place in sizeless)
        set_aside(sheet, layout, aside, Reason.NO_SIZE, tally)
        notes.append(Doubt(f"Skipped, having no size: {describe_rows(sheet, aside)}."))
        kept = [place for place in kept if place not in sizeless]
    rows, quantities = [rows[place] for place in kept], figures[kept].T.ravel()
    if not rows:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    names = _labels(sheet, layout, rows, key, "branch name", tally)
    names = list(map(branch_spellings(names, tally).__getitem__, names))
    labels = _labels(sheet, layout, rows, size_column, "size", tally)
    if tally.reading.coded:
        labels = _split(sheet, rows, size_column, labels, tally.reading)
    for column in layout.dividing:
        _labels(sheet, layout, rows, column, DIVIDING_NAMES[layout.roles[column]], tally)
    labels = row_variants(sheet, layout, rows, labels, tally)
    count = len(rows)
    if pieces[1:]:  # each is a colour, and is read as if it had the rows to itself
        labels = [in_colour(layout.headings[at], size) for at in pieces for size in labels]
        rows, names = rows * len(pieces), names * len(pieces)
    cells_read = [sheet.rows[row][at] for at in pieces for row in rows[:count]]
    sizes, size_places = _columns(sheet, rows, size_column, labels, tally)
    branches = {name: place for place, name in enumerate(dict.fromkeys(names))}
    down = np.array([branches[name] for name in names])
    across = np.array([size_places[label] for label in labels])

    def describe(place: int) -> str:
        return f"branch {quoted(names[place])} in size {quoted(labels[place])}"

    for place in np.flatnonzero(unusable(quantities))[:1].tolist():
        what = phrase("the {} of {}", holds, describe(place))
        raise refuse_figure(sheet, rows[place], pieces[place // count], quantities[place], what)
    slots = down * len(sizes) + across
    firsts = np.unique(slots, return_index=True)[1]
    if len(firsts) < len(rows):
        again = int(np.setdiff1d(np.arange(len(rows)), firsts)[0])
        first = rows[int(np.argmax(slots == slots[again]))]
        remedy = "Add the two up in one row"
        raise listed_twice(sheet, layout, describe(again), first, rows[again], remedy)
    values = np.zeros((len(branches), len(sizes)))
    values[down, across] = quantities
    first_rows = [rows[place] for place in np.unique(down, return_index=True)[1]]
    listed_names = list(branches)
    kept, sums = branch_rows(sheet, first_rows, key, listed_names, values, tally)
    summing = {rows[place] for place in np.flatnonzero(np.isin(down, sums))}
    set_aside(sheet, layout, summing, Reason.TOTALS, tally)
    tally.used = count - len(summing)
    check_branch_count(sheet, len(kept))
    if not kept:
        raise sheet.refusal("the table has totals only. Add the branches.", layout.header, key)
    if pieces[1:] and (there := sorted(set(across[[not is_none(c) for c in cells_read]]))):
        sizes, values = [sizes[at] for at in there], values[:, there]
    if (missing := values.size - sum(map(bool, cells_read))) > 0:
        notes.append(
            phrase(
                "Sizes that a branch has no figure for were read as no {} ({:,}).", holds, missing
            )
        )
    return [listed_names[place] for place in kept], sizes, values[kept]


def _without_totals(
    sheet: Sheet, layout: Layout, rows: list[int], figures: Figures, tally: Tally
) -> list[int]:
    """Return the places of the rows that are no sum over sizes. Sums over branches go later."""
    key, size_column, notes = layout.key, layout.size, tally.notes
    sums = Sums(np.nan_to_num(figures, posinf=0, neginf=0))
    is_sum = mentions_total if layout.mixed_sizes else is_total
    summing = set(filter(is_sum, {sheet.rows[row][size_column] for row in rows}))
    dividing = layout.dividing
    parts = {sheet.rows[row][column] for row in rows for column in dividing}
    unusual = {label for label in parts if not label or mentions_total(label)}
    totals, nameless = [], []
    for place, row in enumerate(rows):
        cells = sheet.rows[row]
        named = cells[key] and cells[size_column] and cells[size_column] not in summing
        if named and not (unusual and any(cells[column] in unusual for column in dividing)):
            continue
        # "Total Sports" with its size missing is a fault, so all but a bare "Total" must add up.
        if any(map(is_total, cells)) or any(ends_in_total(cells[column]) for column in dividing):
            totals.append(place)
            sums.leave_out(place)
        elif any(map(mentions_total, cells)) or not any(
            cells[at] for at in (key, size_column, *dividing)
        ):
            nameless.append(place)
            sums.leave_out(place)
    totals += [place for place in nameless if sums.run_adding_to(place, figures[place])]
    if not totals or not tally.applies(Reason.TOTALS):
        return list(range(len(rows)))
    set_aside(sheet, layout, [rows[place] for place in totals], Reason.TOTALS, tally)
    notes.append(f"Skipped as totals: {describe_rows(sheet, sorted(rows[i] for i in totals))}.")
    last = len(rows) - 1
    grand = last in totals and not sheet.rows[rows[last]][size_column]
    grand = grand and all(is_total(sheet.rows[rows[last]][at] or "Total") for at in dividing)
    if grand and not sums.run_adding_to(last, figures[last]):
        notes.append(wrong_total(sheet.row_name(rows[last]), "rows above"))
    return sorted(set(range(len(rows))).difference(totals))


def _labels(
    sheet: Sheet, layout: Layout, rows: Sequence[int], column: int, what: str, tally: Tally
) -> list[str]:
    labels = names_in(sheet, layout, rows, column, what, tally)
    for label, row in reversed(dict(zip(reversed(labels), reversed(rows), strict=True)).items()):
        check_name(sheet, row, column, label, what)
    return labels


def _split(
    sheet: Sheet, rows: Sequence[int], column: int, codes: list[str], reading: Reading
) -> list[str]:
    sizes = [split_code(code, reading)[1] for code in codes]
    if "" in sizes:
        place = sizes.index("")
        raise sheet.refusal(no_size_in(codes[place], reading), rows[place], column)
    return sizes


def _columns(
    sheet: Sheet, rows: Sequence[int], column: int, labels: list[str], tally: Tally
) -> tuple[list[str], dict[str, int]]:
    """Return the sizes that each colour has, and the place among them of each label."""
    sizes, places = _sizes(sheet, rows, column, list(map(size_of, labels)), tally)
    spellings = dict.fromkeys(labels)
    colours = branch_spellings(map(colour_of, spellings), tally, "Colour")
    if len(colours) > 1 and "" in colours:
        at = list(map(colour_of, labels)).index("")
        problem = f"size {quoted(labels[at])} has no colour, as the others have. Add it."
        raise sheet.refusal(problem, rows[at], column)
    own = {s: in_colour(colours[colour_of(s)], sizes[places[size_of(s)]]) for s in spellings}
    columns = by_colour(sheet, own.values(), sizes)
    return columns, {label: columns.index(found) for label, found in own.items()}


def _sizes(
    sheet: Sheet, rows: Sequence[int], column: int, labels: list[str], tally: Tally
) -> tuple[list[str], dict[str, int]]:
    """Return the sizes in wearing order, and the place among them of each label."""
    spellings = list(dict.fromkeys(labels))
    if len(spellings) > 4 * MOST_SIZES:
        raise too_many_sizes(sheet, len(spellings), rows[0], column)
    notes = tally.notes
    restored = {
        label: restore_size(sheet, rows[labels.index(label)], column, spellings, notes)
        if looks_dated(label)
        else label
        for label in spellings
    }
    spelled = size_spellings(list(restored.values()), tally)
    size_of = {label: spelled[size] for label, size in restored.items()}
    sizes = wearing_order(list(dict.fromkeys(size_of.values())))
    if len(sizes) > MOST_SIZES:
        raise too_many_sizes(sheet, len(sizes), rows[0], column)
    if unknown := [quoted(size) for size in sizes if not parse_size(size)]:
        notes.append(
            Doubt(f"No known size, so listed last in the file's order: {listed(unknown)}.")
        )
    return sizes, {label: sizes.index(size) for label, size in size_of.items()}
