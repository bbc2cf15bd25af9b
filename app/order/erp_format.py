"""How a chain's ERP system wants its table: the columns, their headings, and the marks."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import InputError
from ..phrases import quoted
from ..project import settings
from .readers import ERP

COLUMNS = (
    "Order number", "Article", "Warehouse", "Branch", "Lot-type", "Lot code", "Lots",
    "Colour", "Size", "Code", "Pieces per lot", "Pieces", "Price", "Currency",
)  # fmt: skip
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
DECIMALS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class ErpFormat:
    columns: tuple[tuple[str, str], ...] = tuple(zip(COLUMNS, COLUMNS, strict=True))
    """Each column's name and heading."""
    separator: str = ","
    decimal: str = "."

    @classmethod
    def of(cls, said: Mapping[str, str] | None) -> "ErpFormat":
        """Parse the format from the texts that the user typed. An empty text is the default."""
        said = said or {}
        if unknown := [key for key in said if key not in ("columns", "separator", "decimal")]:
            raise InputError(f"{quoted(unknown[0])} is not columns, separator or decimal.")
        return cls(
            _columns(said.get("columns", "")) or cls.columns,
            _mark(said.get("separator") or cls.separator, SEPARATORS, "separator"),
            _mark(said.get("decimal") or cls.decimal, DECIMALS, "decimal mark"),
        )


def kept_format(for_: str | None) -> ErpFormat | None:
    """Return the user's stored format if `for_` is the ERP system. Raises InputError if unsound."""
    return ErpFormat.of(settings.erp_format()) if for_ == ERP else None


def _columns(text: str) -> tuple[tuple[str, str], ...]:
    """Parse a text like "Branch=Store, Code=EAN, Pieces" into each column's name and heading."""
    names = {_key(name): name for name in COLUMNS}
    columns: dict[str, str] = {}
    for part in filter(str.strip, text.split(",")):
        typed, _, heading = (each.strip() for each in part.partition("="))
        if (name := names.get(_key(typed))) is None:
            raise InputError(f"There is no column {quoted(typed)}. They are {', '.join(COLUMNS)}.")
        if (heading := heading or name) in columns:
            raise InputError(f"{quoted(heading)} heads two columns. Keep one.")
        columns[heading] = name
    return tuple((name, heading) for heading, name in columns.items())


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())).replace("color", "colour")


def _mark(text: str, marks: Mapping[str, str], what: str) -> str:
    if (mark := marks.get(text.casefold(), text)) not in marks.values():
        raise InputError(f"{quoted(text)} is no {what}. Choose one of {', '.join(marks)}.")
    return mark
