"""Reading a demand table from a user's file."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...demand.sizes import fold
from ...demand.table import MOST_BRANCHES, Demand
from ...demand.variants import as_columns
from ...phrases import Doubt, listed, quoted
from ..cells.colours import is_colour
from ..cells.words import is_stock
from ..formats import Source, Tab, open_tabs
from ..grid import Sheet
from ..options import Choice, Pairs, Reading, Role, Shape, reading_from_flags
from ..refusal import NoTableError, Question, TableError
from ..roles.finding import find_layout
from ..roles.layout import Layout
from .body import check_branch_count
from .colour_sheets import Found, LaidOut, as_colours, evident_colours, joined_sheets, named_colours
from .colours import in_only_colour, plain_if_one
from .long import read_long
from .tally import Tally
from .warehouses import warehouses_beside
from .wide import read_turned, read_wide

_READERS = {
    Shape.WIDE: read_wide,
    Shape.ONE_SIZE: read_wide,
    Shape.TURNED: read_turned,
    Shape.LONG: read_long,
}
FIRST_ROWS = MOST_BRANCHES * 6 // 5
_DEMAND = ("demand", "bedarf", "nachfrage", "demande", "demanda", "domanda", "vraag")


def read_demand(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    column: Pairs | None = None,
    where: Pairs | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    layout: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    size_suffix: int | None = None,
    size_after: str | None = None,
    overrule: str | Iterable[str] | None = None,
    means: Pairs | None = None,
) -> Demand:
    """Read branch × size demand from a workbook or any other file of tables, as it is.

    The keywords overrule what is otherwise found from the file:

    - `sheet`: the worksheet's name.
    - `column`: headings by role, as `{"branch": "Store", "ignore": ["Area", "Staff"]}`.
      `"colour"` may also name a colour in the header, or the sheets that are colours.
    - `where`: the rows to keep, as `{"Article": "4711"}`.
    - `encoding`: of a text file, as `"cp1250"`.
    - `decimal`: the decimal mark of numbers written as text, `"."` or `","`.
    - `header_row`: the number of the header's last row.
    - `layout`: `"wide"`, `"turned"`, `"long"` or `"one-size"`.
    - `overrule`: the reasons for which nothing is to be set aside or merged, as `"totals"`.
    - `means`: what a mark in the headings stands for, as `{"Vta": "sale", "Stk": "neither"}`.
    - `size_suffix`, `size_after`: where the size stands in the product code of a long table.
    - `day_first`, `month_first`: as for sales. Demand has no dates to read, so they change nothing.

    Each repair and skipped row is in the result's `notes`. Raises InputError, naming the cell and
    the remedy, if the file is faulty or can be read in two ways.
    """
    reading = reading_from_flags(
        sheet, column, where, encoding, decimal, header_row, layout, day_first, month_first,
        size_suffix, size_after, overrule, means,
    )  # fmt: skip
    return read_file(Path(path), reading)


def read_file(source: Source, reading: Reading) -> Demand:
    """Read demand as `read_demand` does, with the user's choices as one value."""
    notes: list[str] = []
    tables = choose_sheets(open_tabs(source, reading), reading, source.name, notes)
    demand = read_tables(tables, reading, notes)
    return demand.made_from([source]) if isinstance(source, Path) else demand


def read_tables(tables: Sequence[LaidOut], reading: Reading, notes: list[str]) -> Demand:
    """Return the demand in what `choose_sheets` gave."""
    if len(tables) == 1:
        return read_table(*tables[0], reading, notes)
    parts = [(sheet, read_table(sheet, layout, reading)) for sheet, layout in tables]
    served = dict(pair for _, part in parts for pair in part.warehouses)
    joined = joined_sheets(parts, reading, notes)
    whole = served.keys() >= set(joined.branches)
    return replace(joined, warehouses=tuple(served.items())) if whole else joined


def read_table(sheet: Sheet, layout: Layout, reading: Reading, notes: Sequence[str] = ()) -> Demand:
    """Return the demand that a sheet holds by this layout."""
    if layout.shape is Shape.PERIODS:
        problem = (
            "the table has a column for each period, as past sales do. "
            'Use "lotsmith estimate" or Estimate from sales.'
        )
        raise sheet.refusal(problem, layout.header, layout.columns(Role.QUANTITY)[0])
    tally = Tally(reading, [*notes, *sheet.notes, *layout.notes])
    branches, sizes, values = _READERS[layout.shape](sheet, layout, tally)
    rows = len(sheet.rows) - layout.header - 1
    account = tally.account(sheet.file, rows, tally.used, values.sum())
    stock = reading.holds == "stock"
    sizes = in_only_colour(sheet, layout, sizes) if stock else plain_if_one(sizes)
    # Plain text from here on: cells that are numbers or dates are subclasses of str.
    names, labels = tuple(map(str, branches)), as_columns(sizes)
    warehouses = () if stock else warehouses_beside(sheet, layout, names, tally.notes)
    said = (account.note, *tally.notes) if account.parts else tuple(tally.notes)
    values = np.ascontiguousarray(values)
    return Demand(names, labels, values, said, sheet.file, (account,), warehouses=warehouses)


