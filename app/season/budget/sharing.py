"""Sharing a budget among articles: which of them it may change, and what they then order."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from ...errors import InputError
from ...phrases import listed, quoted
from ...planning.results.result import Result
from ...project.model import Article, Scenario
from ...project.money import Pricing, agreed_currency
from ...project.season import Allotment
from ..runners import Runner, Work
from .profit_curve import ProfitCurve, searches_for
from .search import CLOSE_ENOUGH, Search, Share
from .summary import STEP, Summary, exactly

_NOT_FOUND = "its order was not found again."
_NO_PRICE = "Not counted in the budget, for lack of a price: {}."
_NO_PLAN = "Not counted in the budget, for lack of a plan: {}."
_AS_ACCEPTED = "Counted as accepted: {}."
_NO_RETAIL = "Counted as planned, for lack of a retail price: {}."
_FOR_FIT = "Counted as planned for the best fit: {}. With the aim profit, the budget would choose."
_OFFERED = "Counted as planned, since an offer fixes the quantity: {}."
_WITH_MINIMUM = "Counted as planned, since each colour has a minimum: {}."
_BY_COLOUR = "Counted as planned, since a tolerance holds each colour's quantity: {}."


class Shared(NamedTuple):
    articles: list[Article]
    """The articles after the sharing. One that the budget leaves alone is the same object."""
    failures: dict[int, InputError]
    """By place, why an article could not be planned for its share. It must not be ordered."""
    summary: Summary


def currency_of(prices: Iterable[Pricing]) -> str:
    """Return the one currency that the prices name. Raises InputError if they name several."""
    named = sorted({each.currency for each in prices if each.price is not None} - {""})
    try:
        return reduce(agreed_currency, named, "")
    except InputError:
        raise InputError(
            f"A budget is in one currency, but the prices are in {listed(named)}. "
            "Convert them, or give each currency a season of its own."
        ) from None


def within_budget(
    articles: Sequence[Article], budget: float, runner: Runner, seconds: float | None = None
) -> Shared:
    """Give each article that must order less an allotment, with its plan. Raises InputError.

    The articles have been planned without any. `seconds` bounds the search for a better sharing.
    """
    currency = currency_of(a.order.pricing for a in articles if a.order)
    reasons = list(map(_why_fixed, articles))
    places = [at for at, reason in enumerate(reasons) if not reason]
    plans = {at: plan for at in places if (plan := articles[at].plan)}
    found = runner.all([searches_for(plan).stretches for plan in plans.values()], "Budget")
    failures = {
        at: each for at, each in zip(places, found, strict=True) if isinstance(each, InputError)
    }
    curves = {
        at: ProfitCurve(plans[at], each)
        for at, each in zip(places, found, strict=True)
        if not isinstance(each, InputError)
    }
    fixed_cost, fixed_profit = cost_and_profit(
        a for a, why in zip(articles, reasons, strict=True) if why
    )
    search, left = Search(list(curves.values()), runner, seconds), budget - fixed_cost
    if (share := search.within(left)) is None:
        raise InputError(_too_small(budget, fixed_cost, search.least, currency))
    last = _last_step(search, share, left)

    works: dict[int, Work[Result]] = {}
    chosen = list(articles)
    for (at, curve), order in zip(curves.items(), share.orders, strict=True):
        if order.plan and order[:2] != curve.free[:2]:
            between = curve.least_at(order.price), order.pieces
            chosen[at] = replace(articles[at], allotment=Allotment.of(between, plans[at]))
            given = chosen[at].demand, chosen[at].terms, order, curve.proves(order)
            works[at] = partial(curve.searches.finish, *given)
    for at, result in zip(works, runner.all([*works.values()], "Planning the orders"), strict=True):
        if isinstance(result, InputError) or result.objective is None:
            failures[at] = result if isinstance(result, InputError) else InputError(_NOT_FOUND)
        else:
            chosen[at] = replace(chosen[at], plan=result)
    cost, profit = cost_and_profit(each for at, each in enumerate(chosen) if at not in failures)
    bound, notes = max(share.bound + fixed_profit, profit), _notes(articles, currency)
    unproved = sum(
        _unproved(article) for article, why in zip(articles, reasons, strict=True) if why
    )
    summary = Summary(budget, cost, profit, bound, last, currency, notes, unproved)
    return Shared(chosen, failures, summary)


def _unproved(article: Article) -> float:
    """Return how much the objective of the article's order lies above its bound."""
    plan = article.order and article.order.plan
    return plan.objective - plan.bound if plan and plan.objective is not None else 0.0


def _why_fixed(article: Article) -> str:
    """Return the note on why the budget leaves this article alone, or "" if it does not."""
    if (order := article.order) is None or order.plan.objective is None:
        return _NO_PLAN
    terms = order.plan.terms
    reasons = (
        (order.price_paid is None, _NO_PRICE),
        (order.accepted, _AS_ACCEPTED),
        (terms.retail is None, _NO_RETAIL),
        (not terms.aim.counts_money, _FOR_FIT),
        (terms.offer, _OFFERED),
        (order.plan.stacking and terms.tolerance is not None, _BY_COLOUR),
        (terms.colour_min, _WITH_MINIMUM),
    )
    return next((reason for holds, reason in reasons if holds), "")


def _notes(articles: Sequence[Article], currency: str) -> list[str]:
    names: dict[str, list[str]] = {}
    for article in articles:
        names.setdefault(_why_fixed(article), []).append(quoted(article.name))
    notes = [reason.format(listed(own)) for reason, own in names.items() if reason]
    orders = [each.order for each in articles if each.order and each.order.price_paid is not None]
    if currency and not all(each.pricing.currency for each in orders):
        notes.append(f"A price that names no currency is taken to be in {currency}.")
    return notes


def cost_and_profit(articles: Iterable[Article]) -> tuple[float, float]:
    """Return what the articles' orders cost, and what they are expected to earn."""
    orders: list[Scenario] = [each.order for each in articles if each.order]
    cost = sum((each.price_paid or 0.0) * each.plan.total for each in orders)
    return round(cost, 6), sum(each.plan.money.profit for each in orders if each.plan.money)


def _last_step(search: Search, share: Share, budget: float) -> float | None:
    """Return the profit that a budget smaller by `STEP` would lose, or None if it is too small.

    In a large season that is lost in the gaps of two searches, so the multiplier tells instead.
    """
    slope = STEP * search.multiplier_at(budget - STEP / 2)
    if 0 < slope < 20 * CLOSE_ENOUGH * share.profit and search.least <= budget - STEP:
        return slope
    less = search.within(budget - STEP)
    return less and max(share.profit - less.profit, 0.0)


def _too_small(budget: float, fixed: float, least: float, currency: str) -> str:
    own, kept, rest, whole = (exactly(x, currency) for x in (budget, fixed, least, fixed + least))
    costs, ways = [], []
    if fixed:
        costs.append(f"the orders that it cannot change cost {kept}")
        ways.append("order less of the articles that are fixed")
    if least:
        costs.append(f"the least orders that the terms allow cost {rest}")
        ways.append("allow smaller orders, as with 0 lots for a branch")
    remedy = ", or ".join([f"Raise it to {whole}", *ways])
    return f"A budget of {own} is too small: {', and '.join(costs)}. {remedy}."
