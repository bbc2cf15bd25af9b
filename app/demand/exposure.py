"""How much chance each branch had to sell each size.

Sales are taken for demand[branch, size] × pace[product, day], while the product was in stock and
the branch was open. Both factors are fitted by alternating ratios. A cell's exposure is the sum of
the paces that it met.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver_core.problem import Floats

from ..errors import InputError
from ..phrases import Doubt, listed
from .history import History
from .ledger import Codes, Grain, Progress, ranked, summed
from .stock import SellOuts, follow_stock

_MOST_ROUNDS = 25
_SETTLED = 2e-3
_UNLIKELY = 1e-5
"""A branch was shut if chance would leave such a stretch without sales less often than this."""
_LEAST_SHUT = 0.1


@dataclass(frozen=True, eq=False)
class _Spells:
    """Runs of slots. A slot is a product on a day on which it sold anywhere."""

    cell: Codes
    begin: Codes
    end: Codes

    def met(self, pace: Floats) -> Floats:
        running = np.append(0, pace.cumsum())
        return np.asarray(running[self.end] - running[self.begin])

    def by_slot(self, weights: Floats, slots: int) -> Floats:
        steps = summed(self.begin, weights, slots + 1) - summed(self.end, weights, slots + 1)
        return steps.cumsum()[:-1]


class Exposure:
    def __init__(self, history: History, progress: Progress) -> None:
        self._history, self._progress = history, progress
        self.notes: list[str] = []
        self.sell_outs: SellOuts | None = None
        branches, sizes = history.shape
        sales, stock = history.sales, None
        if history.deliveries:
            stock, self.sell_outs = follow_stock(history)
            self._note_unexplained(float(stock.sales.pieces.sum()))
            sales = stock.sales
        self._start, self._days = int(sales.day.min()), int(np.ptp(sales.day)) + 1
        group = history.group(sales.product).astype(np.int64)
        keys = group * self._days + (sales.day - self._start)
        self._slots, self._slot = ranked(keys, history.groups * self._days)
        del keys
        self._sales, self._cell = sales, sales.branch * sizes + sales.size
        self._daily = summed(self._slot, sales.pieces, len(self._slots)).clip(0)
        self.product, self.day = self._slots // self._days, self._slots % self._days + self._start
        """[slot]"""
        if stock:
            self._width = sizes
            self._runs = history.group(stock.product), stock.cell, stock.first, stock.last
            self._last_pieces = stock.last_pieces
        else:  # nothing tells the sizes apart, and a product is known only where it sold
            self._width = 1
            pairs, _ = ranked(group * branches + sales.branch, history.groups * branches)
            whole = np.full(len(pairs), self._start), np.full(len(pairs), sales.day.max())
            self._runs = pairs // branches, pairs % branches, *whole
            self._last_pieces = np.zeros(len(pairs))
        self._open = np.full(branches, self._start), np.full(branches, sales.day.max())
        self.pace = self._daily.copy()
        self._fit()
        if sales.grain is not Grain.NONE and self._find_shut():
            self._fit()

    def sold(self, slots: NDArray[np.bool_] | None = None) -> Floats:
        """[branch, size]: net pieces in these slots, or in all."""
        pieces = self._sales.pieces if slots is None else self._sales.pieces * slots[self._slot]
        return summed(self._cell, pieces, self._history.shape).clip(0)

    def met(self, slots: NDArray[np.bool_] | None = None) -> Floats:
        """[branch, size]: the exposure in these slots, or in all."""
        met = self._met(self.pace if slots is None else self.pace * slots)
        return np.broadcast_to(met, self._history.shape)

    def thirds(self) -> list[NDArray[np.bool_]]:
        """Slots in up to three parts of about equal sales: by product, or else by time."""
        groups = self._history.groups
        if len(np.unique(self.product)) >= 3:
            launch = np.full(groups, self.day.max() + 1)
            np.minimum.at(launch, self.product, self.day)
            unit = np.argsort(np.argsort(launch, kind="stable"))[self.product]
        else:
            unit = self.day - self._start
        weight = summed(unit, self._daily, int(unit.max()) + 1)
        part = (3 * (weight.cumsum() - weight / 2) / max(weight.sum(), 1e-9)).astype(int)[unit]
        return [part == each for each in np.unique(part)]

    def _spells_between(self, first: Codes, last: Codes) -> _Spells:
        """Cut to these days [branch]."""
        product, cell, begin, end = self._runs
        branch, base = cell // self._width, product.astype(np.int64) * self._days - self._start
        begin = np.searchsorted(self._slots, base + np.maximum(begin, first[branch]))
        end = np.searchsorted(self._slots, base + np.minimum(end, last[branch]), side="right")
        return _Spells(cell, begin, np.maximum(begin, end))

    def _met(self, pace: Floats) -> Floats:
        spells, shape = self._spells, (self._history.shape[0], self._width)
        met = spells.met(pace) * self._weight
        met[self._emptied] -= self._missed * pace[spells.end[self._emptied] - 1]
        table = summed(spells.cell, met, shape).clip(0)
        if self._history.deliveries:
            return table
        running = np.append(0, summed(self.day - self._start, pace, self._days).cumsum())
        first, last = (day - self._start for day in self._open)
        return np.asarray(np.minimum(table, (running[last + 1] - running[first])[:, None]))

    def _fit(self) -> None:
        self._spells = spells = self._spells_between(*self._open)
        self._emptied = np.flatnonzero((self._last_pieces > 0) & (spells.end > spells.begin))
        pieces, last = self._last_pieces[self._emptied], spells.end[self._emptied] - 1
        self._missed = 1 / (pieces + 1)
        """The part of its last day for which a shelf was empty."""
        self._weight: Floats | float = 1.0
        sold, slots = self.sold(), len(self._slots)
        sold = sold if self._width > 1 else sold.sum(1, keepdims=True)
        demand = np.ones(sold.shape)
        for round_ in range(_MOST_ROUNDS):
            self._progress("Estimating", 1 - 0.7**round_)
            wanted = demand.ravel()[spells.cell]
            waiting = spells.by_slot(wanted * self._weight, slots)
            waiting -= summed(last, wanted[self._emptied] * self._missed, slots)
            if not self._history.deliveries:
                waiting = np.minimum(waiting, self._open_demand(demand[:, 0]))
            self.pace = self._daily / np.maximum(waiting, 1e-3 * demand.mean())
            if self._history.deliveries:
                # About when the last of these pieces went, at the rate of that day.
                rate = wanted[self._emptied] * self.pace[last]
                self._missed = 1 - pieces / np.sqrt(np.hypot((pieces + 1) ** 2, rate**2))
            else:
                # Each product seen in a branch stands for those that it had but never sold.
                self._weight = -1 / np.expm1(-np.maximum(wanted * spells.met(self.pace), 0.01))
            met = self._met(self.pace)
            curve = sold.sum(0) / np.maximum(met.sum(0), 1e-300)
            expected = met * curve
            volume = (sold.sum(1) + 0.5) / (expected.sum(1) + 0.5)
            before, demand = demand, curve * (sold + 2) / (expected + 2 / volume[:, None])
            if np.abs(demand / demand.sum() - before / before.sum()).sum() < _SETTLED:
                break

    def _open_demand(self, volume: Floats) -> Floats:
        """[slot]: the volume of all branches that were open."""
        first, last = (day - self._start for day in self._open)
        steps = summed(first, volume, self._days + 1) - summed(last + 1, volume, self._days + 1)
        return np.asarray(steps.cumsum()[self.day - self._start])

    def _find_shut(self) -> bool:
        """Count a branch from its first sale or to its last, unless chance explains the gap."""
        sales, branches = self._sales.where(self._sales.pieces > 0), self._history.shape[0]
        first, last = self._open[1].copy(), self._open[0].copy()
        np.minimum.at(first, sales.branch, sales.day.astype(first.dtype))
        np.maximum.at(last, sales.branch, sales.day.astype(last.dtype))
        rows = summed(sales.branch, None, branches)

        def chances(*days: Codes) -> Floats:
            if not self._history.deliveries:
                running = np.append(
                    0, summed(self.day - self._start, self.pace, self._days).cumsum()
                )
                return np.asarray(
                    running[days[1] + 1 - self._start] - running[days[0] - self._start]
                )
            spells = self._spells_between(*days)
            return summed(spells.cell // self._width, spells.met(self.pace), branches)

        def is_unlikely(used: Floats) -> NDArray[np.bool_]:
            share = (used / np.maximum(whole, 1e-300)).clip(0, 1)
            return np.asarray((share < 1 - _LEAST_SHUT) & (share**rows < _UNLIKELY))

        whole = chances(*self._open)
        late = is_unlikely(chances(first, self._open[1]))
        gone = is_unlikely(chances(self._open[0], last))
        self._open = np.where(late, first, self._open[0]), np.where(gone, last, self._open[1])
        names = np.array(self._sales.branches, object)
        if late.any():
            self.notes.append(f"Opened late, and judged from then on: {listed(list(names[late]))}.")
        if gone.any():
            self.notes.append(
                Doubt(
                    f"Stopped selling, and judged until then: {listed(list(names[gone]))}. "
                    "If they have closed, leave them out with --exclude."
                )
            )
        return bool(late.any() or gone.any())

    def _note_unexplained(self, explained: float) -> None:
        whole = float(self._history.sales.pieces.sum())
        if explained <= 0:
            raise InputError(
                "No sale comes after a delivery of its product and size to its branch. "
                "Check that the deliveries are those of these sales, or leave them out."
            )
        if whole - explained >= 0.5:
            kind = Doubt if explained < 0.9 * whole else str
            self.notes.append(
                kind(
                    f"{whole - explained:,.0f} of {whole:,.0f} pieces were sold where the "
                    "deliveries leave no stock, and were not counted."
                )
            )
