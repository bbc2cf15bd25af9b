"""Text tables: finding the separator, and splitting the text into rows.

`Splitter` is the one grammar of text files, short or long. It is that of Python's csv module.
"""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice
from typing import IO, TYPE_CHECKING

from ...demand.sizes import is_spelled
from ...phrases import composed
from ..cells.words import heading_role
from ..grid import Sheet, check_cell_count
from ..refusal import TableError
from .decoding import count_lines, decoded, find_encoding, known_encoding

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = "\t;|,"
"""The separators, of which the first wins a tie. Commas also stand in numbers and names."""
_SAMPLE_ROWS = 200
_SAMPLE_LENGTH = 200_000
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_REST_OF_LINE = re.compile(r"[^\r\n]*\r?\n?")


@dataclass(frozen=True, eq=False)
class TextSheet(Sheet):
    lengths: Sequence[int] = ()
    """The number of fields in each row, empty ones too."""


class Splitter:
    """Takes a file's text in blocks of whole lines. Each of `blocks` goes to `rows` or `skip`."""

    def __init__(self, blocks: Iterable[str], file: str) -> None:
        blocks, start = iter(blocks), ""
        while len(start) <= _SAMPLE_LENGTH and (block := next(blocks, None)) is not None:
            start += block
        cut = next(_REST_OF_LINE.finditer(start, _SAMPLE_LENGTH)).end()
        # Excel obeys this line and does not show it, so it takes no row number.
        declared = _SEPARATOR_LINE.match(start)
        sample = start[declared.end() if declared else 0 : cut]
        self.separator = declared[1] if declared else _find_separator(sample)
        self.blocks: Iterator[str] = filter(None, chain([sample, start[cut:]], blocks))
        self.number = 0
        """The number of the last row that was split or skipped."""
        self.ends_mid_line = False
        self._file, self._line = file, 0

    def rows(self, block: str) -> Iterator[list[str]]:
        """Yield the fields of each row. One that goes on past the block takes the next one too."""
        given, ended = 0, False

        def lines() -> Iterator[str]:
            nonlocal given, ended
            for text in chain([block], self.blocks):
                some = io.StringIO(text, newline="").readlines()
                given += len(some)
                self.ends_mid_line = not text.endswith(("\n", "\r"))
                yield from some
            ended = True

        reader, done = _reader(lines(), self.separator), 0
        try:
            for fields in reader:
                if ended or (reader.line_num > done + 1 and _swallows(fields, self.separator)):
                    raise csv.Error
                done = reader.line_num
                self.number += 1
                yield fields
                if done == given:
                    break
        except csv.Error:
            deque(self.blocks, 0)  # it may turn out to be no text at all
            raise TableError(
                f'line {self._line + done + 1} opens a quotation mark (") that is not closed, or '
                "is too long for a table. Remove the mark, or save the file again as CSV.",
                self._file,
            ) from None
        self._line += done

    def skip(self, rows: int) -> None:
        """Count a block that has this many rows of one line each."""
        self.number += rows
        self._line += rows


def _find_separator(text: str) -> str:
    """Return the separator that splits most of the first rows into equally many fields."""

    @cache
    def merit(separator: str) -> tuple[int, int]:
        if separator not in text:
            return 0, 0
        try:
            rows = list(islice(_reader(io.StringIO(text, newline=""), separator), _SAMPLE_ROWS))
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        if not rows:
            return 0, 0
        # In "Branch;S;M" over "7;1,5;2,5" the commas split evenly too, but not the header.
        known = max(sum(map(_is_heading, row[:12])) for row in rows[:30])
        even = Counter(map(len, rows)).most_common(1)[0][1]
        others = [other for other in _SEPARATORS[:3] if other != separator and other in text]
        clean = sum(not any(map("".join(row).__contains__, others)) for row in rows)
        return min(known, 2), even + clean

    best = max(_SEPARATORS, key=merit)
    fit = merit(best)[1]
    known, spaced = merit(" ")
    # Spaces stand in titles and names, so they count only where nothing else comes near.
    return " " if known and spaced > 10 * fit else best if fit else ","


def read_text(data: bytes, file: str, encoding: str | None, most_rows: int | None) -> TextSheet:
    """Return the one sheet of a text file."""
    return read_stream(io.BytesIO(data), file, encoding, most_rows)


def read_stream(
    stream: IO[bytes], file: str, encoding: str | None, most_rows: int | None
) -> TextSheet:
    if most_rows is not None:
        with suppress(UnicodeError):  # only then must the whole file say how it is encoded
            likely = known_encoding(stream, encoding) or "utf-8"
            return _sheet(Splitter(decoded(stream, file, likely), file), file, most_rows)
    encoding, notes = find_encoding(stream, file, encoding)
    splitter = Splitter(decoded(stream, file, encoding), file)
    if most_rows is None:
        splitter.blocks = iter(blocks := list(splitter.blocks))
        check_cell_count(sum(block.count(splitter.separator) for block in blocks), file)
    return replace(_sheet(splitter, file, most_rows), notes=notes)


def _sheet(splitter: Splitter, file: str, most_rows: int | None) -> TextSheet:
    rows: list[list[str]] = []
    numbers: list[int] = []
    truncated = False
    for fields in chain.from_iterable(map(splitter.rows, splitter.blocks)):
        if any(row := [f.strip() if f.isascii() and "=" not in f else cell_of(f) for f in fields]):
            if truncated := most_rows is not None and len(rows) > most_rows:
                break
            rows.append(row)
            numbers.append(splitter.number)
    if not rows:
        raise TableError("the file is empty. Choose a file that holds the table.", file)
    lengths = list(map(len, rows))
    usual, width = Counter(lengths).most_common(1)[0][0], max(lengths)
    short = frozenset(n for n, row in zip(numbers, rows, strict=True) if len(row) < usual)
    used = [c for c in range(usual) if any(c < len(row) and row[c] for row in rows)]
    if width > usual:
        used += sorted({c for row in rows for c in range(usual, len(row)) if row[c]})
    check_cell_count(len(rows) * len(used), file)
    if min(lengths) < width or len(used) < width:
        rows = [[row[c] if c < len(row) else "" for c in used] for row in rows]
    return TextSheet(
        file,
        "",
        rows,
        numbers,
        [c + 1 for c in used],
        separator=splitter.separator,
        short_rows=short,
        ends_mid_line=splitter.ends_mid_line and not truncated,
        truncated=truncated,
        lengths=lengths,
    )


def cell_of(field: str) -> str:
    """Return a field without spaces around it, and 0007 for the ="0007" that exports write."""
    cell = composed(field.strip())
    return re.sub(r'^="([^"]*)"$', r"\1", cell).strip() if cell.startswith('="') else cell


def _is_heading(cell: str) -> bool:
    if any(separator in cell for separator in _SEPARATORS):
        return False
    return is_spelled(cell.strip()) or heading_role(cell) is not None


def _reader(lines: Iterable[str], separator: str) -> "Reader":
    # Spaces before a quotation mark do not count, and several spaces are one separator.
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _swallows(fields: list[str], separator: str) -> bool:
    """Tell whether a field of several lines holds whole rows, or figures meant as cells."""
    mark = re.escape(separator)
    return any(
        re.search(rf"{mark}[\d.,]+{mark}?[\r\n]", field)
        or (max(len(fields), ends) > 2 and field.count(separator) >= ends * max(len(fields) - 1, 2))
        for field in fields
        if separator in field and (ends := count_lines(field))
    )
