"""A project as one immutable value, so that an earlier state is simply an earlier value."""

import os
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from pathlib import Path

import numpy as np

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import listed, quoted
from ..planning.results.result import Result
from ..planning.selecting.selection import select
from ..planning.terms.declared import Terms
from ..planning.terms.offers import pieces_in
from ..stock.sought import Sought
from ..tables.options import Reading
from .details import Details
from .money import Pricing
from .season import Allotment, Season


@dataclass(frozen=True)
class Origin:
    """The files from which a demand came. The project needs none of them."""

    files: tuple[str, ...] = ()
    reading: Reading | None = None
    """None unless the demand was read from the one file."""
    from_sales: bool = False
    """Whether the demand is an estimate, whose total is no order quantity."""
    closed: tuple[str, ...] = ()
    """The branches that had stopped selling before the sales end."""
    season_terms: Terms | None = None
    """What its row of a season sheet asked for, to tell that from the buyer's own changes."""
    products: tuple[str, ...] = ()
    """The products that the demand was estimated from, unless they are many."""


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    demand: Demand
    terms: Terms
    """The terms that it was planned with, before any were left to their defaults."""
    plan: Result
    accepted: bool = False
    pricing: Pricing = field(default_factory=Pricing)

    @property
    def price_paid(self) -> float | None:
        """Return what a piece of this plan costs after any price break."""
        return self.plan.price_paid(self.pricing.price)

    def has_plan_of(self, other: "Scenario") -> bool:
        """Tell whether both ask the same and have the same lots, whatever their prices."""
        asked_alike = self.demand is other.demand and _alike_but_for_price(self.terms, other.terms)
        return asked_alike and _same_lots(self.plan, other.plan)

    def orders_as(self, other: "Scenario") -> bool:
        return self.pricing == other.pricing and self.has_plan_of(other)


