"""Sharing an estimate out among the colours that were sold.

All colours have the branch's one size curve, since a single colour's sales are too few for a curve
of their own. A branch's mix of colours is drawn toward the chain's, as its size curve is.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Floats

from ..errors import InputError
from ..phrases import Doubt, Message, counted, listed, phrase, quoted
from . import shrinkage
from .counting import paired, present, recoded, summed
from .exposure import Exposure
from .history import History
from .ledger import Ledger
from .shelves import SellOuts
from .variants import MOST_COLUMNS, Variant

Flags = NDArray[np.bool_]
_NO_CHANCE = 5.0
"""A colour that sold none of a size where so many pieces were expected did not come in it."""


@dataclass(frozen=True, eq=False)
class ColourSplit:
    """The fields of an `Estimate` that change when its colours are kept apart."""

    sizes: tuple[Variant, ...]
    values: Floats
    sold: Floats
    sell_outs: SellOuts | None


def colours_sold(sales: Ledger) -> list[str]:
    """Return the colours with net sales, from the best seller down."""
    if sales.colour is None:
        return []
    pieces = summed(sales.colour, sales.pieces, len(sales.colours))
    order = np.argsort(-pieces, kind="stable").tolist()
    return [sales.colours[at] for at in order if sales.colours[at] and pieces[at] > 0]


def shared_out(values: Floats, history: History, notes: list[str]) -> ColourSplit | None:
    """Split the estimate `values` [branch, size] among the colours, or return None for just one."""
    colours, sizes = colours_sold(history.sales), history.sales.sizes
    if not colours:
        problem = "These sales have no colours to keep apart."
        raise InputError(Message(problem, by_flag="Name them with --column colour=HEADER."))
    if len(colours) == 1:
        notes.append(f"Only {colours[0]} was sold, so there are no colours to keep apart.")
        return None
    _check_count(len(colours), colours)
    apart = _with_colours_as_sizes(history, colours, notes)
    sold, came = apart.sales.table().clip(0), _came_in(apart, len(colours))
    _check_count(int(came.sum()), colours)
    exposure = Exposure(apart, lambda *_: None)
    weights = _mix(exposure, came)[:, :, None] * came + 1e-12 * came
    shares = (weights / weights.sum(1, keepdims=True)) * values[:, None, :]
    notes.append("The colours were kept apart. In each branch they share one size curve.")
    if lacking := [name for name, at in zip(apart.sales.sizes, came.flat, strict=True) if not at]:
        notes.append(f"Never sold, and so left out: {listed(lacking)}.")
    kept, outs = came.ravel(), exposure.sell_outs
    return ColourSplit(
        tuple(Variant(colours[colour], sizes[size]) for colour, size in np.argwhere(came)),
        shares.reshape(len(values), -1)[:, kept],
        sold[:, kept],
        outs and SellOuts(outs.sold_out[kept], outs.days[kept], outs.left[kept]),
    )


def _check_count(columns: int, colours: list[str]) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            Message(
                phrase(
                    "The sales have {:,} colours, which make more than the limit of {} "
                    "combinations of colour and size. Choose fewer products or sizes.",
                    len(colours),
                    MOST_COLUMNS,
                ),
                or_by_flag="keep some colours with --where.",
            )
        )


def _with_colours_as_sizes(history: History, colours: list[str], notes: list[str]) -> History:
    """Return the history of these colours, with each colour and size as a size of its own."""
    sizes, place = history.sales.sizes, {name: at for at, name in enumerate(colours)}
    columns = tuple(Variant(colour, size) for colour in colours for size in sizes)

    def apart(ledger: Ledger) -> Ledger:
        own = recoded(ledger.colour_codes, [place.get(name, -1) for name in ledger.colours])
        column = paired(own, ledger.size, (len(colours), len(sizes)))
        return replace(ledger, sizes=columns, size=column, colour=own).where(own >= 0)

    sales, sent = apart(history.sales), history.deliveries and apart(history.deliveries)
    if blank := len(history.sales.day) - len(sales.day):
        rows = counted(blank, "row")
        notes.append(
            Doubt(phrase("Without a colour, and so counted for the sizes only: {}.", rows))
        )
    if sent:
        known = present(sent.where(sent.pieces > 0).colour_codes, len(colours))
        if unknown := [quoted(colours[at]) for at in np.flatnonzero(~known)]:
            sent = None
            notes.append(
                Doubt(
                    f"The deliveries do not name {listed(unknown)}, so the colours go by sales "
                    "alone. One that sold out looks less wanted than it is."
                )
            )
    return History(sales, sent, None, history.linked and _share_products(sales, len(colours)))


def _share_products(sales: Ledger, colours: int) -> bool:
    """Tell whether each colour shares a product with another, and so can be compared with it."""
    shape = len(sales.products), colours
    having = summed(paired(sales.product, sales.colour_codes, shape), None, shape) > 0
    return bool(having[having.sum(1) > 1].any(0).all())


def _came_in(history: History, colours: int) -> Flags:
    """Mark [colour, size] the sizes that each colour came in. One never seen is in all colours."""
    ledger = history.sales
    sold = summed(ledger.size, ledger.pieces.clip(0), (colours, len(ledger.sizes) // colours))
    came = sold > 0
    if history.deliveries:
        came |= present(history.deliveries.size, sold.size).reshape(sold.shape)
    else:
        came |= np.outer(sold.sum(1), sold.sum(0)) < _NO_CHANCE * sold.sum()
    return np.asarray(came | ~came.any(0))


def _mix(exposure: Exposure, came: Flags) -> Floats:
    """Return each colour's share [branch, colour] of a size that all colours have."""
    everywhere = (
        each.sum(0).reshape(came.shape) * came for each in (exposure.sold(), exposure.met())
    )
    curves = came * shrinkage.chain_curve(*everywhere)

    def by_colour(sold: Floats, met: Floats) -> tuple[Floats, Floats]:
        shape = len(sold), *curves.shape
        return sold.reshape(shape).sum(2), (met.reshape(shape) * curves).sum(2)

    sold, met = by_colour(exposure.sold(), exposure.met())
    parts = [by_colour(*part) for part in exposure.parts()]
    chain = shrinkage.chain_curve(sold, met)
    strength = shrinkage.choose_strength(parts or shrinkage.halves(sold, met), chain, leans=(0.0,))
    return shrinkage.mixes(sold, met, chain, strength)
