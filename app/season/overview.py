"""A line for each article of a season, with their totals."""

import os
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..files import is_one_of, safe_name
from ..order.sheet import MONEY, TEXT, WHOLE
from ..order.simple_book import Page, write_pages
from ..order.tables import Row, Table, total_lots
from ..planning.results.money import describe_uncertainty
from ..planning.results.result import Result
from ..planning.results.wording import closer_than_usual, describe_status
from ..project.model import distinct
from ..project.money import with_currency
from ..project.packs import lot_types_text

OVERVIEW = "overview.xlsx"
FAILED = "error"


@dataclass(frozen=True)
class Line:
    """Plain values, so that a thousand of them take no room."""

    article: str
    status: str
    """A result's, or `FAILED`. Empty for an article that has yet to be planned."""
    error: str = ""
    """Why there is no plan."""
    verdict: str = "Failed"
    objective: float | None = None
    pieces: int | None = None
    lots: int | None = None
    value: float | None = None
    off: float | None = None
    usual_off: float | None = None
    closer: float | None = None
    packs: str = ""
    notes: Sequence[str] = ()
    file: str = ""
    currency: str = ""
    profit: float | None = None
    uncertainty: float | None = None
    """What the profit assumes."""
    money: Mapping[str, object] | None = None
    """For the JSON. It takes a while to work out, so only a batch has it."""

    @classmethod
    def of(cls, article: str, result: Result, price: float | None, currency: str = "") -> "Line":
        if result.objective is None:
            error = result.conflict or "The search ended before it found a plan."
            return cls(article, result.status, error, describe_status(result))
        closer, usual = closer_than_usual(result), result.usual
        if usual and closer is not None and usual.short + usual.over:  # like the figures beside it
            closer = 100 * (1 - (result.short + result.over) / (usual.short + usual.over))
        price, money = result.price_paid(price), result.money
        return cls(
            article,
            result.status,
            verdict=describe_status(result),
            objective=result.objective,
            pieces=result.total,
            lots=total_lots(result),
            value=None if price is None else price * result.total,
            off=result.short + result.over,
            usual_off=usual.short + usual.over if usual and closer is not None else None,
            closer=closer,
            packs=lot_types_text(result),
            notes=list(map(str, result.notes)),
            currency="" if price is None else currency,
            profit=money.profit if money else None,
            uncertainty=money.terms.uncertainty if money else None,
        )


def overview_table(lines: Sequence[Line]) -> Table:
    """A total is left empty unless every planned article has its part of it, in one currency.

    The profit has a column once an article has two prices.
    """
    currencies = {line.currency for line in lines if line.value is not None}
    mixed = len(currencies) > 1
    unit = "" if mixed else "".join(f" in {each}" for each in currencies if each)
    figures = {"pieces": "Pieces", "lots": "Lots", "value": f"Value{unit}"}
    if any(line.profit is not None for line in lines):
        figures["profit"] = f"Expected profit{unit}"
    figures |= {"off": "Off demand", "usual_off": "Usual pack"}
    unlike = ("value", "profit") if mixed else ()
    planned = [line for line in lines if line.objective is not None]

    def cell(line: Line, name: str) -> float | str | None:
        figure: float | None = getattr(line, name)
        if figure is None or name not in unlike:
            return figure
        return with_currency(f"{figure:,.2f}", line.currency)

    def summed(name: str) -> float | None:
        parts = [getattr(line, name) for line in planned]
        return None if None in parts or not parts or name in unlike else sum(parts)

    rows: list[Row] = [
        [
            *(line.article, line.verdict, *(cell(line, name) for name in figures)),
            *(line.closer, line.error or line.packs),
        ]
        for line in lines
    ]
    return Table(
        ["Article", "Status", *figures.values(), "% closer", "Lot-types, or why none"],
        rows,
        ["Total", f"{len(planned):,} of {len(lines):,} planned", *map(summed, figures), None, None],
    )


def assumption(lines: Sequence[Line]) -> str:
    """What their profits rest on. Empty if they have none."""
    spreads = sorted({line.uncertainty for line in lines if line.uncertainty is not None})
    if not spreads:
        return ""
    own = "each article's own uncertainty. The widest means " * (len(spreads) > 1)
    return f"The expected profit assumes {own}{describe_uncertainty(spreads[-1])}."


def write_overview(lines: Sequence[Line], path: Path, source: str, remarks: Sequence[str]) -> None:
    table = overview_table(lines)
    assert table.total is not None
    rows = [[*row, line.file] for row, line in zip(table.rows, lines, strict=True)]
    about = (
        "Off demand: pieces short plus pieces over. Usual pack: the same with the usual pack alone."
    )
    assumed = list(filter(None, [assumption(lines)]))
    profit = [WHOLE] * len(assumed)
    formats = [TEXT, TEXT, WHOLE, WHOLE, MONEY, *profit, WHOLE, WHOLE, "0.0", TEXT, TEXT]
    wide = Table([*table.header, "Workbook"], rows, [*table.total, None])
    pages = [Page("Overview", wide, formats, "Season", [about, *assumed, *remarks])]
    if notes := [(line.article, note) for line in lines for note in line.notes]:
        pages.append(Page("Notes", Table(["Article", "Note"], notes), [TEXT, TEXT]))
    write_pages(pages, path, source)


def file_names(
    articles: Iterable[str], folder: Path, inputs: Iterable[Path]
) -> tuple[str, list[str]]:
    """Of the overview and of each workbook: distinct on any disk, and none that of an input."""
    # A link among the inputs has two names, and neither may be taken.
    paths = {each for path in inputs for each in (Path(path), Path(os.path.realpath(path)))}
    here = {parent for parent in {path.parent for path in paths} if is_one_of(folder, [parent])}
    taken = {_on_any_disk(path.name) for path in paths if path.parent in here}
    with suppress(OSError):  # nor may a link in the folder, which writing would follow to an input
        links = (each for each in folder.iterdir() if each.is_symlink())
        taken |= {_on_any_disk(link.name) for link in links if is_one_of(link, paths)}
    names = []
    for article in (Path(OVERVIEW).stem, *articles):
        stem = distinct(safe_name(article), taken, lambda stem: _on_any_disk(f"{stem}.xlsx"))
        names.append(f"{stem}.xlsx")
        taken.add(_on_any_disk(names[-1]))
    return names[0], names[1:]


def _on_any_disk(name: str) -> str:
    """Some disks ignore letter case, and some how an accent is stored."""
    return unicodedata.normalize("NFC", name.casefold())
