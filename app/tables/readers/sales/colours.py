"""The colour of each row of sales, wherever the table has it. No row is refused for it."""

import re
from dataclasses import replace

import numpy as np

from ....demand.ledger import Ledger
from ....demand.variants import Variant
from ...cells.colours import heads_colours, is_colour, mentions_colour, split_variant
from ...cells.variants import OPTION_ENDS, size_in
from ...cells.words import is_placeholder, says
from ...options import Role
from ...roles.layout import Layout
from ..names import best_spellings
from .coded import Body, Coded


def colour_in(cell: str) -> str:
    """Return the colour of a heading or of a variant such as "Polo - Navy / M", or else ""."""
    if isinstance(cell, Variant):
        return cell.colour
    for name, _, value in (option.partition(":") for option in re.split(OPTION_ENDS, cell)):
        if value and heads_colours(name):
            return value.strip()
    variant = split_variant(cell)
    parts = re.split(r" [-/|] |[;|]|, ", variant.colour if variant else "")
    return " / ".join(filter(mentions_colour, parts)) or parts[-1]


def with_colours(ledger: Ledger, colour: Coded) -> Ledger:
    """Give a ledger its colours. Capitals do not tell them apart, and a placeholder is none."""
    spelled = best_spellings(colour.values)
    colour = colour.mapped(lambda name: "" if is_placeholder(name) else spelled[name])
    if not any(colour.values):
        return ledger
    return replace(ledger, colours=tuple(colour.values), colour=colour.codes)


def with_options_in_order(body: Body, layout: Layout) -> Body:
    """Swap size and colour in the rows of products that list these two options the other way."""
    size, colour = layout.column(Role.SIZE), layout.column(Role.COLOUR)
    if size is None or colour is None or not says(layout.headings[colour], "variant"):
        return body
    one, other = body.columns[size], body.columns[colour]
    rows = ~one.rows_where(size_in) & other.rows_where(size_in)
    swapped = {size: one.replaced(rows, other), colour: other.replaced(rows, one)}
    return replace(body, columns=body.columns | swapped)


def in_colour_of_sheet(ledger: Ledger, sheet: str) -> Ledger:
    """Give a ledger without colours that of its sheet, if the sheet's name is a colour."""
    if ledger.colour is not None or not is_colour(sheet):
        return ledger
    return replace(ledger, colours=(sheet,), colour=np.zeros_like(ledger.branch))
