"""A season within a project: taking a sheet in, and writing all its orders out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..order.erp_format import kept_format
from ..order.workbook import workbook_bytes
from ..planning.building.feasible_brief import brief_for
from ..project.model import Article
from .budget.summary import Summary
from .destination import Destination
from .entries import read_season
from .folder import OUTDATED, Folder
from .overview import FAILED, Line

Step = Callable[[int, int], object]
"""Gets how many are done, and of how many. It may raise, to cancel."""
_FROM_A_PROJECT = "project"
"""Is no job's fingerprint, so `batch` never takes such a workbook for its own."""


def load_season(path: Path, step: Step) -> tuple[list[Article], list[str], list[str]]:
    """The articles of the sound rows, the faults of the others, and the notes."""
    entries, notes = read_season(path)
    articles, faults = [], []
    for done, entry in enumerate(entries):
        step(done, len(entries))
        try:
            article = entry.load()
            brief_for(article.demand, article.terms)
            origin = replace(article.origin, season_terms=article.terms)
            articles.append(replace(article, origin=origin).made_from([path, *entry.inputs]))
        except InputError as error:
            faults.append(f"{entry.details.name or 'No name'}: {entry.explain(error)}")
    return articles, faults, notes


def line_of(article: Article) -> Line:
    if (order := article.order) is None:
        return Line(article.name, "", verdict="Not planned yet")
    line = Line.of(article.name, order.plan, order.price, order.currency)
    if article.strays and not article.delivery:
        note = f"The order is “{order.name}”, as accepted. Its terms or price have changed since."
        return replace(line, verdict="Accepted; changed since", notes=[*line.notes, note])
    return replace(line, verdict=f"Accepted: {line.verdict}") if order.accepted else line


def export_all(
    articles: Sequence[Article],
    lines: Sequence[Line],
    to: Destination,
    source: str,
    step: Step,
    company: str = "",
    budget: Summary | None = None,
) -> tuple[list[Line], list[str]]:
    """A workbook for each article that has an order, and the overview. Gives lines and remarks."""
    path, files, for_ = to.folder, to.files, to.reader
    folder = Folder(path, to.overview, replacing=True, recording=not for_)
    written, remarks = [], []
    for done, (article, line, file) in enumerate(zip(articles, lines, files, strict=True)):
        step(done, len(articles))
        book, was_there = b"", (path / file).exists()
        try:
            if order := article.order:
                details = article.details_of(order)
                book = workbook_bytes(order.plan, details, company, for_, kept_format(for_))
        except InputError as error:
            line = Line(line.article, FAILED, str(error))
        written.append(line := folder.keep(file, _FROM_A_PROJECT, line, book))
        if not line.file:
            moved = was_there and not (path / file).exists()
            fate = f" Its earlier workbook is now in the folder {OUTDATED}." if moved else ""
            remarks.append(f"{line.article}: {line.error}{fate}")
    remarks += to.take_out_all_but([line.file for line in written if line.file])
    return written, [*remarks, *folder.finish(written, files, source, (), budget)]
