"""A lot-type, and how people write it: 1-2-2-1, or in one colour Navy:1-2-2-1."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError

ORDER_SHEET, LOOSE = "Order", "Loose"
"""An order's sheet of lot-types and its row of loose pieces, by which the order is read back."""
# Word and Excel turn hyphens into dashes; Excel users type colons so that 1-2-2 is not a date.
_SEPARATOR = re.compile(r"\s*[-:/‐‑‒–—−]\s*|\s+")


@dataclass(frozen=True, slots=True)
class Lot:
    """A lot-type: the pieces of each size that one lot holds, and the colour if it names one.

    The solver knows no colours, and takes only the `ratio`.
    """

    ratio: tuple[int, ...]
    """A number for each size or, where a lot may hold several colours, for each column."""
    colour: str = ""

    @property
    def pieces(self) -> int:
        return sum(self.ratio)

    @property
    def plain(self) -> "Lot":
        """Return the same ratio without a colour."""
        return Lot(self.ratio) if self.colour else self

    def serves(self, colour: str) -> bool:
        """Tell whether it names this colour or none."""
        return self.colour in ("", colour)

    def __str__(self) -> str:
        ratio = format_lot_type(self.ratio)
        return f"{self.colour}:{ratio}" if self.colour else ratio


def parse_in_colour(text: str) -> Lot:
    """Parse a lot-type with or without a colour before it. In 001:1-2-1 the colour is 001."""
    colour, _, ratio = text.rpartition(":")
    if not colour.strip() or re.fullmatch(r"[\d\s:]*", text):
        return parse_lot_type(text)
    if (colons := re.fullmatch(r"([^:]*[^\d\s:][^:]*)((?::\s*\d+\s*){2,})", text)) is not None:
        colour, ratio = colons[1], colons[2][1:]
    return Lot(parse_lot_type(ratio).ratio, colour.strip())


def parse_lot_type(text: str) -> Lot:
    """Parse a lot-type that names no colour, as "1-2-2-1" or "1:2:2:1"."""
    parts = _SEPARATOR.split(unicodedata.normalize("NFKC", text).strip())
    if not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise InputError(
            f'"{text}" is not a lot-type. Write the pieces of each size, such as 1-2-2-1.'
        )
    lot = Lot(tuple(map(int, parts)))
    if not lot.pieces:
        raise InputError(f"The lot-type {text.strip()} is empty. A lot holds at least one piece.")
    return lot


def format_lot_type(ratio: Iterable[int]) -> str:
    """Write the pieces of each size as in 1-2-2-1."""
    return "-".join(map(str, ratio))
