"""Demand from a history, with the reasons to trust it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from solver_core.model.arrays import Floats

from ..errors import InputError, KeywordError
from ..phrases import Doubt, Message, counted, listed, loosely, phrase
from . import paper, shrinkage
from .by_colour import colours_sold, shared_out
from .closures import silent_branches
from .counting import paired, present, ranked, summed
from .exposure import Exposure
from .history import History
from .ledger import Grain, Ledger
from .marks import MOST_PRODUCTS, FromSales
from .methods import METHOD_NAMES
from .shelves import SellOuts
from .spread import Spread, spread_of
from .table import MOST_PIECES

METHODS = tuple(METHOD_NAMES)
SELL_THROUGH = 50.0
CHAIN = "chain"


@dataclass(frozen=True)
class Request:
    """How to estimate, and for which branches."""

    method: str = "pooled"
    sell_through: float = SELL_THROUGH
    total: float | None = None
    exclude: tuple[str, ...] = ()
    like: tuple[tuple[str, str], ...] = ()
    """Pairs of a branch and the one that it copies, which may be `CHAIN` for the average one."""
    by_colour: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f'--method is one of {", ".join(METHODS)}, not "{self.method}".')
        if not 0 < self.sell_through <= 100:
            raise KeywordError(
                "sell_through", phrase("{:g} is not above 0 and up to 100.", self.sell_through)
            )
        if self.total is not None and not 0 < self.total <= MOST_PIECES:
            raise KeywordError(
                "total", phrase("{:g} is not between 1 and {:,.0f}.", self.total, MOST_PIECES)
            )


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate(FromSales):
    sold: Floats
    """[branch, size]: the net pieces that the estimate rests on."""
    own_weight: Floats
    """[branch]: from 0 to 1, how far its size curve follows its own sales and not the chain's."""
    sell_outs: SellOuts | None = None
    uncertainty: Spread | None = None
    """What the products' spread suggests. None without deliveries, or with too few products."""
    back_test: Mapping[str, tuple[float, float]] | None = None
    """Each method's pieces short plus pieces over, in percent of the later sales: first among
    sizes, then among branches too. A misplaced piece counts twice, so this can reach 200.
    """
    misplaced: Mapping[str, tuple[float, float]] | None = None
    """Each method's percent of the later sales that it did not foretell, in the same two ways."""

    def to_dict(self) -> dict[str, object]:
        """Return what `lotsmith estimate --json` prints."""
        rows = zip(self.branches, self.sold.sum(1).tolist(), self.own_weight.tolist(), strict=True)
        answer = super().to_dict()
        answer["evidence"] = {name: {"sold": sold, "own_weight": own} for name, sold, own in rows}
        answer["by_size"] = dict(zip(self.sizes, self.by_size(), strict=True))
        answer["uncertainty"] = self.uncertainty and self.uncertainty.to_dict()
        if self.back_test is not None:
            answer["back_test"] = {
                method: {"sizes": errors[0], "branches_and_sizes": errors[1]}
                for method, errors in self.back_test.items()
            }
        return answer

    def by_size(self) -> list[dict[str, Any]]:
        """Return each size's evidence, in percent or days. None is what only deliveries tell."""
        unknown, outs = np.full(len(self.sizes), np.nan), self.sell_outs
        columns = {
            "sold": 100 * self.sold.sum(0) / (self.sold.sum() or 1),
            "estimated": 100 * self.values.sum(0) / (self.total or 1),
            "sold_out": 100 * outs.sold_out if outs else unknown,
            "days_to_sell_out": outs.days if outs else unknown,
            "left": 100 * outs.left if outs else unknown,
        }
        return [
            {key: None if np.isnan(v[at]) else float(v[at]) for key, v in columns.items()}
            for at in range(len(self.sizes))
        ]


