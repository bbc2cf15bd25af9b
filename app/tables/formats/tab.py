"""What every format's reader gives, and the limits that they share."""

import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree
from xml.parsers import expat

from ...phrases import composed
from .. import grid
from ..grid import Sheet, check_cell_count, sheet_from_cells
from ..refusal import TableError

MOST_BYTES = 500_000_000
"""The limit for a file, and for a workbook or archive once it is unpacked."""
LAST_COLUMN = 16384
_LAST_PLACE = 2**31 - 1
_COUNT_AFTER = 100_000
"""So many cells into a sheet, it is worth counting the rows that are still to come."""

_DAMAGE: tuple[type[Exception], ...] = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    ElementTree.ParseError,
    expat.ExpatError,
    ArithmeticError,
    AssertionError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class Tab:
    """A sheet of a file, loaded only when it is asked for."""

    name: str
    hidden: bool
    load: Callable[[int | None], Sheet]
    """Loads the sheet. Given a number of rows, it may stop past them and mark it `truncated`."""


class Enough(Exception):
    """Ends a parser that has read as many rows as were asked for."""


@dataclass
class Cells:
    """A sheet as it is being read. Rows and columns count from 1."""

    file: str
    name: str
    most_rows: int | None = None
    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The top, left, bottom and right of each merged range."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    truncated: bool = False
    count_rows: Callable[[], int] | None = None
    """Skims the file for the rows that hold anything. It may find too few, but not too many."""
    _columns: set[int] = field(default_factory=set)
    _expected: int = 0

    def put(self, row: int, column: int, cell: str) -> None:
        if not cell:
            return
        if row not in self.rows or column not in self._columns:
            self._grow(row, column)
        self.rows[row][column] = composed(cell) if type(cell) is str else cell

    def expect(self, rows: int) -> None:
        """Refuse the sheet now if so many rows, with the columns seen so far, pass the limit."""
        self._expected = max(self._expected, min(rows, self.most_rows or rows))
        check_cell_count(self._expected * len(self._columns), self.file, self.name)

    def _grow(self, row: int, column: int) -> None:
        if not (0 < row <= _LAST_PLACE and 0 < column <= _LAST_PLACE):
            raise ValueError("a cell lies outside the sheet")
        if row not in self.rows:
            if self.most_rows is not None and len(self.rows) >= self.most_rows:
                self.truncated = True
                raise Enough
            self.rows[row] = {}
        self._columns.add(column)
        rows, width = len(self.rows), len(self._columns)
        may_pass = (self.most_rows or _LAST_PLACE) * width > grid.MOST_CELLS
        if self.count_rows and may_pass and rows * width > _COUNT_AFTER:
            rows, self.count_rows = max(rows, self.count_rows()), None
        self.expect(rows)

    def sheet(self) -> Sheet:
        return replace(
            sheet_from_cells(self.file, composed(self.name), self.rows, self.merges),
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=frozenset(self.hidden_columns),
            truncated=self.truncated,
        )


@contextmanager
def refusing_damage(file: str, sheet: str = "", *also: type[Exception]) -> Iterator[None]:
    """Turn whatever a parser makes of a broken file into its cause. `Enough` just ends it."""
    try:
        yield
    except Enough:
        return
    except TableError:
        raise
    except _DAMAGE + also as error:
        raise TableError(
            "the file is damaged or cut off. Save or download it again.", file, sheet
        ) from error


def check_unpacked(size: int, file: str, passes: str = "unpacks to more than") -> None:
    if size > MOST_BYTES:
        raise TableError(
            f"the file {passes} the limit of {MOST_BYTES // 10**6} MB. "
            "Copy the table alone to a new file.",
            file,
        )
