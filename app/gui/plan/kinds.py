"""A plan's lot-types as the buyer steers them. A ratio that the colours share is one."""

from dataclasses import dataclass

from ...demand.lot_text import Lot
from ...planning.results.result import OrderLine, Result
from ...planning.terms.declared import SEPARATE


@dataclass(frozen=True)
class Kind:
    lot: Lot
    """As a lock or a ban names it."""
    lines: tuple[OrderLine, ...]
    """One, or one for each colour that it is ordered in."""
    badge: int
    """The place of its letter."""
    branches: int

    @property
    def letter(self) -> str:
        return self.lines[0].letter

    @property
    def name(self) -> str:
        return self.lines[0].name if self.lot.colour else self.letter

    @property
    def ratio(self) -> tuple[int, ...]:
        return self.lot.ratio

    @property
    def lots(self) -> int:
        return sum(line.lots for line in self.lines)

    @property
    def reserve(self) -> int:
        return sum(line.reserve for line in self.lines)


def badges_of(result: Result) -> dict[str, int]:
    """The place of each letter."""
    letters = dict.fromkeys(line.letter for line in result.lot_types)
    return {letter: at for at, letter in enumerate(letters)}


def kinds_of(result: Result) -> list[Kind]:
    """Ratios of one colour's own stand together."""
    plan, lines, badges = result.outcome.plan, result.lot_types, badges_of(result)
    assert plan is not None
    apart = result.terms.colour_lots == SEPARATE
    places: dict[Lot, list[int]] = {}
    for at, line in enumerate(lines):
        places.setdefault(line.lot if apart else line.lot.plain, []).append(at)
    kinds = [
        Kind(
            lot,
            tuple(lines[at] for at in own),
            badges[lines[own[0]].letter],
            int(plan.lots[:, own].any(1).sum()),
        )
        for lot, own in places.items()
    ]
    if apart:
        kinds.sort(key=lambda kind: result.demand.colours.index(kind.lines[0].colour))
    return kinds
