"""The values of terms as they are typed, as JSON, and in words."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ...demand.lot_text import Lot
from ...phrases import joined, listed, phrase
from .parsing import MOST_PIECES, Range


def typed_number(value: float) -> str:
    """Return the number as it is typed after a flag, without separators."""
    return f"{value:.12g}"


def typed_range(value: Range) -> str:
    """Return the range as it is typed after a flag: LO:HI."""
    return f"{value[0]}:{value[1]}"


def jsonable(value: object) -> object:
    """Return a term's value as strict JSON, with lists for tuples and "inf" for infinity."""
    if isinstance(value, Lot):
        return str(value) if value.colour else list(value.ratio)
    if isinstance(value, tuple):
        return [jsonable(item) for item in value]
    return "inf" if value == math.inf else value


def is_by_size(value: object) -> bool:
    """Tell whether a term's value names sizes, as against holding for all of them."""
    return isinstance(value, tuple) and isinstance(value[0], tuple)


def by_size(write: Callable[[Any], str], pair: str, between: str) -> Callable[[Any], str]:
    """Return a function that writes one value, or a value for each size that is named.

    `pair` stands between a size and its value, and `between` parts the sizes.
    """

    def written(value: Any) -> str:
        if not is_by_size(value):
            return write(value)
        return joined(between, (f"{size}{pair}" + write(each) for size, each in value))

    return written


def by_size_jsonable(value: Any) -> object:
    """Return a term's value as JSON: an object if it names sizes or colours."""
    return {size: jsonable(each) for size, each in value} if is_by_size(value) else jsonable(value)


def describe_shares(shares: Sequence[tuple[str, float]]) -> str:
    """Return the colours with their shares in percent, as in "Navy 60 %, Red 40 %"."""
    whole = sum(share for _, share in shares)
    return joined(
        ", ", (phrase("{} {:g} %", name, round(100 * share / whole, 1)) for name, share in shares)
    )


def from_to(ends: Range) -> str:
    """Return the range as "1 to 3", or as one number if both ends are the same."""
    return (
        phrase("{:,}", ends[0]) if ends[0] == ends[1] else phrase("{:,} to {:,}", ends[0], ends[1])
    )


def describe_quota(ends: Range) -> str:
    """Return a range of lots in words, as "at least 100" if its upper end is open."""
    return phrase("at least {:,}", ends[0]) if ends[1] >= MOST_PIECES else from_to(ends)


def either(numbers: Sequence[int]) -> str:
    """Return ascending numbers as "6 or 12", or as "4 to 15" where none is missing."""
    if len(numbers) == 1 or 2 < len(numbers) == numbers[-1] - numbers[0] + 1:
        return from_to((numbers[0], numbers[-1]))
    return joined(", ", (phrase("{:,}", number) for number in numbers[:-1])) + phrase(
        " or {:,}", numbers[-1]
    )


def every(values: Iterable[object]) -> str:
    """Return all the values, parted by commas."""
    return ", ".join(map(str, values))


def some(values: Iterable[object]) -> str:
    """Return the values as a list in words, cut short after twelve."""
    return listed(list(map(str, values)), 12)


def describe_norm(norm: float) -> str:
    """Return in words what a branch's deviation measures under this norm."""
    if norm == 1:
        return "pieces short plus pieces over"
    if norm == math.inf:
        return "the worst size of each branch (norm inf)"
    return phrase("norm {:g} of each branch's misses", norm)
