"""What a user may say about a file, to overrule the reader's guesses."""

import codecs
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Literal

from ..demand.account import OVERRULES, Reason
from ..errors import InputError
from ..phrases import composed

Pairs = Mapping[str, str | Iterable[str]] | Iterable[str | tuple[str, str]] | str
"""`{"branch": "Store"}`, `[("branch", "Store")]` or, as the flags have it, `["branch=Store"]`."""
Holding = Literal["demand", "sales", "deliveries", "stock"]


class Role(StrEnum):
    """What a column holds."""

    BRANCH = "branch"
    SIZE = "size"
    SECOND_SIZE = "length"
    """The length that goes with a waist, or the cup that goes with a band."""
    COLOUR = "colour"
    QUANTITY = "quantity"
    """Pieces: the one such column of a long table, or each size's column of a wide one."""
    PACK = "pack"
    """What the quantities are multiplied by: the pieces in a pack, or the cartons of a ratio."""
    PRODUCT = "product"
    DATE = "date"
    RETURNS = "returns"
    """Pieces to take off the quantity."""
    KIND = "kind"
    """Whether a row is a sale, a return, a voided line or another movement of stock."""
    RECEIPT = "receipt"
    """Lines with the same one share the branch and date that only their first has."""
    PARENT = "parent"
    """The line that a child line repeats."""
    TOTAL = "total"
    IGNORE = "ignore"


DIVIDING = (Role.COLOUR, Role.SECOND_SIZE)
"""The roles by which one branch and size has several rows."""
_ALSO_CALLED: dict[str, str] = {"color": Role.COLOUR, "cup": Role.SECOND_SIZE}


class Meaning(StrEnum):
    """What the user says of a type or status. A sale is a row of what the file is read for."""

    SALE = "sale"
    RETURN = "return"
    NEITHER = "neither"


class Shape(StrEnum):
    """How a table is laid out."""

    WIDE = "wide"
    """A row per branch, a column per size."""
    TURNED = "turned"
    """A row per size, a column per branch."""
    LONG = "long"
    """A row per branch and size."""
    PERIODS = "periods"
    """A row per branch and size, with a column per day, week or month."""
    ONE_SIZE = "one-size"
    """Branches and quantities of an article that has no sizes."""


@dataclass(frozen=True)
class Choice:
    """One answer to a question about a file."""

    label: str
    """A clause, such as "the day is first"."""
    keywords: Mapping[str, Any]
    """The answer, as keywords of `reading_from_flags`."""

    @property
    def flags(self) -> str:
        words = []
        for keyword, value in self.keywords.items():
            flag = "--" + keyword.replace("_", "-")
            if isinstance(value, list):
                words += [f"{flag} {_typed(key)}={_typed(text)}" for key, text in value]
            elif value:
                words.append(flag if value is True else f"{flag} {_typed(str(value))}")
        return " ".join(words)


def _typed(text: str) -> str:
    return text if re.fullmatch(r"\w+(-\w+)*", text) else f'"{text}"'


