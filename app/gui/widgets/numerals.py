"""Numbers as the system's locale writes them, in both directions."""

import math
import re

from PySide6.QtCore import QLocale

from ...errors import InputError
from ...phrases import parts_of

_ENGLISH = QLocale("en_US")
"""It stands in for the C locale of a system without any setting, which groups no digits."""


def _locale() -> QLocale:
    locale = QLocale()
    return _ENGLISH if locale.name() == "C" else locale


def decimal_mark() -> str:
    return "," if _locale().decimalPoint() == "," else "."


def number(value: float, decimals: int = 0) -> str:
    """Write a number with the locale's marks for thousands and decimals."""
    locale = _locale()
    if isinstance(value, int) and value >= 2**53:  # a float would change the last digits
        return f"{value:,}".replace(",", locale.groupSeparator())
    if value < 0 and not round(value, decimals):  # or it would be written as -0.0
        value = 0
    return locale.toString(float(value), "f", decimals)


def amount(value: float) -> str:
    """Write pieces that need not be whole, with a decimal where it matters."""
    return number(value, 1 if value < 100 and round(value, 1) % 1 else 0)


def signed(value: float) -> str:
    """Write a gain or a loss as a whole number with its sign."""
    return ("−" if round(value) < 0 else "+") + number(abs(value))


def money_text(value: float) -> str:
    """Write an expected sum of money without its cents, which mean nothing."""
    return signed(value).removeprefix("+")


def exact(value: float) -> str:
    """Write every digit and no grouping, as a field or the clipboard needs it."""
    locale = QLocale(_locale())
    locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
    return locale.toString(
        float(value), "f", QLocale.FloatingPointPrecisionOption.FloatingPointShortest
    )


def price_text(price: float) -> str:
    """Write a price with every digit, no grouping, and at least two decimals."""
    whole, _, decimals = exact(price).partition(_locale().decimalPoint())
    return whole + _locale().decimalPoint() + decimals.ljust(2, _locale().zeroDigit())


def counted(count: int, one: str, many: str = "") -> str:
    return f"{number(count)} {one if count == 1 else many or one + 's'}"


def counted_roughly(count: int, one: str) -> str:
    """Write a count with its noun, or only its power of ten if it has over fifteen digits."""
    return counted(count, one) if count < 10**15 else f"over 10^{len(str(count - 1)) - 1} {one}s"


def memory(size: int) -> str:
    """Write a number of bytes in MB, GB or a larger unit."""
    for power, unit in enumerate(("MB", "GB", "TB", "PB"), 2):
        if size < 1000 ** (power + 1):
            value = max(1, size / 1000**power)
            return f"{number(value, 1 if value < 10 and power > 2 else 0)} {unit}"
    return f"10^{len(str(size)) - 1} bytes"


def duration(seconds: float) -> str:
    """Write a time as in "2.5 s", "3 min 10 s" or "1 h 5 min"."""
    if seconds < 59.5:
        return f"{number(seconds, 2 if 0 < seconds < 1 else 1 if 0 < seconds < 10 else 0)} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def percent_at_most(percent: float) -> str:
    """Write a percentage rounded up, since it is a promise."""
    decimals = 2 if percent < 0.1 else 1 if percent < 10 else 0
    return f"{number(math.ceil(percent * 10**decimals) / 10**decimals, decimals)} %"


def localized(text: str) -> str:
    """Write the numbers of a `Phrase` as the locale does: in German, 5,520 is five and a half."""
    locale = _locale()
    marks = str.maketrans({",": locale.groupSeparator(), ".": locale.decimalPoint()})
    parts = enumerate(parts_of(text))
    return "".join(part.translate(marks) if at % 2 else part for at, part in parts)


def parse_whole(text: str, least: int = 0) -> int:
    """Read a whole number. Groups count only at their full length, so "1,5" is never fifteen."""
    text = text.strip()
    mark = rf"[\s'’{re.escape(_locale().groupSeparator())}]"
    if not re.fullmatch(rf"\d+|\d{{1,3}}({mark}\d{{2,3}})*{mark}\d{{3}}", text):
        raise InputError(f"Type a whole number, such as 12000 or {number(12000)}.")
    digits = re.sub(mark, "", text)
    if len(digits) > 15:
        raise InputError("This number is too large.")
    if int(digits) < least:
        raise InputError(f"Type {least} or more.")
    return int(digits)


def parse_decimal(text: str, unit: str = "") -> float:
    """Read a number with a point or a comma, unless that may be the locale's mark for thousands."""
    text = text.strip().removesuffix(unit).strip().replace("\N{ARABIC DECIMAL SEPARATOR}", ".")
    if re.fullmatch(rf"[1-9]\d{{0,2}}{re.escape(_locale().groupSeparator())}\d{{3}}", text):
        return float(parse_whole(text))
    if not re.fullmatch(r"\d{1,15}([.,]\d*)?|[.,]\d+", text):
        raise InputError(f"Type a number such as 5 or {exact(2.5)}.")
    return float(text.replace(",", "."))
