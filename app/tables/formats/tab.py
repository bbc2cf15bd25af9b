"""What every format's reader gives, and the limits that they share."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree
from xml.parsers import expat

from ..grid import Sheet, check_cell_count, sheet_from_cells
from ..refusal import TableError

MOST_BYTES = 500_000_000
"""Of a file, and of a workbook or archive once unpacked."""

_DAMAGE: tuple[type[Exception], ...] = (
    zipfile.BadZipFile,
    zlib.error,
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
    """Given a number of rows, it may stop once past them, and mark the sheet as `truncated`."""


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
    """Top, left, bottom, right."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    truncated: bool = False
    _count: int = 0

    def put(self, row: int, column: int, cell: str) -> None:
        if not cell:
            return
        if row not in self.rows:
            if self.most_rows is not None and len(self.rows) >= self.most_rows:
                self.truncated = True
                raise Enough
            check_cell_count(self._count, self.file, self.name)
            self.rows[row] = {}
        self.rows[row][column] = cell
        self._count += 1

    def sheet(self, hidden: bool = False) -> Sheet:
        return replace(
            sheet_from_cells(self.file, self.name, self.rows, self.merges),
            hidden=hidden,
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


def check_unpacked(size: int, file: str) -> None:
    if size > MOST_BYTES:
        raise TableError(
            f"the file unpacks to more than the limit of {MOST_BYTES // 10**6} MB. "
            "Copy the table alone to a new file.",
            file,
        )
