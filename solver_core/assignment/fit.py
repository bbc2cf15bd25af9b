"""The best plan on given lot-types: a multiple-choice knapsack, solved exactly.

A multiplier of the total brings the total to the end of its interval, but for a few pieces. Two
dynamic programs over the changes of small reduced cost then close in on the optimum: one confined
to a window of totals gives plans, one on totals modulo the window's width gives bounds. The window
doubles until they agree, which is nearly always at once.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..bounds.costs import Costs, Table
from ..model.arrays import Floats, Ints
from ..model.plans import make_plan
from ..model.problem import LOOSE, Plan
from ..model.totals import meets_total, reach
from .knapsack import Changes, TooLarge, cheapest_changes

_TIE = 1e-10
_CELLS_PER_CALL = 400_000
_MOST_CHANGES = 1_000_000


@dataclass(frozen=True, eq=False)
class Fit:
    plan: Plan | None
    """None if no plan costs less than the cutoff."""
    bound: float
    """No plan on these lot-types costs less. It is below the plan's cost only past the limits."""
    multiplier: float


@dataclass(frozen=True, eq=False)
class _Assignment:
    """What each branch would choose at one multiplier of the total."""

    table: Table
    choice: Ints
    multiple: Ints
    pieces: Ints
    least: Floats
    """[branch]: the priced cost."""
    total: int
    cost: float

    def value(self, multiplier: float, total: int) -> float:
        return self.cost + multiplier * (self.total - total)


