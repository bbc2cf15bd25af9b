"""A date on an order, in any spelling that can be read in only one way."""

import re
from contextlib import suppress
from datetime import date, datetime

from ..errors import InputError

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_YEARS = range(1970, 2200)


def parse_date(text: object) -> date:
    """Return the day in text like 2027-03-31, 31.03.2027 or 31 March 2027.

    Raises InputError for one that could be two days, such as 03/04/2027.
    """
    if isinstance(text, date):
        text = (text.date() if isinstance(text, datetime) else text).isoformat()
    typed, days = str(text).strip(), set()
    for year, month, day in _readings(typed.lower()):
        with suppress(ValueError):
            if int(year) in _YEARS:
                days.add(date(int(year), int(month), int(day)))
    if len(days) > 1:
        first, second = sorted(days)
        raise InputError(f'"{typed}" can be read in two ways. Write {first} or {second}.')
    if not days:
        raise InputError(f'"{typed}" is not a date. Write year, month and day, as in 2027-03-31.')
    return days.pop()


def _readings(text: str) -> list[tuple[str, str, str]]:
    """List each year, month and day that the text could mean. With points, the day is first."""
    if found := re.fullmatch(
        r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?([t ]00:00(:00)?)?", text
    ):
        return [(found[1], found[2], found[3])]
    if found := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})", text):
        first, mark, second, year = found.groups()
        return [(year, second, first)] + ([] if mark == "." else [(year, first, second)])
    for pattern in (
        r"(?P<day>\d\d?)(st|nd|rd|th)?\W*(?P<month>[a-z]{3,})\W*(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,})\W*(?P<day>\d\d?)(st|nd|rd|th)?\W+(?P<year>\d{4})",
    ):
        if found := re.fullmatch(pattern, text):
            months = (at for at, name in enumerate(_MONTHS, 1) if name.startswith(found["month"]))
            return [(found["year"], str(month), found["day"]) for month in months]
    return []
