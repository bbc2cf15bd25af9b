"""Reading a list of lot-types: a row for each, as "1-2-2-1" or with a column per size."""

import os
import re
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from solver_core.model.family import LotType

from ...demand.lot_text import LOOSE, ORDER_SHEET, Lot, parse_in_colour
from ...demand.sizes import Likeness, find_size, fold, is_spelled, likeness, parse_size
from ...demand.variants import Variant, colours_in, sizes_in, variants_in
from ...errors import InputError
from ...phrases import Message, listed, quoted
from ..cells.colours import heads_colours, may_be_colour
from ..cells.dated_sizes import looks_dated
from ..cells.numbers import cell_fault, is_figure, is_none
from ..cells.words import is_remark, is_total
from ..formats import Pasted, open_tabs
from ..grid import Dated, Sheet
from ..options import Reading
from ..refusal import NoTableError, TableError
from ..roles.header import joined_headings
from ..roles.variant_headings import check_starts

_RATIO = re.compile(r"\d+(?:(?: ?[-–—:/] ?| +)\d+)+")
_COLOURED = re.compile(r"([^\W\d][^:]*): ?(\d+(?:[-–—:]\d+)+)")
_DATE = re.compile(r"\d\d?[-./]\d\d?[-./](?:19|20)\d\d|(?:19|20)\d\d-\d\d?-\d\d?.*")


def read_lots(path: str | os.PathLike[str] | Pasted, sizes: Sequence[str]) -> tuple[Lot, ...]:
    """Return the lot-types in a file, each once, with their pieces in the order of `sizes`."""
    path = path if isinstance(path, Pasted) else Path(path)
    tabs = open_tabs(path, Reading())
    found: dict[str, tuple[Lot, ...]] = {}
    faults: list[TableError] = []
    for tab in [tab for tab in tabs if not tab.hidden] or tabs:
        try:
            found[tab.name] = _read_sheet(tab.load(None), sizes)
        except NoTableError:
            continue
        except TableError as error:
            faults.append(error)
    if ORDER_SHEET in found:  # an order that Lotsmith wrote, whose other sheets hold pieces
        return found[ORDER_SHEET]
    if faults:
        raise faults[0]
    if len(set(found.values())) > 1:
        names = listed([quoted(name) for name in found])
        raise TableError(f"several sheets list lot-types: {names}. Keep one.", path.name)
    if not found:
        example = "-".join("1" * len(sizes))
        raise TableError(
            f"no lot-types were found. List one in each row, as {example} or in columns headed "
            f"{listed(sizes, 12)}.",
            path.name,
        )
    return next(iter(found.values()))


def _read_sheet(sheet: Sheet, sizes: Sequence[str]) -> tuple[Lot, ...]:
    if _runs_down(sheet, sizes):
        sheet = sheet.turn(range(len(sheet.rows)), range(sheet.width))
    header = next((r for r in range(min(len(sheet.rows), 50)) if _is_header(sheet, r, sizes)), None)
    if header is not None:
        headings = joined_headings(sheet, header) if variants_in(sizes) else sheet.rows[header]
        if variants_in(sizes):
            check_starts(sheet, header, headings)
        colours = next((at for at, text in enumerate(headings) if heads_colours(text)), None)
        if colours is not None and variants_in(sizes) and not _names_all(headings, sizes):
            lots = _mixed(sheet, header, colours, variants_in(sizes))
        else:
            lots = _by_heading(sheet, header, headings, sizes)
    elif any(map(_is_ratio, (cell for row in sheet.rows for cell in row))):
        lots = _written_out(sheet, sizes)
    else:
        lots = _by_position(sheet, sizes)
    if not lots:
        raise NoTableError("no lot-types", sheet.file, sheet.name)
    for row, lot in lots.items():
        if not any(lot):
            raise sheet.refusal("this lot-type has no pieces. Fill it in or delete it.", row)
    return tuple(map(Lot, dict.fromkeys(lots.values())))


def _runs_down(sheet: Sheet, sizes: Sequence[str]) -> bool:
    named = [find_size(row[0], sizes) for row in sheet.rows[:100] if row[0]]
    complete = sorted(place for place in named if place is not None) == list(range(len(sizes)))
    rows = range(min(len(sheet.rows), 50))
    return complete and len(sizes) > 1 and not any(_names_all(sheet.rows[r], sizes) for r in rows)


