"""A project as one immutable value, so that an earlier state is simply an earlier value."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import Path

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import listed, quoted
from ..planning.result import Result
from ..planning.terms import Terms
from ..tables.options import Reading
from .details import Details


@dataclass(frozen=True)
class Origin:
    """Where a demand came from. The project needs none of these files."""

    files: tuple[str, ...] = ()
    reading: Reading | None = None
    """None unless the demand was read from the one file."""


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    demand: Demand
    terms: Terms
    """As asked."""
    plan: Result
    accepted: bool = False


@dataclass(frozen=True, eq=False)
class Article:
    demand: Demand
    terms: Terms
    """As asked."""
    details: Details = field(default_factory=Details)
    origin: Origin = Origin()
    plan: Result | None = None
    """For this demand and these terms, if one was kept."""
    scenarios: tuple[Scenario, ...] = ()

    @property
    def title(self) -> str:
        return (
            self.details.article or Path(self.demand.source.removesuffix(".gz")).stem or "Article"
        )

    @property
    def name(self) -> str:
        return replace(self.details, article=self.title).name

    def asking(self, demand: Demand, terms: Terms) -> "Article":
        """A plan is kept only while what it answers is."""
        same = demand is self.demand and terms == self.terms
        return self if same else replace(self, demand=demand, terms=terms, plan=None)

    def keeping(self, scenario: Scenario) -> "Article":
        """Under a name of its own. Only one scenario is the accepted one."""
        name = distinct(scenario.name, {other.name for other in self.scenarios})
        article = replace(self, scenarios=(*self.scenarios, replace(scenario, name=name)))
        return article.accepting(name) if scenario.accepted else article

    def accepting(self, name: str | None) -> "Article":
        scenarios = (replace(each, accepted=each.name == name) for each in self.scenarios)
        return replace(self, scenarios=tuple(scenarios))

    def inheriting(self, scenarios: tuple[Scenario, ...]) -> "Article":
        """With these too. Its own have the first claim to a name, and to being accepted."""
        article, own = self, {each.name for each in self.scenarios}
        for old in scenarios:
            if old.name not in own:
                taken = any(each.accepted for each in article.scenarios)
                article = article.keeping(replace(old, accepted=old.accepted and not taken))
        return article

    def scenario(self, name: str) -> Scenario:
        return self.scenarios[_place(name, [each.name for each in self.scenarios], "scenario")]

    def returned_to(self, scenario: Scenario) -> "Article":
        return replace(self, demand=scenario.demand, terms=scenario.terms, plan=scenario.plan)


@dataclass(frozen=True, eq=False)
class Project:
    articles: tuple[Article, ...]
    """At least one."""
    current: int = 0

    @property
    def article(self) -> Article:
        return self.articles[self.current]

    def with_article(self, article: Article) -> "Project":
        """In place of the current one."""
        before, after = self.articles[: self.current], self.articles[self.current + 1 :]
        return replace(self, articles=(*before, article, *after))

    def adding(self, article: Article) -> "Project":
        """Under a name of its own."""
        title = distinct(article.title, {other.title for other in self.articles})
        if article.name in {other.name for other in self.articles}:
            article = replace(article, details=replace(article.details, article=title))
        return Project((*self.articles, article), len(self.articles))

    def without_article(self) -> "Project":
        if len(self.articles) == 1:
            raise InputError("A project keeps at least one article.")
        articles = self.articles[: self.current] + self.articles[self.current + 1 :]
        return Project(articles, min(self.current, len(articles) - 1))

    def showing(self, name: str, colour: str = "") -> "Project":
        names = [article.name for article in self.articles]
        if colour and (coloured := Details(name, colour).name) in names:
            name = coloured
        plain = [article.details.article for article in self.articles]
        names = plain if name not in names and plain.count(name) == 1 else names
        return replace(self, current=_place(name, names, "article"))

    def saving(self, article: Article) -> "Project":
        """In place of the current one, unless that has a name and this has another."""
        renamed = article.name != self.article.name
        taken = any(each.name == article.name for each in self.articles)
        if renamed and (self.article.details.name or taken):
            return self.updated(replace(article, scenarios=()))
        return self.with_article(article)

    def updated(self, *articles: Article) -> "Project":
        """Each article is added, or takes the place of its namesake and inherits its scenarios."""
        project = self
        places = {old.name: at for at, old in reversed(list(enumerate(self.articles)))}
        for article in articles:
            if (at := places.pop(article.name, None)) is None:
                project = project.adding(article)
            else:
                merged = article.inheriting(self.articles[at].scenarios)
                project = replace(project, current=at).with_article(merged)
        return project


def distinct(name: str, taken: Container[str], key: Callable[[str], str] = str) -> str:
    """The name, or it with the first number that makes its key one that is not taken."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(each for each in chain([name], numbered) if key(each) not in taken)


def _place(name: str, names: list[str], what: str) -> int:
    for spelling in (str, str.casefold):
        if spelling(name) in (spelled := list(map(spelling, names))):
            return spelled.index(spelling(name))
    known = f"There are {listed(list(map(quoted, names)), 20)}." if names else "It has none."
    raise InputError(f"The project has no {what} {quoted(name)}. {known}")
