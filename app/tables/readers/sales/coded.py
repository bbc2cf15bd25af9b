"""Columns as their different values, and for each row which of them it has."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver_core.runtime.compiling import kernel

from ....demand.counting import Codes, as_codes, present, renumbered
from ....phrases import phrase
from ...formats.delimited import TextSheet
from ...grid import Sheet, letters
from ...refusal import TableError

TIME_OF_DAY = r"(?i)(?:(?:\b[ ,]+|\Bt)\d\d?:\d\d(?::[\d.,]+)? ?(?:[ap]m|z|utc|[-+][\d:]+)?)+$"
"""The time of day after a date. Arrow reads this pattern as Python does with `re.ASCII`."""


@dataclass(frozen=True, eq=False)
class Coded:
    values: Sequence[str]
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Coded":
        # By type too: the number 1.250 that a workbook stores is not the text "1.250".
        seen: dict[tuple[type, str], int] = {}
        codes = np.fromiter((seen.setdefault((type(c), c), len(seen)) for c in cells), np.int32)
        return cls([cell for _, cell in seen], codes)

    def rows_where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        passed = np.array([bool(test(value)) for value in self.values], bool)
        if passed.all() or not passed.any():
            return np.broadcast_to(passed.any(), len(self.codes))
        return passed[self.codes]

    def mapped(self, change: Callable[[str], str]) -> "Coded":
        """Return the column with each value changed. Values that become alike are merged."""
        new = Coded.of(str(change(value)) for value in self.values)
        return Coded(new.values, renumbered(self.codes, new.codes))

    def only(self, kept: NDArray[np.bool_]) -> "Coded":
        """Return the column in these rows, without the values that they do not have."""
        codes = self.codes if kept.all() else self.codes[kept]
        used = present(codes, len(self.values))
        values = [self.values[at] for at in np.flatnonzero(used).tolist()]
        return Coded(values, renumbered(codes, used.cumsum() - 1))

    def replaced(self, rows: NDArray[np.bool_], other: "Coded") -> "Coded":
        """Return the column with another one's cells in these rows."""
        codes = np.where(rows, other.codes + len(self.values), self.codes).astype(np.int32)
        return Coded([*self.values, *other.values], codes).only(codes >= 0)

    def in_order(self) -> "Coded":
        """Return the column with its values in the order of their first rows."""
        order = self.first_rows().argsort()
        return Coded([self.values[at] for at in order], renumbered(self.codes, order.argsort()))

    def first_rows(self) -> Codes:
        """Return, for each value, the first row that has it."""
        first = np.zeros(len(self.values), np.int32)
        _first_rows(as_codes(self.codes), first)
        return first


@kernel("void(i4[::1], i4[::1])")
def _first_rows(codes: Codes, first: Codes) -> None:
    for row in range(len(codes) - 1, -1, -1):
        first[codes[row]] = row


@dataclass(frozen=True, eq=False)
class Body:
    """The rows under a header."""

    head: Sheet
    """The first rows of the sheet, or all."""
    columns: dict[int, Coded]
    """The columns that are read, by their index in `head`."""
    numbers: Codes
    """Each row's number, as the user sees it."""
    notes: tuple[str, ...] = ()

    def only(self, kept: NDArray[np.bool_]) -> "Body":
        columns = {at: column.only(kept) for at, column in self.columns.items()}
        return Body(self.head, columns, self.numbers[kept], self.notes)

    def refusal(self, problem: str, row: int, column: int) -> TableError:
        cell = f"{letters(self.head.column_numbers[column])}{self.numbers[row]}"
        return TableError(problem, self.head.file, self.head.name, cell)

    def sheet_of_values(self, column: int) -> Sheet:
        """Return a column's different values as a sheet, each at the address of its first row."""
        coded, head = self.columns[column], self.head
        numbers = self.numbers[coded.first_rows()].tolist()
        rows, across = [[value] for value in coded.values], [head.column_numbers[column]]
        return Sheet(head.file, head.name, rows, numbers, across, separator=head.separator)


def body_of(sheet: Sheet, header: int, wanted: Collection[int], dates: int | None = None) -> Body:
    rows = range(header + 1, len(sheet.rows))
    columns = {at: Coded.of(sheet.shown(row, at) for row in rows) for at in wanted}
    notes = sheet.notes
    if sheet.hidden_rows:
        notes += (phrase("Hidden rows were read too ({:,}).", len(sheet.hidden_rows)),)
    body = Body(sheet, columns, np.array(sheet.row_numbers[header + 1 :], np.int32), notes)
    if not isinstance(sheet, TextSheet):
        return body
    width = table_width(sheet, header, wanted)
    if beyond := sum(number > width for number in sheet.column_numbers):
        for row in rows:
            if any(sheet.rows[row][-beyond:]):
                raise too_many_cells(sheet.file, sheet.row_numbers[row])
    return tidied(body, dates)


def usual_length(sheet: TextSheet, header: int) -> int:
    """Return how many fields the rows under the header usually have."""
    return Counter(sheet.lengths[header + 1 : header + 51] or [0]).most_common(1)[0][0]


def table_width(sheet: TextSheet, header: int, wanted: Collection[int]) -> int:
    """Return the table's last column. A cell beyond it shows that its row has slipped."""
    read = (sheet.column_numbers[at] for at in wanted)
    return max(sheet.lengths[header], usual_length(sheet, header), *read)


def too_many_cells(file: str, row: int) -> TableError:
    return TableError(
        f"row {row} has more cells than the others. "
        "Put names that hold the separator in quotes, or export the file again.",
        file,
    )


def tidied(body: Body, dates: int | None) -> Body:
    """Return a text file's rows without times of day, and without those that are empty."""
    if dates is not None:
        days = body.columns[dates].mapped(lambda cell: re.sub(TIME_OF_DAY, "", cell, flags=re.A))
        body = replace(body, columns={**body.columns, dates: days})
    if not all("" in column.values for column in body.columns.values()):
        return body
    filled = np.zeros(len(body.numbers), bool)
    for column in body.columns.values():
        filled |= column.rows_where(bool)
    if filled.all():
        return body
    body = body.only(filled)
    return replace(body, columns={at: each.in_order() for at, each in body.columns.items()})
