"""Planning a season's articles under its constraints, for the window, `batch` and Python alike."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol, TypeVar

from ..errors import InputError
from ..planning.planner import Stop, plan_terms
from ..project.model import Article
from ..project.season import Season
from .budget.sharing import within_budget
from .budget.summary import Summary
from .runners import Runner, Work

T = TypeVar("T")
U = TypeVar("U")


class Row(Protocol):
    """A row of a season sheet, whose files are read only where it is planned."""

    def load(self) -> Article: ...


def plan_articles(
    places: Sequence[int],
    source_at: Callable[[int], Article | Row | None],
    season: Season,
    runner: Runner,
    *,
    finish: Callable[[Article], T],
    take: Callable[[int, T | InputError], object],
    on_first_plan: Callable[[int, Article | InputError], object] = lambda *_: None,
    time_limit: float | None = None,
    with_sweeps: bool = True,
) -> Summary | None:
    """Plan each article that has no order, share out any budget, and return what that came to.

    `source_at` gives the article of each place, or None to pass it over. The runner calls `finish`
    on each article with its final plan, as to write its workbook, and `take` gets that answer, or
    the error that costs this article alone. Without constraints they come one by one, so memory
    does not grow with the season. With them, `on_first_plan` hears of each plan that is made before
    they are shared out, and `time_limit` bounds that search. Raises InputError if they cannot be.
    """

    def work_at(at: int, then: Callable[[Article], U]) -> Work[U] | None:
        source = source_at(at)
        if season.budget is not None and isinstance(source, Article):
            source = source.lifted()
        return None if source is None else partial(_planned, source, with_sweeps, then)

    if season.budget is None:
        for at, answer in runner.each(places, lambda at: work_at(at, finish)):
            take(at, answer)
        return None
    found: dict[int, Article | InputError] = {}
    for at, planned in runner.each(places, lambda at: work_at(at, as_it_is)):
        found[at] = planned
        on_first_plan(at, planned)
    articles = {at: each for at, each in sorted(found.items()) if isinstance(each, Article)}
    shared = within_budget(list(articles.values()), season.budget, runner, time_limit)
    for place, at in enumerate(articles):
        found[at] = shared.failures.get(place, shared.articles[place])

    def finishing(at: int) -> Work[T] | None:
        if isinstance(article := found[at], InputError):
            take(at, article)
            return None
        return partial(_planned, article, with_sweeps, finish)

    for at, answer in runner.each(sorted(found), finishing, "Finishing"):
        take(at, answer)
    return shared.summary


def as_it_is(article: Article) -> Article:
    """Return the article, for a caller of `plan_articles` that has nothing to finish."""
    return article


def _planned(
    source: Article | Row, with_sweeps: bool, then: Callable[[Article], T], stop: Stop | None
) -> T:
    """Plan the article unless it has an order. Its result may be that there is no plan."""
    article = source if isinstance(source, Article) else source.load()
    if article.order is None:
        terms = article.terms if with_sweeps else replace(article.terms, sweep=None, cover=None)
        article = replace(article, plan=plan_terms(article.demand, terms, stop=stop))
    return then(article)
