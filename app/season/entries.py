"""The rows of a season sheet, each checked as far as it can be without its demand."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ..errors import InputError, KeywordError
from ..phrases import with_flags_renamed
from ..planning.api import terms_for
from ..planning.terms.declared import FILES, TERMS, Terms
from ..planning.terms.objective import objective_from, weights_file
from ..planning.terms.parsing import whole
from ..project.days import parse_date
from ..project.details import DATE_LABELS, LABELS, LISTS, Details
from ..project.file import is_project
from ..project.model import Article, Origin
from ..project.money import agreed_currency, parse_currency, parse_price
from ..project.sets import LotSet, named_set
from ..tables.cells.numbers import cell_fault
from ..tables.cells.words import is_total
from ..tables.grid import Dated, Sheet, Stored
from ..tables.options import Reading, reading_from_flags
from ..tables.readers.demand import read_file
from ..tables.readers.lists import read_list
from ..tables.readers.season import find_season

_DETAILS = (*LABELS, "price", "currency", *DATE_LABELS, *LISTS)
_READING = (
    "sheet", "where", "column", "encoding", "decimal", "layout", "header_row", "overrule", "means",
)  # fmt: skip
_TERMS = (*TERMS, "on_hand_with")
_PATHS = ("demand", *FILES, *LISTS)
_LOT_TYPES = ("usual", "require", "forbid")


@dataclass(frozen=True)
class Entry:
    details: Details
    place: str
    """Its file and row, for messages."""
    error: str = ""
    """If there is one, nothing below holds but `inputs`."""
    demand: Path = Path()
    reading: Reading = field(default_factory=Reading)
    terms: Mapping[str, Any] = field(default_factory=dict)
    """The row's terms by keyword, with a path for each of the `FILES`."""
    lot_set: LotSet | None = None
    inputs: tuple[Path, ...] = ()
    """Every file that its row names, even if it has an error."""

    def load(self, copies: Mapping[str, Path] | None = None) -> Article:
        """Read the row's article, from any `copies` of its `paths`. Raises InputError."""
        if self.error:
            raise InputError(self.error)
        paths = {**self.paths, **(copies or {})}
        demand = read_file(paths.pop("demand"), self.reading)
        sought = Article(demand, Terms(), self.details).sought
        terms = terms_for(demand, {**self.terms, **paths}, sought)
        if self.lot_set:
            terms = self.lot_set.applied(demand, terms)
            if note := self.lot_set.note(demand, terms):
                demand = replace(demand, notes=(*demand.notes, note))
        origin = Origin((str(self.demand),), self.reading, season_terms=terms)
        return Article(demand, terms, self.details, origin).made_from(self.inputs)

    @property
    def files(self) -> tuple[Path, ...]:
        """Return every file that the row names."""
        return (*self.paths.values(), *self.inputs)

    @property
    def paths(self) -> dict[str, Path]:
        """Return the files of its demand and its terms, by column."""
        return {"demand": self.demand, **{k: self.terms[k] for k in FILES if k in self.terms}}

    def explain(self, error: object) -> str:
        """Word an error with this row's place, and with columns in place of flags."""
        if isinstance(error, KeywordError):
            text = f"{error.keyword}: {with_flags_renamed(error.problem, _as_columns)}"
        else:
            message = error.message if isinstance(error, InputError) else str(error)
            text = with_flags_renamed(message, _as_columns)
        return self.error or f"{self.place}: {text}"


