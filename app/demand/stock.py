"""When each branch had each product in each size, from deliveries less sales."""

from dataclasses import dataclass

import numpy as np

from solver_core.problem import Floats

from .history import History
from .ledger import Codes, Ledger, summed

_NOTHING = 1e-6


@dataclass(frozen=True, eq=False)
class Stock:
    """Spells: unbroken runs of days on which a product was in stock in a branch and size."""

    product: Codes
    cell: Codes
    """Branch times the number of sizes, plus size."""
    first: Codes
    last: Codes
    """Inclusive."""
    last_pieces: Floats
    """What was sold on the last day, if that emptied the shelf; else 0."""
    sales: Ledger
    """By day, and only those that stock explains."""


@dataclass(frozen=True, eq=False)
class SellOuts:
    """[size]"""

    sold_out: Floats
    """The share of the branches' products that ran out in this size."""
    days: Floats
    """How long those lasted on average; NaN if none did."""
    left: Floats
    """The share of the delivered pieces that was not sold."""


def follow_stock(history: History) -> tuple[Stock, SellOuts]:
    sales, deliveries, (branches, sizes) = history.sales, history.deliveries, history.shape
    assert deliveries is not None
    start, end = int(sales.day.min()), int(sales.day.max())
    traded = summed(sales.product, None, len(sales.products)) > 0
    deliveries = deliveries.where((deliveries.day <= end) & traded[deliveries.product])
    days, cells = end - start + 1, branches * sizes

    def keys(ledger: Ledger) -> Codes:
        key = ledger.product.astype(np.int64) * cells + (ledger.branch * sizes + ledger.size)
        return np.asarray(key * days + (ledger.day - start).clip(0))

    key = np.concatenate([keys(sales), keys(deliveries)])
    order = np.argsort(key)
    key = key[order]
    is_new = np.append(True, key[1:] != key[:-1])
    event = np.empty(len(key), np.int32)
    event[order] = is_new.cumsum(dtype=np.int32) - 1
    key = key[is_new]
    del order, is_new
    sold = summed(event[: len(sales.day)], sales.pieces, len(key))
    came = summed(event[len(sales.day) :], deliveries.pieces, len(key))
    day, shelf = (key % days + start).astype(np.int32), key // days
    del key, event
    opens = np.append(True, shelf[1:] != shelf[:-1])
    product, cell = (shelf // cells).astype(np.int32), (shelf % cells).astype(np.int32)
    del shelf

    after = _running_stock(came - sold, opens)
    before = np.where(opens, 0, np.roll(after, 1))
    supplied = np.add.reduceat(came, np.flatnonzero(opens))[opens.cumsum(dtype=np.int32) - 1] > 0
    there = (before + came > _NOTHING) | (after > _NOTHING)
    sold = np.minimum(sold, (before + came).clip(0)) * supplied
    there &= supplied
    begins = np.flatnonzero(there & (before <= _NOTHING))
    ends = np.flatnonzero(there & ((after <= _NOTHING) | np.roll(opens, -1)))
    emptied = after[ends] <= _NOTHING
    size = cell[ends] % sizes
    out = summed(size, emptied, sizes)
    lasted = summed(size, emptied * (day[ends] - day[begins] + 1), sizes)
    sent = summed(cell % sizes, came, sizes)
    sell_outs = SellOuts(
        out / np.maximum(summed(size, None, sizes), 1),
        np.where(out > 0, lasted / np.maximum(out, 1), np.nan),
        (summed(size, after[ends], sizes) / np.maximum(sent, _NOTHING)).clip(0, 1),
    )
    del before, after, came
    counted = Ledger(
        sales.branches, sales.sizes, sales.products,
        cell // sizes, cell % sizes, product, day, sold, sales.grain,
    ).where(sold != 0)  # fmt: skip
    last = np.where(emptied, day[ends], end)
    spells = product[begins], cell[begins], day[begins], last, sold[ends].clip(0) * emptied
    return Stock(*spells, counted), sell_outs


def _running_stock(change: Floats, opens: np.ndarray) -> Floats:
    """Sums that start again where `opens`, and never fall below 0: more sold means a transfer."""
    level = change.cumsum()
    shelf = opens.cumsum(dtype=np.int32) - 1
    level -= (level - change)[opens][shelf]
    # Each shelf is set below all before it, so that one running minimum serves them all.
    depth = np.minimum.reduceat(level, np.flatnonzero(opens)).clip(max=0)
    if not depth.any():
        return level
    offset = (depth.cumsum() - depth)[shelf]
    return np.asarray(level - (np.minimum.accumulate(level + offset) - offset).clip(max=0))
