"""Keeping terms meaningful when the colours or their packing change."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...demand.lot_text import Lot
from ...demand.variants import Variant, sizes_in
from ...planning.selecting.colours import packed_as
from ...planning.selecting.name_matching import colour_named
from ...planning.terms.declared import MIXED, SHARED, Terms
from ...planning.terms.offers import Offered
from ...planning.terms.pins import Pin
from ...planning.terms.stock import Stock
from ...planning.terms.writing import is_by_size
from ..state.workspace import ArticleDraft

Split = tuple[tuple[str, float], ...]


def as_pieces(shares: Sequence[float], total: int) -> list[int]:
    """Return whole pieces that add up to the total. The largest remainders are rounded up."""
    exact = [total * share / sum(shares) for share in shares]
    pieces = [math.floor(each) for each in exact]
    by_remainder = sorted(range(len(exact)), key=lambda at: pieces[at] - exact[at])
    for at in by_remainder[: total - sum(pieces)]:
        pieces[at] += 1
    return pieces


def as_shares(pieces: Sequence[int]) -> list[float]:
    """Return percentages, with the fewest decimals from which the same pieces follow again."""
    for decimals in range(5):
        shares = [round(100 * each / sum(pieces), decimals) for each in pieces]
        if as_pieces(shares, sum(pieces)) == list(pieces):
            break
    return shares


def repacked(draft: ArticleDraft, way: str) -> Terms:
    """Return the terms for another way of packing.

    A usual pack that is a size ratio suits every packing, and so it stays.
    """
    terms = packed_as(draft.terms, way)
    usual = draft.terms.usual
    is_ratio = usual and len(usual.ratio) == len(sizes_in(draft.brief.planned.sizes))
    return replace(terms, usual=usual) if is_ratio else terms


def recoloured(draft: ArticleDraft, split: Split | None, names: Mapping[str, str]) -> Terms:
    """Return the terms with this split into colours, less those that no longer make sense.

    `names` maps each colour that stays to its name from now on.
    """
    terms, before = draft.terms, draft.whole.colours
    same = [names.get(colour) for colour in before] == [name for name, _ in split or ()]
    if not same:
        if terms.colour_lots == MIXED or not split:
            terms = replace(repacked(draft, SHARED), colour_lots=terms.colour_lots)
        # A pin is for the whole branch, and an offer that names colours names them all.
        named = any(each.lot.colour for each in terms.offer)
        terms = replace(terms, pin=(), offer=() if named else terms.offer, available=())

    def lots(old: tuple[Lot, ...]) -> tuple[Lot, ...]:
        kept = (lot for lot in old if lot.colour in ("", *names))
        return tuple(Lot(lot.ratio, names[lot.colour]) if lot.colour else lot for lot in kept)

    def packs(old: tuple[Offered, ...]) -> tuple[Offered, ...]:
        return tuple(Offered(count, new) for count, lot in old for new in lots((lot,)))

    labels: dict[str, str | None] = {colour: names.get(colour) for colour in before}
    for column in draft.whole.variants:
        labels[column] = (name := names.get(column.colour)) and f"{name} / {column.size}"
    for keyword in ("per_size", "at_least", "max_over"):
        if is_by_size(values := getattr(terms, keyword)):
            renamed = ((labels.get(size, size), value) for size, value in values)
            terms = terms.but(keyword, tuple(each for each in renamed if each[0]) or None)
    if terms.on_hand and split:  # the stock follows its colours' names
        table = terms.on_hand.table
        columns = (
            Variant(names.get(colour_named(each.colour, before) or "", each.colour), each.size)
            if isinstance(each, Variant)
            else each
            for each in table.sizes
        )
        terms = replace(terms, on_hand=Stock.of(replace(table, sizes=tuple(columns))))
    ticked = (labels.get(name, name) for name in terms.sizes or () if same or name not in labels)
    return replace(
        terms,
        colour_split=split,
        colour_lots=terms.colour_lots if split else SHARED,
        colour_min=terms.colour_min if split else None,
        sizes=tuple(filter(None, ticked)) or None,
        require=lots(terms.require),
        forbid=lots(terms.forbid),
        pin=tuple(Pin.of(pin.branch, packs(pin.packs)) for pin in terms.pin),
        offer=packs(terms.offer),
        available=packs(terms.available),
    )