def fit(costs: Costs, lots: Ints, cutoff: float = math.inf, hint: float = 0.0) -> Fit:
    """The plan on `lots` with the least sum of costs, if that is under `cutoff`.

    `hint` is a guess at the multiplier.
    """
    problem = costs.problem
    fewest, most, unit = reach(problem, lots.sum(1).tolist())
    low = max(-(-problem.between[0] // unit) * unit, fewest)
    high = min(problem.between[1] // unit * unit, most)
    if low > high:
        return Fit(None, math.inf, hint)

    over = under = (
        None  # the latest assignments with too many and too few pieces for their multiplier
    )
    multiplier, stride = hint, abs(hint) / 4 or 0.25
    while True:
        at = _assign(costs, lots, multiplier)
        # A positive multiplier belongs to the upper end of the interval, a negative one to the
        # lower.
        edge = int(
            high if multiplier > 0 else low if multiplier < 0 else min(max(at.total, low), high)
        )
        bound = at.value(multiplier, edge)
        if bound >= cutoff:
            return Fit(None, bound, multiplier)
        if at.total == edge:
            return Fit(make_plan(problem, lots, at.choice, at.multiple), bound, multiplier)
        if over and under and multiplier:
            ceiling = min(over.value(multiplier, edge), under.value(multiplier, edge))
            if bound >= ceiling - 1e-13 * (abs(bound) + abs(multiplier) * edge):
                break
        over, under = (at, under) if at.total > edge else (over, at)
        if over and under:
            multiplier = (under.cost - over.cost) / (over.total - under.total)
            if abs(multiplier) < _TIE:  # both cost the same: the total only has to break ties
                multiplier = 0.0
                edge = int(high if over.table.multiplier + under.table.multiplier > 0 else low)
                at = _assign(costs, lots, multiplier)
                bound = at.cost
                break
        else:
            step = stride if at.total > edge else -stride
            multiplier = 0.0 if multiplier * (multiplier + step) < 0 else multiplier + step
            stride *= 4
    sign = 1 if multiplier > 0 or (multiplier == 0 and edge == high) else -1
    inside, outside = (under, over) if sign > 0 else (over, under)
    return _Closing(costs, at, sign, edge, int(high - low)).close(inside, outside, bound, cutoff)


def _assign(costs: Costs, lots: Ints, multiplier: float) -> _Assignment:
    problem = costs.problem
    table = costs.lots_table(lots, multiplier, problem.multiples)
    choice = table.values.argmin(0)
    cells = choice, np.arange(len(choice))
    multiple, least = table.multiples[cells].astype(np.int64), table.values[cells]
    pieces = lots.sum(1)[choice] * multiple
    if problem.charges.loose is not None:
        loose = problem.cost.loose + multiplier * problem.cost.loose_pieces
        multiple[loose < least] = LOOSE
        pieces, least = (
            np.where(loose < least, problem.cost.loose_pieces, pieces),
            np.minimum(loose, least),
        )
    cost = float((least - table.multiplier * pieces).sum())
    return _Assignment(table, choice, multiple, pieces, least, int(pieces.sum()), cost)


class _Closing:
    """From the multiplier that balances the total to a plan that meets it.

    The slack is how far a total lies inside the binding end, `edge`. It may be 0 to `room`.
    """

    def __init__(self, costs: Costs, at: _Assignment, sign: int, edge: int, room: int) -> None:
        self._costs, self._table = costs, at.table
        self._sign, self._edge, self._room = sign, edge, room
        self._sizes = at.table.lots.sum(1)
        self._least = at.least
        self._choice, self._multiple = at.choice, at.multiple

    def close(self, inside: _Assignment, outside: _Assignment, bound: float, cutoff: float) -> Fit:
        problem, multiplier = self._costs.problem, self._table.multiplier
        self._mix(inside, outside)
        slack = self._slack()
        width = 2 * slack + max(8 * int(self._sizes.max()), 64)
        limit, proved, plan, first_try = cutoff - bound, 0.0, None, True
        try:
            while True:
                changes = self._changes_in_window(limit, width)
                start = (width + slack) // 2
                ends = self._ends(np.arange(width) - start + slack)
                if found := self._cheapest(changes, start, ends, limit, cyclic=False):
                    limit, plan = found[0] - _TIE, self._plan(changes, found[1])
                if limit <= proved:
                    break
                if first_try and plan is None and not meets_total(problem, self._sizes.tolist()):
                    return Fit(None, math.inf, multiplier)
                # Free changes can circle any width at no loss, unless their step divides it.
                step = int(np.gcd.reduce(changes.shift[changes.loss < _TIE], initial=0)) or 1
                width, first_try = -(-width // step) * step, False
                changes = self._changes_modulo(limit, width)
                ends = self._ends(np.arange(width))
                if not (found := self._cheapest(changes, slack % width, ends, limit, cyclic=True)):
                    break
                proved = found[0]
                width *= 2
        except TooLarge:
            return Fit(plan, bound + proved, multiplier)
        return Fit(plan, float(plan.costs.sum()) if plan else cutoff, multiplier)

    def _mix(self, inside: _Assignment, outside: _Assignment) -> None:
        """Blend two assignments that tie at this multiplier, to leave little slack."""
        self._choice, self._multiple = inside.choice.copy(), inside.multiple.copy()
        gain = self._sign * (outside.pieces - inside.pieces)
        differing = np.flatnonzero(gain > 0)
        moved = int(np.searchsorted(gain[differing].cumsum(), self._slack(), side="right"))
        self._choice[differing[:moved]] = outside.choice[differing[:moved]]
        self._multiple[differing[:moved]] = outside.multiple[differing[:moved]]
        # One large branch can tie over hundreds of multiples.
        for branch in differing[moved : moved + 20]:
            if (slack := self._slack()) <= 4 * self._sizes.max():
                break
            rows = np.arange(len(self._sizes))
            ties = self._changes(rows, np.full_like(rows, branch), np.zeros_like(rows), None, _TIE)
            fits = (ties.branch == branch) & (ties.shift < 0) & (ties.shift >= -slack)
            if (fitting := np.flatnonzero(fits)).size:
                best = fitting[ties.shift[fitting].argmin()]
                self._choice[branch], self._multiple[branch] = ties.row[best], ties.multiple[best]

    def _pieces(self) -> Ints:
        pieces, loose = self._sizes[self._choice] * self._multiple, self._multiple == LOOSE
        return (
            np.where(loose, self._costs.problem.cost.loose_pieces, pieces)
            if loose.any()
            else pieces
        )

    def _slack(self) -> int:
        return self._sign * (self._edge - int(self._pieces().sum()))

    def _ends(self, slack: Ints) -> Floats:
        allowed = (slack >= 0) & (slack <= self._room)
        return np.where(allowed, abs(self._table.multiplier) * slack, math.inf)

    def _changes_in_window(self, limit: float, width: int) -> Changes:
        rows, branches = np.nonzero(self._table.values - self._least < limit)
        nearest = self._pieces()[branches] // self._sizes[rows]
        return self._changes(rows, branches, nearest, width // int(self._sizes.min()) + 1, limit)

    def _changes_modulo(self, limit: float, width: int) -> Changes:
        """A convex cost only rises away from the best multiple, while the remainders repeat."""
        rows, branches = np.nonzero(self._table.values - self._least < limit)
        problem = self._costs.problem
        radius = width if problem.norm >= 1 and not problem.limits else None
        best = self._table.multiples[rows, branches].astype(np.int64)
        return self._changes(rows, branches, best, radius, limit)

    def _changes(
        self, rows: Ints, branches: Ints, centres: Ints, radius: int | None, limit: float
    ) -> Changes:
        """For pairs of row and branch, the multiples within the radius that lose less than
        `limit`."""
        problem, held = self._costs.problem, self._pieces()
        fewest, most = problem.multiples
        span = min(most - fewest + 1, most + 1 if radius is None else 2 * radius + 1)
        firsts = np.clip(centres - span // 2, fewest, most + 1 - span)
        parts, count = [], 0
        pairs_per_call = max(1, _CELLS_PER_CALL // (span * problem.demand.shape[1]))
        for first in range(0, max(len(rows), 1), pairs_per_call):
            self._costs.watch.check()
            part = slice(first, first + pairs_per_call)
            row, branch, multiple = rows[part], branches[part], firsts[part, None] + np.arange(span)
            pieces = multiple * self._sizes[row, None]
            loss = problem.cost.of(self._table.lots[row, None], multiple, branch[:, None])
            loss += self._table.multiplier * pieces - self._least[branch, None]
            shift = self._sign * (held[branch, None] - pieces)
            cells = np.nonzero((loss < limit) & (shift != 0))
            pair = cells[0]
            parts.append((branch[pair], row[pair], multiple[cells], shift[cells], loss[cells]))
            if (count := count + len(pair)) > _MOST_CHANGES:
                raise TooLarge
        if problem.charges.loose is not None:
            loss = (
                problem.cost.loose
                + self._table.multiplier * problem.cost.loose_pieces
                - self._least
            )
            shift = self._sign * (held - problem.cost.loose_pieces)
            who = np.flatnonzero((loss < limit) & (shift != 0))
            parts.append((who, 0 * who, 0 * who + LOOSE, shift[who], loss[who]))
        branch, row, multiple, shift, loss = map(np.concatenate, zip(*parts, strict=True))
        return Changes(branch, row, multiple, shift, np.where(loss < _TIE, 0.0, loss))

    def _cheapest(
        self, changes: Changes, start: int, ends: Floats, limit: float, *, cyclic: bool
    ) -> tuple[float, Ints] | None:
        return cheapest_changes(changes, start, ends, limit, cyclic, self._costs.watch)

    def _plan(self, changes: Changes, chosen: Ints) -> Plan:
        choice, multiple = self._choice.copy(), self._multiple.copy()
        choice[changes.branch[chosen]] = changes.row[chosen]
        multiple[changes.branch[chosen]] = changes.multiple[chosen]
        return make_plan(self._costs.problem, self._table.lots, choice, multiple)
