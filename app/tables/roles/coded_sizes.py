"""Sizes that stand at the end of the product code, as in 4711-XL."""

import re
from collections import Counter
from collections.abc import Sequence

from ...demand.sizes import is_spelled, parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...phrases import Message, listed, quoted
from ..cells.variants import size_in
from ..options import Choice, Reading
from .columns import Column

_MARKS = (" - ", "-", "_", "/", "(", ",", "|", ":", ".", " ")


def split_code(code: str, reading: Reading) -> tuple[str, str]:
    """The product and the size; no size if the code does not have that form."""
    if reading.size_after:
        product, _, size = code.rpartition(reading.size_after)
    else:
        cut = max(len(code) - (reading.size_suffix or 0), 0)
        product, size = code[:cut], code[cut:]
    size = size.strip(" -_")
    if bracketed := re.fullmatch(r"[(\[]?([^(\[]*?) ?[)\]]", size):
        size = bracketed[1]
    return (product.rstrip(" -_./"), size_in(size) or size) if product else (code, "")


def no_size_in(code: str, reading: Reading) -> str:
    flag = "--size-after" if reading.size_after else "--size-suffix"
    return Message(
        f"the product code {quoted(code)} does not end in a size. Correct it.",
        or_by_flag=f"check {flag}.",
    )


def size_share(column: Column, reading: Reading) -> float:
    """How much of the column ends in a size, if it is cut in this way. 0 where that is too little.

    Sizes such as S1 and S2 are known by the few different ends that the same products come with.
    """
    parts = [split_code(code, reading) for code in column.distinct[:1000]]
    ends = Counter(end for _, end in parts if end)
    # Any code may end in a digit.
    known = {end: n for end, n in ends.items() if (is_spelled if len(end) < 2 else parse_size)(end)}
    if 2 * sum(known.values()) > len(parts) and len(known) <= MOST_SIZES:
        return sum(known.values()) / len(parts) + any(map(is_spelled, known)) / 10
    stems = len({stem for stem, _ in parts})
    lettered = all(len(end) > 1 and not end.isdecimal() for end in ends)
    fits = lettered and 1 < len(ends) <= 12 and 1 < stems <= 0.6 * len(parts) <= 0.6 * ends.total()
    return 0.5 * fits


def ways_to_split(products: Sequence[Column], *, naming: bool = False) -> list[Choice]:
    """The best way to take sizes from each of these columns, with a sample.

    With `naming`, the choice also says that its column holds the products.
    """
    ways = [Reading(size_after=mark) for mark in _MARKS]
    ways += [Reading(size_suffix=count) for count in (2, 3, 1)]
    found = []
    for column in products:
        shares = {way: size_share(column, way) for way in ways}
        way = max(ways, key=shares.__getitem__)
        if shares[way]:
            ends = {code: split_code(code, way)[1] for code in column.distinct[:1000]}
            sizes = wearing_order(sorted(set(filter(None, ends.values()))))
            code = max(ends, key=lambda code: bool(parse_size(ends[code])))
            label = f"the size ends the code, as {quoted(ends[code])} in {quoted(code)}"
            chosen = Choice(
                f"{label}; the sizes include {listed(sizes, 6)}",
                {"size_after": way.size_after, "size_suffix": way.size_suffix}
                | ({"column": [("product", column.name)]} if naming or len(products) > 1 else {}),
            )
            found.append((-shares[way], column.index, chosen))
    return [choice for *_, choice in sorted(found)]
