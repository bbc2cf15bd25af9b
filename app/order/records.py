"""The pages that only the buyer's own PDF has: the summary, the allocation and the demand."""

from collections.abc import Iterator, Sequence
from functools import cache

from ..demand.lot_text import LOOSE
from ..planning.results.result import Result
from ..project.details import Details
from ..project.packs import ColourGrid, added
from .dispatch import drops_of, reserve_name
from .pages import A4, BLACK, GREY, LEADING, LINE, MARGIN, WASH, Look, Pages
from .report import Report, as_in_excel
from .sheet import TENTHS, TEXT, WHOLE
from .summary import write_summary
from .tables import Cell, Row, Table, size_headings
from .typesetting import Typesetter, printable

PRIVATE = "For your own records: this file tells your demand and terms."
_SIZE = 8
_PADDING = 3
_WIDEST_CELL = 190
_LABEL_WIDTH = 150
_LOOKS = {"plain": Look(9), "quiet": Look(9, colour=GREY), "warning": Look(9, bold=True)}


def record_pages(setter: Typesetter, report: Report) -> list[Pages]:
    """Return the pages of the summary, of the allocation and of the demand."""
    result, summary = report.result, _RunningText(setter, "Summary")
    write_summary(summary, report)
    sent = "Under each size: pieces that the branch gets."
    if result.reserve_by_size.any():
        sent += f" {reserve_name(result)} is no branch: its lots stay in the warehouse."
    wanted = "Under each size: pieces that the branch is expected to sell, as planned."
    parts = [summary.pages]
    for title, legend, (table, formats) in (
        ("Allocation", sent, _allocation(result, report.details)),
        ("Demand", " ".join([wanted, *report.demand_remarks]), _demand(result)),
    ):
        listing = _RunningText(setter, title)
        listing.turn_for(table, formats)
        listing.title(title)
        listing.paragraph(legend, "quiet")
        listing.table(table, formats)
        parts.append(listing.pages)
    return parts


def _allocation(result: Result, details: Details) -> tuple[Table, list[str]]:
    drops = drops_of(result, details)
    names = ["Branch", "Warehouse"] if drops[0].warehouse else ["Branch"]
    grid, rows = ColourGrid(result.demand.sizes), list[Row]()
    for drop in drops:
        start = [drop.name, drop.warehouse][: len(names)]
        loose = grid.held(drop.loose) if grid.colours else {"": any(drop.loose)}
        first = grid.colours[0] if grid.colours else ""  # its row also names the mixed lots
        for colour, pieces in _by_colour(grid, drop.pieces):
            own = (pack for pack in drop.packs if (pack[0].colour or first) == colour)
            lots = [f"{count:,} × {line.letter}" for line, count in own]
            if loose.get(colour):
                lots.append(LOOSE)
            rows.append([*start, colour, " + ".join(lots), *pieces, added(pieces)])
    return _listing(result, [*names, "Colour", "Lots"], rows, WHOLE)


def _demand(result: Result) -> tuple[Table, list[str]]:
    demand, grid = result.demand, ColourGrid(result.demand.sizes)
    rows: list[Row] = [
        [name, colour, *pieces, added(pieces)]
        for name, wanted in zip(demand.branches, demand.values.tolist(), strict=True)
        for colour, pieces in _by_colour(grid, wanted)
    ]
    return _listing(result, ["Branch", "Colour"], rows, TENTHS)


def _by_colour(grid: ColourGrid, pieces: Sequence[float]) -> list[tuple[str, list[float | None]]]:
    """Return a branch's row for each colour. Without colours it has one, whose colour is empty."""
    return list(grid.rows(pieces).items()) or [("", list(pieces))]


def _listing(
    result: Result, names: list[str], rows: list[Row], code: str
) -> tuple[Table, list[str]]:
    """Return the table of rows that hold these names and then pieces, and its formats."""
    sizes = result.demand.sizes
    if result.demand.colours:
        sizes = ColourGrid(sizes).sizes
    else:
        at = names.index("Colour")
        names = names[:at] + names[at + 1 :]
        rows = [[*row[:at], *row[at + 1 :]] for row in rows]
    columns = list(zip(*rows, strict=True))[len(names) :]
    total = ["Total", *[None] * (len(names) - 1), *map(added, columns)]
    header = [*names, *size_headings(sizes, *names), "Pieces"]
    return Table(header, rows, total), [TEXT] * len(names) + [code] * len(columns)


