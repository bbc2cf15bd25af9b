"""Text tables: finding the separator, and splitting the text into a sheet."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ...demand.sizes import is_spelled
from ..cells.words import heading_role
from ..grid import Sheet, check_cell_count
from ..refusal import TableError
from .decoding import decode

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = "\t;|,"
"""The first wins a tie: commas also stand in numbers and names, the others hardly ever."""
_SAMPLE_ROWS = 200
SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


def find_separator(text: str) -> str:
    """The separator that splits most of the first rows into equally many fields."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(_reader(text[:2_000_000], separator), _SAMPLE_ROWS))
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        if not rows:
            return 0, 0
        # In "Branch;S;M" over "7;1,5;2,5" the commas split evenly too, but not the header.
        known = max(sum(map(_is_heading, row[:12])) for row in rows[:30])
        even = Counter(map(len, rows)).most_common(1)[0][1]
        others = [other for other in _SEPARATORS[:3] if other != separator]
        clean = sum(not any(other in "".join(row) for other in others) for row in rows)
        return min(known, 2), even + clean

    best = max(_SEPARATORS, key=merit)
    if merit(best)[1]:
        return best
    return " " if merit(" ")[0] else ","


def read_text(data: bytes, file: str, encoding: str | None, most_rows: int | None) -> Sheet:
    """The one sheet of a text file."""
    end = None if most_rows is None else _end_of_lines(data, most_rows)
    sheet = _read_delimited(file, *decode(data[:end], file, encoding))
    return replace(sheet, truncated=end is not None)


def _end_of_lines(data: bytes, lines: int) -> int | None:
    """Where that many lines end, if more follow."""
    mark = b"\n" if b"\n" in data[:1_000_000] else b"\r"
    if b"\0" in data[:2000]:  # in UTF-16 a byte alone says nothing
        return None
    last = next(islice(re.finditer(mark, data), lines, None), None)
    return last.end() if last and last.end() < len(data) else None


def _read_delimited(file: str, text: str, notes: tuple[str, ...]) -> Sheet:
    # Excel obeys this line and does not show it, so it takes no row number.
    if declared := SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = find_separator(text)
    check_cell_count(text.count(separator), file)
    rows, numbers = _split(file, text, separator)
    if not rows:
        raise TableError("the file is empty. Choose a file that holds the table.", file)
    lengths = Counter(map(len, rows))
    usual, width = lengths.most_common(1)[0][0], max(lengths)
    short = frozenset(n for n, row in zip(numbers, rows, strict=True) if len(row) < usual)
    used = [c for c in range(usual) if any(c < len(row) and row[c] for row in rows)]
    if width > usual:
        used += sorted({c for row in rows for c in range(usual, len(row)) if row[c]})
    check_cell_count(len(rows) * len(used), file)
    if len(lengths) > 1 or len(used) < width:
        rows = [[row[c] if c < len(row) else "" for c in used] for row in rows]
    if '="' in text:
        rows = [list(map(unguarded, row)) for row in rows]
    columns = [c + 1 for c in used]
    return Sheet(
        file,
        "",
        rows,
        numbers,
        columns,
        separator=separator,
        short_rows=short,
        ends_mid_line=not text.endswith(("\n", "\r")),
        notes=notes,
    )


def unguarded(cell: str) -> str:
    """Exports write ="0007" to keep Excel from dropping the zeros."""
    return re.sub(r'^="([^"]*)"$', r"\1", cell) if cell.startswith('="') else cell


def _is_heading(cell: str) -> bool:
    if any(separator in cell for separator in _SEPARATORS):
        return False
    return is_spelled(cell.strip()) or heading_role(cell) is not None


def _reader(text: str, separator: str) -> "Reader":
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _split(file: str, text: str, separator: str) -> tuple[list[list[str]], list[int]]:
    rows: list[list[str]] = []
    numbers: list[int] = []
    number = line = 0
    reader = _reader(text, separator)
    try:
        for number, fields in enumerate(reader, 1):
            if reader.line_num - line > 1 and _swallows_rows(fields, separator):
                raise csv.Error
            line = reader.line_num
            row = [field.strip() for field in fields]
            if any(row):
                rows.append(row)
                numbers.append(number)
    except csv.Error:
        raise unclosed_quote(file, line + 1) from None
    return rows, numbers


def unclosed_quote(file: str, line: int) -> TableError:
    return TableError(
        f'line {line} opens a quotation mark (") that is not closed, or is too long for a '
        "table. Remove the mark, or save the file again as CSV.",
        file,
    )


def _swallows_rows(fields: list[str], separator: str) -> bool:
    """Whether a field of several lines holds figures that were meant as cells."""
    mark = re.escape(separator)
    return any(re.search(rf"{mark}[\d.,]+{mark}?[\r\n]", field) for field in fields)
