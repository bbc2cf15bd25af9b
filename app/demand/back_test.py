"""Each method's error on the user's own later sales."""

from dataclasses import replace

import numpy as np

from solver_core.model.arrays import Floats

from .counting import summed
from .estimate import METHODS, by_method
from .exposure import Exposure
from .history import History
from .ledger import Grain, Ledger, Progress

_ByMethod = dict[str, tuple[float, float]]
_LEARNED = 0.65
"""The share of the pieces that the methods get to see."""


def back_test(
    history: History, exposure: Exposure, sell_through: float, progress: Progress
) -> tuple[_ByMethod, _ByMethod]:
    """Return `Estimate.back_test` and `Estimate.misplaced`, empty if the history cannot be split.

    The later part is the last days or, without dates, the last products. A method's demand is held
    against it where there was stock, so that none gains by foretelling a sell-out.
    """
    sales = history.sales
    by_day = sales.grain is not Grain.NONE

    def unit(ledger: Ledger) -> np.ndarray:
        return ledger.day if by_day else history.group(ledger.product)

    first = int(unit(sales).min())
    running = summed(
        unit(sales) - first, sales.pieces.clip(0), int(np.ptp(unit(sales))) + 1
    ).cumsum()
    cut = first + min(int(np.searchsorted(running, _LEARNED * running[-1])), len(running) - 2)
    later = (exposure.day if by_day else exposure.product) > cut
    if later.all() or not later.any():
        return {}, {}
    (before, sold), met = exposure.sold(later.astype(np.int32)), exposure.met(later)
    if not before.any() or not sold.any():
        return {}, {}

    def earlier(part: History) -> History:
        sent = part.deliveries and part.deliveries.where(unit(part.deliveries) <= cut)
        others = part.other_sizes and earlier(part.other_sizes)
        kept = part.sales.where(unit(part.sales) <= cut)
        return replace(part, sales=kept, deliveries=sent, other_sizes=others)

    past = earlier(history)
    seen = Exposure(past, lambda _, share: progress("Trying the methods", share / 2))
    known = (past.sales.table().clip(0).sum(1) > 0) & (sold.sum(1) + met.sum(1) > 0)
    if not sold[known].any():
        return {}, {}
    errors, misplaced = {}, {}
    for done, method in enumerate(METHODS):
        progress("Trying the methods", (3 + done) / 6)
        foretold = (by_method(past, seen, method, sell_through, [])[0] * met)[known]
        within, across = (_unforeseen(foretold, sold[known], axis) for axis in (1, None))
        errors[method] = float(np.abs(within).sum()), float(np.abs(across).sum())
        misplaced[method] = float(within.clip(0).sum()), float(across.clip(0).sum())
    return errors, misplaced


def _unforeseen(foretold: Floats, sold: Floats, axis: int | None) -> Floats:
    """Return each cell's sales less its forecast, in percent of all sales.

    The forecast is first scaled to the true totals along the axis.
    """
    scale = sold.sum(axis, keepdims=True) / np.maximum(foretold.sum(axis, keepdims=True), 1e-300)
    return np.asarray(100 * (sold - foretold * scale) / sold.sum())
