"""Long text and Parquet files, read by Arrow without holding more than their columns' codes."""

import codecs
import csv
import gzip
import io
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from ...demand.ledger import MOST_ROWS, Progress
from ...phrases import Doubt, counted, listed
from ..formats import read_bytes
from ..formats.archives import contents
from ..formats.decoding import decode, stated_encoding
from ..formats.delimited import SEPARATOR_LINE, read_text, unguarded
from ..formats.kinds import Format, detect
from ..formats.parquet import cells_of, column_order, first_rows
from ..formats.tab import refusing_damage
from ..grid import Sheet
from ..refusal import TableError
from .coded import Body, Coded

HEAD_ROWS = 3000
MOST_BYTES = 5_000_000_000
_HEAD_BYTES = 1 << 19
_BLOCK_BYTES = 1 << 23
_MOST_RAGGED = 100_000
_TIME_OF_DAY = r"[ T,]+\d\d?:\d\d(:[\d.,]+)? ?([AaPp][Mm]|Z|UTC|[-+][\d:]+)?\s*$"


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


class _Counting(io.RawIOBase):
    """Counts the lines that pass."""

    stream: IO[bytes]
    lines = 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        data = self.stream.read(size)
        self.lines += int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10))
        return data


class LongText:
    def __init__(self, path: Path, start: bytes, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self._wide = codecs.lookup(encoding or "utf-8").name.startswith(("utf-16", "utf-32"))
        if self._wide:
            start = start.decode(encoding or "", "ignore").encode()
        start = start[: max(start.rfind(b"\n"), start.rfind(b"\r")) + 1]
        self._inner = "utf-8" if self._wide else encoding
        self._start, guessed = decode(start, path.name, self._inner)
        self._is_utf8 = not guessed and codecs.lookup(self._inner or "utf8").name.startswith(
            "utf-8"
        )
        self.head = replace(read_text(start, path.name, self._inner, HEAD_ROWS), truncated=True)

    def body(
        self, header: int, wanted: Collection[int], dates: int | None, progress: Progress
    ) -> Body:
        head, file = self.head, self._path.name
        declared = bool(SEPARATOR_LINE.match(self._start))
        lines = csv.reader(io.StringIO(self._start, newline=""), delimiter=head.separator)
        above = head.row_numbers[header]
        width = len(list(islice(lines, above + declared))[-1])
        skipped = lines.line_num
        widths = [len(fields) for fields in islice(lines, 50) if len(fields) > 1]
        width = max(set(widths), key=widths.count) if widths else width
        places = {at: head.column_numbers[at] - 1 for at in wanted}
        ragged: list[tuple[int, str]] = []

        def set_aside(row: Any) -> str:
            ragged.append((row.number - skipped + above, row.text))
            return "skip" if len(ragged) < _MOST_RAGGED else "error"

        chunks: dict[int, list[Any]] = {at: [] for at in wanted}
        count, counting = 0, _Counting()
        for batch, share in self._batches(skipped, width, places.values(), set_aside, counting):
            if (count := count + batch.num_rows) > MOST_ROWS:
                raise _too_long(file)
            for at, chunk in zip(places, batch.columns, strict=True):
                chunks[at].append(_without_times(chunk) if at == dates else chunk)
            progress(f"Reading {file}", share)
        columns, notes = self._decoded({at: _unified(chunks.pop(at)) for at in wanted}, count)
        numbers = np.arange(above + 1, above + 1 + count + len(ragged), dtype=np.int32)
        numbers = np.delete(numbers, [number - above - 1 for number, _ in ragged])
        if not self._wide and (breaks := counting.lines - skipped - count - len(ragged)) > 0:
            notes += (
                Doubt(
                    f"Line breaks inside quoted cells: {breaks:,}. If no cell should have one, a "
                    'quotation mark (") is not closed, and those lines were not read.'
                ),
            )
        return self._with_ragged(Body(head, columns, numbers, notes), ragged, width)

    def _batches(
        self,
        skipped: int,
        width: int,
        places: Iterable[int],
        on_ragged: Callable[[Any], str],
        counting: _Counting,
    ) -> Iterator[tuple[Any, float]]:
        """Each with the share of the file that has been read."""
        included, length = list(map(str, places)), self._path.stat().st_size
        reading = pyarrow.csv.ReadOptions(
            use_threads=False,  # or a ragged row would not know its number
            block_size=_BLOCK_BYTES,
            skip_rows=skipped,
            column_names=list(map(str, range(width))),
            # As Latin-1 any byte passes, so that Arrow can hand a ragged row over as text.
            encoding=self._encoding if self._wide else "utf8" if self._is_utf8 else "latin-1",
        )
        parsing = pyarrow.csv.ParseOptions(
            delimiter=self.head.separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=on_ragged,
        )
        converting = pyarrow.csv.ConvertOptions(
            include_columns=included,
            include_missing_columns=True,
            column_types=dict.fromkeys(included, pa.dictionary(pa.int32(), pa.binary())),
        )
        damage = refusing_damage(self._path.name, "", pa.ArrowException)
        with damage, _opened(self._path) as (stream, on_disk):
            assert stream is not None
            counting.stream = stream
            with pyarrow.csv.open_csv(counting, reading, parsing, converting) as reader:
                for batch in reader:
                    yield batch, on_disk.tell() / length

    def _decoded(
        self, raw: dict[int, tuple[list[Any], Any]], count: int
    ) -> tuple[dict[int, Coded], tuple[str, ...]]:
        """All values are decoded together: the first rows may hold no letter that tells."""
        every = [value for values, _ in raw.values() for value in values]
        text, notes = self._text(b"\x1e".join([b"", *every, b""]))
        cells = (unguarded(_unquoted(cell.strip())) for cell in text.split("\x1e")[1:])
        columns = {
            at: Coded(list(islice(cells, len(values))), codes) if values else Coded.of([""] * count)
            for at, (values, codes) in raw.items()
        }
        return columns, notes

    def _text(self, from_arrow: bytes) -> tuple[str, tuple[str, ...]]:
        data = from_arrow if self._is_utf8 else from_arrow.decode().encode("latin-1")
        return decode(data, self._path.name, self._inner)

    def _with_ragged(self, body: Body, ragged: Sequence[tuple[int, str]], width: int) -> Body:
        """Rows with too few cells are filled up. One with too many has its cells out of place."""
        if not ragged:
            return body
        head = self.head
        texts = self._text("\x1e".join(text for _, text in ragged).encode())[0].split("\x1e")
        rows = [next(csv.reader([text], delimiter=head.separator), []) for text in texts]
        if long := [n for (n, _), row in zip(ragged, rows, strict=True) if any(row[width:])]:
            raise TableError(
                f"{counted(len(long), 'line has', 'lines have')} more cells than the others: "
                f"{listed(list(map(str, long)))}. Put names that hold the separator in quotes.",
                head.file,
            )
        columns = {}
        for at, column in body.columns.items():
            place = head.column_numbers[at] - 1
            more = Coded.of(unguarded("".join(row[place : place + 1]).strip()) for row in rows)
            codes = np.concatenate([column.codes, more.codes + len(column.values)])
            columns[at] = Coded([*column.values, *more.values], codes)
        numbers = np.concatenate([body.numbers, [number for number, _ in ragged]])
        return Body(head, columns, numbers, body.notes)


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


def _without_times(chunk: Any) -> Any:
    """With its time of day, nearly every row would be a value of its own."""
    days = pc.replace_substring_regex(chunk.dictionary, _TIME_OF_DAY, "").dictionary_encode()
    return pa.DictionaryArray.from_arrays(days.indices.take(chunk.indices), days.dictionary)


def _unified(chunks: list[Any]) -> tuple[list[Any], Any]:
    if not chunks or chunks[0].null_count:
        return [], None
    column = pa.chunked_array(chunks).unify_dictionaries()
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in column.chunks])
    return column.chunk(0).dictionary.to_pylist(), codes


def _unquoted(cell: str) -> str:
    """Arrow takes a quotation mark for text if a space stands before it."""
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