@dataclass(frozen=True, eq=False)
class Article:
    demand: Demand
    asked: Terms
    """The terms as the buyer set them. The price is not among them, but among the details."""
    details: Details = field(default_factory=Details)
    origin: Origin = Origin()
    plan: Result | None = None
    """The plan for this demand and `terms`, if one was kept."""
    scenarios: tuple[Scenario, ...] = ()
    inputs: tuple[str, ...] = ()
    """The further files that were read for it, such as its list of codes or its season sheet."""
    allotment: Allotment | None = None

    def __post_init__(self) -> None:
        """Keep warehouses that came with the demand among the details."""
        if self.details.warehouses is None and self.demand.warehouses:
            details = replace(self.details, warehouses=self.demand.warehouses)
            object.__setattr__(self, "details", details)

    @cached_property
    def own_terms(self) -> Terms:
        """Return the buyer's terms, with the price wherever it can shape or value the plan."""
        asked = self.asked
        counts = asked.retail is not None or asked.price_breaks or asked.aim.counts_money
        price = self.details.price if counts else None
        return asked if asked.price == price else replace(asked, price=price)

    @cached_property
    def terms(self) -> Terms:
        """Return the terms that it is planned with: the buyer's own, under any allotment."""
        return self.allotment.applied(self.own_terms) if self.allotment else self.own_terms

    @property
    def title(self) -> str:
        """Return the article's name as the buyer gave it, or else its file's name."""
        return (
            self.details.article or Path(self.demand.source.removesuffix(".gz")).stem or "Article"
        )

    @property
    def name(self) -> str:
        return replace(self.details, article=self.title).name

    @property
    def sought(self) -> Sought:
        """Return what tells it from the other articles in a file of stock."""
        codes = tuple(code for _, _, code in self.details.codes or ())
        return Sought(self.details.article, self.details.colour, codes, self.origin.products)

    @property
    def files(self) -> tuple[str, ...]:
        """Return every file that the article was made from. No output may replace one of them."""
        stocks = (file for each in self.scenarios for file in each.terms.files)
        return (*self.origin.files, *self.terms.files, *stocks, *self.inputs)

    def made_from(self, files: Iterable[Path | str]) -> "Article":
        """Return it with these files among its inputs."""
        inputs = tuple(dict.fromkeys([*self.inputs, *map(os.path.realpath, files)]))
        return self if inputs == self.inputs else replace(self, inputs=inputs)

    @property
    def accepted(self) -> Scenario | None:
        return next((each for each in self.scenarios if each.accepted), None)

    @property
    def on_screen(self) -> Scenario | None:
        """Return the plan for the present terms and price as a scenario without a name.

        A delivery is at the price that is paid for its order.
        """
        if self.plan is None:
            return None
        pricing, order = self.details.pricing, self.accepted
        if self.terms.available and order and order.price_paid is not None:
            pricing = order.pricing._replace(price=order.price_paid)
        return Scenario("", self.demand, self.terms, self.plan, False, pricing)

    @property
    def order(self) -> Scenario | None:
        """Return the plan that every export writes: the accepted one, or else that on screen."""
        return self.accepted or self.on_screen

    @property
    def strays(self) -> bool:
        """Tell whether the article now asks for other terms or another price than was accepted."""
        order = self.accepted
        if order is None:
            return False
        # Until the search has answered, only the question can differ.
        on_screen = replace(self, plan=self.plan or order.plan).on_screen
        assert on_screen is not None
        return not order.orders_as(on_screen)

    def details_of(self, scenario: Scenario) -> Details:
        return self.details.priced(scenario.pricing)

    def described_by(self, details: Details) -> "Article":
        """Return it with these details, and with its plan unless a new price outdates that."""
        return self._changed_to(replace(self, details=details))

    def with_details(self, details: Details) -> "Article":
        """Return it with these details. An order without a price takes the first that is given."""
        article, order = self.described_by(details), self.accepted
        if order is None or order.pricing.price is not None:
            return article
        if order.demand is not self.demand or not _alike_but_for_price(order.terms, self.terms):
            return article
        plan = order.plan
        if article.terms != order.terms:  # the price is a term, though none that shaped this plan
            plan = replace(plan, terms=plan.terms.but("price", article.terms.price))
        priced = replace(order, terms=article.terms, plan=plan, pricing=details.pricing)
        scenarios = tuple(priced if each is order else each for each in self.scenarios)
        return article if order.orders_as(priced) else replace(article, scenarios=scenarios)

    def kept_as(self, scenario: Scenario) -> Scenario | None:
        """Return the kept scenario that makes the same order, the accepted one before any other."""
        same = [each for each in self.scenarios if each.orders_as(scenario)]
        return max(same, key=lambda each: each.accepted, default=None)

    def asks_as(self, other: "Article") -> bool:
        """Tell whether all that shapes the two orders is the same, whatever their plans."""
        parts = ("demand", "terms", "details", "accepted")
        return all(getattr(self, part) == getattr(other, part) for part in parts)

    def asking(self, demand: Demand, terms: Terms) -> "Article":
        """Return it with this demand and these terms, which may be made from either of its own.

        It keeps its plan if nothing changes, and its allotment unless the order itself does.
        """
        allotment, details = self.allotment, self.details
        if allotment:
            terms = allotment.taken_from(terms, self.own_terms)
            is_kept = allotment.outlasts(self.asked, terms) and demand.sizes == self.demand.sizes
            allotment = allotment if is_kept else None
        if demand.warehouses and demand.warehouses != self.demand.warehouses:
            details = replace(details, warehouses=demand.warehouses)
        asked = replace(terms, price=None)
        if demand is self.demand and asked == replace(self.asked, price=None):
            return self
        changed = replace(self, demand=demand, asked=asked, details=details, allotment=allotment)
        return self._changed_to(changed)

    def _changed_to(self, article: "Article") -> "Article":
        """Return the changed article without the plans that no longer answer what it asks."""
        if article.demand is self.demand and article.own_terms == self.own_terms:
            return article
        allotment = article.allotment and replace(article.allotment, free_plan=None)
        return replace(article, plan=None, allotment=allotment)

    @property
    def is_cut(self) -> bool:
        """Tell whether an allotment holds its order, and the buyer has accepted none."""
        return self.allotment is not None and self.accepted is None

    def lifted(self) -> "Article":
        """Return it without its allotment, unless that is part of an accepted order."""
        if self.allotment is None or self.accepted:
            return self
        return replace(self, allotment=None, plan=self.allotment.free_plan)

    def without_failed_plan(self) -> "Article":
        """Return it without a result that says there is no plan, which a project does not keep."""
        return replace(self, plan=None) if self.plan and self.plan.objective is None else self

    def securing_order(self) -> "Article":
        """Return it with the plan on screen accepted if none is, so that new terms keep it."""
        if self.accepted or self.plan is None or self.terms.available:
            return self
        return self.accepting_screen("Order")

    @property
    def sends_reserve(self) -> bool:
        """Tell whether the lots available are the order's reserve, sent against a later stock."""
        order = self.accepted
        held = order and order.terms.holdback and self.terms.available
        return bool(order and held and self.terms.on_hand != order.terms.on_hand)

    @property
    def delivery(self) -> str:
        """Return "short delivery" or "second delivery" if the terms share one out, or else ""."""
        if not self.terms.available:
            return ""
        return "second delivery" if self.sends_reserve else "short delivery"

    def sharing_out(self, terms: Terms) -> Terms:
        """Return the terms of a delivery. If the whole order has come, they send all of it.

        Otherwise the lots that the order's interval or a minimum made it buy would stay behind.
        The same holds for a part of an order that was bought beyond its forecast on purpose.
        """
        order = self.accepted
        if not (order and terms.available) or terms.on_hand != order.terms.on_hand:
            return terms
        plan, came = order.plan, select(self.demand, terms).terms.available
        ordered = {line.lot: line.lots for line in plan.lot_types}
        is_whole = {lot: lots for lots, lot in came} == ordered
        is_part = all(lots <= ordered.get(lot, 0) for lots, lot in came) and not terms.at_least
        is_beyond = bool(terms.forecast and terms.forecast < plan.total)
        if (is_whole or (is_part and is_beyond)) and not (plan.terms.holdback or plan.loose.any()):
            return replace(terms, between=(pieces_in(came),) * 2, tolerance=None)
        return terms

    def ordered_before(self, result: Result) -> Result | None:
        """Return the accepted plan if the result is a short delivery of it, or else None."""
        order = self.accepted
        if not (order and result.terms.available and result.outcome.plan):
            return None
        is_later = order.terms.holdback and result.terms.on_hand != order.plan.terms.on_hand
        return None if is_later else order.plan

    def keeping(self, scenario: Scenario) -> "Article":
        """Return it with one more scenario, under a name of its own. Only one is ever accepted."""
        name = distinct(scenario.name, {other.name for other in self.scenarios})
        article = replace(self, scenarios=(*self.scenarios, replace(scenario, name=name)))
        return article.accepting(name) if scenario.accepted else article

    def accepting(self, name: str | None) -> "Article":
        scenarios = (replace(each, accepted=each.name == name) for each in self.scenarios)
        return replace(self, scenarios=tuple(scenarios))

    def keeping_screen(self, name: str = "", *, accepted: bool = False) -> "Article":
        """Return it with the plan on screen as a further scenario."""
        assert self.on_screen is not None
        name = name or self.usual_name
        return self.keeping(replace(self.on_screen, name=name, accepted=accepted))

    def accepting_screen(self, name: str = "") -> "Article":
        """Return it with the plan on screen as its accepted order, which is kept as a scenario."""
        on_screen = self.on_screen
        assert on_screen is not None
        if kept := self.kept_as(on_screen):
            return self.accepting(kept.name)
        return self.keeping_screen(name, accepted=True)

    @property
    def usual_name(self) -> str:
        """Return a name under which to keep the plan on screen, if the buyer gives it none."""
        name = self.delivery.capitalize() or ("Their offer" if self.terms.offer else "Our ask")
        return distinct(name, {each.name for each in self.scenarios})

    def inheriting(self, scenarios: tuple[Scenario, ...]) -> "Article":
        """Return it with these scenarios too. Its own keep their names, and stay accepted."""
        article, own = self, {each.name for each in self.scenarios}
        for old in scenarios:
            if old.name not in own:
                taken = any(each.accepted for each in article.scenarios)
                article = article.keeping(replace(old, accepted=old.accepted and not taken))
        return article

    def scenario(self, name: str) -> Scenario:
        return self.scenarios[_place(name, [each.name for each in self.scenarios], "scenario")]

    def returned_to(self, scenario: Scenario) -> "Article":
        """Return it with the demand, the terms, the price and the plan of that scenario."""
        details = self.details_of(scenario)
        if scenario.terms.available and scenario.terms.price_breaks:  # its own is after the break
            details = replace(details, price=scenario.terms.price)
        article = self.asking(scenario.demand, scenario.terms).described_by(details)
        if not _alike_but_for_price(article.terms, scenario.terms):
            article = replace(article, asked=replace(scenario.terms, price=None), allotment=None)
        return replace(article, plan=scenario.plan if article.terms == scenario.terms else None)


