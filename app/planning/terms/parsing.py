"""Parsers for the values of terms. Each takes typed text or a Python value, NumPy's included.

Each also accepts its own result, so terms from any source are checked by the same code. Nothing
here imports NumPy, because `lotsmith --help` loads this module.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import TypeAlias, TypeVar

from ...demand.lot_text import Lot, parse_in_colour
from ...errors import InputError
from ...phrases import phrase

Range: TypeAlias = tuple[int, int]
SizeRanges: TypeAlias = tuple[tuple[str, Range], ...]
SizeCounts: TypeAlias = tuple[tuple[str, int], ...]
Value = TypeVar("Value")

MOST_LOT_TYPES = 100
MOST_PIECES = 10**9
MOST_IN_A_LOT = 1_000
MOST_LOTS = 100_000
MOST_LOTS_IN_A_MIX = 1_000

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’_\xa0\u202f]\d{3})+")
_SIZE_RANGE = re.compile(r"\s*((?:[^=]|=(?!\s*\.?\d))+?)\s*=([^,;=]*)(?:[,;]|$)")
"""A name may hold "=", but not before a number, where a comma has more likely been forgotten."""


def whole(least: int, most: int) -> Callable[[object], int]:
    """Return a parser for a whole number from `least` to `most`."""

    def parse(value: object) -> int:
        # "4.000" is four thousand to a German buyer and four to Python: neither is assumed.
        if isinstance(value, str) and _GROUPED.fullmatch(value.strip()):
            digits = re.sub(r"\D", "", value)
            raise InputError(f'write "{value}" without separators, as {digits}.')
        number = _real(value, "a whole number")
        if not least <= number <= most:
            raise InputError(phrase("{} is not between {:,} and {:,}.", _shown(value), least, most))
        if not number.is_integer():
            raise InputError(f"{_shown(value)} is not a whole number.")
        return int(number)

    return parse


def percent(value: object) -> float:
    """Parse a number from 0 to 100, with or without a percent sign."""
    number = _real(value.strip().removesuffix("%") if isinstance(value, str) else value, "a number")
    if not 0 <= number <= 100:
        raise InputError(f"{_shown(value)} is not a percentage between 0 and 100.")
    return number


def holdback(value: object) -> float:
    """Parse the percent of an order that is held back, which is at most 90."""
    if (share := percent(value)) > 90:
        raise InputError(f"{_shown(value)} leaves the branches too little. Hold back at most 90 %.")
    return share


def positive(value: object) -> float:
    """Parse a number above 0, or inf."""
    number = _real(value, "a number")
    if number <= 0:
        raise InputError(f"{_shown(value)} is not above 0. Give a positive number, or inf.")
    return number


def amount(value: object) -> float:
    """Parse a number from 0 to a billion."""
    number = _real(value, "a number")
    if not 0 <= number <= MOST_PIECES:
        raise InputError(phrase("{} is not between 0 and {:,}.", _shown(value), MOST_PIECES))
    return number


def ungrouped_amount(value: object) -> float:
    """Parse an amount such as a price, and refuse "4.000", which may be four or four thousand."""
    if isinstance(value, str) and _GROUPED.fullmatch(text := value.strip()):
        digits = re.sub(r"\D", "", text)
        decimal = re.fullmatch(r"(\d+)[.,](\d+)", text)
        other = f", or as {decimal[1]}.{decimal[2]}0 if those are decimals" if decimal else ""
        raise InputError(f'write "{text}" without separators, as {digits}{other}.')
    return amount(value)


def seconds(value: object) -> float:
    """Parse a number of seconds from 0 on, or inf."""
    number = _real(value, "a number of seconds")
    if number < 0:
        raise InputError(f"{_shown(value)} is negative. Give seconds, or inf for no limit.")
    return number


def one_of(choices: tuple[str, ...]) -> Callable[[object], str]:
    """Return a parser for one of these names, in capitals or not."""

    def parse(value: object) -> str:
        name = str(value).strip().lower().replace("_", "-")
        if name not in choices:
            raise InputError(f"{_shown(value)} is not one of {', '.join(choices)}.")
        return name

    return parse


def span(least: int, most: int, *, high_from: int = 0) -> Callable[[object], Range]:
    """Return a parser for LO:HI, or one number for both. HI must be at least `high_from`."""
    end = whole(least, most)

    def parse(value: object) -> Range:
        ends = value.split(":") if isinstance(value, str) else items(value)
        if len(ends) not in (1, 2) or any(isinstance(e, str) and _not_an_end(e) for e in ends):
            raise InputError(f"{_shown(value)} is not a range. Write it as LO:HI, such as 1:3.")
        low, high = end(ends[0]), end(ends[-1])
        if low > high:
            raise InputError(f"{low}:{high} runs backwards. Write {high}:{low}.")
        if high < high_from:
            raise InputError(f"{low}:{high} allows nothing. HI must be at least {high_from}.")
        return low, high

    return parse


def quota(value: object) -> Range:
    """Parse a range of which one end may be left open, as in 100: or :500."""
    if isinstance(value, str) and value.count(":") == 1 and value.strip() != ":":
        low, high = map(str.strip, value.split(":"))
        value = f"{low or 0}:{high or MOST_PIECES}"
    return span(0, MOST_PIECES, high_from=1)(value)


def size_ranges(value: object) -> Range | SizeRanges:
    """Parse one range of pieces for all sizes, or ranges for the sizes that are named."""
    named = _by_size(value, span(0, MOST_IN_A_LOT), "1:3, or S=0:2,M=1:3")
    return named or span(0, MOST_IN_A_LOT, high_from=1)(value)


def size_counts(value: object) -> int | SizeCounts:
    """Parse one number of pieces for all sizes, or numbers for the sizes that are named."""
    pieces = whole(0, MOST_PIECES)
    return _by_size(value, pieces, "2, or S=1,M=2") or pieces(value)


def colour_shares(value: object) -> tuple[tuple[str, float], ...]:
    """Parse two or more colours, each with its share, as in Navy=50,White=30."""
    example = "Navy=50,White=30,Red=20"
    shares = _by_size(value, _share, example, "colour")
    if len(shares) < 2:
        raise InputError(f"name at least two colours, each with its share: {example}.")
    folded = [colour.casefold() for colour, _ in shares]
    for colour, _ in shares:
        if folded.count(colour.casefold()) > 1:
            raise InputError(f'the colour "{colour}" is named twice. Keep one.')
    return shares


def _share(value: object) -> float:
    """Parse one colour's share, which must be above 0."""
    share = ungrouped_amount(value.strip().removesuffix("%") if isinstance(value, str) else value)
    if not share:
        raise InputError("a share of 0 orders nothing. Leave that colour out.")
    return share


