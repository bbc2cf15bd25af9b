"""What a workbook of estimated demand says about itself, in its custom document properties."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .table import Demand

_FROM_SALES, _CLOSED = "Lotsmith from sales", "Lotsmith closed branch"
_LONGEST = 127
"""Excel allows a property 255 UTF-16 units, of which a character takes up to two."""
_MOST_BYTES = 20_000_000
_UNREADABLE = (
    OSError, EOFError, LookupError, RuntimeError, ValueError,
    zipfile.BadZipFile, zlib.error, ElementTree.ParseError,
)  # fmt: skip


@dataclass(frozen=True, eq=False, kw_only=True)
class FromSales(Demand):
    closed: tuple[str, ...] = ()
    """The branches that sell no product any more. They have their demand all the same."""


def marks_of(demand: Demand) -> dict[str, str]:
    if not isinstance(demand, FromSales):
        return {}
    names = (name for name in demand.closed if len(name) <= _LONGEST and name.isprintable())
    return {_FROM_SALES: "yes"} | {f"{_CLOSED} {at}": name for at, name in enumerate(names, 1)}


def read_marks(path: Path) -> tuple[bool, tuple[str, ...]]:
    """Whether the file holds an estimate, and its closed branches. Any other file has neither."""
    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/custom.xml") as part:
            properties = ElementTree.fromstring(part.read(_MOST_BYTES))
    except _UNREADABLE:
        return False, ()
    marks = {each.get("name", ""): each.findtext("*", "") for each in properties}
    closed = tuple(name for key, name in marks.items() if key.startswith(_CLOSED))
    return _FROM_SALES in marks, closed