def _as_columns(advice: str) -> str:
    return re.sub(r"(?<![^ (])--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), advice)


def read_season(path: Path) -> tuple[list[Entry], list[str]]:
    """Return the rows of a season sheet, and the notes. A fault in one row is its `error`."""
    if is_project(path):
        raise InputError(f"{path.name} is a project, not a season sheet. Open it instead.")
    sheet, header, columns, notes = find_season(path, [*_DETAILS, "set", *_READING, *_TERMS])
    entries = []
    for row, cells in enumerate(sheet.rows[header + 1 :], header + 1):
        said = {key: sheet.shown(row, at) for key, at in columns.items() if sheet.shown(row, at)}
        repeats_header = cells == sheet.rows[header]
        if (
            repeats_header
            or not said
            or ("demand" not in said and is_total(said.get("article", "")))
        ):
            notes.append(f"Skipped {sheet.row_name(row)}, which is no article.")
        else:
            folder = path.absolute().parent
            entry = _entry(sheet, row, columns, said, folder)
            entries.append(replace(entry, inputs=_files_named(said, folder)))
    if not entries:
        raise sheet.refusal("there is no article under the headings. Add a row for each.")
    return entries, [*sheet.notes, *notes]


def _entry(
    sheet: Sheet, row: int, columns: dict[str, int], said: dict[str, str], folder: Path
) -> Entry:
    """Return what a row of the season sheet asks for, or the error in one of its cells."""
    details = Details.from_json({key: str(said.get(key, "")) for key in LABELS})
    entry, values = Entry(details, f"{sheet.file}, {sheet.row_name(row)}"), {}
    for key in columns:
        try:
            if key in said:
                values[key] = _value(key, said[key], folder)
                details = _with_detail(details, key, values[key])
            elif key in ("article", "demand"):
                raise InputError("this cell is empty. Fill it in, or delete the row.")
        except InputError as error:
            return replace(entry, error=str(sheet.refusal(f"{key}: {error}", row, columns[key])))
    try:
        reading = reading_from_flags(**{key: values[key] for key in _READING if key in values})
    except InputError as error:
        return replace(entry, error=entry.explain(error))
    return replace(
        entry,
        details=details,
        demand=values["demand"],
        reading=reading,
        terms={
            key: value for key, value in values.items() if key in _TERMS and key not in _DETAILS
        },
        lot_set=values.get("set"),
    )


def _files_named(said: dict[str, str], folder: Path) -> tuple[Path, ...]:
    files = [_path(str(said[key]), folder) for key in _PATHS if key in said]
    named = filter(None, [*files, weights_file(said.get("objective"), folder)])
    return tuple(filter(os.path.exists, named))


def _with_detail(details: Details, key: str, value: Any) -> Details:
    """Return the details with this cell's value. Raises InputError if it contradicts another."""
    if key == "price":
        price, sign = value
        return replace(details, price=price, currency=agreed_currency(details.currency, sign))
    if key == "currency":
        return replace(details, currency=agreed_currency(value, details.currency))
    if key in LISTS:
        return replace(details, **{key: read_list(key, value, details.article)})
    if key in DATE_LABELS:
        details = replace(details, **{key: value})
        details.check_dates()
    return details


def _value(key: str, cell: str, folder: Path) -> Any:
    """Parse a cell of the season sheet as the column `key` asks."""
    if fault := cell_fault(cell):
        raise InputError(f"this {fault}")
    text = str(cell)
    several = [part.strip() for part in re.split(r"[;\n]", text) if part.strip()]
    if key in _PATHS:
        return _path(text, folder)
    match key:
        case "set":
            return named_set(text)
        case "price":
            return parse_price(cell.value if isinstance(cell, Stored) else text)
        case "currency":
            return parse_currency(text)
        case "order_date" | "delivery_date":
            return parse_date(cell.value if isinstance(cell, Dated) else text)
        case "header_row":
            return whole(1, 10**6)(text)
        case "where" | "column" | "means" | "on_hand_with":
            return several
        case "objective":
            return objective_from(text, folder)
    if key not in TERMS:
        return text
    if isinstance(cell, Dated) and isinstance(cell.value, datetime):
        raise InputError(f"Excel made the date {text} of this. Type it again, with ' in front.")
    if TERMS[key].metavar == "LO:HI":  # Excel makes the time 1:03:00 of 1:3
        text = re.sub(r"^(\d+:\d\d):00$", r"\1", text)
    if key == "total" and not isinstance(cell, Stored) and re.fullmatch(r"\d{1,3}(\D\d{3})+", text):
        text = re.sub(r"\D", "", text)
    if key in _LOT_TYPES:
        several = [part for each in several for part in each.split(",")]
    return TERMS[key].parse(several if TERMS[key].repeatable else text)


def _path(text: str, folder: Path) -> Path:
    """Return the file that a cell names, also where it has the backslashes of Windows."""
    path = folder / text.strip('"')
    return path if os.path.lexists(path) else folder / text.strip('"').replace("\\", "/")
