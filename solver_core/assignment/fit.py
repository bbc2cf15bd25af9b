"""The best plan on given lot-types: a multiple-choice knapsack, solved exactly.

A multiplier of the total brings the total to the end of its interval, but for a few pieces. Two
dynamic programs over the changes of small reduced cost then close in on the optimum: one confined
to a window of totals gives plans, one on totals modulo the window's width gives bounds. The window
doubles until they agree, which is nearly always at once.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bounds.costs import Costs, binding_end
from ..feasibility.totals import meets_total, reach
from ..model.arrays import Floats, Ints
from ..model.problem import LOOSE, Multiplier, Plan
from .knapsack import Changes, TooLarge, cheapest_changes, joined, thinned
from .menus import Multiples, menu_of

_TIE = 1e-10
_FEW_ROWS = 12
_CELLS_PER_CALL = 400_000
_MOST_CHANGES = 1_000_000
_WIDEST = 4_000_000
"""Totals in one window."""
_WINDOW_OF_SINGLES = 8
_ROUNDING = 1e-14
_THINNED_FROM = 100_000
_FIRST_PAIRS = 20_000
"""Of row and branch. Where there are more, the first plan is sought among a tenth as many."""


@dataclass(frozen=True, eq=False)
class Fit:
    plan: Plan | None
    """None if no plan costs less than the cutoff."""
    bound: float
    """No plan on these lot-types costs less."""
    multiplier: Multiplier


@dataclass(frozen=True, eq=False)
class _Assignment:
    """What each branch would choose at one multiplier of the total."""

    multiplier: float
    values: Floats
    counts: NDArray[Any]
    """[row, branch]: the menu's best."""
    choice: Ints
    multiple: Ints
    pieces: Ints
    least: Floats
    """[branch]: the priced cost."""
    total: int
    cost: float

    def value(self, multiplier: float, total: int) -> float:
        return self.cost + multiplier * (self.total - total)