@dataclass(frozen=True)
class Reading:
    """The user's choices. Whatever is left out is found from the file."""

    sheet: str | None = None
    columns: tuple[tuple[Role, str], ...] = ()
    """The roles that the user gave, each with its column's heading or else its letter."""
    where: tuple[tuple[str, str], ...] = ()
    """Pairs of heading and value. A row is kept if it has one of the values under each heading."""
    encoding: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    """The header's last row, as the spreadsheet numbers it from 1."""
    shape: Shape | None = None
    day_first: bool | None = None
    size_suffix: int | None = None
    """The size is so many characters at the end of the product code."""
    size_after: str | None = None
    """The size follows the last of these marks in the product code."""
    overruled: tuple[Reason, ...] = ()
    """The reasons for which nothing is to be set aside or merged."""
    meanings: tuple[tuple[str, Meaning], ...] = ()
    """Types, statuses and measures as the file writes them, each with what it means."""
    holds: Holding = "demand"
    """What the pieces are. It follows from how the file is used, so no flag sets it."""

    @property
    def coded(self) -> bool:
        """Whether the size is a part of the product code."""
        return bool(self.size_suffix or self.size_after)

    def choosing(self, choice: Choice) -> "Reading":
        """Return these choices with one more. It replaces what was said of the same things."""
        flags = flags_of(self)
        for keyword, value in choice.keywords.items():
            if isinstance(value, list):
                subject = int(keyword == "column")  # a pair is about its heading, or its value
                named = [pair[subject] for pair in value if keyword != "where"]
                value = [*(p for p in flags.get(keyword, ()) if p[subject] not in named), *value]
            flags[keyword] = value
        return replace(reading_from_flags(**flags), holds=self.holds)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'--decimal is "." or ",", not "{self.decimal}".')
        if self.size_suffix is not None and (self.size_suffix < 1 or self.size_after):
            raise InputError("Give either --size-suffix with 1 or more, or --size-after.")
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
    header_row: int | None = None,
    layout: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    size_suffix: int | None = None,
    size_after: str | None = None,
    overrule: str | Iterable[str] | None = None,
    means: Pairs | None = None,
) -> Reading:
    """Return the reading flags, or the keywords of the same names, as one value."""
    columns = []
    for role, heading in _pairs(column, "--column takes ROLE=HEADER, as in branch=Store"):
        role = _ALSO_CALLED.get(role.lower(), role)
        if role.lower() not in tuple(Role):
            raise InputError(f'--column knows no role "{role}". Use one of: {", ".join(Role)}.')
        columns.append((Role(role.lower()), heading))
    filters = _pairs(where, "--where takes HEADER=VALUE, as in Channel=Retail")
    if layout is not None and layout not in tuple(Shape):
        raise InputError(f'--layout is one of {", ".join(Shape)}, not "{layout}".')
    if day_first and month_first:
        raise InputError("Give either --day-first or --month-first.")
    reasons = ",".join([overrule] if isinstance(overrule, str) else overrule or ()).split(",")
    reasons = [reason.strip().lower() for reason in reasons if reason.strip()]
    for reason in set(reasons).difference(OVERRULES):
        raise InputError(f'--overrule takes one of {", ".join(OVERRULES)}, not "{reason}".')
    meanings = _pairs(means, "--means takes VALUE=MEANING, as in R=return", str.rpartition)
    for word in {word.lower() for _, word in meanings}.difference(Meaning):
        raise InputError(f'--means takes sale, return or neither after the "=", not "{word}".')
    return Reading(
        sheet,
        tuple(columns),
        tuple(filters),
        encoding,
        decimal,
        header_row,
        Shape(layout) if layout else None,
        True if day_first else False if month_first else None,
        size_suffix,
        size_after or None,
        tuple(reason for reason in OVERRULES if reason in reasons),
        tuple((value, Meaning(word.lower())) for value, word in meanings),
    )


def flags_of(reading: Reading) -> dict[str, Any]:
    """Return a reading as strict JSON, which `reading_from_flags` takes back as keywords."""
    flags = {
        "sheet": reading.sheet,
        "column": [[str(role), heading] for role, heading in reading.columns],
        "where": list(map(list, reading.where)),
        "encoding": reading.encoding,
        "decimal": reading.decimal,
        "header_row": reading.header_row,
        "layout": reading.shape and str(reading.shape),
        "day_first": reading.day_first is True,
        "month_first": reading.day_first is False,
        "size_suffix": reading.size_suffix,
        "size_after": reading.size_after,
        "overrule": list(map(str, reading.overruled)),
        "means": [[value, str(meaning)] for value, meaning in reading.meanings],
    }
    return {keyword: value for keyword, value in flags.items() if value}


def _pairs(
    given: Pairs | None, usage: str, split: Callable[[str, str], tuple[str, ...]] = str.partition
) -> list[tuple[str, str]]:
    pairs: list[tuple[object, ...]] = []
    if isinstance(given, Mapping):
        for key, values in given.items():
            several = isinstance(values, Iterable) and not isinstance(values, str)
            pairs += [(key, value) for value in (values if several else [values])]
    else:
        for item in [given] if isinstance(given, str) else given or ():
            if not isinstance(item, str):
                pairs.append(item)
            elif "=" in item:
                pairs.append(split(item, "=")[::2])
            else:
                raise InputError(f'{usage}, not "{item}".')
    return [(composed(str(key).strip()), composed(str(value).strip())) for key, value in pairs]
