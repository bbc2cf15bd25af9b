"""The stock exports of shop systems, in which each location may have columns of its own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..demand.counting import Codes, recoded
from ..demand.ledger import Ledger
from ..tables.cells.colours import is_colour, mentions_colour
from ..tables.cells.variants import size_in
from ..tables.cells.words import says
from ..tables.grid import Sheet
from ..tables.options import Reading, Role, Shape


@dataclass(frozen=True)
class Export:
    """A shop system's export. Each field is a pattern for whole headings, in any capitals."""

    known_by: str
    product: str
    """The column of products. It is empty where a variant's name begins with its product."""
    options: str
    """The columns that hold the size and the colour, in any order."""
    pieces: tuple[str, ...]
    """The column of pieces beside a column of locations, with the preferred heading first."""
    across: str
    """The columns with the pieces of one location each, where no column names the locations."""


_EXPORTS = (
    Export(  # Shopify
        "coo|hs code|location",
        "handle",
        r"option\d value",
        (r"on hand \(current\)", "on hand", r"available \(not editable\)", "available"),
        r"(?!handle$|title$|option\d |sku$|hs code$|coo$).+",
    ),
    Export("item name", "item name", "variation name", (), "current quantity .+"),  # Square
    Export("handle", "name", r"variant_option_\w+_value", (), "inventory_.+"),  # Lightspeed
    Export(  # Odoo, whose product names end in their options
        "location",
        "",
        "product",
        ("inventoried quantity", "on hand quantity", "quantity on hand", "on hand", "quantity"),
        "",
    ),
)
_AROUND_BRANCH = re.compile(r"(?i)^current quantity |^inventory_|/stock(/.*)?$")
_NAMED_VARIANT = re.compile(r"(?:\[.*?\] *)?(.+?)(?: \(([^()]*)\)| - ((?:(?! - ).)*))")


def reading_of_export(head: Sheet, reading: Reading) -> Reading | None:
    """Add the roles of a known export's columns to the user's choices, or return None."""
    if not head.rows or reading.shape or reading.header_row not in (None, head.row_numbers[0]):
        return None
    for export in _EXPORTS:
        if roles := _roles(head, export):
            said = {role for role, _ in reading.columns} - {Role.IGNORE}
            shape = Shape.LONG if Role.BRANCH in roles.values() else Shape.TURNED
            if shape is Shape.TURNED:  # one more column of pieces is one more location
                said.discard(Role.QUANTITY)
            own = [(r, f"#{head.column_numbers[at]}") for at, r in roles.items() if r not in said]
            columns = (*own, *reading.columns)
            return replace(reading, header_row=head.row_numbers[0], shape=shape, columns=columns)
    return None


def _roles(head: Sheet, export: Export) -> dict[int, Role]:
    """Return the role of each column if the sheet is this export, and else {}."""

    def headed(*patterns: str) -> list[int]:
        headings = list(enumerate(head.rows[0]))
        return [at for p in patterns for at, h in headings if h and re.fullmatch(p, h, re.I)]

    def cells(at: int) -> list[str]:
        return [row[at] for row in head.rows[1:] if row[at]]

    product, options, branch = headed(export.product), headed(export.options), headed("location")
    pieces = headed(*export.pieces)[:1] if branch else headed(export.across)
    if not (headed(export.known_by) and options and pieces and (product or not export.product)):
        return {}
    if not product and any(says(heading, "size", "colour") for heading in head.rows[0]):
        return {}
    size = max(options, key=lambda at: sum(map(bool, map(size_in, cells(at)))))
    if not any(map(size_in, cells(size))):
        return {}
    left_to_reader = headed("title|sku|gtin|barcode|date") + (options if branch else [])
    roles = {at: Role.IGNORE for at in range(head.width) if at not in left_to_reader}
    roles |= dict.fromkeys(pieces, Role.QUANTITY) | dict.fromkeys(branch[:1], Role.BRANCH)
    roles |= dict.fromkeys(product[:1], Role.PRODUCT)
    if others := [at for at in options if at != size and cells(at)]:
        roles[max(others, key=lambda at: sum(map(mentions_colour, cells(at))))] = Role.COLOUR
    return roles | {size: Role.SIZE}


def with_plain_branches(ledger: Ledger) -> Ledger:
    """Name each location without what an export puts around it, as in "Current Quantity Leeds"."""
    plain = [
        _AROUND_BRANCH.sub("", name).replace("_", " " if name.startswith("inventory_") else "_")
        for name in ledger.branches
    ]
    names, codes = _renamed(ledger.branch, plain)
    return replace(ledger, branches=names, branch=codes)


def product_and_colour(variant: str) -> tuple[str, str]:
    """Return "Polo" and "Navy" for "[P7-S] Polo (Navy, S)", and blanks for a bare "Navy / S"."""
    if not (found := _NAMED_VARIANT.fullmatch(variant)):
        return "", ""
    options = [part.split(": ")[-1] for part in re.split(", | / ", found[2] or found[3] or "")]
    return found[1], " / ".join(part for part in options if not size_in(part))


def with_products_from_variants(ledger: Ledger) -> Ledger:
    """Take products and colours from the variants' names, which the ledger has as its products."""
    products, colours = zip(*map(product_and_colour, ledger.products), strict=True)
    if all(products) and not all(map(is_colour, products)):
        if any(colours):
            names, codes = _renamed(ledger.product, colours)
            ledger = replace(ledger, colours=names, colour=codes)
        elif ledger.colour is not None and not any(map(is_colour, ledger.colours)):
            ledger = replace(ledger, colours=("",), colour=None)
    else:
        products = ("",) * len(products)
    names, codes = _renamed(ledger.product, products)
    return replace(ledger, products=names, product=codes)


def _renamed(codes: Codes, new: Sequence[str]) -> tuple[tuple[str, ...], Codes]:
    """Give each code its `new` name. Return the different names, and each row's place in them."""
    place = {name: at for at, name in enumerate(dict.fromkeys(new))}
    return tuple(place), recoded(codes, [place[name] for name in new])