def fit(
    costs: Costs, lots: Ints, cutoff: float = math.inf, hint: float = 0.0, exactly: bool = True
) -> Fit:
    """Return the plan on `lots` with the least sum of costs, if that is under `cutoff`.

    `hint` is a guess at the multiplier. Unless `exactly`, a large chain's last few pieces may be
    placed well but not best; the bound then shows that.
    """
    problem = costs.problem
    fewest, most, unit = reach(problem, lots.sum(1).tolist())
    low = max(-(-problem.between[0] // unit) * unit, fewest)
    high = min(problem.between[1] // unit * unit, most)
    if low > high:
        return Fit(None, math.inf, hint)

    # The latest assignments with too many and too few pieces for their multiplier.
    over = under = None
    menu, multiplier, stride = menu_of(costs, lots), hint, abs(hint) / 4 or 0.25
    while True:
        at = _assign(menu, multiplier)
        edge = int(binding_end(multiplier, at.total, low, high))
        bound = at.value(multiplier, edge)
        if bound >= cutoff:
            return Fit(None, bound, multiplier)
        if at.total == edge:
            return Fit(menu.plan(at.choice, at.multiple), bound, multiplier)
        if over and under and multiplier:
            ceiling = min(over.value(multiplier, edge), under.value(multiplier, edge))
            noise = 1e-13 * (abs(bound) + abs(multiplier) * edge)
            if bound >= ceiling - noise or at.total in (over.total, under.total):
                break
        over, under = (at, under) if at.total > edge else (over, at)
        if over and under:
            multiplier = (under.cost - over.cost) / (over.total - under.total)
            if abs(multiplier) < _TIE:  # both cost the same: the total only has to break ties
                multiplier = 0.0
                edge = int(high if over.multiplier + under.multiplier > 0 else low)
                at = _assign(menu, multiplier)
                bound = at.cost
                break
        else:
            step = stride if at.total > edge else -stride
            multiplier = 0.0 if multiplier * (multiplier + step) < 0 else multiplier + step
            stride *= 4
    sign = 1 if multiplier > 0 or (multiplier == 0 and edge == high) else -1
    inside, outside = (under, over) if sign > 0 else (over, under)
    closing = _Closing(menu, at, sign, edge, int(high - low))
    closing.mix(inside, outside)
    return closing.close(bound, cutoff, exactly)


def _assign(menu: Multiples, multiplier: float) -> _Assignment:
    values, counts = menu.best(multiplier)
    least, choice = values.min(0), np.zeros(values.shape[1], np.int64)
    if len(values) > _FEW_ROWS:
        choice = (values == least).argmax(0)
    else:
        for row in reversed(range(len(values))):  # argmin is slow along this axis
            choice += (row - choice) * (values[row] == least)
    multiple = counts[choice, np.arange(len(choice))].astype(np.int64)
    if menu.costs.problem.charges.loose is not None:
        loose = menu.costs.loose(multiplier)
        multiple[loose < least], least = LOOSE, np.minimum(least, loose)
    pieces = menu.pieces(choice, multiple)
    cost = float((least - multiplier * pieces).sum())
    chosen = choice, multiple, pieces, least, int(pieces.sum()), cost
    return _Assignment(multiplier, values, counts, *chosen)


class _Closing:
    """From the multiplier that balances the total to a plan that meets it.

    The slack is how far a total lies inside the binding end, `edge`. It may be 0 to `room`.
    """

    def __init__(self, menu: Multiples, at: _Assignment, sign: int, edge: int, room: int) -> None:
        self._menu, self._costs, self._at = menu, menu.costs, at
        self._sign, self._edge, self._room = sign, edge, room
        self._sizes = menu.lots.sum(1)
        self._least = at.least
        self._choice, self._multiple = at.choice, at.multiple

    def close(self, bound: float, cutoff: float, exactly: bool) -> Fit:
        problem, multiplier = self._costs.problem, self._at.multiplier
        slack, watch = self._slack(), self._costs.watch
        width = 2 * slack + max(8 * int(self._sizes.max()), 64)
        limit, proved, plan, first_try = cutoff - bound, 0.0, None, True
        few = self._at.values.size > _FIRST_PAIRS
        if problem.charges.top_up is not None and cutoff == math.inf and not exactly:
            # Single pieces meet the total from close by, and each count of them is slow to cost.
            width, few = 2 * slack + _WINDOW_OF_SINGLES, True
        try:
            while True:
                if width > _WIDEST:
                    raise TooLarge
                changes = self._changes_in_window(limit, width, few)
                start = (width + slack) // 2
                ends = self._ends(np.arange(width) - start + slack)
                if found := cheapest_changes(changes, start, ends, limit, False, watch):
                    limit, plan = found[0] - _TIE, self._plan(changes, found[1])
                if limit <= proved:
                    break
                if few:
                    if plan and not exactly:
                        return Fit(plan, bound, multiplier)
                    few = False
                    continue
                if first_try and not plan and not meets_total(problem, self._sizes.tolist(), watch):
                    return Fit(None, math.inf, multiplier)
                # Free changes can circle any width at no loss, unless their step divides it.
                step = int(np.gcd.reduce(changes.shift[changes.loss < _TIE], initial=0)) or 1
                width, first_try = -(-width // step) * step, False
                if width > _WIDEST:
                    raise TooLarge
                changes = self._changes_modulo(limit, width)
                ends = self._ends(np.arange(width))
                found = cheapest_changes(changes, slack % width, ends, limit, True, watch)
                if not found:
                    break
                proved = found[0]
                width *= 2
        except TooLarge:
            return Fit(plan, bound + proved, multiplier)
        return Fit(plan, float(plan.costs.sum()) if plan else cutoff, multiplier)

    def mix(self, inside: _Assignment, outside: _Assignment) -> None:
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
            if gain[branch] <= slack:
                self._choice[branch] = outside.choice[branch]
                self._multiple[branch] = outside.multiple[branch]
                continue
            # Costs of millions of pieces are rounded by more than a fixed tolerance.
            pieces = max(inside.pieces[branch], outside.pieces[branch])
            tie = max(_TIE, _ROUNDING * abs(self._at.multiplier) * pieces)
            rows = np.flatnonzero(self._at.values[:, branch] - self._least[branch] < tie)
            aim = self._counts_for(rows, self._pieces()[branch] + self._sign * slack)
            ties = self._changes(rows, 0 * rows + branch, aim, self._menu.tie_radius, tie, 1)
            fits = (ties.branch == branch) & (ties.shift < 0) & (ties.shift >= -slack)
            if (fitting := np.flatnonzero(fits)).size:
                best = fitting[ties.shift[fitting].argmin()]
                self._choice[branch], self._multiple[branch] = ties.row[best], ties.multiple[best]

    def _pieces(self) -> Ints:
        return self._menu.pieces(self._choice, self._multiple)

    def _counts_for(self, rows: Ints, pieces: Ints) -> Ints:
        return (pieces - self._menu.base[rows]) // self._menu.step[rows]

    def _slack(self) -> int:
        return self._sign * (self._edge - int(self._pieces().sum()))

    def _ends(self, slack: Ints) -> Floats:
        allowed = (slack >= 0) & (slack <= self._room)
        return np.where(allowed, abs(self._at.multiplier) * slack, math.inf)

    def _changes_in_window(self, limit: float, width: int, few: bool) -> Changes:
        rows, branches = np.nonzero(self._at.values - self._least < limit)
        if few:
            every = max(1, 10 * len(rows) // _FIRST_PAIRS)
            rows, branches = rows[::every], branches[::every]
        nearest = self._counts_for(rows, self._pieces()[branches])
        radius = width // int(self._menu.step.min()) + 1
        return self._changes(rows, branches, nearest, radius, limit, width)

    def _changes_modulo(self, limit: float, width: int) -> Changes:
        """Return the changes that matter for the total's remainder.

        Few do, since a convex cost only rises away from the best multiple, while the remainders
        repeat.
        """
        rows, branches = np.nonzero(self._at.values - self._least < limit)
        radius = width if self._menu.is_convex else None
        best = self._at.counts[rows, branches].astype(np.int64)
        return self._changes(rows, branches, best, radius, limit, width)

    def _changes(
        self,
        rows: Ints,
        branches: Ints,
        centres: Ints,
        radius: int | None,
        limit: float,
        width: int,
    ) -> Changes:
        """Return, for pairs of row and branch, the multiples within the radius that lose less than
        `limit`, as far as a dynamic program of this width can need them.
        """
        menu, problem, held = self._menu, self._costs.problem, self._pieces()
        fewest, most = menu.counts
        span = min(most - fewest + 1, most + 1 if radius is None else 2 * radius + 1)
        firsts = np.clip(centres - span // 2, fewest, most + 1 - span)
        parts, count, thin_at = [], 0, _THINNED_FROM
        at_once = _CELLS_PER_CALL // problem.demand.shape[1]
        pairs_per_call = max(1, at_once // span)
        calls = product(range(0, max(len(rows), 1), pairs_per_call), range(0, span, at_once))
        for first, offset in calls:
            self._costs.watch.check()
            some = slice(first, first + pairs_per_call)
            row, branch = rows[some], branches[some]
            multiple = firsts[some, None] + np.arange(offset, min(offset + at_once, span))
            pieces = menu.base[row, None] + multiple * menu.step[row, None]
            loss = menu.cost(row, multiple, branch)
            loss += self._at.multiplier * pieces - self._least[branch, None]
            shift = self._sign * (held[branch, None] - pieces)
            cells = np.nonzero((loss < limit) & (shift != 0))
            pair = cells[0]
            part = Changes(branch[pair], row[pair], multiple[cells], shift[cells], loss[cells])
            parts.append(part)
            if (count := count + len(pair)) > thin_at:
                parts = [thinned(joined(parts), width)]
                if (count := len(parts[0].branch)) > _MOST_CHANGES:
                    raise TooLarge
                thin_at = 2 * count + _THINNED_FROM
        if problem.charges.loose is not None:
            loss = self._costs.loose(self._at.multiplier) - self._least
            shift = self._sign * (held - problem.cost.loose_pieces)
            who = np.flatnonzero((loss < limit) & (shift != 0))
            parts.append(Changes(who, 0 * who, 0 * who + LOOSE, shift[who], loss[who]))
        changes = joined(parts)
        changes.loss[changes.loss < _TIE] = 0.0
        return changes

    def _plan(self, changes: Changes, chosen: Ints) -> Plan:
        choice, multiple = self._choice.copy(), self._multiple.copy()
        choice[changes.branch[chosen]] = changes.row[chosen]
        multiple[changes.branch[chosen]] = changes.multiple[chosen]
        return self._menu.plan(choice, multiple)
