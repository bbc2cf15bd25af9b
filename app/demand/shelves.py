"""When each branch had each product in each size, from deliveries less sales."""

from dataclasses import dataclass, replace

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.runtime.compiling import kernel

from .counting import Codes, as_codes, grouped, paired, present, ranked, summed
from .history import History
from .ledger import Ledger

_NOTHING = 1e-6


@dataclass(frozen=True, eq=False)
class StockSpells:
    """Unbroken runs of days on which a product was in stock in a branch and size."""

    product: Codes
    cell: Codes
    """Branch times the number of sizes, plus size."""
    first: Codes
    last: Codes
    """The last day with stock."""
    last_pieces: Floats
    """What was sold on the last day, if that emptied the shelf; else 0."""
    sales: Ledger
    """The sales, with only the pieces that the deliveries explain."""


@dataclass(frozen=True, eq=False)
class SellOuts:
    """How often and how fast each size sold out. Each array is [size]."""

    sold_out: Floats
    """The share of the branches' products that ran out in this size."""
    days: Floats
    """How long those lasted on average; NaN if none did."""
    left: Floats
    """The share of the delivered pieces that was not sold."""


def follow_stock(history: History) -> tuple[StockSpells, SellOuts]:
    """Work out from deliveries less sales when each shelf had stock, and what sold out."""
    sales, deliveries, (branches, sizes) = history.sales, history.deliveries, history.shape
    assert deliveries is not None
    start, end = sales.span
    traded = present(sales.product, len(sales.products))
    deliveries = deliveries.where((deliveries.day <= end) & traded[deliveries.product])
    shape = len(sales.products), end - start + 1
    sent = paired(deliveries.product, deliveries.day.clip(start), shape, start)
    keys = np.concatenate([paired(sales.product, sales.day, shape, start), sent])
    slots, slot = ranked(keys, shape[0] * shape[1])
    del keys
    order, starts = grouped(slot, len(slots))
    del slot
    most = len(deliveries.day) + np.count_nonzero(sales.pieces < 0)
    spells, amounts = np.empty((4, most), np.int32), np.zeros((2, most))
    counted = np.zeros(len(sales.day))
    count = _follow(
        as_codes(slots // shape[1]), as_codes(slots % shape[1] + start), starts, order,
        sales.cell, sales.pieces, deliveries.cell, deliveries.pieces,
        branches * sizes, end, counted, spells, amounts,
    )  # fmt: skip
    (product, cell, first, last), (last_pieces, left) = spells[:, :count], amounts[:, :count]
    size, emptied = cell % sizes, left <= _NOTHING
    out = summed(size, emptied, sizes)
    lasted = summed(size, emptied * (last - first + 1), sizes)
    supply = np.maximum(summed(deliveries.size, deliveries.pieces, sizes), _NOTHING)
    sell_outs = SellOuts(
        out / np.maximum(summed(size, None, sizes), 1),
        np.where(out > 0, lasted / np.maximum(out, 1), np.nan),
        (summed(size, left, sizes) / supply).clip(0, 1),
    )
    explained = replace(sales, pieces=counted)
    return StockSpells(product, cell, first, last, last_pieces, explained), sell_outs


@kernel(
    "i8(i4[::1], i4[::1], i8[::1], i4[::1], i4[::1], f8[::1], i4[::1], f8[::1], i8, i8,"
    " f8[::1], i4[:, ::1], f8[:, ::1])"
)
def _follow(
    products: Codes,
    days: Codes,
    starts: Codes,
    order: Codes,
    sold_cell: Codes,
    sold: Floats,
    sent_cell: Codes,
    sent: Floats,
    cells: int,
    end: int,
    counted: Floats,
    spells: Codes,
    amounts: Floats,
) -> int:
    """Go through each product's days, and return the number of spells.

    Rows count through the sales and then the deliveries; order[starts[i]:starts[i + 1]] are those
    of day i. Fills counted [sale], spells [product, cell, first, last] and amounts [pieces on the
    last day, pieces left]. What is sold beyond the stock came by a transfer, and is not counted.
    """
    stock, today, anchor = np.zeros(cells), np.zeros(cells), np.zeros(cells, np.int64)
    came, supply = np.zeros(cells), np.zeros(cells)
    owner, seen, spell = np.full(cells, -1), np.full(cells, -1), np.full(cells, -1)
    touched, count = np.empty(cells, np.int64), 0
    for slot in range(len(days)):
        active = 0
        for place in range(starts[slot], starts[slot + 1]):
            row = order[place]
            cell = sold_cell[row] if row < len(sold) else sent_cell[row - len(sold)]
            if seen[cell] != slot:
                seen[cell], today[cell], came[cell], anchor[cell] = slot, 0.0, 0.0, -1
                touched[active] = cell
                active += 1
            if row < len(sold):
                today[cell] += sold[row]
                anchor[cell] = row
            else:
                came[cell] += sent[row - len(sold)]
        for place in range(active):
            cell = touched[place]
            if owner[cell] != products[slot]:
                owner[cell], stock[cell], supply[cell], spell[cell] = products[slot], 0.0, 0.0, -1
            supply[cell] += came[cell] if came[cell] > 0 else 0.0
            if supply[cell] == 0:
                continue
            there = max(stock[cell] + came[cell], 0.0)
            pieces = min(today[cell], there)
            stock[cell] = there - pieces
            if anchor[cell] >= 0:
                counted[anchor[cell]] = pieces
            if spell[cell] < 0 and max(there, stock[cell]) > _NOTHING:
                spell[cell] = count
                spells[0, count], spells[1, count] = products[slot], cell
                spells[2, count], spells[3, count] = days[slot], end
                count += 1
            if spell[cell] >= 0:
                amounts[1, spell[cell]] = stock[cell]
                if stock[cell] <= _NOTHING:
                    spells[3, spell[cell]], amounts[0, spell[cell]] = days[slot], max(pieces, 0.0)
                    spell[cell] = -1
    return count
