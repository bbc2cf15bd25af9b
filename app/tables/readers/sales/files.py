"""Reading one or many files of sales, deliveries or stock as one ledger."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from ....demand.ledger import MOST_ROWS, Grain, Ledger, Progress, aligned, joined
from ....demand.sizes import fold
from ....errors import InputError
from ....phrases import Doubt, led_by, listed, phrase, quoted
from ...cells.words import heading_role, is_placeholder, is_stock
from ...formats import Tab, all_tabs, named_tab
from ...formats.pivots import begins_as_pivot
from ...grid import Sheet
from ...options import Holding, Reading, Role
from ...refusal import NoTableError, TableError
from ...roles.columns import locate
from ...roles.finding import find_layout
from ...roles.header import find_header, joined_headings
from ...roles.layout import Layout
from ..body import check_present, wanted_values
from ..demand import read_table, which_sheet
from .coded import Body, body_of
from .colours import in_colour_of_sheet
from .rows import Undated, columns_needed, read_rows
from .streaming import HEAD_ROWS, long_file

_DELIVERY_SHEET = re.compile(r"deliver|receipt|liefer|eingang|livr|entreg|consegn|lever")
Cells = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Table:
    """A sheet of which only the first rows have been read."""

    head: Sheet
    hidden: bool
    load: Callable[[int, Sequence[int], int | None, Progress], Body]
    """Loads the rows, given the header, the columns wanted and the one with dates."""
    whole: Callable[[], Sheet]


def read_ledger(
    paths: Sequence[Path],
    reading: Reading,
    progress: Progress = lambda *_: None,
    *,
    holds: Holding = "sales",
    lenient: bool = False,
) -> Ledger:
    """Read files as one ledger. `lenient` choices were made for others, and count if they apply."""
    reading = replace(reading, holds=holds)
    if not paths:
        raise InputError("Name at least one file of sales.")
    for one, other in combinations(paths, 2):
        if one.resolve() == other.resolve():
            raise TableError("this file is given twice. Give it once.", one.name)
    parts: list[Undated] = []
    seen: list[tuple[Sheet, Layout, Cells]] = []
    for path in paths:
        progress(f"Reading {path.name}", 0.0)
        found = lay_out(tables_of(path, reading, lenient), reading, lenient)
        for table, layout, choices in found:
            summary = _summary(table, layout, choices)
            part, cells = summary or _rows(table, layout, choices, progress)
            parts.append(replace(part, ledger=in_colour_of_sheet(part.ledger, table.head.name)))
            seen.append((table.head, layout, cells))
        if sum(len(part.ledger.day) for part in parts) > MOST_ROWS:
            raise TableError(phrase("the limit for all files is {:,} rows.", MOST_ROWS), path.name)
    _check_filter(reading, seen)
    if parts[0].refusal and all(part.refusal for part in parts):
        raise parts[0].refusal
    shown = {part.dates.day_first for part in parts if part.dates} - {None}
    ledgers = []
    for part in parts:
        own = part.dates.day_first if part.dates else None
        orders = [own, reading.day_first] if lenient else [reading.day_first, own]
        orders += list(shown) if len(shown) == 1 else []
        ledger = part.dated(next((order for order in orders if order is not None), None))
        named = (led_by(f"{ledger.sources[0]}: ", note) for note in ledger.notes)
        ledgers.append(replace(ledger, notes=tuple(named)))
    if not any(ledger.branches for ledger in ledgers):
        raise TableError("the table has totals only. Add the rows of the branches.", paths[0].name)
    whole = _together([ledger for ledger in ledgers if ledger.branches])
    return joined([whole, *(ledger for ledger in ledgers if not ledger.branches)])


def _rows(
    table: Table, layout: Layout, reading: Reading, progress: Progress
) -> tuple[Undated, Cells]:
    """Read a table's rows, and return with them the cells under each heading of the filter."""
    head = table.head
    wanted = columns_needed(layout, wanted_values(head, layout, reading))
    body = table.load(layout.header, wanted, layout.column(Role.DATE), progress)
    cells = {
        name: body.columns[locate(head, layout.headings, name, "--where")].values
        for name, _ in reading.where
    }
    return read_rows(body, layout, reading), cells


def _check_filter(reading: Reading, seen: Sequence[tuple[Sheet, Layout, Cells]]) -> None:
    """Refuse a value of the filter that no table has."""
    for name, value in reading.where:
        if having := [(head, layout, cells[name]) for head, layout, cells in seen if name in cells]:
            head, layout, _ = having[0]
            present = dict.fromkeys(cell for *_, cells in having for cell in cells)
            column = locate(head, layout.headings, name, "--where")
            check_present(head, layout, column, [value], present)


def _summary(table: Table, layout: Layout, reading: Reading) -> tuple[Undated, Cells] | None:
    """Read a table with one figure for each branch and size as a demand sheet, or return None."""
    plain = {Role.BRANCH, Role.SIZE, Role.QUANTITY, Role.TOTAL, Role.IGNORE}
    if not {Role.QUANTITY} <= set(layout.roles) <= plain or layout.mixed_sizes or layout.filters:
        return None
    try:
        demand = read_table(table.head, layout, reading)
        demand = read_table(table.whole(), layout, reading) if table.head.truncated else demand
    except TableError:  # such as a return, or a branch in several rows
        return None
    if demand.colours or any(map(is_placeholder, demand.branches)):
        return None
    branch, size = np.indices(demand.values.shape, np.int32).reshape(2, -1)
    zeros, (account,) = np.zeros_like(branch), demand.accounts
    notes = tuple(dict.fromkeys((account.note, *demand.notes)))
    ledger = Ledger(
        demand.branches, demand.sizes, ("",), branch, size, zeros, zeros, demand.values.ravel(),
        Grain.NONE, notes, (table.head.file,), accounts=(account,),
    )  # fmt: skip
    where = reading.where  # reading the table has found each of these values
    return Undated(ledger, None), {name: [v for n, v in where if n == name] for name, _ in where}


