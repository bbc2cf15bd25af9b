"""A sheet's cells as they were shown, whatever the file's format.

A cell is its text. Cells that hold more than they show are subclasses of `str`, so a CSV needs no
objects of its own and every later step can treat any cell as text.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Self

from ..phrases import composed, phrase
from .options import Choice
from .refusal import Question, TableError

MOST_CELLS = 20_000_000


class Stored(str):
    """A number that the file stores as a number, so that no decimal mark needs guessing."""

    __slots__ = ("value",)
    value: float

    @classmethod
    def of(cls, value: float, shown: str | None = None) -> Self:
        cell = cls(f"{value:.15g}" if shown is None else shown)
        cell.value = value
        return cell


class Dated(str):
    """A date, or a time of day or duration."""

    __slots__ = ("value",)
    value: datetime | timedelta

    @classmethod
    def of(cls, value: datetime | timedelta) -> Self:
        if isinstance(value, datetime):
            cell = cls(value.isoformat(" ", "seconds").removesuffix(" 00:00:00"))
        else:
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            cell = cls(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
        cell.value = value
        return cell


class Failed(str):
    """An error value such as #N/A."""

    __slots__ = ()


class Uncalculated(str):
    """A formula that was saved without its result."""

    __slots__ = ()


@lru_cache(maxsize=65536, typed=True)
def as_cell(value: object) -> str:
    """Return the cell for a value of Python's, as Arrow and pandas hand them out."""
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return Stored.of(float(value), str(value))
    if isinstance(value, Real | Decimal):
        return Stored.of(float(value))
    if isinstance(value, datetime):
        return Dated.of(value.replace(tzinfo=None))
    if isinstance(value, date):
        return Dated.of(datetime(value.year, value.month, value.day))
    if isinstance(value, timedelta):
        return Dated.of(value)
    text = value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
    return composed(text.strip())


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows and columns that hold anything; a stray far cell adds one of each.

    Steps address cells by index into `rows`. `row_numbers` and `column_numbers` lead back to where
    the user sees them, counting from 1.
    """

    file: str
    name: str
    """The sheet's name, which is empty in formats that have no sheets."""
    rows: Sequence[Sequence[str]]
    """The rows, all of one length, with each cell stripped of the spaces around it."""
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """The text that covers each empty cell of a merged range, by row and column index."""
    separator: str = ""
    """The separator of a text file, which is a hint at the decimal mark."""
    short_rows: frozenset[int] = frozenset()
    """The numbers of a text file's rows that have fewer fields than most."""
    ends_mid_line: bool = False
    notes: tuple[str, ...] = ()
    truncated: bool = False
    """Whether only its first rows were loaded."""
    turned: bool = False
    """Whether rows and columns have changed places. Addresses stay those of the file."""

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def address(self, row: int, column: int) -> str:
        down, across = self.row_numbers[row], self.column_numbers[column]
        return f"{letters(down)}{across}" if self.turned else f"{letters(across)}{down}"

    def row_name(self, row: int) -> str:
        number = self.row_numbers[row]
        return f"column {letters(number)}" if self.turned else f"row {number}"

    def column_name(self, column: int) -> str:
        number = self.column_numbers[column]
        return f"row {number}" if self.turned else f"column {letters(number)}"

    def follows_gap(self, row: int) -> bool:
        return row > 0 and self.row_numbers[row] - self.row_numbers[row - 1] > 1

    def shown(self, row: int, column: int) -> str:
        """Return a cell, or the merged cell that covers it."""
        return self.rows[row][column] or self.merged.get((row, column), "")

    def refusal(self, problem: str, row: int | None = None, column: int = 0) -> TableError:
        cell = "" if row is None else self.address(row, column)
        return TableError(problem, self.file, self.name, cell)

    def question(
        self, asked: str, choices: Sequence[Choice], row: int | None = None, column: int = 0
    ) -> Question:
        cell = "" if row is None else self.address(row, column)
        return Question(asked, choices, self.file, self.name, cell)

    def first(self, rows: int) -> "Sheet":
        """Return the sheet's first rows, as if no more had been loaded."""
        cut = self.truncated or len(self.rows) > rows
        return replace(
            self, rows=self.rows[:rows], row_numbers=self.row_numbers[:rows], truncated=cut
        )

    def turn(self, rows: Sequence[int], columns: Sequence[int]) -> "Sheet":
        """Return a part of the sheet, with its columns as rows."""
        return replace(
            self,
            rows=[[self.shown(row, column) for row in rows] for column in columns],
            row_numbers=[self.column_numbers[column] for column in columns],
            column_numbers=[self.row_numbers[row] for row in rows],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            merged={},
            short_rows=frozenset(),
            turned=not self.turned,
        )


def letters(number: int) -> str:
    """Return the name of a column: A for 1, AA for 27."""
    name = ""
    while number:
        number, letter = divmod(number - 1, 26)
        name = chr(ord("A") + letter) + name
    return name


def check_cell_count(count: int, file: str, sheet: str = "") -> None:
    if count > MOST_CELLS:
        raise TableError(
            phrase(
                "the sheet spans more than {:,} cells, which is the limit. Copy the table alone "
                "to a new file.",
                MOST_CELLS,
            ),
            file,
            sheet,
        )


def sheet_from_cells(
    file: str,
    name: str,
    cells: Mapping[int, Mapping[int, str]],
    merges: Sequence[tuple[int, int, int, int]] = (),
) -> Sheet:
    """Make a sheet of cells by row and column number. A merge is top, left, bottom and right."""
    down = sorted(cells)
    across = sorted(set().union(*cells.values()))
    check_cell_count(len(down) * len(across), file, name)
    merged, covered = {}, 0
    for top, left, bottom, right in merges:
        if text := cells.get(top, {}).get(left):
            high = range(bisect_left(down, top), bisect_left(down, bottom + 1))
            wide = range(bisect_left(across, left), bisect_left(across, right + 1))
            check_cell_count(covered := covered + len(high) * len(wide), file, name)
            for row in high:
                for column in wide:
                    merged[row, column] = text
    rows = [[cells[row].get(column, "") for column in across] for row in down]
    return Sheet(file, name, rows, down, across, merged=merged)