def choose_sheets(
    tabs: Sequence[Tab], reading: Reading, file: str, notes: list[str]
) -> list[LaidOut]:
    """Return the one sheet that holds a demand table, or one for each colour."""
    names, reading = named_colours([tab.name for tab in tabs], reading)
    if names or len(tabs) == 1:
        chosen = [tab for tab in tabs if tab.name in names] or tabs
        tables = [_laid_out(tab, tab.load(FIRST_ROWS), reading) for tab in chosen]
    else:
        found = _tables_in(tabs, reading, file)
        names, tables = _meant(found, reading, file), []
        for table in map(found.__getitem__, names):
            if isinstance(table, TableError):
                raise table
            tables.append(table)
        if [tab.name for tab in tabs] == ["Demand", "Notes"] and list(found) == ["Demand"]:
            return tables  # our own
    if names:
        notes.append(_sheets_read(tabs, names))
    return tables


def _sheets_read(tabs: Sequence[Tab], names: Sequence[str]) -> str:
    others = [tab.name for tab in tabs if tab.name not in names]
    rest = f", and not {listed(list(map(quoted, others)))}." if others else "."
    if len(names) == 1:
        hidden = any(tab.hidden for tab in tabs if tab.name in names)
        return f"Read the {'hidden sheet' if hidden else 'sheet'} {quoted(names[0])}{rest}"
    note = f"Read the sheets {listed(list(map(quoted, names)), 12)} as colours{rest}"
    return Doubt(note) if any(map(is_colour, others)) else note


def _tables_in(tabs: Sequence[Tab], reading: Reading, file: str) -> Found:
    """Return the sheets that have a table. Hidden ones count only if no other has one."""
    misses: list[tuple[int, TableError]] = []
    for hidden in (False, True):
        found: dict[str, LaidOut | TableError] = {}
        for tab in (tab for tab in tabs if tab.hidden == hidden):
            sheet = tab.load(FIRST_ROWS)
            try:
                found[tab.name] = _laid_out(tab, sheet, reading)
            except TableError as error:
                if isinstance(error, NoTableError) or not _holds_table(sheet):
                    misses.append((len(sheet.rows), error))
                elif reading.columns:
                    misses.append((len(sheet.rows) + 10**9, error))
                else:  # a faulty table still counts, or a sound copy would be read in its place
                    found[tab.name] = error
        if found:
            return found
    if not misses:
        raise TableError("the file holds no sheet. Choose another file.", file)
    raise max(misses, key=lambda miss: miss[0])[1]


def _meant(found: Found, reading: Reading, file: str) -> list[str]:
    sure = [n for n, one in found.items() if isinstance(one, TableError) or one[1].knows_sizes]
    names = sure or list(found)
    meant = is_stock if reading.holds == "stock" else lambda name: fold(name) in _DEMAND
    names = [name for name in names if meant(name)] or names
    if len(names) == 1:
        return names
    if colours := evident_colours(found):
        return colours
    finding = f"several sheets hold a {reading.holds} table"
    raise which_sheet(finding, names, file, more=as_colours(found))


def which_sheet(
    finding: str, names: Sequence[str], file: str, sheet: str = "", more: Sequence[Choice] = ()
) -> Question:
    choices = [Choice(f"the sheet {quoted(name)} is meant", {"sheet": name}) for name in names[:12]]
    return Question(
        f"{finding}: {listed([quoted(name) for name in names], 20)}.",
        [*choices, *more],
        file,
        sheet,
    )


def _laid_out(tab: Tab, sheet: Sheet, reading: Reading) -> LaidOut:
    """Return the whole sheet and its layout. Refuse it if its start is already past the limit."""
    layout = find_layout(sheet, reading)
    if not sheet.truncated:
        return sheet, layout
    if not reading.where:
        count = len({row[layout.key] for row in sheet.rows[layout.header + 1 :]})
        check_branch_count(sheet, count if count > 1.1 * MOST_BRANCHES else 0)
    sheet = tab.load(None)
    return sheet, find_layout(sheet, reading)


def _holds_table(sheet: Sheet) -> bool:
    """Tell whether a sheet would have a table, sound or not, had the user named no columns."""
    try:
        find_layout(sheet, Reading())
    except TableError as error:
        return not isinstance(error, NoTableError)
    return True
