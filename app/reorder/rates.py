"""How fast and how evenly each branch sells each size."""

from dataclasses import dataclass

import numpy as np

from solver_core.model.arrays import Flags, Floats, Ints

from ..demand.history import Selection, in_period, select
from ..demand.ledger import Grain, Ledger
from ..errors import InputError
from ..phrases import Doubt, counted, listed, phrase
from .policy import DAYS_IN_A_YEAR

_FEWEST_WEEKS = 8
_FEWEST_PERIODS = 3
_UNLIKELY_SILENCE = 20
"""A time without sales has a cause if at least so many rows were to be expected in it."""


@dataclass(frozen=True, eq=False)
class Rates:
    branches: tuple[str, ...]
    sizes: tuple[str, ...]
    annual: Floats
    """[branch, size]: the pieces sold a year."""
    daily_sd: Floats
    notes: list[str]


def measure_rates(ledger: Ledger, selection: Selection) -> Rates:
    """Measure the yearly sales and their daily deviation for each branch and size.

    It goes by weeks where there are enough, so that a busy Saturday does not count as chance.
    """
    if ledger.period is None:
        raise InputError(
            f"{listed(ledger.sources)}: reordering needs sales with dates that have a year."
        )
    history = select(ledger, None, selection)
    if selection.first or selection.last:
        ledger = in_period(ledger, None, selection.first, selection.last)[0]
    sales, (first, last) = history.sales, ledger.span
    by_day = ledger.grain is Grain.DAY and last - first + 1 < 7 * _FEWEST_WEEKS
    days = DAYS_IN_A_YEAR / 12 if ledger.grain is Grain.MONTH else 1 if by_day else 7

    def period(rows: Ledger) -> Ints:
        slack = 0 if ledger.grain is Grain.DAY else 0.5
        return np.asarray((rows.day - first) / days + slack).astype(np.int64)

    filed_in, sold_in = period(ledger), period(sales)
    count = int(filed_in.max()) + 1
    if ledger.grain is Grain.DAY and (last - first + 1) % days:  # the last week is cut short
        count -= 1
    if count < _FEWEST_PERIODS:
        raise InputError("The sales cover too short a time to show how they vary. Give more.")
    notes = list(history.notes)
    if (products := len(np.unique(sales.product))) > 1:
        notes.append(Doubt(phrase("{:,} products are counted as one article.", products)))
    if (colours := len(np.unique(sales.colour_codes))) > 1:
        notes.append(
            Doubt(phrase("{:,} colours are added up. Reorder each from its own sales.", colours))
        )
    trading = _trading(ledger.branch, filed_in, len(ledger.branches), count, not by_day, notes)
    inside = np.pad(trading, ((0, 0), (0, 1)))[sales.branch, np.minimum(sold_in, count)]
    keys, where = np.unique(
        sales.cell[inside].astype(np.int64) * count + sold_in[inside], return_inverse=True
    )
    sold, cells = np.bincount(where, sales.pieces[inside]), np.prod(history.shape)
    total, squares = (
        np.bincount(keys // count, w, cells).reshape(history.shape) for w in (sold, sold**2)
    )
    periods = np.maximum(trading.sum(1), 2)[:, None]
    variance = ((squares - total**2 / periods) / (periods - 1)).clip(0)
    annual = total.clip(0) / periods / days * DAYS_IN_A_YEAR
    return Rates(sales.branches, sales.sizes, annual, np.sqrt(variance / days), notes)


def _trading(
    branch: Ints, period: Ints, branches: int, count: int, gaps: bool, notes: list[str]
) -> Flags:
    """Mark [branch, period] when each branch was trading, judged by the rows of all products.

    It was not before it opened or after it closed, nor, with `gaps`, where the file has a gap.
    """
    rows = np.zeros((branches, count + 1))
    np.add.at(rows, (branch, np.minimum(period, count)), 1)
    rows = rows[:, :count]
    chain = rows.sum(0)
    silence = (chain > 0).cumsum()  # the same all through one run of periods without a sale
    missed = np.bincount(silence, chain == 0)[silence] * chain.mean()
    filed = (chain > 0) | (missed < _UNLIKELY_SILENCE) | (not gaps)
    if not filed.all():
        notes.append(
            phrase("Weeks or months without any sale, taken for missing: {:,}.", (~filed).sum())
        )
    if gaps and (cut := _cut_short(chain, filed)).any():
        notes.append(
            phrase("Weeks or months that seem cut short, and were left out: {:,}.", cut.sum())
        )
        filed &= ~cut
    begun, going_on = rows.cumsum(1) > 0, rows[:, ::-1].cumsum(1)[:, ::-1] > 0
    pace = rows.sum(1) / np.maximum((begun & going_on & filed).sum(1), _FEWEST_WEEKS)
    trading = np.tile(filed, (branches, 1))
    for open_ in (begun, going_on):
        away = (~open_ & filed).sum(1) * pace >= _UNLIKELY_SILENCE
        trading[away] &= open_[away]
    if shortened := int((trading != filed).any(1).sum()):
        branches_were = counted(shortened, "branch was", "branches were")
        notes.append(branches_were + " not open all the time, and only that time counts.")
    return trading


def _cut_short(chain: Floats, filed: Flags) -> Flags:
    """Mark the periods beside a gap, or at an end, that have clearly fewer rows than is usual.

    An export by months begins and ends in the middle of a week.
    """
    around = np.pad(filed, 1)
    inner = filed & around[:-2] & around[2:]
    if inner.sum() < _FEWEST_PERIODS:
        return np.zeros(len(filed), bool)
    usual = float(np.median(chain[inner]))
    return np.asarray(filed & ~inner & (chain < min(0.9 * usual, usual - 2 * usual**0.5)))
