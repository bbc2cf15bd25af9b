"""Excel 97-2003 workbooks, through xlrd."""

import io
import struct
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc, CompDocError

from ..grid import Failed, Sheet, Uncalculated
from .shown import ERRORS, shown_number
from .tab import Cells, Tab, refusing_damage

_FAULTS = (xlrd.XLRDError, CompDocError)
_FORMULA, _END, _SHEET, _CALCULATED_BY_EXCEL = 0x06, 0x0A, 0x85, 0x1C1
_NO_RESULT = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")
"""Zero and the empty text, which libraries that cannot calculate store for every formula."""


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    tabs = []
    with refusing_damage(file, "", *_FAULTS):
        if data.startswith(SIGNATURE):
            _check_short_streams(CompDoc(data, logfile=io.StringIO()))
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            encoding_override=encoding or (None if data.startswith(SIGNATURE) else "cp1252"),
            logfile=io.StringIO(),
        )
        # LibreOffice, which signs as "Calc", calculates too.
        missing = {} if book.user_name.strip() == "Calc" else _missing_results(data)
        for index, sheet in enumerate(book.sheets()):
            load = partial(_load, file, sheet, missing.get(index, []))
            tabs.append(Tab(sheet.name, bool(sheet.visibility), load))
    return tabs


def _check_short_streams(container: Any) -> None:
    """Refuse short streams that run in a circle, which xlrd follows until the memory is full."""
    for entry in container.dirlist:
        is_short = entry.tot_size < container.min_size_std_stream
        if is_short and entry.name.lower() in ("workbook", "book"):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise CompDocError("the sectors run in a circle")
                seen.add(sector)
                sector = container.SSAT[sector]


def _load(file: str, sheet: Any, missing: list[tuple[int, int]], most_rows: int | None) -> Sheet:
    book, cells = sheet.book, Cells(file, sheet.name, most_rows)

    @lru_cache(maxsize=65536)
    def cell(kind: int, value: Any, style: int) -> str:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            known = style < len(book.xf_list) and book.format_map.get(
                book.xf_list[style].format_key
            )
            code = (known and known.format_str) or ("d" if kind == xlrd.XL_CELL_DATE else "General")
            return shown_number(float(value), code, bool(book.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return Failed(ERRORS.get(value, "#N/A"))
        if kind == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if value else "FALSE"
        return str(value).strip()

    cells.merges = [(top + 1, left + 1, end, edge) for top, end, left, edge in sheet.merged_cells]
    cells.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    cells.hidden_columns = {at + 1 for at, info in sheet.colinfo_map.items() if info.hidden}
    with refusing_damage(file, sheet.name):
        for row in range(sheet.nrows):
            for column, one in enumerate(sheet.row(row), 1):
                cells.put(row + 1, column, cell(one.ctype, one.value, one.xf_index))
        for row, column in missing:
            cells.put(row + 1, column + 1, Uncalculated("=…"))
    return cells.sheet()


def _missing_results(data: bytes) -> dict[int, list[tuple[int, int]]]:
    """Return each worksheet's cells whose formula was never calculated, which xlrd hides."""
    if not data.startswith(SIGNATURE):
        return {}
    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    book = list(_records(stream, 0))
    if any(kind == _CALCULATED_BY_EXCEL for kind, _ in book):
        return {}
    missing = {}
    worksheets = [body for kind, body in book if kind == _SHEET and body[5] == 0]
    for index, entry in enumerate(worksheets):
        records = _records(stream, struct.unpack_from("<I", entry)[0])
        formulas = [body for kind, body in records if kind == _FORMULA]
        if all(body[6:14] in _NO_RESULT for body in formulas):
            missing[index] = [struct.unpack_from("<HH", body) for body in formulas]
    return missing


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length
