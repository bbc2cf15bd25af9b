"""Long text and Parquet files, read without holding more than their columns' codes."""

import codecs
import csv
import gzip
import io
import zipfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path
from typing import IO, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ....demand.counting import Codes, present, recoded
from ....demand.ledger import MOST_ROWS, Progress
from ...formats import read_bytes
from ...formats.archives import contents
from ...formats.decoding import decode, stated_encoding
from ...formats.delimited import SEPARATOR_LINE, read_text, unclosed_quote, unguarded
from ...formats.kinds import Format, detect
from ...formats.parquet import cells_of, column_order, first_rows
from ...formats.tab import refusing_damage
from ...grid import Sheet
from ...refusal import TableError
from .coded import Body, Coded
from .scanning import Scanner

HEAD_ROWS = 3000
MOST_BYTES = 5_000_000_000
_HEAD_BYTES = 1 << 19
_BLOCK_BYTES = 1 << 21


def long_file(path: Path, encoding: str | None) -> "LongText | LongParquet | None":
    """None for a file that is short, or of a kind that has to be loaded whole."""
    if read_bytes(path, 4) == b"PAR1":
        return LongParquet(path)
    if path.stat().st_size > MOST_BYTES:
        raise _too_long(path.name)
    with refusing_damage(path.name), _opened(path) as (stream, _):
        start = stream.read(_HEAD_BYTES) if stream else b""
    if len(start) < _HEAD_BYTES or start.startswith(b"PK") or detect(start) is not Format.TEXT:
        return None
    return LongText(path, start, encoding or stated_encoding(start))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes] | None, IO[bytes]]]:
    """The content, if it is one file, and the file on disk."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        mark = file.peek(2)[:2]
        if mark == b"\x1f\x8b":
            yield cast(IO[bytes], stack.enter_context(gzip.open(file))), file
        elif mark == b"PK" and zipfile.is_zipfile(file):
            archive = stack.enter_context(zipfile.ZipFile(file))
            members = contents(archive)
            yield stack.enter_context(archive.open(members[0])) if len(members) == 1 else None, file
        else:
            file.seek(0)
            yield file, file


def _too_long(file: str) -> TableError:
    return TableError(
        f"the limit is {MOST_ROWS:,} rows and {MOST_BYTES // 10**9} GB. "
        "Export fewer products or a shorter period.",
        file,
    )


class LongText:
    def __init__(self, path: Path, start: bytes, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self._wide = codecs.lookup(encoding or "utf-8").name.startswith(("utf-16", "utf-32"))
        if self._wide:
            start = start.decode(encoding or "", "ignore").encode()
        start = start[: max(start.rfind(b"\n"), start.rfind(b"\r")) + 1]
        self._inner = "utf-8" if self._wide else encoding
        self._start = decode(start, path.name, self._inner)[0]
        self.head = replace(read_text(start, path.name, self._inner, HEAD_ROWS), truncated=True)

    def body(
        self, header: int, wanted: Collection[int], dates: int | None, progress: Progress
    ) -> Body:
        head, file = self.head, self._path.name
        declared = bool(SEPARATOR_LINE.match(self._start))
        lines = csv.reader(io.StringIO(self._start, newline=""), delimiter=head.separator)
        above = head.row_numbers[header]
        width = len(list(islice(lines, above + declared))[-1])
        widths = [len(fields) for fields in islice(lines, 50) if len(fields) > 1]
        width = max(set(widths), key=widths.count) if widths else width
        places = [head.column_numbers[at] - 1 for at in wanted]
        timed = -1 if dates is None else head.column_numbers[dates] - 1
        lines_expected = self._path.stat().st_size * self._start.count("\n") // len(self._start)
        room = min(lines_expected * 5 // 4, MOST_ROWS)
        scanner = Scanner(head.separator, max(width, max(places) + 1), places, timed, room)
        for block, share in self._blocks():
            scanner.feed(block)
            if scanner.rows > MOST_ROWS:
                raise _too_long(file)
            if scanner.too_wide is not None:
                raise TableError(
                    f"line {scanner.too_wide + 1 - declared} has more cells than the others. "
                    "Put names that hold the separator in quotes, or export the file again.",
                    file,
                )
            if scanner.unclosed is not None:
                raise unclosed_quote(file, scanner.unclosed + 1 - declared)
            progress(f"Reading {file}", share)
        skipped = above + declared
        raw = [_used(*scanner.column(index), skipped) for index in range(len(places))]
        # All cells are decoded together: the first rows may hold no letter that tells.
        every = b"\x1e".join([b"", *(cell for cells, _ in raw for cell in cells), b""])
        text, notes = decode(every, file, self._inner)
        texts = (unguarded(cell.replace('""', '"').strip()) for cell in text.split("\x1e")[1:])
        columns = {
            at: Coded(list(islice(texts, len(cells))), codes)
            for at, (cells, codes) in zip(wanted, raw, strict=True)
        }
        numbers = np.arange(above + 1, scanner.rows + 1 - declared, dtype=np.int32)
        return Body(head, columns, numbers, notes)

    def _blocks(self) -> Iterator[tuple[bytes, float]]:
        """Each with the share of the file that has been read. The last one is empty."""
        length = self._path.stat().st_size
        decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")()
        with refusing_damage(self._path.name), _opened(self._path) as (stream, on_disk):
            assert stream is not None
            while block := stream.read(_BLOCK_BYTES):
                yield (
                    decoder.decode(block).encode() if self._wide else block,
                    on_disk.tell() / length,
                )
        yield b"", 1.0


def _used(cells: list[bytes], codes: Codes, skipped: int) -> tuple[list[bytes], Codes]:
    """Without the rows down to the header, and the cells that only they have."""
    codes = codes[skipped:]
    used = present(codes, len(cells))
    first = int(used.argmax())
    if used[first:].all():
        codes -= first
        return cells[first:], codes
    return list(compress(cells, used)), recoded(codes, used.cumsum() - 1)


class LongParquet:
    def __init__(self, path: Path) -> None:
        self._path = path
        with refusing_damage(path.name, "", pa.ArrowException), pq.ParquetFile(path) as source:
            if source.metadata.num_rows > MOST_ROWS:
                raise _too_long(path.name)
            self.head: Sheet = first_rows(source, path.name, HEAD_ROWS)

    def body(
        self, header: int, wanted: Collection[int], dates: int | None, progress: Progress
    ) -> Body:
        file, columns = self._path.name, {}
        with refusing_damage(file, "", pa.ArrowException), pq.ParquetFile(self._path) as source:
            names, count = column_order(source), source.metadata.num_rows
            for done, at in enumerate(wanted):
                progress(f"Reading {file}", done / len(wanted))
                column = source.read([names[at]]).column(0).combine_chunks()
                if pa.types.is_dictionary(column.type):
                    column = column.dictionary_decode()
                if pa.types.is_timestamp(column.type):
                    column = pc.local_timestamp(column).cast(pa.date32())
                coded = pc.dictionary_encode(column, null_encoding="encode")
                columns[at] = Coded(cells_of(coded.dictionary), coded.indices.to_numpy())
        return Body(self.head, columns, np.arange(2, count + 2, dtype=np.int32))