@dataclass(frozen=True, eq=False)
class Project:
    articles: tuple[Article, ...]
    """The project's articles, of which there is at least one."""
    current: int = 0
    season: Season = field(default_factory=Season)

    @classmethod
    def of(cls, articles: Sequence[Article], season: Season) -> "Project":
        """Return a project of these articles, each under a name of its own."""
        project = cls((articles[0],), season=season)
        for article in articles[1:]:
            project = project.adding(article)
        return replace(project, current=0)

    @property
    def article(self) -> Article:
        return self.articles[self.current]

    @property
    def files(self) -> list[str]:
        """List every file that one of the project's articles was made from."""
        return [file for article in self.articles for file in article.files]

    def with_article(self, article: Article) -> "Project":
        """Return the project with this article in place of the current one."""
        before, after = self.articles[: self.current], self.articles[self.current + 1 :]
        return replace(self, articles=(*before, article, *after))

    def adding(self, article: Article) -> "Project":
        """Return the project with one more article, which gets a name of its own and is shown."""
        title = distinct(article.title, {other.title for other in self.articles})
        if article.name in {other.name for other in self.articles}:
            article = replace(article, details=replace(article.details, article=title))
        return replace(self, articles=(*self.articles, article), current=len(self.articles))

    def without_article(self) -> "Project":
        if len(self.articles) == 1:
            raise InputError("A project keeps at least one article.")
        articles = self.articles[: self.current] + self.articles[self.current + 1 :]
        return replace(self, articles=articles, current=min(self.current, len(articles) - 1))

    def showing(self, name: str, colour: str = "") -> "Project":
        names = [article.name for article in self.articles]
        if colour and (coloured := Details(name, colour).name) in names:
            name = coloured
        plain = [article.details.article for article in self.articles]
        names = plain if name not in names and plain.count(name) == 1 else names
        return replace(self, current=_place(name, names, "article"))

    def saving(self, article: Article) -> "Project":
        """Return the project with these articles. Each takes over from its namesake."""
        renamed = article.name != self.article.name
        taken = any(each.name == article.name for each in self.articles)
        if renamed and (self.article.details.name or taken):
            return self.updated(replace(article, scenarios=()))
        return self.with_article(article)

    def updated(self, *articles: Article) -> "Project":
        """Return the project with these articles. Each replaces its namesake, and gets its
        scenarios.
        """
        project = self
        places = {old.name: at for at, old in reversed(list(enumerate(self.articles)))}
        for article in articles:
            if (at := places.pop(article.name, None)) is None:
                project = project.adding(article)
            else:
                old = self.articles[at]
                merged = article.inheriting(old.scenarios).made_from(old.inputs)
                project = replace(project, current=at).with_article(merged)
        return project


def distinct(name: str, taken: Container[str], key: Callable[[str], str] = str) -> str:
    """Return the name, with the first number added that makes its `key` one that is not taken."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(each for each in chain([name], numbered) if key(each) not in taken)


def _alike_but_for_price(one: Terms, other: Terms) -> bool:
    return one.but("price", other.price) == other


def _same_lots(one: Result, other: Result) -> bool:
    """Tell whether two plans give each branch the same lots, and not only the same pieces."""
    return one is other or (
        one.lot_types == other.lot_types
        and np.array_equal(one.supply, other.supply)
        and one.packs() == other.packs()
    )


def _place(name: str, names: list[str], what: str) -> int:
    for spelling in (str, str.casefold):
        if spelling(name) in (spelled := list(map(spelling, names))):
            return spelled.index(spelling(name))
    known = f"There are {listed(list(map(quoted, names)), 20)}." if names else "It has none."
    raise InputError(f"The project has no {what} {quoted(name)}. {known}")
