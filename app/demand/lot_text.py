"""Lot-types as people write them: 1-2-2-1."""

import re
import unicodedata
from collections.abc import Iterable

from ..errors import InputError

# Word and Excel turn hyphens into dashes; Excel users type colons so that 1-2-2 is not a date.
_SEPARATOR = re.compile(r"\s*[-:/‐‑‒–—−]\s*|\s+")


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
    return "-".join(map(str, lot))
