"""Gathering the blocks of a long text file into coded columns.

Arrow splits a block many times faster than the `Splitter`, but its grammar is not quite the same.
So it gets only the blocks in which the two cannot differ: rows of one line and of one length.
"""

import csv
import re
from collections.abc import Collection
from concurrent.futures import Executor, Future

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from ....demand.counting import renumbered
from ...formats.decoding import count_lines
from ...formats.delimited import Splitter, TextSheet, cell_of
from .coded import TIME_OF_DAY, Body, Coded, table_width, tidied, too_many_cells, usual_length

_LINE_END = re.compile(r"[\r\n]")


class Gatherer:
    def __init__(
        self,
        splitter: Splitter,
        head: TextSheet,
        header: int,
        wanted: Collection[int],
        dates: int | None,
        coder: Executor,
    ) -> None:
        """Start with no rows. The `coder` gives one block its codes while the next is split."""
        self._coder = coder
        self._coding: Future[None] = coder.submit(lambda: None)
        self._splitter, self._head, self._dates = splitter, head, dates
        self._above = head.row_numbers[header]
        self._usual, self._width = usual_length(head, header), table_width(head, header, wanted)
        self._places = [head.column_numbers[at] - 1 for at in wanted]
        self._columns = {at: _Column(at == dates) for at in wanted}
        self._too_wide = 0
        """The first row with too many cells. Faults of the text are refused before it."""

    def take(self, block: str) -> None:
        arrays = self._split_by_arrow(block) or self._split(block)
        self._coding.result()
        self._coding = self._coder.submit(self._code, arrays)

    def _code(self, arrays: list[pa.Array]) -> None:
        for column, array in zip(self._columns.values(), arrays, strict=True):
            column.add(array)

    def body(self, notes: tuple[str, ...]) -> Body:
        self._coding.result()
        if self._too_wide:
            raise too_many_cells(self._head.file, self._too_wide)
        columns = {at: self._columns.pop(at).coded() for at in list(self._columns)}
        pa.default_memory_pool().release_unused()
        numbers = np.arange(self._above + 1, self._splitter.number + 1, dtype=np.int32)
        return tidied(Body(self._head, columns, numbers, notes), self._dates)

    def _split(self, block: str) -> list[pa.Array]:
        splitter, width = self._splitter, self._width
        cells: list[str] = []
        for fields in splitter.rows(block):
            if splitter.number <= self._above:
                continue
            if len(fields) > width and any(map(cell_of, fields[width:])):
                self._too_wide = self._too_wide or splitter.number
            cells += fields if len(fields) == width else (fields + [""] * width)[:width]
        return [pa.array(cells[at::width], pa.string()) for at in self._places]

    def _split_by_arrow(self, block: str) -> list[pa.Array] | None:
        splitter, separator, usual = self._splitter, self._splitter.separator, self._usual
        if splitter.number < self._above or max(self._places) >= usual:
            return None
        if not _suits_arrow(block, separator):
            return None
        # A last row of empty fields is lost if the block ends within quotation marks.
        data = f"{block}{separator * (usual - 1)}\r\n".encode()
        names = [str(place) for place in self._places]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(data),
                arrow_csv.ReadOptions(
                    column_names=list(map(str, range(usual))),
                    use_threads=False,
                    block_size=len(data) + 1,
                ),
                arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    include_columns=names,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:  # a row of another length
            return None
        rows = table.num_rows - 1
        if '"' in block and rows != count_lines(block):
            return None
        splitter.skip(rows)
        return [column.chunk(0)[:rows] for column in table.columns]


def _suits_arrow(block: str, separator: str) -> bool:
    """Tell whether Arrow splits a block alike. It skips no spaces and limits no field's length."""
    step = csv.field_size_limit() // 2
    return (
        separator.isascii()
        and separator != " "
        and block.endswith(("\n", "\r"))
        and all(_LINE_END.search(block, at, at + step) for at in range(0, len(block), step))
        and not (
            '"' in block
            and pc.match_substring_regex(block, rf'(^|[\r\n\x{ord(separator):02x}]) +"').as_py()
        )
    )


class _Column:
    """Each block has codes of its own until the end, so that Python sees each value only once."""

    def __init__(self, has_dates: bool) -> None:
        self._has_dates = has_dates
        self._values: list[pa.Array] = []
        self._codes: list[pa.Array] = []

    def add(self, fields: pa.Array) -> None:
        coded = fields.dictionary_encode()
        values, codes = coded.dictionary, coded.indices.to_numpy()
        if self._has_dates and pc.match_substring(values, ":").true_count:
            days = pc.replace_substring_regex(values, TIME_OF_DAY, "").dictionary_encode()
            values, codes = days.dictionary, renumbered(codes, days.indices.to_numpy())
        self._values.append(values)
        # In Arrow's memory, which can be handed back to the system at the end.
        smallest = pa.from_numpy_dtype(np.min_scalar_type(len(values)))
        self._codes.append(pa.array(codes).cast(smallest))

    def coded(self) -> Coded:
        fields = pa.chunked_array(self._values, pa.string())
        different = fields.unique()
        cells = Coded.of(map(cell_of, different.to_pylist()))
        new = cells.codes[pc.index_in(fields, different).to_numpy()]
        codes = rest = np.empty(sum(map(len, self._codes)), np.int32)
        for values, own in zip(self._values, self._codes, strict=True):
            new.take(own.to_numpy(), out=rest[: len(own)], mode="clip")  # any other mode copies
            new, rest = new[len(values) :], rest[len(own) :]
        return Coded(cells.values, codes)