class _RunningText:
    """Text and tables that run on over as many pages as they need, in type of one size."""

    def __init__(self, setter: Typesetter, name: str) -> None:
        self.pages = Pages(setter, name, PRIVATE)
        self.pages.room = A4[1] - 2 * MARGIN
        self._shown = cache(_shown)

    def turn_for(self, table: Table, formats: Sequence[str]) -> None:
        """Turn the paper sideways if this table is too wide for it."""
        pages = self.pages
        if sum(self._widths(self._texts(table, formats))) > pages.width:
            pages.paper, pages.width, pages.room = A4[::-1], pages.room, pages.width

    def title(self, text: str) -> None:
        self.pages.row([text], [self.pages.width], Look(16, bold=True), after=6)

    def heading(self, text: str) -> None:
        self.pages.top += 10
        self.pages.make_room(90)
        self.pages.row([text], [self.pages.width], Look(12, bold=True), after=4)

    def paragraph(self, text: str, look: str = "plain", left: float = 0) -> None:
        pages, own = self.pages, _LOOKS[look]
        for line in pages.setter.lines(printable(text), pages.width - left, own.size, own.bold):
            pages.make_room(LEADING * own.size)
            pages.put(line, left, pages.top, own)
            pages.top += LEADING * own.size
        pages.top += 3

    def fact(self, label: str, value: str) -> None:
        self.pages.make_room(30)
        self.pages.text(label, 0, _LABEL_WIDTH, _LOOKS["quiet"])
        self.paragraph(value, left=_LABEL_WIDTH)

    def figure(self, label: str, value: float | None, code: str) -> None:
        self.fact(label, _shown(value, code))

    def table(self, table: Table, formats: Sequence[str]) -> None:
        """Add a table. Columns beyond the paper's width follow below, with the names again."""
        rows, names = self._texts(table, formats), formats.count(TEXT)
        widths = self._widths(rows)
        for columns in _side_by_side(widths, names, self.pages.width):
            stretch = self.pages.width / sum(widths[at] for at in columns)
            own = [[row[at] for at in columns] for row in rows]
            self._add(own, [stretch * widths[at] for at in columns], names, bool(table.total))

    def _add(self, rows: list[list[str]], widths: list[float], names: int, summed: bool) -> None:
        """Add a table whose headings are repeated on each page."""
        pages = self.pages

        def add(at: int) -> None:
            is_total, top = summed and at == len(rows) - 1, pages.top
            pages.top += 2.5
            pages.row(rows[at], widths, Look(_SIZE, is_total or not at), _PADDING, texts=names)
            if not at:
                pages.band(top, pages.top - top, WASH)
            elif is_total or rows[at][0] != rows[at - 1][0]:
                pages.band(top, 0.5, BLACK if is_total else LINE)

        pages.make_room(90)
        for at, row in enumerate(rows):
            texts = zip(row[:names], widths, strict=False)
            lines = max(
                len(pages.setter.lines(t, w - 2 * _PADDING, _SIZE, False)) for t, w in texts
            )
            if at and pages.make_room(2.5 + lines * LEADING * _SIZE):
                add(0)
            add(at)
        pages.top += 8

    def _texts(self, table: Table, formats: Sequence[str]) -> list[list[str]]:
        rows = [table.header, *table.rows, *([table.total] if table.total else [])]
        return [list(map(self._shown, row, formats)) for row in rows]

    def _widths(self, rows: list[list[str]]) -> list[float]:
        """Return what each column needs, if its heading is broken after each word."""
        width = self.pages.text_width
        return [
            max(width(text, _SIZE, _WIDEST_CELL) for text in {*heading.split(), *cells})
            + 2 * _PADDING
            for heading, *cells in zip(*rows, strict=True)
        ]


def _side_by_side(widths: list[float], names: int, room: float) -> Iterator[list[int]]:
    """Yield groups of columns that fit the room, each beginning with the first `names` columns."""
    columns = list(range(names))
    for at in range(names, len(widths)):
        if columns[names:] and sum(widths[each] for each in columns) + widths[at] > room:
            yield columns
            columns = list(range(names))
        columns.append(at)
    yield columns


def _shown(cell: Cell, code: str) -> str:
    """Write a cell as Excel shows it under this number format."""
    if cell is None or isinstance(cell, str):
        return printable(cell or "")
    return as_in_excel(cell, code)