def _names_all(cells: Sequence[str], sizes: Sequence[str]) -> bool:
    return len({find_size(cell, sizes) for cell in cells} - {None}) == len(sizes)


def _is_header(sheet: Sheet, row: int, sizes: Sequence[str]) -> bool:
    cells = sheet.rows[row]
    if _names_all(cells, sizes):
        return True
    lettered = sum(is_spelled(cell) and not _RATIO.fullmatch(cell) for cell in cells)
    # A row of pieces can run 1, 2, 3, but hardly 36, 38, 40.
    large = [cell for cell in cells if re.fullmatch(r"[2-9]\d|1\d\d", cell)]
    return lettered > 1 or (row == 0 and likeness(large) is Likeness.USUAL)


def _mixed(
    sheet: Sheet, header: int, colours: int, variants: Sequence[Variant]
) -> dict[int, LotType]:
    """Read mixed lot-types, which have a row for each colour with their name before the colour."""
    lots: dict[int, LotType] = {}
    firsts: dict[str, int] = {}
    name = ""
    for row, ratio in _by_heading(sheet, header, sheet.rows[header], sizes_in(variants)).items():
        name = (sheet.shown(row, 0) or name) if colours else ""
        first = firsts.setdefault(name, row) if name else row
        lot = _in_colour(sheet, row, colours, Lot(ratio, sheet.shown(row, colours)), variants)
        others = lots.get(first, (0,) * len(lot))
        if any(map(min, lot, others)):
            problem = f"lot-type {quoted(name)} has this colour twice. Give each its own name."
            raise sheet.refusal(problem, row, colours)
        lots[first] = tuple(map(max, lot, others))
    return lots


def _in_colour(
    sheet: Sheet, row: int, column: int, lot: Lot, variants: Sequence[Variant]
) -> LotType:
    """Return a ratio in one colour, as a number for each of the `variants`."""
    colours = colours_in(variants)
    colour = next((name for name in colours if fold(name) == fold(lot.colour)), None)
    if colour is None:
        problem = f"there is no colour {quoted(lot.colour)}. Type one of {listed(colours, 12)}."
        raise sheet.refusal(problem, row, column)
    counts = zip(sizes_in(variants), lot.ratio, strict=True)
    pieces = {Variant(colour, size): n for size, n in counts}
    if lacking := [variant.size for variant, n in pieces.items() if n and variant not in variants]:
        problem = f"{colour} is not planned in size {listed(lacking)}. Give that size 0."
        raise sheet.refusal(problem, row, column)
    return tuple(pieces.get(variant, 0) for variant in variants)


