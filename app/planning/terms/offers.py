"""So many lots of each of some packs: a supplier's offer, or what a branch is pinned to."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ...demand.lot_text import Lot
from ...errors import InputError
from . import parsing

_BETWEEN_PACKS = re.compile(r"([;+\n]|,(?!\d{3}\b))")
_PARTS_OF_A_NAME = 20
_TIMES = r"[xX×*\t]|\bof\b"


class Offered(NamedTuple):
    """A number of lots of one lot-type, as a supplier offers them."""

    lots: int
    lot: Lot

    def __str__(self) -> str:
        return f"{self.lots}x{self.lot}"


def pieces_in(packs: Iterable[Offered]) -> int:
    return sum(lots * lot.pieces for lots, lot in packs)


def parse_offer(value: object) -> tuple[Offered, ...]:
    """Return the packs in texts such as 400x1-2-2-1, or in pairs of lots and lot-type.

    A text may hold several packs. The lots of a lot-type that is named twice are added up.
    """
    counts: dict[Lot, int] = {}
    for item in parsing.items(value):
        for lots, lot in _packs(item) if isinstance(item, str) else [_pack(item)]:
            counts[lot] = counts.get(lot, 0) + lots
    if len(counts) > parsing.MOST_LOT_TYPES:
        raise InputError(f"the limit is {parsing.MOST_LOT_TYPES} packs.")
    return tuple(Offered(lots, lot) for lot, lots in counts.items())


def _packs(text: str) -> list[Offered]:
    """Return the packs in one text. A colour may hold a separator, as in 2xBlack+White:1-2-1."""
    parts = _BETWEEN_PACKS.split(text)
    if ":" not in text:
        return [_pack(part) for part in parts[::2] if part.strip()]
    # The packs from each part on, where all of them can be read. A name holds few separators.
    read: dict[int, list[Offered]] = {len(parts) + 1: []}
    for first in reversed(range(0, len(parts), 2)):
        for after in filter(read.__contains__, range(first + 2, first + 2 * _PARTS_OF_A_NAME, 2)):
            with suppress(InputError):
                own = "".join(parts[first : after - 1])
                read[first] = [*map(_pack, [own] if own.strip() else []), *read[after]]
                break
    return read[0] if 0 in read else [_pack(part) for part in parts[::2] if part.strip()]


def _pack(value: object) -> Offered:
    """Return the pack in a pair, or in a text with the lots before or after the lot-type."""
    parts = parsing.items(value)
    if isinstance(value, str):
        first = re.fullmatch(rf"([\d.,' ]+)(?:{_TIMES})(.+)", value.strip(), re.DOTALL)
        last = re.fullmatch(rf"(.+\d)\s*(?:{_TIMES})([\d.,' ]+)", value.strip(), re.DOTALL)
        texts = first.groups() if first else last.groups()[::-1] if last else ()
        parts = [text.strip() for text in texts]
    if len(parts) != 2:
        raise InputError(f'"{value}" is not understood. Write lots and pack, as in 400x1-2-2-1.')
    return Offered(parsing.whole(1, parsing.MOST_PIECES)(parts[0]), parsing.lot_type(parts[1]))
