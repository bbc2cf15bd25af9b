"""Dates in any usual spelling, and codes of weeks and months."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from ...demand.ledger import Grain
from ...demand.sizes import fold
from ...phrases import Doubt, quoted
from ..grid import Dated, Sheet
from ..options import Choice
from .numbers import cell_fault
from .words import MONTH, WORDS, month_number, tokens_of

UNITS = {
    "day": "day tag jour dia giorno dag",
    "week": "week wk cw woche kw kalenderwoche semaine semana settimana yearweek",
    "month": "month monat mois mes mese maand yearmonth",
    "year": "year jahr annee ano anno jaar",
}
_TIME = re.compile(r"(?:[ t,]+|^)\d\d?:\d\d(?::[\d.,]+)? ?(?:[ap]m|z|utc|[-+][\d:]+)?$")
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? ")
_WEEK = "(?:[kc]?w|wk|week|woche|s|sem)\\.? ?"
_YEAR = r"((?:19|20)\d\d)"
_EXCEL_ZERO = date(1899, 12, 30)


@dataclass(frozen=True)
class Moment:
    grain: Grain
    day_first: int | None
    """The ordinal if days stand before months; None where that gives no date."""
    month_first: int | None


def unit_of(heading: str) -> str | None:
    words = set(tokens_of(heading))
    return next((unit for unit, names in UNITS.items() if words & set(names.split())), None)


def parse_moment(cell: str, unit: str | None = None) -> Moment | None:
    """Return the time that a cell names. Its heading's `unit` tells week 2025-03 from March."""
    if isinstance(cell, Dated):
        return _sure(Grain.DAY, cell.value) if isinstance(cell.value, datetime) else None
    return _parse(_WEEKDAY.sub("", _TIME.sub("", fold(cell))).removesuffix(".0"), unit)


def period_in(heading: str) -> str:
    """Return the day, week or month in a heading such as "Qty 2025-W18" or "March", if any."""
    if isinstance(heading, Dated):
        return heading
    pieces = WORDS["quantity"] | WORDS["fillers"] | WORDS["gross_or_net"] | {"items"}
    text = re.sub(r"[^\W\d_]+", lambda word: "" if fold(word[0]) in pieces else word[0], heading)
    text = text.strip(" _-:()/")
    # Without a year, or in another form, a period is known only by its place among the others.
    numbered = rf"(?:{_WEEK}|[pmq]|period|month|day) ?\d\d?(?:\W+\d+)?|{_YEAR}\W*[pmq]\d\d?"
    days = rf"(?:(?:w/?[ce]|week)\D*)?(?:\d\d?[-/. ]+(?:\d\d?|{MONTH})|{MONTH} \d\d?)[-/., \d]*"
    spelled = re.fullmatch(rf"{MONTH}|{numbered}|{days}|week\D+[-/. \d]+", fold(text))
    return text if spelled or parse_moment(text) else ""


@lru_cache(maxsize=8192)
def _parse(text: str, unit: str | None) -> Moment | None:
    def match(pattern: str) -> list[str]:
        found = re.fullmatch(pattern, text)
        return list(found.groups()) if found else []

    if parts := match(rf"{_YEAR}[-/. 年]+(\d\d?)[-/. 月]+(\d\d?)[.日]?"):
        return _sure(Grain.DAY, _date(*parts))
    # If that is no date, its year may be last, as in 19032025.
    if (parts := match(rf"{_YEAR}(\d\d)(\d\d)(?:\d{{4}}|\d{{6}})?")) and _date(*parts):
        return _sure(Grain.DAY, _date(*parts))
    if parts := match(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d\d|\d{4})") or match(
        rf"(\d\d?)(\d\d){_YEAR}" if len(text) > 6 else "$^"
    ):
        first, second = _date(*parts[::-1]), _date(parts[2], *parts[:2])
        if first or second:
            return Moment(Grain.DAY, *(day.toordinal() if day else None for day in (first, second)))
    if parts := match(rf"(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:de )?{MONTH}[-/, ]*(?:de )?(\d+)"):
        return _sure(Grain.DAY, _date(parts[2], month_number(parts[1]), parts[0]))
    if parts := match(rf"{MONTH}[-/ ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d+)"):
        return _sure(Grain.DAY, _date(parts[2], month_number(parts[0]), parts[1]))
    if parts := match(rf"{MONTH}[-/ ]*(\d\d|\d{{4}})"):
        return _sure(Grain.MONTH, _date(parts[1], month_number(parts[0]), 15))
    if parts := (
        match(rf"(\d\d|\d{{4}})[-/._ ]?{_WEEK}(\d\d?)")
        or match(rf"{_WEEK}(\d\d?)[-/._, ]+(\d\d|\d{{4}})")[::-1]
    ):
        return _week(*parts)
    if (
        parts := match(rf"{_YEAR}(?:[-/._ ]|(?=\d\d))(\d\d?)")
        or match(rf"(\d\d?)[-/. ]{_YEAR}")[::-1]
    ):
        return (
            _sure(Grain.MONTH, _date(parts[0], parts[1], 15)) if unit == "month" else _week(*parts)
        )
    if parts := match(r"(\d\d)(\d\d)(\d\d)"):
        return _sure(Grain.DAY, _date(*parts))
    if (parts := match(r"([3-6]\d{4})(?:[.,]\d+)?")) and unit in (None, "day"):
        return _sure(Grain.DAY, _EXCEL_ZERO + timedelta(int(parts[0])))
    if parts := match(rf"(?:{_WEEK})?(\d{{1,4}})"):
        return Moment(Grain.ORDER, int(parts[0]) + 1, int(parts[0]) + 1)
    return None


