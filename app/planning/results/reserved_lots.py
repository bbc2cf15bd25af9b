"""The way between a first delivery and the whole order as it would be sent all at once.

A profit is always that of the whole order sent at once. The aim profit plans just that, and then
takes the reserve back from the branches. The aim fit plans the first delivery, so its reserve is
handed out on paper. In both directions the branches get the lots that are expected to sell most.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver_core.model.arrays import Flags, Floats, Ints
from solver_core.model.cost import Limits
from solver_core.model.problem import Plan
from solver_core.model.uncertainty import Risk, risk_of

from ..building.problem import limits_of
from ..selecting.selection import Selection
from ..terms.declared import Terms


@dataclass(frozen=True, eq=False)
class ReservedLots:
    """Moves the lots of a plan's reserve out of the branches or into them."""

    season: Selection
    """The demand of the whole season, with nothing taken off for the reserve."""
    terms: Terms
    plan: Plan
    colours: Sequence[str]
    """The colour of each of the plan's lot-types. All are "" unless a lot holds one colour."""

    def taken_back(self) -> Plan:
        """Return the first delivery of a plan that sends the whole order. It keeps the costs.

        Each lot-type gives its share of its colour's pieces. Where one cannot, because its
        branches must keep their lots, the others of that colour give more.
        """
        lot_types, lots = self.plan.lot_types, self.plan.lots.copy()
        sizes = lot_types.sum(1)
        for colour in dict.fromkeys(self.colours):
            lines = np.flatnonzero(self._in_colour(colour)).tolist()
            pieces = int(lots[:, lines].sum(0) @ sizes[lines])
            wanted = self.terms.reserve_share * (pieces + self._loose_pieces(colour))
            lines.sort(key=lambda at: self._spare(lots, at).sum() / lots[:, at].sum())
            for at in lines:
                ordered, spare = int(lots[:, at].sum()), self._spare(lots, at)
                share = max(wanted, 0) / pieces
                held = min(round(share * ordered), int(spare.sum()), ordered - 1)
                wanted, pieces = wanted - held * int(sizes[at]), pieces - ordered * int(sizes[at])
                lots[:, at] -= spare
                lots[:, at] += self._best_placed(lots, at, int(spare.sum()) - held, spare)
        return replace(self.plan, lots=lots)

    def handed_out(self, held: Sequence[int]) -> Ints:
        """Return the pieces by [branch, size] if a first delivery and its reserve go out together.

        `held` has the reserve of each lot-type. It goes to branches that get this lot-type, and
        beyond their pins, multiples and caps only if no other of them has room.
        """
        lots = self.plan.lots.copy()
        for at, count in enumerate(held):
            gets = lots[:, at] > 0
            placed = self._best_placed(lots, at, count, self._room(lots, at) * gets)
            lots[:, at] += placed
            rest = count - int(placed.sum())
            lots[:, at] += self._best_placed(lots, at, rest, rest * gets)
        return self._supply(lots)

    def _spare(self, lots: Ints, at: int) -> Ints:
        """Return for each branch the lots of this lot-type that its first delivery can do without.

        It keeps its pin, its display minimum, its fewest lots, and at least one.
        """
        assert self.terms.multiples is not None
        fewest = max(self.terms.multiples[0], 1)
        spare = np.minimum(lots[:, at], self._lots_in_colour(lots, at) - fewest)
        if self._limits:
            spare = np.minimum(
                spare, self._lots_within(self._supply(lots) - self._limits.least, at)
            )
        return np.asarray(spare.clip(0) * self._unpinned)

    def _room(self, lots: Ints, at: int) -> Ints:
        """Return for each branch how many more lots of this lot-type the terms allow it."""
        assert self.terms.multiples is not None
        room = self.terms.multiples[1] - self._lots_in_colour(lots, at)
        if self._limits:
            room = np.minimum(room, self._lots_within(self._limits.most - self._supply(lots), at))
        return np.asarray(room.clip(0) * self._unpinned)

    def _best_placed(self, lots: Ints, at: int, count: int, room: Ints) -> Ints:
        """Return for each branch its part of `count` further lots, so that the most pieces sell.

        No branch gets more than its `room`. Each further lot of a branch sells less than the one
        before, so it is best to take the lots that sell most, wherever they are.
        """
        if not count:
            return np.zeros_like(room)
        lot, supply, (first, last) = self.plan.lot_types[at], self._supply(lots), self._risk.spans
        may_sell = -((supply + first - last)[:, lot > 0] // lot[lot > 0]).min(1)
        tried = np.minimum(room, may_sell.clip(0, count))
        branch = np.arange(len(room)).repeat(tried)
        earlier = np.arange(len(branch)) - (tried.cumsum() - tried)[branch]
        gain = np.zeros(len(branch))
        for size in np.flatnonzero(lot).tolist():
            before = supply[branch, size] + earlier * lot[size]
            gain += self._sold(branch, size, before + lot[size]) - self._sold(branch, size, before)
        # Rounded, so that every machine breaks ties alike and opens a stored order as it was.
        best = np.argsort(-gain.round(8), kind="stable")[:count]
        placed = np.bincount(branch[best], minlength=len(room))
        left = room - placed  # any other lots sell nowhere, and go to the first branches with room
        return np.asarray(placed + (count - len(best) - (left.cumsum() - left)).clip(0, left))

    def _sold(self, branch: Ints, size: int, sent: Ints) -> Floats:
        """Return the expected sales of one size in these branches, if they are sent so many."""
        first, last = self._risk.spans[:, branch, size]
        stock = self.season.on_hand[branch, size] + sent
        at_risk = self._risk.values[np.minimum(first + sent, last)]
        return np.asarray(np.minimum(self.season.demand.values[branch, size], stock) - at_risk)

    def _supply(self, lots: Ints) -> Ints:
        return replace(self.plan, lots=lots).supply

    def _lots_within(self, pieces: Ints, at: int) -> Ints:
        """Return for each branch how many lots of this lot-type fit into its pieces by size."""
        lot = self.plan.lot_types[at]
        return np.asarray((pieces[:, lot > 0] // lot[lot > 0]).min(1))

    def _in_colour(self, colour: str) -> Flags:
        return np.array([each == colour for each in self.colours])

    def _lots_in_colour(self, lots: Ints, at: int) -> Ints:
        """Return each branch's lots in the colour of this lot-type, which the multiples bound."""
        return np.asarray(lots[:, self._in_colour(self.colours[at])].sum(1))

    def _loose_pieces(self, colour: str) -> int:
        loose, stacking = self.plan.loose_pieces, self.season.stacking
        if stacking:
            loose = stacking.by_colour(loose)[self.season.demand.colours.index(colour)]
        return int(loose.sum())

    @cached_property
    def _unpinned(self) -> Flags:
        pinned = {pin.branch for pin in self.terms.pin}
        return np.array([name not in pinned for name in self.season.demand.branches])

    @cached_property
    def _limits(self) -> Limits | None:
        return limits_of(self.season, self.terms)

    @cached_property
    def _risk(self) -> Risk:
        return risk_of(self.season.demand.values, self.season.on_hand, self.terms.uncertainty / 100)