def tables_of(path: Path, reading: Reading, lenient: bool = False) -> list[Table]:
    if (long := long_file(path, reading.encoding)) and not begins_as_pivot(long.head):
        if not lenient:
            named_tab([], reading.sheet, path.name)  # refuses --sheet, as for a short file
        return [
            Table(
                long.head, False, long.body, lambda: all_tabs(path, reading.encoding)[0].load(None)
            )
        ]
    tabs = all_tabs(path, reading.encoding)
    try:
        tabs = named_tab(tabs, reading.sheet, path.name)
    except TableError:
        if not lenient:
            raise
    heads = [replace(tab.load(HEAD_ROWS), name=tab.name) for tab in tabs]
    return [
        Table(head, tab.hidden, partial(_load, tab, head), partial(tab.load, None))
        for tab, head in zip(tabs, heads, strict=True)
    ]


def _load(
    tab: Tab, head: Sheet, header: int, wanted: Sequence[int], day: int | None, progress: Progress
) -> Body:
    if not head.truncated:
        return body_of(head, header, wanted, day)
    sheet = replace(tab.load(None), name=tab.name)
    progress(f"Reading {head.file}", 0.8)
    # A column that is empty in the first rows is not among those of the head.
    places = {at: sheet.column_numbers.index(head.column_numbers[at]) for at in wanted}
    body = body_of(sheet, header, places.values(), None if day is None else places[day])
    return replace(body, head=head, columns={at: body.columns[to] for at, to in places.items()})


def lay_out(
    tables: Sequence[Table], reading: Reading, lenient: bool
) -> list[tuple[Table, Layout, Reading]]:
    """Return the sheets to read: the one that has a table, or several with the same header."""
    if len(tables) > 1:
        fitting = [table for table in tables if _holding_of(table.head.name) == reading.holds]
        tables = [table for table in fitting or tables if not table.hidden] or fitting or tables
    found, faults = [], []
    for table in tables:
        choices = _applicable(table.head, reading) if lenient else reading
        try:
            found.append((table, find_layout(table.head, choices, of_sales=True), choices))
        except TableError as error:
            faults.append((not isinstance(error, NoTableError), len(table.head.rows), error))
    if not found:
        if not faults:
            raise InputError("The file holds no sheet. Choose another file.")
        raise max(faults, key=lambda fault: fault[:2])[2]
    dated = [each for each in found if each[1].columns(Role.DATE)]
    found = dated or found
    names = listed([quoted(table.head.name) for table, _, _ in found], 20)
    if len({layout.headings for _, layout, _ in found}) > 1:
        sheets = [table.head.name for table, _, _ in found]
        raise which_sheet(
            "several sheets hold different tables", sheets, found[0][0].head.file, sheets[0]
        )
    if len(tables) > 1:
        note = Doubt(f"Read as one table: {names}.") if found[1:] else f"Read the sheet {names}."
        table, layout, choices = found[0]
        found[0] = table, replace(layout, notes=(note, *layout.notes)), choices
    return found


def _holding_of(sheet: str) -> Holding:
    """Return what a sheet of this name holds, in a workbook with several."""
    if _DELIVERY_SHEET.search(fold(sheet)):
        return "deliveries"
    return "stock" if is_stock(sheet) else "sales"


def _applicable(sheet: Sheet, reading: Reading) -> Reading:
    headings: list[str] = []
    reading = replace(reading, header_row=None, shape=None, overruled=())
    with suppress(TableError):
        headings = joined_headings(sheet, find_header(sheet, reading))

    def is_there(heading: str) -> bool:
        try:
            return fold(headings[locate(sheet, headings, heading, "")]) == fold(heading)
        except TableError:
            return False

    if Role.SIZE in map(heading_role, headings):
        reading = replace(reading, size_suffix=None, size_after=None)
    return replace(
        reading,
        columns=tuple(pair for pair in reading.columns if is_there(pair[1])),
        where=tuple(pair for pair in reading.where if is_there(pair[0])),
    )


def _together(ledgers: list[Ledger]) -> Ledger:
    for what, lacking in (
        ("calendar dates", [ledger.grain > Grain.MONTH for ledger in ledgers]),
        ("products", [ledger.products == ("",) for ledger in ledgers]),
    ):
        if len(set(lacking)) > 1:
            has, lacks = (ledgers[lacking.index(state)].sources[0] for state in (False, True))
            raise TableError(f"this file has no {what}, but {has} has. Export both alike.", lacks)
    ledgers = aligned(ledgers)
    whole = joined(ledgers)
    if len(ledgers) == 1 or whole.grain > Grain.MONTH:
        return whole
    branches, products = len(whole.branches), len(whole.products)
    seen = [
        np.unique((x.day.astype(np.int64) * branches + x.branch) * products + x.product)
        for x in ledgers
    ]
    every = np.concatenate(seen)
    if len(every) - len(np.unique(every)) <= 0.02 * min(map(len, seen)):
        return whole
    note = "Several files have rows for the same day, branch and product. All were counted."
    return replace(whole, notes=(*whole.notes, Doubt(note)))
