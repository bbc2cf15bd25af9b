"""What a user may say about a file, to overrule the reader's guesses."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from ..errors import InputError

Pairs = Mapping[str, str | Iterable[str]] | Iterable[str | tuple[str, str]] | str
"""`{"branch": "Store"}`, `[("branch", "Store")]` or, as the flags have it, `["branch=Store"]`."""


class Role(StrEnum):
    """What a column holds."""

    BRANCH = "branch"
    SIZE = "size"
    QUANTITY = "quantity"
    """Pieces: the one such column of a long table, or each size's column of a wide one."""
    PRODUCT = "product"
    DATE = "date"
    TOTAL = "total"
    IGNORE = "ignore"


class Shape(StrEnum):
    """How a table is laid out."""

    WIDE = "wide"
    """A row per branch, a column per size."""
    TURNED = "turned"
    """A row per size, a column per branch."""
    LONG = "long"
    """A row per branch and size."""


@dataclass(frozen=True)
class Reading:
    """The user's choices. Whatever is left out is found from the file."""

    sheet: str | None = None
    columns: tuple[tuple[Role, str], ...] = ()
    """Each with its heading, or failing that its column letter."""
    where: tuple[tuple[str, str], ...] = ()
    """Heading and value. A row is kept if it has one of the values under each heading."""
    encoding: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    """As the spreadsheet numbers it, from 1."""
    shape: Shape | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'--decimal is "." or ",", not "{self.decimal}".')
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(
                    f'--encoding "{self.encoding}" is not known. Try utf-8, cp1252 or cp1250.'
                ) from None


def reading_from_flags(
    sheet: str | None = None,
    column: Pairs | None = None,
    where: Pairs | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """The reading flags, or the keywords of the same names, as one value."""
    columns = []
    for role, heading in _pairs(column, "--column takes ROLE=HEADER, as in branch=Store"):
        if role.lower() not in tuple(Role):
            raise InputError(f'--column knows no role "{role}". Use one of: {", ".join(Role)}.')
        columns.append((Role(role.lower()), heading))
    filters = _pairs(where, "--where takes HEADER=VALUE, as in Channel=Retail")
    return Reading(sheet, tuple(columns), tuple(filters), encoding, decimal)


def _pairs(given: Pairs | None, usage: str) -> list[tuple[str, str]]:
    pairs: list[tuple[object, object]] = []
    if isinstance(given, Mapping):
        for key, values in given.items():
            several = isinstance(values, Iterable) and not isinstance(values, str)
            pairs += [(key, value) for value in (values if several else [values])]
    else:
        for item in [given] if isinstance(given, str) else given or ():
            if not isinstance(item, str):
                pairs.append(item)
            elif "=" in item:
                pairs.append(item.partition("=")[::2])
            else:
                raise InputError(f'{usage}, not "{item}".')
    return [(str(key).strip(), str(value).strip()) for key, value in pairs]
