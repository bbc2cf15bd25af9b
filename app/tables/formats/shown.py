"""What a spreadsheet shows for a stored number, as far as it matters to names and sizes."""

import math
import re
from datetime import datetime, timedelta
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS

from ..grid import Dated, Failed, Stored

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE | re.DOTALL)
# With the formats built in for East Asian and Thai dates, which openpyxl does not list.
NUMBER_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 77, 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33], "h:mm:ss"),
    **BUILTIN_FORMATS,
}
ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
"""The error values, by their codes in the binary formats."""


def number_as_shown(value: float, text: str) -> str:
    """Return the cell for a number, in a file that stores the text shown and no number format."""
    if text.endswith("%") or not math.isfinite(value):
        return shown_number(value, "0%")
    digits = re.sub(r"\D", "", text)
    padded = digits and not re.search(r"\d[.,\s'’]\d", text) and float(digits) == value
    return Stored.of(value, text if padded else None)


def shown_number(value: float, code: str, from_1904: bool = False) -> str:
    """Return the cell for `value` under the number format `code`.

    Zero padding and fixed text are applied, so branch 7 under `"F-"0000` is F-0007. Rounding and
    thousands separators are not: they would make two names one, and depend on the viewer's country.
    """
    if not math.isfinite(value):
        return Failed("#NUM!")
    kind, tokens = _read_code(code)
    try:
        if kind == "date":
            # The 1900 system counts a 29 February 1900, which never was.
            day = 31 if 1 <= value < 60 else 30
            start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, day)
            return Dated.of(start + timedelta(seconds=round(value * 86400)))
        if kind == "time":
            return Dated.of(timedelta(seconds=round(value * 86400)))
    except (OverflowError, ValueError):
        return Failed("########")
    if kind == "percent":
        return Stored.of(value, f"{100 * value:.12g}%")
    if kind == "pattern" and value >= 0 and value.is_integer():
        return Stored.of(value, _fill(tokens, f"{abs(value):.0f}") or None)
    return Stored.of(value)


@lru_cache(maxsize=1024)
def _read_code(code: str) -> tuple[str, tuple[str, ...]]:
    tokens = _TOKEN.findall("General" if code.lower() == "standard" else code[:255])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    signs = {token.lower() for token in tokens}
    if signs & {"h", "s", "[h]", "[hh]", "[m]", "[mm]"} and not signs & {"d", "y"}:
        return "time", ()
    if signs & {"d", "m", "y"}:
        return "date", ()
    if "%" in signs:
        return "percent", ()
    if signs & {".", ",", "?", "e", "@"} or not signs & {"0", "#", "general"}:
        return "plain", ()
    kept = [token for token in tokens if token[0] not in "_*["]
    return "pattern", tuple("0" if token.lower() == "general" else token for token in kept)


def _fill(tokens: tuple[str, ...], digits: str) -> str:
    places = [i for i, token in enumerate(tokens) if token in ("0", "#")]
    shown = [token.strip('"').removeprefix("\\") for token in tokens]
    for place in reversed(places):
        take = len(digits) if place == places[0] else 1
        shown[place] = digits[-take:] if digits else tokens[place].strip("#")
        digits = digits[:-take]
    return "".join(shown).strip()