def _by_heading(
    sheet: Sheet, header: int, headings: Sequence[str], sizes: Sequence[str]
) -> dict[int, LotType]:
    places: dict[int, int] = {}
    for column, heading in enumerate(headings):
        place = find_size(heading, sizes)
        if place is not None and places.setdefault(place, column) != column:
            raise sheet.refusal(f"size {quoted(heading)} is here twice. Keep one.", header, column)
    if missing := [size for place, size in enumerate(sizes) if place not in places]:
        raise sheet.refusal(
            Message(
                f"the lot-types have no column for {listed(missing)}, which the demand has. "
                "Add it, with 0 for none.",
                or_by_flag="leave the size out with --sizes.",
            ),
            header,
        )
    columns = [places[place] for place in range(len(sizes))]
    foreign = [c for c, name in enumerate(headings) if c not in columns and parse_size(name)]
    colours = [column for column, heading in enumerate(headings) if heads_colours(heading)]
    lots = {}
    for row in range(header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        if colours and is_total(cells[0]) and sheet.name == ORDER_SHEET:
            break  # its pieces by colour follow
        if any(is_total(cells[column]) for column in colours):
            continue
        if _is_aside(cells) or not any(cells[column] for column in columns + foreign):
            continue
        for column in foreign:
            if pieces_in(sheet, row, column):
                raise sheet.refusal(
                    f"this lot-type holds size {quoted(headings[column])}, which is not among the "
                    f"sizes planned ({listed(sizes, 12)}). Delete the lot-type or the column.",
                    row,
                    column,
                )
        lots[row] = tuple(pieces_in(sheet, row, column) for column in columns)
    return lots


def _is_aside(cells: Sequence[str]) -> bool:
    """Tell whether a row holds a total, loose pieces or a remark, and so no lot-type."""
    lead = next(filter(None, cells), "")
    is_loose = fold(lead) in (fold(LOOSE), fold(f"{LOOSE} pieces"))
    return is_total(lead) or is_loose or (is_remark(lead) and len(lead) > 1)


def _is_ratio(cell: str) -> bool:
    named = _COLOURED.fullmatch(cell)
    if named and may_be_colour(named[1]) and not _DATE.fullmatch(named[2]):
        return True
    return bool(_RATIO.fullmatch(cell)) or looks_dated(cell)


def _written_out(sheet: Sheet, sizes: Sequence[str]) -> dict[int, LotType]:
    def merit(column: int) -> tuple[int, int]:
        cells = [row[column] for row in sheet.rows if _is_ratio(row[column])]
        return sum(len(re.findall(r"\d+", cell)) == len(sizes) for cell in cells), len(cells)

    undated = [
        c for c in range(sheet.width) if not all(_DATE.fullmatch(r[c]) for r in sheet.rows[1:])
    ]
    column = max(undated or range(sheet.width), key=merit)
    lots: dict[int, LotType] = {}
    for row, cells in enumerate(sheet.rows):
        cell = cells[column]
        title = not lots and not cell[:1].isdigit()
        if not (_is_ratio(cell) or cell_fault(cell)) and (not cell or title or _is_aside(cells)):
            continue
        lots[row] = _ratio(sheet, row, column, sizes)
        for other, beside in enumerate(cells):
            fits = _RATIO.fullmatch(beside) and len(re.findall(r"\d+", beside)) == len(sizes)
            if fits and beside != cell and not _DATE.fullmatch(beside):
                problem = "this is a second lot-type in one row. Give each its own row."
                raise sheet.refusal(problem, row, other)
    return lots


def _ratio(sheet: Sheet, row: int, column: int, sizes: Sequence[str]) -> LotType:
    cell = sheet.rows[row][column]
    if fault := cell_fault(cell):
        raise sheet.refusal(f"the lot-type {fault}", row, column)
    if isinstance(cell, Dated) and isinstance(cell.value, timedelta):
        if len(sizes) == 2:  # 1:2 was kept as 1:02:00, and 1:2:1 as 1:02:01
            cell = cell.removesuffix(":00")
    elif looks_dated(cell) or _DATE.fullmatch(cell):
        raise sheet.refusal(
            f"{quoted(cell)} is a date where a lot-type belongs. Spreadsheets turn 1-2-1 into a "
            "date: format the cell as text and type it again.",
            row,
            column,
        )
    try:
        lot = parse_in_colour(cell)
    except InputError as error:
        raise sheet.refusal(error.message, row, column) from None
    if lot.colour and variants_in(sizes) and len(lot.ratio) == len(sizes_in(sizes)):
        return _in_colour(sheet, row, column, lot, variants_in(sizes))
    if len(lot.ratio) != len(sizes):
        raise sheet.refusal(
            f"{quoted(cell)} has {len(lot.ratio)} sizes, and the demand has {len(sizes)} "
            f"({listed(sizes, 12)}). Give a number for each, with 0 for none.",
            row,
            column,
        )
    return lot.ratio


def _by_position(sheet: Sheet, sizes: Sequence[str]) -> dict[int, LotType]:
    """Read lot-types without a header, from exactly one column of numbers for each size."""
    rows = [
        row
        for row, cells in enumerate(sheet.rows)
        if 2 * sum(map(is_figure, cells)) >= len(sizes) and not _is_aside(cells)
    ]
    columns = [c for c in range(sheet.width) if any(is_figure(sheet.rows[r][c]) for r in rows)]
    if rows and len(columns) != len(sizes):
        raise sheet.refusal(
            f"there are {len(columns)} columns of numbers, and the demand has {len(sizes)} sizes. "
            f"Head the columns with their sizes: {listed(sizes, 12)}.",
            rows[0],
            columns[0],
        )
    return {row: tuple(pieces_in(sheet, row, column) for column in columns) for row in rows}


def pieces_in(sheet: Sheet, row: int, column: int) -> int:
    cell = sheet.rows[row][column]
    if is_none(cell):
        return 0
    whole = re.fullmatch(r"(\d{1,6})(?:[.,]0{1,2})?", cell)
    if whole is None:
        fault = cell_fault(cell) or f"is {quoted(cell)}. Type a whole number, 0 or more."
        raise sheet.refusal(f"the number of pieces {fault}", row, column)
    return int(whole[1])
