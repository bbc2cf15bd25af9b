"""A supplier's offer: exactly so many lots of each pack, to be shared out among the branches."""

import re
from typing import NamedTuple

from ...demand.lot_text import format_lot_type
from ...errors import InputError
from . import parsing


class Offered(NamedTuple):
    lots: int
    lot: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.lots}x{format_lot_type(self.lot)}"


def parse_offer(value: object) -> tuple[Offered, ...]:
    """From texts such as 400x1-2-2-1, several to a text if need be, or from (lots, lot-type)."""
    counts: dict[tuple[int, ...], int] = {}
    for item in parsing.items(value):
        parts = re.split(r"[;+\n]|,(?!\d{3}\b)", item) if isinstance(item, str) else [item]
        for lots, lot in (_pack(part) for part in parts if str(part).strip()):
            counts[lot] = counts.get(lot, 0) + lots
    if len(counts) > parsing.MOST_LOT_TYPES:
        raise InputError(f"the limit is {parsing.MOST_LOT_TYPES} packs.")
    return tuple(Offered(lots, lot) for lot, lots in counts.items())


def _pack(value: object) -> Offered:
    parts = parsing.items(value)
    if isinstance(value, str):
        parts = [part.strip() for part in re.split(r"[xX×*\t]|\bof\b", value.strip())]
        if len(parts) == 2 and re.search(r"\d[-:/]\d", str(parts[0])):
            parts.reverse()
    if len(parts) != 2:
        raise InputError(f'"{value}" is not understood. Write lots and pack, as in 400x1-2-2-1.')
    return Offered(parsing.whole(1, parsing.MOST_PIECES)(parts[0]), parsing.lot_type(parts[1]))
