"""Pins: a branch gets exactly these lots."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...demand.lot_text import Lot
from ...errors import InputError
from . import parsing
from .offers import Offered, parse_offer

_USAGE = "Write BRANCH=2x1-2-2-1 for two lots, or BRANCH=0 for nothing."


class Pin(NamedTuple):
    """The lots that one branch must get."""

    branch: str
    lots: int
    lot: Lot
    """The first lot-type. It is empty if the branch gets nothing."""
    beside: tuple[Offered, ...] = ()
    """Its lots of further lot-types."""

    @classmethod
    def of(cls, branch: str, packs: Sequence[Offered]) -> "Pin":
        """Return the pin of a branch to these packs, or to nothing if there are none."""
        return cls(branch, *packs[0], tuple(packs[1:])) if packs else cls(branch, 0, Lot(()))

    @property
    def packs(self) -> tuple[Offered, ...]:
        """Return the lots of each lot-type that the branch gets."""
        return (Offered(self.lots, self.lot), *self.beside) if self.lots else ()

    def __str__(self) -> str:
        return f"{self.branch}={'+'.join(map(str, self.packs)) or 0}"


def parse_pins(value: object) -> tuple[Pin, ...]:
    """Parse pins from texts, from (branch, lots, lot-type), or from a mapping by branch."""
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
    """Parse one pin from a text such as 0007=2x1-2-2-1, or from (branch, lots, lot-type)."""
    if isinstance(value, Pin):
        return value
    parts = parsing.items(value)
    if isinstance(value, str):
        several = re.fullmatch(r"(.+)=\s*(\d+\s*[x×*].*[+:].*)", value, re.DOTALL)
        found = re.fullmatch(r"(.+)=\s*(?:0|(?:(\d+)\s*[x×*]\s*)?([^=]+))\s*", value, re.DOTALL)
        if several and not re.match(r"0+\D", several[2]):
            packs = parse_offer(several[2])
            parsing.whole(0, parsing.MOST_LOTS)(sum(pack.lots for pack in packs))
            return Pin.of(parsing.names([several[1].strip()])[0], packs)
        if not found:
            raise InputError(f'"{value}" is no pin. {_USAGE}')
        parts = [found[1].strip(), found[2] or int(bool(found[3])), found[3]]
    if len(parts) != 3:
        raise InputError(f"{value} is no pin. {_USAGE}")
    lots = parsing.whole(0, parsing.MOST_LOTS)(parts[1])
    return Pin(parsing.names([parts[0]])[0], lots, parsing.lot_type(parts[2]) if lots else Lot(()))
