"""The columns of a table whose rows, headings or sheets have colours."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...demand.sizes import identity, wearing_order
from ...demand.table import MOST_SIZES
from ...demand.variants import MOST_COLUMNS, Variant, size_of, sizes_in
from ..cells.colours import heads_colours, is_colour, variants_among
from ..cells.halves import joined_size
from ..cells.words import is_placeholder, mentions_total
from ..grid import Sheet
from ..options import Role
from ..roles.layout import Layout
from ..roles.size_columns import too_many_columns, too_many_sizes
from .body import names_in
from .names import branch_spellings
from .tally import Tally
from .totals import Figures

Table = tuple[Sequence[str], Sequence[str], Figures]
"""Branches, sizes, and the pieces of each branch in each size."""
Group = tuple[str, str]
"""A colour, and a length or cup. Either is blank in a table that has none."""
DIVIDING_NAMES = {Role.COLOUR: "colour", Role.SECOND_SIZE: "length or cup"}


def colour_of(column: str) -> str:
    return column.colour if isinstance(column, Variant) else ""


def in_colour(colour: str, size: str) -> str:
    return Variant(colour, size) if colour else size


def row_groups(sheet: Sheet, layout: Layout, rows: Sequence[int], tally: Tally) -> list[Group]:
    """Return each row's colour in one spelling, with its length or cup."""
    colours, halves = (
        [""] * len(rows) if at is None else names_in(sheet, layout, rows, at, what, tally)
        for at, what in ((layout.column(role), what) for role, what in DIVIDING_NAMES.items())
    )
    spelled = branch_spellings(colours, tally, "Colour")
    return [(spelled[colour], half) for colour, half in zip(colours, halves, strict=True)]


def row_variants(
    sheet: Sheet, layout: Layout, rows: Sequence[int], sizes: Sequence[str], tally: Tally
) -> list[str]:
    """Return the `sizes` of these rows, joined with any other halves and colours they have."""
    split = variants_among(dict.fromkeys(sizes)) if layout.mixed_sizes else {}
    groups = row_groups(sheet, layout, rows, tally)
    if not (split or any(map(any, groups))):
        return list(sizes)
    labels: dict[tuple[Group, str], str] = {}
    keys = list(zip(groups, sizes, strict=True))
    for group, cell in dict.fromkeys(keys):
        (colour, half), label = group, split.get(cell, cell)
        size = size_of(label)
        if half:
            size = half if mentions_total(half) else joined_size(size, half)
        labels[group, cell] = in_colour(colour or colour_of(label), size) if size else colour
    return [labels[key] for key in keys]


def by_colour(sheet: Sheet, columns: Iterable[str], sizes: Sequence[str] = ()) -> list[str]:
    """Return each column once, by colour and then in the order of `sizes`. Refuse too many."""
    found = list(dict.fromkeys(columns))
    colours = {colour: at for at, colour in enumerate(dict.fromkeys(map(colour_of, found)))}
    if (count := len(set(map(size_of, found)))) > MOST_SIZES:
        raise too_many_sizes(sheet, count)
    if len(found) > MOST_COLUMNS:
        raise too_many_columns(sheet, len(found))
    places = {size: at for at, size in enumerate(sizes)}
    return sorted(found, key=lambda c: (colours[colour_of(c)], places.get(size_of(c), 0)))


def side_by_side(
    sheet: Sheet, tables: Sequence[Table], branches: Iterable[str] = (), *, sort: bool = False
) -> Table:
    """Join tables of different columns. A branch that one of them lacks has nothing there.

    The branches begin in the order given. With `sort`, the sizes are put in wearing order.
    """
    every = (name for names, _, _ in tables for name in names)
    down = {name: at for at, name in enumerate(dict.fromkeys([*branches, *every]))}
    spellings: dict[object, str] = {}
    labels = [
        [
            in_colour(colour_of(c), spellings.setdefault(identity(size_of(c)), size_of(c)))
            for c in own
        ]
        for _, own, _ in tables
    ]
    found = [label for own in labels for label in own]
    columns = by_colour(sheet, found, wearing_order(sizes_in(found)) if sort else ())
    values = np.zeros((len(down), len(columns)))
    for (names, _, figures), own in zip(tables, labels, strict=True):
        cells = np.ix_([down[name] for name in names], list(map(columns.index, own)))
        np.add.at(values, cells, figures)
    return list(down), columns, values


def in_only_colour(sheet: Sheet, layout: Layout, columns: Sequence[str]) -> Sequence[str]:
    """Give a stock's sizes its one colour, wherever that is named. The demand may have several."""
    if colour_of(columns[0]):
        return columns
    headed = [at for at, heading in enumerate(layout.headings) if heads_colours(heading)]
    body = [row for row in sheet.rows[layout.header + 1 :] if not any(map(mentions_total, row))]
    above = [sheet.name, *(cell for row in sheet.rows[: layout.header] for cell in row)]
    names = [row[at] for row in body for at in headed if row[at]] or list(filter(is_colour, above))
    if len(set(map(str.casefold, names))) != 1 or is_placeholder(names[0]):
        return columns
    return [Variant(names[0], size) for size in columns]


def plain_if_one(columns: Sequence[str]) -> Sequence[str]:
    """Return the bare sizes of columns that all have one colour, and else the columns."""
    return columns if len(set(map(colour_of, columns))) > 1 else list(map(size_of, columns))
