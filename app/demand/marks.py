"""What a workbook of estimated demand says about itself, in its custom document properties."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from .table import Demand

_FROM_SALES, _CLOSED = "Lotsmith from sales", "Lotsmith closed branch"
_PRODUCT = "Lotsmith product"
MOST_PRODUCTS = 60
_LONGEST = 127
"""Excel allows a property 255 UTF-16 units, of which a character takes up to two."""
_MOST_BYTES = 20_000_000
_UNREADABLE = (
    OSError, EOFError, LookupError, RuntimeError, ValueError,
    zipfile.BadZipFile, zlib.error, ElementTree.ParseError,
)  # fmt: skip


@dataclass(frozen=True, eq=False, kw_only=True)
class FromSales(Demand):
    """A demand that was estimated from sales, with what its workbook remembers of that."""

    closed: tuple[str, ...] = ()
    """The branches that sell no product any more. They have their demand all the same."""
    products: tuple[str, ...] = ()
    """The products that it was estimated from, unless they are many."""


class Marks(NamedTuple):
    from_sales: bool = False
    closed: tuple[str, ...] = ()
    products: tuple[str, ...] = ()


def marks_of(demand: Demand) -> dict[str, str]:
    """Return the document properties that mark this demand's workbook as an estimate."""
    if not isinstance(demand, FromSales):
        return {}
    marks = {_FROM_SALES: "yes"}
    for key, names in (_CLOSED, demand.closed), (_PRODUCT, demand.products):
        fitting = (name for name in names if len(name) <= _LONGEST and name.isprintable())
        marks |= {f"{key} {at}": name for at, name in enumerate(fitting, 1)}
    return marks


def read_marks(path: Path) -> Marks:
    """Return what a workbook says about its estimate. Any other file has no marks."""
    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/custom.xml") as part:
            properties = ElementTree.fromstring(part.read(_MOST_BYTES))
    except _UNREADABLE:
        return Marks()
    marks = {each.get("name", ""): each.findtext("*", "") for each in properties}
    closed = tuple(name for key, name in marks.items() if key.startswith(_CLOSED))
    products = tuple(name for key, name in marks.items() if key.startswith(_PRODUCT))
    return Marks(_FROM_SALES in marks, closed, products)
