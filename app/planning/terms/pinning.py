"""Pins: a branch gets exactly so many lots of one lot-type."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...demand.lot_text import format_lot_type
from ...errors import InputError
from . import parsing

_USAGE = "Write BRANCH=2x1-2-2-1 for two lots, or BRANCH=0 for nothing."


class Pin(NamedTuple):
    branch: str
    lots: int
    lot: tuple[int, ...]
    """Empty for 0 lots."""

    def __str__(self) -> str:
        return f"{self.branch}={f'{self.lots}x{format_lot_type(self.lot)}' if self.lots else 0}"


def parse_pins(value: object) -> tuple[Pin, ...]:
    """From texts, from (branch, lots, lot-type), or from a mapping of branch to the other two."""
    if isinstance(value, Mapping):
        value = [
            f"{name}={what}" if isinstance(what, str | int) else (name, *parsing.items(what))
            for name, what in value.items()
        ]
    pins = tuple(dict.fromkeys(map(_pin, parsing.items(value))))
    names = [pin.branch for pin in pins]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f'branch "{twice}" is pinned twice. Keep one pin.')
    return pins


def _pin(value: object) -> Pin:
    if isinstance(value, Pin):
        return value
    parts = parsing.items(value)
    if isinstance(value, str):
        found = re.fullmatch(r"(.+)=\s*(?:0|(?:(\d+)\s*[x×*]\s*)?([^=]+))\s*", value, re.DOTALL)
        if not found:
            raise InputError(f'"{value}" is no pin. {_USAGE}')
        parts = [found[1].strip(), found[2] or int(bool(found[3])), found[3]]
    if len(parts) != 3:
        raise InputError(f"{value} is no pin. {_USAGE}")
    lots = parsing.whole(0, parsing.MOST_LOTS)(parts[1])
    return Pin(parsing.names([parts[0]])[0], lots, parsing.lot_type(parts[2]) if lots else ())
