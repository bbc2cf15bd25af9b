"""What the terms mean for an article in several colours."""

from dataclasses import replace

import numpy as np

from ...demand.lot_text import Lot
from ...demand.table import Demand
from ...demand.variants import MOST_COLUMNS, Variant, sizes_in
from ...errors import InputError
from ...phrases import listed
from ..terms.declared import MIXED, SHARED, Terms
from ..terms.offers import Offered, parse_offer
from ..terms.pins import Pin
from ..terms.refusal import TermError, blaming
from .name_matching import colour_named


def in_colours(demand: Demand, terms: Terms) -> Demand:
    """Return the demand, split into the colours that the term `colour_split` gives it, if any."""
    if terms.colour_split is None:
        return demand
    if demand.colours:
        problem = f"the table has its own colours: {listed(demand.colours)}. Drop the split."
        raise TermError("colour_split", problem)
    columns = tuple(Variant(name, size) for name, _ in terms.colour_split for size in demand.sizes)
    if len(columns) > MOST_COLUMNS:
        count = f"{len(terms.colour_split)} colours in {len(demand.sizes)} sizes"
        problem = f"{count} make {len(columns)} columns; the limit is {MOST_COLUMNS}."
        raise TermError("colour_split", f"{problem} Plan some colours as another article.")
    shares = np.array([share for _, share in terms.colour_split])
    return replace(
        demand.plain(), sizes=columns, values=np.kron(shares / shares.sum(), demand.values)
    )


def is_stacked(demand: Demand, terms: Terms) -> bool:
    """Tell whether a lot holds one of several colours, so that a lot-type is a size ratio."""
    return terms.colour_lots != MIXED and bool(demand.colours)


def packed_as(terms: Terms, way: str) -> Terms:
    """Return the terms with this packing, and without those that lose their meaning by it.

    Between mixed lots and lots of one colour, those are the terms that shape a lot, and the minimum
    for each colour, which mixed lots cannot keep.
    """
    if (way == MIXED) == (terms.colour_lots == MIXED):
        return replace(terms, colour_lots=way)
    return replace(
        terms,
        colour_lots=way,
        colour_min=None,
        multiples=None,
        per_size=None,
        lot_size=None,
        lots=None,
        require=(),
        forbid=(),
        pin=(),
        offer=(),
        available=(),
        usual=None if terms.colour_lots == MIXED else terms.usual,
    )


def with_colours_named(terms: Terms, demand: Demand) -> Terms:
    """Return the terms with each lot-type in its packing's form, and colours as in the demand.

    A ratio that all colours share loses its colour, but in a pin or an offer. Lots that are
    available take the place of the offer.
    """

    def one(lot: Lot, keeps_colour: bool = True) -> Lot:
        lot = _in_its_form(lot, demand, terms.colour_lots == MIXED)
        return lot if keeps_colour else lot.plain

    def several(packs: tuple[Offered, ...]) -> tuple[Offered, ...]:
        return parse_offer([(lots, one(lot)) for lots, lot in packs])

    for keyword in ("lots", "require", "forbid"):
        own = keyword != "lots" and terms.colours_apart
        if lots := getattr(terms, keyword):
            with blaming(keyword):
                terms = terms.but(keyword, tuple(dict.fromkeys(one(lot, own) for lot in lots)))
    with blaming("usual"):
        usual = terms.usual and one(terms.usual, False)
    with blaming("pin"):
        pins = tuple(Pin.of(each.branch, several(each.packs)) for each in terms.pin)
    with blaming("available" if terms.available else "offer"):
        packs = several(terms.given_lots)
        named = {each.lot.colour for each in packs}
        if named - {""} and "" in named:
            raise InputError("name the colour of every pack, or of none.")
        lacking = [each for each in demand.colours if each not in named]
        if named - {""} and lacking and not terms.available:
            raise InputError(
                f"it has no lots in {listed(lacking)}. Add them, or plan fewer colours."
            )
    return replace(
        terms,
        usual=usual,
        pin=pins,
        offer=packs,
        available=terms.available and packs,
        colour_lots=terms.colour_lots if demand.colours else SHARED,
    )


def _in_its_form(lot: Lot, demand: Demand, mixed: bool) -> Lot:
    """Return the lot with a number for each column if lots are mixed, and else as a ratio.

    Other lengths stay, to be refused later with the sizes that they should have.
    """
    variants = demand.variants
    if not lot.colour and (mixed or len(lot.ratio) != len(variants)):
        return lot
    sizes = sizes_in(demand.sizes)
    if not lot.colour:
        if len(lot.ratio) == len(sizes):
            return lot
        held = {each: pieces for each, pieces in zip(variants, lot.ratio, strict=True) if pieces}
        if len(colours := {each.colour for each in held}) > 1:
            raise InputError(f"{lot} holds several colours. Allow mixed lots.")
        colour = colours.pop()
        return Lot(tuple(held.get(Variant(colour, size), 0) for size in sizes), colour)
    planned = [each.colour for each in demand.sizes if isinstance(each, Variant)]
    if (found := colour_named(lot.colour, tuple(dict.fromkeys(planned)))) is None:
        known = (
            f"The colours are {listed(list(dict.fromkeys(planned)), 12)}."
            if planned
            else "Leave the colour out."
        )
        raise InputError(f'there is no colour "{lot.colour}". {known}')
    if len(lot.ratio) != len(sizes) or not variants:
        return lot.plain
    pieces = {Variant(found, size): count for size, count in zip(sizes, lot.ratio, strict=True)}
    for variant, count in pieces.items():
        if count and variant not in variants:
            raise InputError(f"{found} is not planned in size {variant.size}. Give that size 0.")
    return Lot(tuple(pieces.get(each, 0) for each in variants)) if mixed else Lot(lot.ratio, found)
