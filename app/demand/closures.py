"""Which branches seem to have closed, judged by everything that they sold."""

import numpy as np

from solver_core.model.arrays import Flags, Floats
from solver_core.runtime.compiling import kernel

from .counting import Codes, as_codes, present, summed
from .ledger import Grain, Ledger

UNLIKELY = 1e-5
"""A stretch without sales has a cause if chance would leave it less often than this."""
LEAST_SHARE = 0.1
"""A stretch with less than this share of a branch's chances to sell may be a mere pause."""
_LEAST_DAYS = 21
"""A stretch of so many days is no mere pause, however long the history is."""


def silent_branches(sales: Ledger) -> Flags:
    """Tell for each branch whether it has sold nothing lately, while the chain went on selling.

    The sales of a single product show no closure, since it may only have left the shelf.
    """
    one_product = sales.products != ("",) and present(sales.product, len(sales.products)).sum() < 2
    if sales.grain is Grain.NONE or one_product:
        return np.zeros(len(sales.branches), bool)
    start, end = sales.span
    first, last, rows = selling_days(sales, start, end)
    running = np.append(0, summed(sales.day - start, sales.pieces > 0, end - start + 1).cumsum())
    since_opening = np.maximum(running[-1] - running[first - start], 1)
    missed = ((running[-1] - running[last + 1 - start]) / since_opening).clip(0, 1)
    is_long = missed > LEAST_SHARE
    if sales.period:
        is_long |= end - last >= _LEAST_DAYS
    return np.asarray(is_long & ((1 - missed) ** rows < UNLIKELY))


def selling_days(sales: Ledger, start: int, end: int) -> tuple[Codes, Codes, Floats]:
    """Return each branch's first and last day with a sale, and its number of rows that are sales.

    All sales lie between the days `start` and `end`.
    """
    count = len(sales.branches)
    first, last = np.full(count, end, np.int64), np.full(count, start, np.int64)
    rows = np.zeros(count)
    _first_and_last(as_codes(sales.branch), as_codes(sales.day), sales.pieces, first, last, rows)
    return first, last, rows


@kernel("void(i4[::1], i4[::1], f8[::1], i8[::1], i8[::1], f8[::1])")
def _first_and_last(
    branch: Codes, day: Codes, pieces: Floats, first: Codes, last: Codes, rows: Floats
) -> None:
    """Fill first and last day and the number of rows [branch], of the rows that are sales."""
    for row in range(len(day)):
        if pieces[row] > 0:
            at = branch[row]
            first[at], last[at] = min(first[at], day[row]), max(last[at], day[row])
            rows[at] += 1
