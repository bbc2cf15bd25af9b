"""How much chance each branch had to sell each size.

Sales are taken for demand[branch, size] × pace[product, day], while the product was in stock and
the branch was open. Both factors are fitted by alternating ratios. A cell's exposure is the sum of
the paces that it met.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Floats

from ..errors import InputError
from ..phrases import Doubt, listed, phrase
from .closures import LEAST_SHARE, UNLIKELY, selling_days
from .counting import Codes, as_codes, paired, ranked, recoded, summed
from .history import History
from .ledger import Grain, Progress
from .shelves import SellOuts, follow_stock

Flags = NDArray[np.bool_]

_MOST_ROUNDS = 25
_CONVERGED = 2e-3


@dataclass(frozen=True, eq=False)
class _Spells:
    """Runs of slots. A slot is a product on a day on which it sold anywhere."""

    cell: Codes
    begin: Codes
    end: Codes

    def met(self, pace: Floats) -> Floats:
        """Return for each spell the sum of the paces [slot] that lie in it."""
        running = np.append(0, pace.cumsum())
        return np.asarray(running[self.end] - running[self.begin])

    def by_slot(self, weights: Floats, slots: int) -> Floats:
        """Return for each slot the sum of the weights [spell] of the spells that cover it."""
        steps = summed(self.begin, weights, slots + 1) - summed(self.end, weights, slots + 1)
        return steps.cumsum()[:-1]


class Exposure:
    """The fit of a history's paces, from which each cell's sales and chances to sell follow."""

    def __init__(self, history: History, progress: Progress) -> None:
        self._history, self._progress = history, progress
        self.notes: list[str] = []
        self.sell_outs: SellOuts | None = None
        self.stopped = np.zeros(history.shape[0], bool)
        """[branch]: whether it stopped selling these products, though it had stock or may have."""
        branches, sizes = history.shape
        sales, stock = history.sales, None
        if history.deliveries:
            stock, self.sell_outs = follow_stock(history)
            self._note_unexplained(float(stock.sales.pieces.sum()))
            sales = stock.sales
        self._start, end = history.sales.span
        self._days, group = end - self._start + 1, history.group(sales.product)
        space = history.groups * self._days
        keys = paired(group, sales.day, (history.groups, self._days), self._start)
        self._slots, self._slot = ranked(keys, space)
        del keys
        self._before = None
        if space < 10_000_000:  # looking up beats searching
            self._before = np.searchsorted(self._slots, np.arange(space + 1)).astype(np.int32)
        self._sales, self._cell = sales, history.sales.cell
        self._daily = summed(self._slot, sales.pieces, len(self._slots)).clip(0)
        self.product, self.day = self._slots // self._days, self._slots % self._days + self._start
        """[slot]: the product and the day that each slot stands for."""
        if stock:
            self._width = sizes
            self._runs = history.group(stock.product), stock.cell, stock.first, stock.last
            self._last_pieces = stock.last_pieces
        else:  # nothing tells the sizes apart, and a product is known only where it sold
            self._width = 1
            keys = paired(group, sales.branch, (history.groups, branches))
            pairs, _ = ranked(keys, history.groups * branches)
            whole = np.full(len(pairs), self._start), np.full(len(pairs), end)
            self._runs = pairs // branches, pairs % branches, *whole
            self._last_pieces = np.zeros(len(pairs))
        self._open = np.full(branches, self._start), np.full(branches, end)
        self.pace = self._daily.copy()
        self._demand = np.ones((branches, self._width))
        """[branch, size]: the demand that `pace` multiplies."""
        self._fit()
        if sales.grain is not Grain.NONE and self._find_shut():
            self._fit()

    def sold(self, parts: Codes | None = None) -> Floats:
        """Return the net pieces [branch, size], or [part, branch, size] given each slot's part."""
        shape, pieces = self._history.shape, self._sales.pieces
        if parts is None:
            return summed(self._cell, pieces, shape).clip(0)
        cells = recoded(self._slot, parts * shape[0] * shape[1])
        cells += self._cell
        return summed(cells, pieces, (int(parts.max()) + 1, *shape)).clip(0)

    def met(self, slots: Flags | None = None) -> Floats:
        """Return the exposure [branch, size] in these slots, or in all."""
        met = self._met(self.pace if slots is None else self.pace * slots)
        return np.broadcast_to(met, self._history.shape)

    def wanted(self) -> tuple[Floats, Floats]:
        """Return the pieces [slot] that would have sold had no shelf run empty, and their variance.

        It takes deliveries. A shelf counts from the day on which it first had the product.
        """
        product, cell, begin, _ = self._runs
        shape = self._history.groups, self._demand.size
        shelves, shelf = ranked(paired(product, cell, shape), shape[0] * shape[1])
        first = np.full(len(shelves), self._start + self._days - 1, begin.dtype)
        np.minimum.at(first, shelf, begin)
        product, cell = np.divmod(shelves, shape[1])
        never_empty = product, cell, first, np.full_like(first, self._start + self._days - 1)
        spells = self._spells_between(*self._open, runs=never_empty)
        wanted = self.pace * spells.by_slot(self._demand.ravel()[spells.cell], len(self._slots))
        return wanted, wanted**2 / np.maximum(self._daily, 1)

    def parts(self) -> list[tuple[Floats, Floats]]:
        """Return `sold` and `met` for each third of the history, or [] if it cannot be split."""
        thirds = self._thirds()
        parts = [(part, self.met(thirds == at)) for at, part in enumerate(self.sold(thirds))]
        return parts if parts[1:] else []

    def _thirds(self) -> Codes:
        """Give each slot one of up to three parts of about equal sales, by product or by time."""
        groups = self._history.groups
        if len(np.unique(self.product)) >= 3:
            launch = np.full(groups, self.day.max() + 1)
            np.minimum.at(launch, self.product, self.day)
            unit = np.argsort(np.argsort(launch, kind="stable"))[self.product]
        else:
            unit = self.day - self._start
        weight = summed(unit, self._daily, int(unit.max()) + 1)
        part = (3 * (weight.cumsum() - weight / 2) / max(weight.sum(), 1e-9)).astype(int)[unit]
        return np.unique(part, return_inverse=True)[1]

    def _spells_between(
        self,
        first: Codes,
        last: Codes,
        branches: Flags | None = None,
        runs: tuple[Codes, Codes, Codes, Codes] | None = None,
    ) -> _Spells:
        """Return the spells of stock, cut to each branch's days from `first` to `last`."""
        product, cell, begin, end = runs or self._runs
        branch = cell // self._width
        if branches is not None:
            kept = np.flatnonzero(branches[branch])
            product, cell, begin, end, branch = (
                a[kept] for a in (product, cell, begin, end, branch)
            )
        if first.max() > self._start or last.min() < self._start + self._days - 1:
            begin, end = np.maximum(begin, first[branch]), np.minimum(end, last[branch])
        shape = self._history.groups, self._days
        keys = (paired(product, day, shape, self._start) for day in (begin, end + 1))
        begin, end = (
            as_codes(np.searchsorted(self._slots, key))
            if self._before is None
            else self._before[key]
            for key in keys
        )
        return _Spells(as_codes(cell), begin, np.maximum(begin, end))

    def _met(self, pace: Floats) -> Floats:
        """Return the sum of these paces [slot] over the time in which each cell had stock."""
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
        """Fit the paces and the demand in turn, until the demand hardly changes."""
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
            self._demand = demand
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
            if np.abs(demand / demand.sum() - before / before.sum()).sum() < _CONVERGED:
                break

    def _open_demand(self, volume: Floats) -> Floats:
        """Return for each slot the sum of `volume` [branch] over the branches that were open."""
        first, last = (day - self._start for day in self._open)
        steps = summed(first, volume, self._days + 1) - summed(last + 1, volume, self._days + 1)
        return np.asarray(steps.cumsum()[self.day - self._start])

    def _find_shut(self) -> bool:
        """Count a branch from its first sale or to its last, unless chance explains the gap.

        Return whether that shortened any branch's time.
        """
        branches, sales = self._history.shape[0], self._sales
        first, last, rows = selling_days(sales, self._start, self._start + self._days - 1)
        running = np.append(0, summed(self.day - self._start, self.pace, self._days).cumsum())

        def chances(begin: Codes, end: Codes, asked: Flags) -> Floats:
            if not self._history.deliveries:
                return np.asarray(running[end + 1 - self._start] - running[begin - self._start])
            spells = self._spells_between(begin, end, asked)
            return summed(spells.cell // self._width, spells.met(self.pace), branches)

        def is_unlikely(begin: Codes, end: Codes) -> Flags:
            asked = (end - begin + 1 < 0.99 * self._days) & (rows > 0)
            whole = np.maximum(chances(*self._open, asked), 1e-300)
            share = (chances(begin, end, asked) / whole).clip(0, 1)
            return np.asarray(asked & (share < 1 - LEAST_SHARE) & (share**rows < UNLIKELY))

        late, gone = is_unlikely(first, self._open[1]), is_unlikely(self._open[0], last)
        self._open = np.where(late, first, self._open[0]), np.where(gone, last, self._open[1])
        names = np.array(self._sales.branches, object)
        for some, what in (
            (late, "Began to sell these products late, and judged from then on"),
            (gone, "Stopped selling these products, and judged until then"),
        ):
            if some.any():
                self.notes.append(f"{what}: {listed(list(names[some]))}.")
        self.stopped = gone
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
                    phrase(
                        "{:,.0f} of {:,.0f} pieces were sold where the deliveries leave no "
                        "stock, and were not counted.",
                        whole - explained,
                        whole,
                    )
                )
            )