def mix(value: object) -> int | str:
    """Parse how many lot-types a branch may get: a number, or "any"."""
    if isinstance(value, str) and not value.strip()[:1].isdigit():
        if value.strip().lower() != "any":
            raise InputError(f'"{value}" is neither a number of lot-types nor "any".')
        return "any"
    return whole(1, MOST_LOT_TYPES)(value)


def _by_size(
    value: object, parse: Callable[[object], Value], example: str, what: str = "size"
) -> tuple[tuple[str, Value], ...]:
    """Parse pairs of a name and a value, as in S=1,M=2. Return () if nothing is named."""
    pairs: list[list[object]]
    if isinstance(value, str) and "=" in value:
        if _SIZE_RANGE.sub("", value).strip():
            raise InputError(f'"{value}" is not understood. Write {example}.')
        pairs = [list(pair) for pair in _SIZE_RANGE.findall(value)]
    elif isinstance(value, Mapping):
        pairs = [list(pair) for pair in value.items()]
    else:
        pairs = [items(item) for item in items(value)]
        if all(len(pair) == 1 for pair in pairs):
            return ()
        if not all(len(pair) == 2 and isinstance(pair[0], str) for pair in pairs):
            raise InputError(f"name each {what} with its value, in a dict or as text: {example}.")
    return tuple((_name(size), parse(each)) for size, each in pairs)


