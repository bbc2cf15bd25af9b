"""Lot-types as people write them: 1-2-2-1, or in one colour Navy:1-2-2-1."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Self

from ..errors import InputError

# Word and Excel turn hyphens into dashes; Excel users type colons so that 1-2-2 is not a date.
_SEPARATOR = re.compile(r"\s*[-:/‐‑‒–—−]\s*|\s+")


class InColour(tuple[int, ...]):
    """A size ratio in one colour. It is not equal to the ratio as such, which `tuple` gives."""

    colour: str

    def __new__(cls, ratio: Iterable[int], colour: str = "") -> Self:
        lot = super().__new__(cls, ratio)
        lot.colour = colour
        return lot

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InColour) and format_lot_type(self) == format_lot_type(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(format_lot_type(self))


def colour_of(lot: Iterable[int]) -> str:
    """Empty for a lot-type that names none."""
    return lot.colour if isinstance(lot, InColour) else ""


def parse_in_colour(text: str) -> tuple[int, ...]:
    """`parse_lot_type`, with or without a colour before it. In 001:1-2-1 the colour is 001."""
    colour, _, ratio = text.rpartition(":")
    if not colour.strip() or re.fullmatch(r"[\d\s:]*", text):
        return parse_lot_type(text)
    if (colons := re.fullmatch(r"([^:]*[^\d\s:][^:]*)((?::\s*\d+\s*){2,})", text)) is not None:
        colour, ratio = colons[1], colons[2][1:]
    return InColour(parse_lot_type(ratio), colour.strip())


def parse_lot_type(text: str) -> tuple[int, ...]:
    """The pieces of each size in "1-2-2-1" or "1:2:2:1"."""
    parts = _SEPARATOR.split(unicodedata.normalize("NFKC", text).strip())
    if not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise InputError(
            f'"{text}" is not a lot-type. Write the pieces of each size, such as 1-2-2-1.'
        )
    lot = tuple(map(int, parts))
    if not any(lot):
        raise InputError(f"The lot-type {text.strip()} is empty. A lot holds at least one piece.")
    return lot


def format_lot_type(lot: Iterable[int]) -> str:
    ratio = "-".join(map(str, lot))
    return f"{lot.colour}:{ratio}" if isinstance(lot, InColour) else ratio
