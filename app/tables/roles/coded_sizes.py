"""Sizes that stand at the end of the product code, as in 4711-XL."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...demand.sizes import is_spelled, parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...phrases import Message, listed, quoted
from ..cells.variants import size_in
from ..options import Choice, Reading, Role
from .columns import Column

_MARKS = (" - ", "-", "_", "/", "(", ",", "|", ":", ".", " ")
_WAYS = [Reading(size_after=m) for m in _MARKS] + [Reading(size_suffix=n) for n in (2, 3, 1)]


def split_code(code: str, reading: Reading) -> tuple[str, str]:
    """Return a code's product and size. The size is empty if the code does not have that form."""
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
    """Return the share of the codes that end in a size when cut this way, or 0 if too few do.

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


def with_sizes_from_codes(headings: list[str], reading: Reading) -> tuple[list[str], Reading]:
    """Return the headings with sizes in place of codes, if the codes run across the top."""
    parts = [split_code(heading, reading) for heading in headings] if reading.coded else []
    stems = Counter(stem for stem, size in parts if parse_size(size))
    if len(stems) != 1 or stems.total() < 2:
        return headings, reading
    sizes = [s if stem in stems else h for h, (stem, s) in zip(headings, parts, strict=True)]
    return sizes, replace(reading, size_suffix=None, size_after=None)


def ways_to_split(products: Sequence[Column], *, surely: bool) -> list[Choice]:
    """Return the best ways to take sizes from these columns, each with a sample of what it gives.

    With `surely`, most codes must end in known sizes, of which some product has three.
    """
    found: dict[frozenset[tuple[str, str]], tuple[float, Choice]] = {}
    for column in products:
        shares = {way: size_share(column, way) for way in _WAYS}
        if any(share > 0.5 for way, share in shares.items() if way.size_after):
            shares = {way: share for way, share in shares.items() if way.size_after}
        for way in (way for way in shares if 0 < shares[way] >= max(shares.values()) - 0.11):
            parts = {code: split_code(code, way) for code in column.distinct[:1000]}
            most = max(Counter(stem for stem, _ in parts.values()).values())
            if surely and (shares[way] <= 0.5 or most < 3 or not way.size_after):
                continue
            ends = {code: size for code, (_, size) in parts.items()}
            sizes = wearing_order(sorted(set(filter(None, ends.values()))))
            code = max(ends, key=lambda code: bool(parse_size(ends[code])))
            label = f"the size ends the code, as {quoted(ends[code])} in {quoted(code)}"
            is_named = [c for c in products if c.role is Role.PRODUCT] == [column]
            chosen = Choice(
                f"{label}; the sizes include {listed(sizes, 6)}",
                {"size_after": way.size_after, "size_suffix": way.size_suffix}
                | ({} if is_named else {"column": [("product", column.name)]}),
            )
            rank = len("".join(sizes)) / 100 - shares[way]
            found.setdefault(frozenset(ends.items()), (rank, chosen))
    return [choice for _, choice in sorted(found.values(), key=lambda pair: pair[0])]
