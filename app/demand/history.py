"""The part of the past that an estimate rests on."""

from dataclasses import dataclass, replace
from datetime import date
from fnmatch import fnmatchcase

import numpy as np

from ..errors import InputError, KeywordError
from ..phrases import Doubt, Message, composed, counted, listed, phrase, quoted
from .counting import Codes, paired, present, summed
from .ledger import Grain, Ledger, aligned, joined
from .sizes import find_size, wearing_order
from .table import MOST_SIZES


@dataclass(frozen=True)
class Selection:
    """The products, sizes and period that are chosen of a history. None stands for all."""

    products: tuple[str, ...] | None = None
    sizes: tuple[str, ...] | None = None
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True, eq=False)
class History:
    """Sales and deliveries under the same names, with only the chosen sizes."""

    sales: Ledger
    deliveries: Ledger | None
    """The deliveries, if known. Stock that was there before the period counts as delivered."""
    other_sizes: "History | None"
    """The rows of the same products in the sizes not chosen."""
    linked: bool
    """Whether a product's code ties its sizes together."""
    notes: tuple[str, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sales.branches), len(self.sales.sizes)

    @property
    def groups(self) -> int:
        """Return the number of products, where those that cannot be linked count as one."""
        return len(self.sales.products) if self.linked else 1

    def group(self, products: Codes) -> Codes:
        """Return the group of each of these products: itself, or 0 if they cannot be linked."""
        return products if self.linked else np.zeros_like(products)


def matching_products(sales: Ledger, patterns: tuple[str, ...]) -> tuple[str, ...]:
    """Return the products that match a pattern: a code, wildcards, or a part of their text."""
    texts = {p: (p.casefold(), sales.descriptions.get(p, "").casefold()) for p in sales.products}
    found: set[str] = set()
    for whole in map(composed, patterns):
        for pattern in [whole] if whole in texts else map(str.strip, whole.split(",")):
            wild = pattern.casefold() if set(pattern) & set("*?[") else f"*{pattern.casefold()}*"
            hits = [p for p, both in texts.items() if any(fnmatchcase(t, wild) for t in both)]
            if not hits:  # what looks like a wildcard may be part of a name, as in "Polo [new]"
                hits = [p for p, both in texts.items() if any(wild in t for t in both)]
            if sales.products == ("",):
                raise KeywordError(
                    "products",
                    Message(
                        "the sales have no column of products.",
                        by_flag="Name it with --column product=HEADER.",
                    ),
                )
            if not hits and pattern not in texts:
                examples = listed([quoted(product) for product in sales.products], 5)
                raise KeywordError("products", f'none matches "{pattern}". There are {examples}.')
            found.update([pattern] if pattern in texts else hits)
    return tuple(product for product in sales.products if product in found)


def select(sales: Ledger, deliveries: Ledger | None, selection: Selection) -> History:
    """Return the chosen part of the sales and deliveries. Raises InputError if it has no sales."""
    notes = [*sales.notes, *(deliveries.notes if deliveries else ())]
    if deliveries:
        sales, deliveries = _matched(sales, deliveries, notes)
    if selection.products is not None:
        chosen = set(selection.products)
        sales = sales.where(sales.rows_of(chosen))
        deliveries = deliveries and deliveries.where(deliveries.rows_of(chosen))
        notes.append(
            phrase("Chosen: {} of {:,}.", counted(len(chosen), "product"), len(sales.products))
        )
    if selection.first or selection.last:
        sales, deliveries = in_period(sales, deliveries, selection.first, selection.last)
    if not (sales.pieces > 0).any():
        raise InputError("Nothing was sold of these products in this period. Choose more.")
    linked = _are_linked(sales)
    sizes = _sizes(sales, deliveries, selection.sizes, notes)
    places = np.full(len(sales.sizes), -1, np.int32)
    for place, known in enumerate(sizes.values()):
        if known is not None:
            places[known] = place

    def cut(ledger: Ledger) -> Ledger:
        if tuple(sizes) == ledger.sizes:
            return ledger
        ledger = ledger.where(places[ledger.size] >= 0)
        return replace(ledger, sizes=tuple(sizes), size=places[ledger.size])

    def rest(ledger: Ledger) -> Ledger:
        return ledger.where(places[ledger.size] < 0)

    others = None
    if places.min() < 0:
        others = History(rest(sales), deliveries and rest(deliveries), None, linked)
    history = History(cut(sales), deliveries and cut(deliveries), others, linked, tuple(notes))
    if history.sales.table().clip(0).sum() <= 0:
        raise InputError("Nothing was sold in these sizes that was not returned. Choose others.")
    return history


