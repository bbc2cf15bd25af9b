"""A season within a project: taking a sheet in, and writing all its orders out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, OutputError
from ..order.export import write_order
from ..planning.brief import settle
from ..planning.result import Result
from ..project.model import Article
from .entries import read_season
from .overview import FAILED, Line, file_names, write_overview

Step = Callable[[int, int], object]
"""Gets how many are done, and of how many. It may raise, to cancel."""


def load_season(path: Path, step: Step) -> tuple[list[Article], list[str], list[str]]:
    """The articles of the sound rows, the faults of the others, and the notes."""
    entries, notes = read_season(path)
    articles, faults = [], []
    for done, entry in enumerate(entries):
        step(done, len(entries))
        try:
            article = entry.load()
            settle(article.demand, article.terms)
            articles.append(article)
        except InputError as error:
            faults.append(f"{entry.details.name or 'No name'}: {entry.explain(error)}")
    return articles, faults, notes


def order_of(article: Article) -> Result | None:
    """The accepted plan, or else the one for the present terms."""
    return next((each.plan for each in article.scenarios if each.accepted), article.plan)


def line_of(article: Article) -> Line:
    if (result := order_of(article)) is None:
        return Line(article.name, "", verdict="Not planned yet")
    line = Line.of(article.name, result, article.details.price)
    accepted = any(each.accepted for each in article.scenarios)
    return replace(line, verdict=f"Accepted: {line.verdict}") if accepted else line


def targets(articles: Sequence[Article], folder: Path) -> tuple[str, list[str]]:
    inputs = (Path(file) for article in articles for file in article.origin.files)
    return file_names((article.name for article in articles), folder, inputs)


def export_all(
    articles: Sequence[Article], lines: Sequence[Line], folder: Path, source: str, step: Step
) -> list[Line]:
    """A workbook for each article that has a plan, and the overview. Gives its lines."""
    overview, files = targets(articles, folder)
    written = []
    for done, (article, line, file) in enumerate(zip(articles, lines, files, strict=True)):
        step(done, len(articles))
        try:
            if result := order_of(article):
                write_order(result, folder / file, **vars(article.details))
            written.append(replace(line, file=file if result else ""))
        except (InputError, OutputError) as error:
            written.append(Line(line.article, FAILED, str(error)))
    write_overview(written, folder / overview, source, ())
    return written