def cartons(value: object) -> tuple[int, ...]:
    """Parse the pieces that a carton may hold, and return them in ascending order."""
    parts = (re.split("[,;]", each) if isinstance(each, str) else [each] for each in items(value))
    counts = [count for part in parts for count in part]
    if not counts:
        raise InputError("no carton is given. List the pieces in a carton, such as 6,12.")
    return tuple(sorted(set(map(whole(1, MOST_IN_A_LOT), counts))))


def lot_type(value: object) -> Lot:
    """Parse a lot-type from a text such as 1-2-2-1 or Navy:1-2-2-1, or from its numbers."""
    if isinstance(value, str):
        lot = parse_in_colour(value)
    elif isinstance(value, Lot):
        lot = value
    else:
        lot = Lot(tuple(map(whole(0, MOST_IN_A_LOT), items(value))))
    if not lot.pieces:
        raise InputError(f"{_shown(value)} is empty. A lot holds at least one piece.")
    if lot.pieces > MOST_IN_A_LOT:
        raise InputError(
            phrase("{} holds {:,} pieces; the limit is {:,}.", lot, lot.pieces, MOST_IN_A_LOT)
        )
    return lot


def lot_types(value: object) -> tuple[Lot, ...]:
    """Parse several lot-types or a single one, and drop repeats."""
    given = items(value)
    if given and all(isinstance(item, Real) for item in given):
        given = [given]
    return tuple(dict.fromkeys(map(lot_type, given)))


def some_lot_types(value: object) -> tuple[Lot, ...]:
    """Parse at least one lot-type, and drop repeats."""
    if lots := lot_types(value):
        return lots
    raise InputError("the list is empty. Give at least one lot-type.")


def names(value: object) -> tuple[str, ...]:
    """Parse names, and drop repeats. A text is not split here, since a name may hold commas."""
    return tuple(dict.fromkeys(map(_name, items(value))))


def some_names(value: object) -> tuple[str, ...]:
    """Parse at least one name, and drop repeats."""
    if found := names(value):
        return found
    raise InputError("the list is empty. Name at least one.")


def _not_an_end(text: str) -> bool:
    """Tell whether the text is blank, or is itself a range in another spelling, such as 1-3."""
    return not text.strip() or bool(re.search(r"\d\s*(-|–|\.\.|to)\s*\d", text))


def _name(value: object) -> str:
    """Parse one name, which may be given as a number."""
    value = _plain(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise InputError(f"{_shown(value)} is not a name.")
    return str(value)


def _real(value: object, wanted: str) -> float:
    """Parse a number, or raise InputError saying that the value is not what is `wanted`."""
    value = _plain(value)
    if isinstance(value, str):
        text = value.strip().lower()
        if text in ("inf", "infinity", "∞"):
            return math.inf
        if re.fullmatch(r"\d+,\d{1,2}", text):
            text = text.replace(",", ".")
        if _DECIMAL.fullmatch(text):
            return float(text)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            if not math.isnan(value):
                return float(value)
        except OverflowError:
            return math.inf
    raise InputError(f"{_shown(value)} is not {wanted}.")


def items(value: object) -> list[object]:
    """Return the items of a collection, or a list of the one value. A text is one value."""
    value = _plain(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    return [value]


def _plain(value: object) -> object:
    """Return a NumPy or pandas value as Python's own, and any other as it is."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    return value.tolist() if hasattr(value, "tolist") else value


def _shown(value: object) -> str:
    """Return the value as an error message shows it: a text in quotes."""
    return f'"{value}"' if isinstance(value, str) else str(_plain(value))