def in_period(
    sales: Ledger, deliveries: Ledger | None, first: date | None, last: date | None
) -> tuple[Ledger, Ledger | None]:
    """Return the sales of this period, and the deliveries until its end less the earlier sales."""
    period = sales.period
    if period is None:
        raise InputError("--from and --until need sales with a column of dates that have a year.")
    start, end = (first or date.min).toordinal(), (last or date.max).toordinal()
    inside = (start <= sales.day) & (sales.day <= end)
    if sales.undated is not None and (start > sales.span[0] or end < sales.span[1]):
        inside &= ~sales.undated  # nothing shows that they lie in the period
    if not inside.any():
        raise InputError(f"No sales lie in that period. They run from {period[0]} to {period[1]}.")
    if deliveries:
        earlier = sales.where(sales.day < start)  # what they took is no longer in stock
        deliveries = deliveries.where(deliveries.day <= end)
        deliveries = joined([deliveries, replace(earlier, pieces=-earlier.pieces, sources=())])
    return sales.where(inside), deliveries


def _matched(sales: Ledger, deliveries: Ledger, notes: list[str]) -> tuple[Ledger, Ledger]:
    """Return sales and deliveries under one set of names. Raises InputError if they share none."""
    if (sales.products == ("",)) != (deliveries.products == ("",)):
        notes.append("Sales and deliveries do not both name products, so all were counted as one.")
        sales, deliveries = (
            replace(each, products=("",), product=np.zeros_like(each.product))
            for each in (sales, deliveries)
        )
    if max(sales.grain, deliveries.grain) > Grain.MONTH and sales.grain != deliveries.grain:
        notes.append("Without dates to compare, all deliveries count as there from the start.")
        deliveries = replace(deliveries, day=np.zeros_like(deliveries.day), grain=Grain.NONE)
    sales, deliveries = aligned([sales, deliveries])
    for what, names, sold, sent in (
        ("branch", sales.branches, sales.branch, deliveries.branch),
        ("product", sales.products, sales.product, deliveries.product),
        ("size", sales.sizes, sales.size, deliveries.size),
    ):
        ours, theirs = (present(codes, len(names)) for codes in (sold, sent))
        if not (ours & theirs).any():
            raise InputError(
                f"{listed(deliveries.sources)}: no {what} here is in the sales. The sales have "
                f"{quoted(names[sold[0]])}, the deliveries {quoted(names[sent[0]])}. "
                "Name them alike in both."
            )
    return sales, deliveries


def _are_linked(sales: Ledger) -> bool:
    """Tell whether a product's code covers several sizes, and is not the code of just one."""
    count, sizes = len(sales.products), len(sales.sizes)
    rows = summed(paired(sales.product, sales.size, (count, sizes)), None, (count, sizes))
    if np.count_nonzero(rows.any(1)) < 2 or np.count_nonzero(rows.any(0)) < 2:
        return True
    return bool(rows[np.count_nonzero(rows, 1) > 1].sum() > 0.05 * len(sales.day))


def _sizes(
    sales: Ledger, deliveries: Ledger | None, asked: tuple[str, ...] | None, notes: list[str]
) -> dict[str, int | None]:
    """Map each size of the new article to its place in the ledger, or to None if it has none."""
    seen = present(sales.size, len(sales.sizes))
    if deliveries:
        sold = present(sales.product, len(sales.products))
        seen |= summed(deliveries.size, sold[deliveries.product], len(seen)) > 0
    sizes: dict[str, int | None] = {sales.sizes[at]: at for at in np.flatnonzero(seen).tolist()}
    if asked == ():
        raise KeywordError("sizes", "no size is chosen. Choose at least one.")
    if asked is not None:
        names = [n for text in asked for n in ([text] if text in sizes else text.split(","))]
        names = wearing_order([name.strip() for name in names if name.strip()])
        places = {name: find_size(name, sales.sizes) for name in names}
        unknown = [name for name, at in places.items() if at is None or not seen[at]]
        if len(unknown) == len(places):
            raise KeywordError(
                "sizes", f"none of these was sold. There are {listed([*sizes], 40)}."
            )
        if unknown:
            notes.append(Doubt(f"No sales, and so no demand, in size {listed(unknown)}."))
        sizes = {name if at is None else sales.sizes[at]: at for name, at in places.items()}
    if len(sizes) > MOST_SIZES:
        raise InputError(
            Message(
                phrase(
                    "The sales have {:,} sizes, and the limit for an article is {}. Choose fewer "
                    "products.",
                    len(sizes),
                    MOST_SIZES,
                ),
                or_by_flag="name the article's sizes with --sizes.",
            )
        )
    return sizes