def estimate_from(
    history: History, exposure: Exposure, request: Request, whole: Ledger
) -> Estimate:
    """Estimate from the history, which is the chosen part of the `whole` sales."""
    sales, notes = history.sales, [*history.notes]
    if not history.linked:
        notes.append(
            "Each product code has one size only, so the sizes of an article cannot be linked. "
            "All products were counted as one."
        )
    values, own_weight = by_method(history, exposure, request.method, request.sell_through, notes)
    sold = sales.table().clip(0)
    seen = sold.any(1)
    if history.deliveries:
        seen |= present(history.deliveries.branch, len(sold))
    if unseen := [sales.branches[row] for row in np.flatnonzero(~seen).tolist()]:
        notes.append(
            Doubt(
                f"No sales of these products and sizes in this period, and so no demand: "
                f"{listed(unseen)}.",
                by_flag="Let a branch copy another with --like.",
            )
        )
    values[~seen] = 0
    estimate = Estimate(
        sales.branches, sales.sizes, values, (), _source(sales.sources),
        sold=sold, own_weight=own_weight, sell_outs=exposure.sell_outs,
        uncertainty=spread_of(history, exposure),
    )  # fmt: skip
    products = len(np.unique(exposure.product))
    total = request.total or float(sold.sum()) / products
    basis = phrase("{:,.0f} pieces sold", sold.sum())
    if products > 1:
        basis += " of " + counted(products, "product")
    if period := sales.period:
        basis += f" from {period[0]} to {period[1]}"
    notes.append(
        phrase("Estimated from {}. Method: {}.", basis, METHOD_NAMES[request.method].lower())
    )
    if surplus := round(float(sold.sum() - sales.pieces.sum())):
        notes.append(
            phrase(
                "Where a branch took back more of a size than it sold, it counts as selling "
                "none. That adds {}.",
                counted(surplus, "piece"),
            )
        )
    if not request.total and products > 1:
        notes.append(phrase("Scaled to what an average product sold: {:,.0f} pieces.", total))
    if not request.total and estimate.total:
        estimate = replace(estimate, values=values * total / estimate.total)
    if request.by_colour and (apart := shared_out(estimate.values, history, notes)):
        estimate = replace(estimate, **vars(apart))
    elif len(colours := colours_sold(sales)) > 1:
        note = phrase("The {:,} colours were added up.", len(colours))
        notes.append(Message(note, by_flag="Keep them apart with --by-colour."))
    if (outs := estimate.sell_outs) and sales.grain >= Grain.ORDER:
        estimate = replace(estimate, sell_outs=replace(outs, days=np.full_like(outs.days, np.nan)))
    estimate = _for_branches(estimate, request, notes)
    if estimate.total <= 0:
        raise InputError("The chosen branches sold nothing to estimate from. Choose more.")
    scale = request.total / estimate.total if request.total else 1
    wanting = set(compress(estimate.branches, estimate.values.sum(1) > 0))
    wanting -= {name for name, _ in request.like}
    closed = tuple(name for name in _closed(history, exposure, whole) if name in wanting)
    if closed:
        notes.append(
            Doubt(
                f"Perhaps closed, with no sales of any product lately: {listed(closed, 200)}.",
                by_flag="If so, leave them out with --exclude.",
            )
        )
    names = tuple(
        filter(None, compress(sales.products, present(sales.product, len(sales.products))))
    )
    estimate = replace(
        estimate, closed=closed, products=names if len(names) <= MOST_PRODUCTS else ()
    )
    return replace(estimate, values=estimate.values * scale, notes=tuple(notes))


def _closed(history: History, exposure: Exposure, whole: Ledger) -> list[str]:
    """Name the branches that sell nothing any more, unless empty shelves may explain that."""
    silent = set(compress(whole.branches, silent_branches(whole)))
    branches = history.sales.branches
    stocked = compress(branches, exposure.stopped) if history.deliveries else branches
    return [name for name in stocked if name in silent]


