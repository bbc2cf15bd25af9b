"""Long text and Parquet files, read without holding more than their columns' codes."""

import gzip
import zipfile
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ....demand.ledger import MOST_ROWS, Progress
from ....phrases import phrase
from ...formats import read_bytes
from ...formats.archives import contents
from ...formats.decoding import decoded, find_encoding
from ...formats.delimited import Splitter, read_stream
from ...formats.kinds import Format, detect
from ...formats.parquet import cells_of, column_order, first_rows
from ...formats.tab import refusing_damage
from ...grid import Sheet
from ...refusal import TableError
from .coded import Body, Coded
from .gathering import Gatherer

HEAD_ROWS = 3000
MOST_BYTES = 5_000_000_000
_HEAD_BYTES = 1 << 19


def long_file(path: Path, encoding: str | None) -> "LongText | LongParquet | None":
    """Open a file for streaming, or return None if it is short or has to be loaded whole."""
    if read_bytes(path, 4) == b"PAR1":
        return LongParquet(path)
    if path.stat().st_size > MOST_BYTES:
        raise _too_long(path.name)
    with _opened(path) as (stream, _):
        start = stream.read(_HEAD_BYTES)
    if len(start) < _HEAD_BYTES or start.startswith(b"PK") or detect(start) is not Format.TEXT:
        return None
    return LongText(path, encoding)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """Yield the content, which is unpacked if it is one file, and the file on disk."""
    with refusing_damage(path.name), ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        stream: IO[bytes] = file
        mark = file.peek(2)[:2]
        if mark == b"\x1f\x8b":
            stream = cast(IO[bytes], stack.enter_context(gzip.open(file)))
        elif mark == b"PK" and zipfile.is_zipfile(file):
            archive = stack.enter_context(zipfile.ZipFile(file))
            if len(members := contents(archive)) == 1:
                stream = stack.enter_context(archive.open(members[0]))
        stream.seek(0)
        yield stream, file


def _too_long(file: str) -> TableError:
    return TableError(
        phrase(
            "the limit is {:,} rows and {} GB. Export fewer products or a shorter period.",
            MOST_ROWS,
            MOST_BYTES // 10**9,
        ),
        file,
    )


class LongText:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        with _opened(path) as (stream, _):
            self.head = read_stream(stream, path.name, encoding, HEAD_ROWS)

    def body(
        self, header: int, wanted: Collection[int], dates: int | None, progress: Progress
    ) -> Body:
        file, length = self._path.name, self._path.stat().st_size
        with _opened(self._path) as (stream, on_disk), ThreadPoolExecutor(1) as coder:
            encoding, notes = find_encoding(stream, file, self._encoding)
            splitter = Splitter(decoded(stream, file, encoding), file)
            gatherer = Gatherer(splitter, self.head, header, wanted, dates, coder)
            for block in splitter.blocks:
                gatherer.take(block)
                if splitter.number > MOST_ROWS:
                    raise _too_long(file)
                progress(f"Reading {file}", on_disk.tell() / length)
        return gatherer.body(notes)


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
                    column = _local_days(column)
                try:
                    coded = pc.dictionary_encode(column, null_encoding="encode")
                    columns[at] = Coded(cells_of(coded.dictionary), coded.indices.to_numpy())
                except pa.ArrowNotImplementedError:  # for UUIDs, structs, lists and small decimals
                    columns[at] = Coded.of(cells_of(column))
        return Body(self.head, columns, np.arange(2, count + 2, dtype=np.int32))


def _local_days(moments: pa.Array) -> pa.Array:
    """Return the day of each moment by Python's time zones, as Arrow's may lack on Windows."""
    in_utc = moments.cast(pa.timestamp(moments.type.unit))
    if moments.type.tz is None:
        return in_utc.cast(pa.date32())
    # In every zone, a day begins on a quarter of an hour.
    quarters = pc.dictionary_encode(pc.floor_temporal(in_utc, 15, "minute"))
    days = [moment.date() for moment in quarters.dictionary.cast(moments.type).to_pylist()]
    return pa.array(days, pa.date32()).take(quarters.indices)
