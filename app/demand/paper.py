"""The two estimates in section 3.1 of Gaul, Kurz and Rambau, "Lotsize optimization leading to a
p-median problem with cardinalities". Both give [branch, size], up to a factor.
"""

from dataclasses import dataclass

import numpy as np

from solver_core.model.arrays import Floats

from .counting import Codes, ranked, summed
from .history import History
from .ledger import Ledger, joined


def by_equation_1(history: History, sell_through: float) -> Floats:
    """Estimate each cell's demand as its mean share of the products' early sales."""
    early = _Early.of(history, sell_through)
    return _mean_share(early.product, early.cell, early.sold, early.carried, history.shape)


def separable(history: History, sell_through: float) -> Floats:
    """Estimate a branch's volume by equation (1) on all sizes, and its mix from its own sales."""
    early, (branches, sizes) = _Early.of(history, sell_through), history.shape
    keys = early.product * branches + early.cell // sizes
    pairs, pair = ranked(keys, history.groups * branches)
    sold, carried = summed(pair, early.sold, len(pairs)), summed(pair, early.carried, len(pairs))
    volume = _mean_share(pairs // branches, pairs % branches, sold, carried > 0, (branches, 1))
    # A size is held against the sales of only those products that the branch had in it.
    chances = summed(early.cell, early.carried * sold.clip(0)[pair], history.shape)
    own = summed(early.cell, early.carried * early.sold, history.shape).clip(0)
    chain = own.sum(0) / np.maximum(chances.sum(0), 1e-300)
    mix = np.where(chances > 0, own / np.maximum(chances, 1e-300), chain)
    return np.asarray(volume * mix / np.maximum(mix.sum(1, keepdims=True), 1e-300))


def _mean_share(
    product: Codes, cell: Codes, sold: Floats, carried: np.ndarray, shape: tuple[int, int]
) -> Floats:
    """Return each cell's mean share of the sales of the products that it carried.

    `sold` is the paper's tau and `carried` its chi. A product without sales has no say.
    """
    count = int(product.max(initial=0)) + 1
    whole, places = summed(product, sold, count), summed(product, carried, count)
    counts = carried * (whole > 0)[product]
    weight = places / np.where(whole > 0, whole, 1)
    shares = summed(cell, sold * counts * weight[product], shape)
    return np.asarray((shares / np.maximum(summed(cell, counts, shape), 1)).clip(0))


@dataclass(frozen=True, eq=False)
class _Early:
    """The early sales of each product in each branch and size that sold or carried it."""

    product: Codes
    cell: Codes
    sold: Floats
    """The pieces sold until the product reached its sell-through."""
    carried: np.ndarray

    @classmethod
    def of(cls, history: History, sell_through: float) -> "_Early":
        sales, deliveries, (branches, sizes) = history.sales, history.deliveries, history.shape

        def keys(ledger: Ledger) -> Codes:
            product = history.group(ledger.product).astype(np.int64)
            return np.asarray((product * branches + ledger.branch) * sizes + ledger.size)

        space = history.groups * branches * sizes
        if deliveries is None:
            pairs, _ = ranked(keys(sales)[sales.pieces > 0] // sizes, space // sizes)
            sent = (pairs[:, None] * sizes + np.arange(sizes)).ravel()
            pieces = np.ones(len(sent))
        else:
            sales = sales.where(
                sales.day <= _cuts(history, sell_through)[history.group(sales.product)]
            )
            sent, pieces = keys(deliveries), deliveries.pieces
        every, place = ranked(np.concatenate([sent, keys(sales)]), space)
        return cls(
            every // (branches * sizes),
            every % (branches * sizes),
            summed(place[len(sent) :], sales.pieces, len(every)),
            summed(place[: len(sent)], pieces, len(every)) > 0,
        )


def _cuts(history: History, sell_through: float) -> Codes:
    """Return the first day on which each product's sales reach this percentage of its supply."""
    parts = [history, *filter(None, [history.other_sizes])]
    sales = joined([part.sales for part in parts])
    deliveries = joined([part.deliveries for part in parts if part.deliveries])
    supply = summed(history.group(deliveries.product), deliveries.pieces, history.groups)
    first, days = int(sales.day.min()), int(np.ptp(sales.day)) + 1
    keys = history.group(sales.product).astype(np.int64) * days + (sales.day - first)
    slots, slot = ranked(keys, history.groups * days)
    product, daily = slots // days, summed(slot, sales.pieces, len(slots))
    running = daily.cumsum()
    running -= (running - daily)[np.searchsorted(product, product)]
    reached = 100 * running >= sell_through * supply[product] * (1 - 1e-12)
    cuts = np.full(history.groups, first + days)
    np.minimum.at(cuts, product[reached], first + slots[reached] % days)
    return cuts
