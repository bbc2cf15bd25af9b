"""The codes by which a chain's systems know each colour and size, and each lot-type."""

import re
import zlib
from collections.abc import Sequence

from ..demand.lot_text import format_lot_type
from ..demand.sizes import fold, identity
from ..demand.variants import size_of
from ..errors import InputError
from ..phrases import listed, loosely, quoted
from ..planning.results.result import OrderLine
from ..project.details import Details

LONGEST_LOT_CODE = 28
"""A longer code would need bars too thin for a label."""


def colour_of(column: str, details: Details) -> str:
    return getattr(column, "colour", details.colour)


def codes_of(columns: Sequence[str], details: Details) -> list[str]:
    """Return the code of each column, or empty texts if the order has no codes.

    Raises InputError if it has codes and a column lacks one.
    """
    if not details.codes:
        return [""] * len(columns)
    known = {(_key(colour), identity(size)): code for colour, size, code in details.codes}
    colours = [colour_of(column, details) for column in columns]
    named = list(dict.fromkeys(colour for colour, _, _ in details.codes))
    if len(set(colours)) == len(named) == 1 and not (colours[0] and named[0]):
        colours = named * len(columns)  # only one of the two names the colour
    keys = [(_key(c), identity(size_of(each))) for c, each in zip(colours, columns, strict=True)]
    if lacking := [quoted(c) for c, key in zip(columns, keys, strict=True) if key not in known]:
        remedy = "Complete the list of codes, and give it again."
        if not {key for key, _ in keys} & set(map(_key, named)):
            own = listed([quoted(colour) for colour in named if colour]) or "no colour"
            remedy = f"The list of codes names {own}. It and the order must name the same colours."
        raise InputError(f"There is no code for {listed(lacking, 12)}. {remedy}")
    return [known[key] for key in keys]


def lot_code(line: OrderLine | None, details: Details) -> str:
    """Return a lot-type's code, as in L-POLO-NAVY-1-2-2-1, or for None that of loose pieces.

    It tells the content and not the letter, which another plan of the same lots may change.
    What cannot be spelt becomes a hash.
    """
    ratio = "loose" if line is None else format_lot_type(line.ratio or line.pieces)
    colour = (line and line.colour) or details.colour
    # The L also keeps python-barcode from dropping a leading 99, which it takes for a switch.
    text = " ".join(filter(None, ("L", details.article, colour, ratio)))
    code = "-".join(re.findall("[A-Z0-9]+", fold(text).upper()))
    if len(code) <= LONGEST_LOT_CODE and re.fullmatch("[A-Za-z0-9 -]+", text):
        return code
    return f"{code[: LONGEST_LOT_CODE - 9].rstrip('-')}-{zlib.crc32(ascii(text).encode()):08X}"


def _key(colour: str) -> str:
    return loosely(" ".join(colour.split()))