def by_method(
    history: History, exposure: Exposure, method: str, sell_through: float, notes: list[str]
) -> tuple[Floats, Floats]:
    """Return the demand up to a factor, and how far each branch's size curve is its own."""
    if method == "pooled":
        return _pooled(history, exposure, notes)
    if history.deliveries:
        notes.append(
            phrase("Each product counts until {:g} % of its deliveries were sold.", sell_through)
        )
    else:
        notes.append(
            "Without deliveries, final sales were used, and a branch counts as carrying a product "
            "if it sold any size. Sizes that sold out look less wanted than they are."
        )
    values = (paper.by_equation_1 if method == "paper" else paper.separable)(history, sell_through)
    return values, np.ones(len(values))


def _pooled(history: History, exposure: Exposure, notes: list[str]) -> tuple[Floats, Floats]:
    """Estimate as `by_method` does, from all sales and with each branch drawn toward the chain."""
    notes += exposure.notes
    sold, met = exposure.sold(), exposure.met()
    if not (parts := exposure.parts()):
        parts = shrinkage.halves(sold, met)
        notes.append(
            "The sales have neither dates nor products to check one part against another, "
            "so a branch's own size curve may be trusted too far."
        )
    curve = shrinkage.chain_curve(sold, met)
    strength = shrinkage.choose_strength(parts, curve)
    mix = shrinkage.mixes(sold, met, curve, strength)
    if history.deliveries is None:
        notes.append(
            "Without deliveries it cannot be known what sold out or was never there. A size that "
            "often ran out, or that few products came in, looks less wanted than it is."
        )
    volume = shrinkage.volumes(sold, met, mix, _usual_delivery(history))
    return volume[:, None] * mix, strength.own_weight(sold)


def _usual_delivery(history: History) -> Floats | None:
    """Return what each branch got of a product, relative to the other branches that got it."""
    if history.deliveries is None:
        return None
    sent = history.deliveries.where(history.deliveries.pieces > 0)
    branches, groups = history.shape[0], history.groups
    keys = paired(history.group(sent.product), sent.branch, (groups, branches))
    pairs, pair = ranked(keys, groups * branches)
    pieces, group = summed(pair, sent.pieces, len(pairs)), pairs // branches
    mean = summed(group, pieces, groups) / np.maximum(summed(group, None, groups), 1)
    usual = summed(pairs % branches, mean[group], branches)
    return summed(pairs % branches, pieces, branches) / np.maximum(usual, 1e-300)


def _for_branches(estimate: Estimate, request: Request, notes: list[str]) -> Estimate:
    """Add the branches that copy another, and leave out those that the request excludes."""
    known = {name: row for row, name in enumerate(estimate.branches)}
    alike = {loosely(name): row for name, row in known.items()}

    def row_of(name: str, keyword: str) -> int:
        row = known.get(name, alike.get(loosely(name)))
        if row is None:
            raise KeywordError(keyword, f'the sales have no branch "{name}".')
        return row

    trading = estimate.values[estimate.values.any(1)]
    tables = estimate.values, estimate.sold, estimate.own_weight
    rows = {name: tuple(table[row] for table in tables) for name, row in known.items()}
    for name, sister in request.like:
        chain = sister not in known and sister.casefold() in (CHAIN, "")
        wanted = trading.mean(0) if chain else estimate.values[row_of(sister, "like")]
        rows[name] = wanted, 0 * wanted, 0.0
        notes.append(f"Branch {name} copies {'the average branch' if chain else sister}.")
    for text in request.exclude:
        for name in [text] if text in known else text.split(","):
            rows.pop(estimate.branches[row_of(name.strip(), "exclude")], None)
    if not rows:
        raise KeywordError("exclude", "no branch is left. Keep at least one.")
    values, sold, own_weight = map(np.array, zip(*rows.values(), strict=True))
    return replace(estimate, branches=tuple(rows), values=values, sold=sold, own_weight=own_weight)


def _source(files: tuple[str, ...]) -> str:
    return files[0] if len(files) == 1 else f"{files[0]} and {len(files) - 1} more"
