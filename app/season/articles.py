"""A season within a project: taking a sheet in, and writing all its orders out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..order.erp_format import ErpFormat, kept_format
from ..order.workbook import workbook_bytes
from ..phrases import phrase
from ..planning.building.feasible_brief import brief_for
from ..project.model import Article
from .budget.summary import Summary
from .destination import Destination
from .entries import read_season
from .folder import OUTDATED, Folder
from .overview import Line

Step = Callable[[int, int], object]
"""Gets how many are done, and of how many. It may raise, to cancel."""
_FROM_A_PROJECT = "project"
"""The mark of a workbook exported from a project, which `batch` never takes for its own."""


def load_season(path: Path, step: Step) -> tuple[list[Article], list[str], list[str]]:
    """Return the articles of a sheet's sound rows, the faults of the others, and the notes."""
    entries, notes = read_season(path)
    articles, faults = [], []
    for done, entry in enumerate(entries):
        step(done, len(entries))
        try:
            article = entry.load()
            brief_for(article.demand, article.terms)
            articles.append(article.made_from([path]))
        except InputError as error:
            faults.append(f"{entry.details.name or 'No name'}: {entry.explain(error)}")
    return articles, faults, notes


@dataclass(frozen=True)
class Sending:
    """Whom a season's workbooks are for, and whose they are."""

    company: str
    reader: str | None
    erp: ErpFormat | None

    @classmethod
    def of(cls, company: str, reader: str | None) -> "Sending":
        return cls(company, reader, kept_format(reader))


def order_book(article: Article, sending: Sending) -> tuple[Line, bytes]:
    """Return the article's line and the workbook of its order, which is empty if it has none.

    Raises InputError if the reader's workbook needs something that the article lacks.
    """
    order, book = article.order, b""
    if order and order.plan.outcome.plan:
        details = article.details_of(order)
        book = workbook_bytes(order.plan, details, sending.company, sending.reader, sending.erp)
    return line_of(article), book


def line_of(article: Article) -> Line:
    """Return the line of the article's order, which says whether that is accepted."""
    order = article.order
    details = replace(
        article.details_of(order) if order else article.details, article=article.title
    )
    line = Line.of(details, order.plan if order else None)
    if order is None:
        return line
    if article.strays and not article.delivery:
        note = f"The order is “{order.name}”, as accepted. Its terms or price have changed since."
        return replace(line, verdict="Accepted; changed since", notes=[*line.notes, note])
    return replace(line, verdict=f"Accepted: {line.verdict}") if order.accepted else line


def with_money(line: Line, article: Article) -> Line:
    """Return the line with the money of the article's order, as the JSON gives it."""
    money = article.order.plan.money if article.order else None
    return replace(line, money=money.to_dict() if money else None)


def export_all(
    articles: Sequence[Article],
    lines: Sequence[Line],
    to: Destination,
    source: str,
    step: Step,
    company: str = "",
    budget: Summary | None = None,
) -> tuple[list[Line], list[str]]:
    """Write each order's workbook and the overview, and return their lines and any remarks."""
    path, files, sending = to.folder, to.files, Sending.of(company, to.reader)
    folder = Folder(path, to.overview, replacing=True, recording=not to.reader)
    written, remarks = [], []
    for done, (article, line, file) in enumerate(zip(articles, lines, files, strict=True)):
        step(done, len(articles))
        book, was_there = b"", (path / file).exists()
        try:
            book = order_book(article, sending)[1]
        except InputError as error:
            line = Line.failed(article.details, str(error))
        written.append(line := folder.keep(file, _FROM_A_PROJECT, line, book))
        if not line.file:
            moved = was_there and not (path / file).exists()
            fate = f" Its earlier workbook is now in the folder {OUTDATED}." if moved else ""
            remarks.append(phrase("{}: {}{}", line.article, line.error, fate))
    remarks += to.take_out_all_but([line.file for line in written if line.file])
    return written, [*remarks, *folder.finish(written, files, source, (), budget)]
