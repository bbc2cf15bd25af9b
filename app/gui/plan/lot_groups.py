"""A plan's lot-types as the buyer steers them. A ratio that the colours share is one."""

from dataclasses import dataclass

from ...demand.lot_text import Lot
from ...planning.results.result import OrderLine, Result
from ...planning.terms.declared import SEPARATE


@dataclass(frozen=True)
class LotGroup:
    """A lot-type as one card shows it, with its lines of the order in all colours."""

    lot: Lot
    """The lot-type as a lock or a ban names it."""
    lines: tuple[OrderLine, ...]
    """Its line of the order, or one line for each colour that it is ordered in."""
    badge: int
    """The place of its letter among the plan's, which decides the colour of its badge."""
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
    """Map each of the plan's letters to its place, which decides the colour of its badge."""
    letters = dict.fromkeys(line.letter for line in result.lot_types)
    return {letter: at for at, letter in enumerate(letters)}


def lot_groups_of(result: Result) -> list[LotGroup]:
    """Return the plan's lot-types, one for each card. Those of one colour's own stand together."""
    plan, lines, badges = result.sent, result.lot_types, badges_of(result)
    assert plan is not None
    apart = result.terms.colour_lots == SEPARATE
    places: dict[Lot, list[int]] = {}
    for at, line in enumerate(lines):
        places.setdefault(line.lot if apart else line.lot.plain, []).append(at)
    groups = [
        LotGroup(
            lot,
            tuple(lines[at] for at in own),
            badges[lines[own[0]].letter],
            int(plan.lots[:, own].any(1).sum()),
        )
        for lot, own in places.items()
    ]
    if apart:
        groups.sort(key=lambda group: result.demand.colours.index(group.lines[0].colour))
    return groups
