"""A line for each article of a season, with their totals."""

import os
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..files import is_one_of, safe_name
from ..order.sheet import MONEY, TEXT, WHOLE
from ..order.simple_book import Page, write_pages
from ..order.tables import Row, Table, total_lots
from ..phrases import phrase
from ..planning.results.money import describe_uncertainty
from ..planning.results.result import Result
from ..planning.results.wording import RESERVE_AT_ONCE, closer_than_usual, describe_status
from ..project.details import Details
from ..project.model import distinct
from ..project.money import with_currency
from ..project.packs import lot_types_text
from .budget.summary import Summary

OVERVIEW = "overview.xlsx"
FAILED = "error"


@dataclass(frozen=True)
class Line:
    """An article's row of the overview. It holds plain values, so a thousand take no room."""

    article: str
    """Its name, with its colour."""
    status: str
    """A result's status, or `FAILED`. It is empty for an article that has yet to be planned."""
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
    has_reserve: bool = False
    money: Mapping[str, object] | None = None
    """The money as in the JSON. It takes a while to work out, so the window leaves it out."""
    heading: Mapping[str, str] = field(default_factory=dict)
    """The article, the colour and the supplier, as its details have them."""
    sizes: Sequence[str] = ()
    ratios: Sequence[Sequence[int]] = ()

    @classmethod
    def failed(cls, details: Details, error: str) -> "Line":
        """Return the line of an article that could not be planned or written."""
        return cls(details.name, FAILED, error, heading=_heading(details))

    @classmethod
    def of(cls, details: Details, result: Result | None) -> "Line":
        """Return the line of an article with this result, at the price among its details."""
        bare = cls(details.name, "", verdict="Not planned yet", heading=_heading(details))
        if result is None:
            return bare
        bare = replace(bare, status=result.status, verdict=describe_status(result))
        if result.objective is None:
            error = result.conflict or "The search ended before it found a plan."
            return replace(bare, error=error)
        closer, usual = closer_than_usual(result), result.usual
        if usual and closer is not None and usual.short + usual.over:  # like the figures beside it
            closer = 100 * (1 - (result.short + result.over) / (usual.short + usual.over))
        price, money = result.price_paid(details.price), result.money
        return replace(
            bare,
            sizes=list(map(str, result.selection.lot_columns)),
            ratios=[list(line.lot.ratio) for line in result.lot_types],
            objective=result.objective,
            pieces=result.total,
            lots=total_lots(result),
            value=None if price is None else price * result.total,
            off=result.short + result.over,
            usual_off=usual.short + usual.over if usual and closer is not None else None,
            closer=closer,
            packs=lot_types_text(result),
            notes=list(map(str, result.notes)),
            currency="" if price is None else details.currency,
            profit=money.profit if money else None,
            uncertainty=money.terms.uncertainty if money else None,
            has_reserve=result.has_reserve,
        )


def _heading(details: Details) -> dict[str, str]:
    return {key: getattr(details, key) for key in ("article", "colour", "supplier")}


def season_to_dict(
    lines: Sequence[Line],
    notes: Sequence[str],
    budget: Summary | None,
    overview: str | None = None,
    reused: Container[int] = (),
) -> dict[str, Any]:
    """Return the JSON of a planned season."""
    articles = [
        {
            "article": line.heading["article"],
            "colour": line.heading["colour"],
            "status": line.status,
            "objective": line.objective,
            "error": line.error or None,
            "total": line.pieces,
            "file": line.file or None,
            "reused": at in reused,
            "notes": list(line.notes),
        }
        | ({"money": line.money} if line.money or budget else {})
        for at, line in enumerate(lines)
    ]
    answer = {"articles": articles, "overview": overview, "notes": list(notes)}
    answer["suppliers"] = _suppliers([line for line in lines if line.objective is not None])
    return answer | ({"budget": budget.to_dict()} if budget else {})


def _suppliers(lines: Sequence[Line]) -> list[dict[str, Any]]:
    """Sum up each supplier's orders. Its value is None unless all have prices in one currency."""
    by_name: dict[str, list[Line]] = {}
    for line in lines:
        by_name.setdefault(line.heading["supplier"], []).append(line)
    suppliers = []
    for name, own in by_name.items():
        ranges: dict[tuple[str, ...], dict[tuple[int, ...], None]] = {}
        for line in own:
            ranges.setdefault(tuple(line.sizes), {}).update(dict.fromkeys(map(tuple, line.ratios)))
        values = [line.value for line in own if line.value is not None]
        has_value = len(values) == len(own) and len({line.currency for line in own} - {""}) < 2
        suppliers.append(
            {
                "supplier": name,
                "articles": [line.article for line in own],
                "pieces": sum(line.pieces or 0 for line in own),
                "value": sum(values) if has_value else None,
                "lot_types": [
                    {"sizes": list(sizes), "ratios": list(map(list, ratios))}
                    for sizes, ratios in ranges.items()
                ],
            }
        )
    return suppliers


def overview_table(lines: Sequence[Line]) -> Table:
    """Return the table of the lines, with a total where all have their part in one currency.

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
        return with_currency(phrase("{:,.2f}", figure), line.currency)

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
        [
            "Total",
            phrase("{:,} of {:,} planned", len(planned), len(lines)),
            *map(summed, figures),
            None,
            None,
        ],
    )


def assumption(lines: Sequence[Line]) -> str:
    """Return the sentence on what the lines' profits assume, or "" if they have none."""
    spreads = sorted({line.uncertainty for line in lines if line.uncertainty is not None})
    if not spreads:
        return ""
    own = "each article's own uncertainty. The widest means " if len(spreads) > 1 else ""
    said = f"The expected profit assumes {own}{describe_uncertainty(spreads[-1])}."
    held = any(line.has_reserve and line.profit is not None for line in lines)
    return f"{said} {RESERVE_AT_ONCE}" if held else said


def write_overview(lines: Sequence[Line], path: Path, source: str, remarks: Sequence[str]) -> None:
    table = overview_table(lines)
    assert table.total is not None
    rows = [[*row, line.file] for row, line in zip(table.rows, lines, strict=True)]
    about = (
        "Off demand: pieces short plus pieces over. Usual pack: the same with the usual pack alone."
    )
    assumed = [text] if (text := assumption(lines)) else []
    profit = [WHOLE] if assumed else []
    formats = [TEXT, TEXT, WHOLE, WHOLE, MONEY, *profit, WHOLE, WHOLE, "0.0", TEXT, TEXT]
    wide = Table([*table.header, "Workbook"], rows, [*table.total, None])
    pages = [Page("Overview", wide, formats, "Season", [about, *assumed, *remarks])]
    if notes := [(line.article, note) for line in lines for note in line.notes]:
        pages.append(Page("Notes", Table(["Article", "Note"], notes), [TEXT, TEXT]))
    write_pages(pages, path, source)


def file_names(
    articles: Iterable[str], folder: Path, inputs: Iterable[Path]
) -> tuple[str, list[str]]:
    """Name the overview and each workbook, distinctly on any disk and unlike any input."""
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
    """Return a name as a disk sees it that ignores letter case and how an accent is stored."""
    return unicodedata.normalize("NFC", name.casefold())
