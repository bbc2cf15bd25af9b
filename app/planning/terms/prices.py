"""Prices and price breaks."""

from collections.abc import Mapping
from itertools import pairwise
from typing import TypeAlias

from ...errors import InputError
from ...phrases import joined, numeral, phrase
from .parsing import MOST_PIECES, items, ungrouped_amount, whole
from .writing import typed_number

Breaks: TypeAlias = tuple[tuple[int, float], ...]
"""Pairs of a quantity and the price of every piece from there on. Quantities rise, prices fall."""

_MOST_BREAKS = 10
_EXAMPLE = "Write the pieces and the price of each break, as in 5000=3.90,9000=3.70."


def parse_breaks(value: object) -> Breaks:
    """Parse price breaks from a text such as 5000=3.90,9000=3.70, from pairs or from a mapping."""
    pairs: list[list[object]]
    if isinstance(value, str):
        parts = value.split(";") if ";" in value or value.count("=") == 1 else value.split(",")
        pairs = [list(part.split("=")) for part in parts if part.strip()]
    else:
        pairs = [
            items(pair) for pair in (value.items() if isinstance(value, Mapping) else items(value))
        ]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f'"{value}" is not understood. {_EXAMPLE}')
    if len(pairs) > _MOST_BREAKS:
        raise InputError(f"there are {len(pairs)} breaks; the limit is {_MOST_BREAKS}.")
    breaks = tuple(
        (whole(1, MOST_PIECES)(start), ungrouped_amount(price)) for start, price in pairs
    )
    for (start, price), (later, lower) in pairwise(breaks):
        if later <= start:
            problem = phrase("the break at {:,} pieces follows that at {:,}", later, start)
            raise InputError(problem + ". List the breaks from the smallest order to the largest.")
        if lower >= price:
            problem = phrase(
                "{} from {:,} pieces is not below {}", price_text(lower), later, price_text(price)
            )
            raise InputError(
                phrase("{} from {:,}. Each break must lower the price.", problem, start)
            )
    return breaks


def typed_breaks(breaks: Breaks) -> str:
    """Return the breaks as they are typed after their flag."""
    return ",".join(f"{start}={typed_number(price)}" for start, price in breaks)


def describe_breaks(breaks: Breaks) -> str:
    return joined(
        ", ", (phrase("{} from {:,} pieces", price_text(price), start) for start, price in breaks)
    )


def price_text(price: float) -> str:
    """Return the price with two decimals, or with up to four if it has them."""
    return numeral(format(price, ",.4f").removesuffix("0").removesuffix("0"))


def price_at(pieces: int, price: float, breaks: Breaks) -> float:
    """Return the price of each piece in an order of so many, given the price before any break."""
    return min([price, *(lower for start, lower in breaks if pieces >= start)])