def _date(year: str, month: str | int, day: str | int) -> date | None:
    try:
        return date(_year(year), int(month), int(day))
    except ValueError:
        return None


def _year(text: str) -> int:
    return 2000 + int(text) if len(text) == 2 else int(text)


def _sure(grain: Grain, day: date | None) -> Moment | None:
    return Moment(grain, day.toordinal(), day.toordinal()) if day and day.year > 1900 else None


def _week(year: str, week: str) -> Moment | None:
    """Return a week of a year. A week 0 or 53 that the ISO calendar lacks stays in that year."""
    number = _year(year)
    if int(week) > 53 or not 1900 < number < 2200:
        return None
    thursday = date.fromisocalendar(number, 1, 4) + timedelta(weeks=int(week) - 1)
    return _sure(Grain.WEEK, min(max(thursday, date(number, 1, 1)), date(number, 12, 31)))


class Dates:
    """A column's different values, read both ways until it is known which is right."""

    def __init__(self, values: Sheet, heading: str) -> None:
        self._values, self.notes = values, list[str]()
        cells, unit = [row[0] for row in values.rows], unit_of(heading)
        self._moments = self._read(cells, unit)
        weeks = [moment for moment in self._moments if moment.grain is Grain.WEEK]
        unmarked = len(weeks) == len(cells) and not re.search("[a-z]", fold(cells[0]))
        if unmarked and unit != "week" and all(parse_moment(cell, "month") for cell in cells):
            self._moments = self._read(cells, "month")
            self.notes.append(
                Doubt(
                    f"{quoted(cells[0])} was read as a month. If it is a week, head its column "
                    '"Week".'
                )
            )
        self.grain = self._moments[0].grain
        for row, moment in enumerate(self._moments):
            if moment.grain is not self.grain:
                raise values.refusal(
                    f"{quoted(cells[row])} is not the same kind of date as {quoted(cells[0])}. "
                    "Write all dates in one way.",
                    row,
                )
        days = [row for row, moment in enumerate(self._moments) if moment.month_first is None]
        months = [row for row, moment in enumerate(self._moments) if moment.day_first is None]
        if days and months:
            raise values.refusal(
                f"{quoted(cells[months[0]])} has the month first, but {quoted(cells[days[0]])} in "
                f"{values.address(days[0], 0)} has the day first. Write all dates in one way.",
                months[0],
            )
        self.day_first = True if days else False if months else None
        """Whether days stand before months, or None if the column does not show it."""

    def _read(self, cells: list[str], unit: str | None) -> list[Moment]:
        moments = [parse_moment(cell, unit) for cell in cells]
        if None in moments:
            row = moments.index(None)
            fault = cell_fault(cells[row]) or (
                f"is {quoted(cells[row]) if cells[row] else 'missing'}. "
                "Write it as 2025-03-31 or 2025-W14, or delete the row."
            )
            raise self._values.refusal(f"the date {fault}", row)
        return list(filter(None, moments))

    def ordinals(self, day_first: bool | None) -> list[int]:
        """Return the day of each of the column's values, as `date.toordinal` counts it."""
        cells = [row[0] for row in self._values.rows]
        open_ = [row for row, at in enumerate(self._moments) if at.day_first != at.month_first]
        if day_first is None and open_:
            if not all("." in cells[row] for row in open_):
                raise self._values.question(
                    f"{quoted(cells[open_[0]])} can have the day or the month first, and no other "
                    "date settles it.",
                    [
                        Choice("the day is first", {"day_first": True}),
                        Choice("the month is first", {"month_first": True}),
                    ],
                    open_[0],
                )
            day_first = True
            self.notes.append(f"Dates such as {cells[open_[0]]} were read as day, month, year.")
        days = [moment.day_first if day_first else moment.month_first for moment in self._moments]
        if None in days:
            row, flag = days.index(None), "--day-first" if day_first else "--month-first"
            problem = f"{quoted(cells[row])} is no date under {flag}. Leave the flag out."
            raise self._values.refusal(problem, row)
        return self._unswapped(cells, list(filter(None, days)))

    def _unswapped(self, cells: list[str], days: list[int]) -> list[int]:
        """Set to the other order, Excel misreads 3/4 and leaves 13/4 as text."""
        stored = {
            row: date.fromordinal(days[row]) for row, c in enumerate(cells) if type(c) is Dated
        }
        texts = [moment for row, moment in enumerate(self._moments) if row not in stored]
        if not stored or not texts or any(day.day > 12 for day in stored.values()):
            return days
        if any(moment.day_first and moment.month_first for moment in texts):
            return days
        mended = list(days)
        for row, day in stored.items():
            mended[row] = date(day.year, day.day, day.month).toordinal()
        if max(mended) - min(mended) >= max(days) - min(days):
            return days
        self.notes.append(
            Doubt(
                "Some dates are text, and in the others Excel seems to have exchanged day and "
                "month. They were changed back."
            )
        )
        return mended
