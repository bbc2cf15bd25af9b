"""What a quantity typed in the window does to the order, and what it does to the forecast."""

from dataclasses import replace

from ...planning.explaining.vast_orders import far_above_an_order
from ...planning.selecting.selection import select
from ...planning.terms.declared import Terms
from ...project.model import Article

NEAR = 1.0
"""Unless a tolerance is typed, the order stays within so many percent of the quantity."""


def has_own_forecast(article: Article) -> bool:
    """Tell whether the forecast is a field of its own, which stays when the order changes."""
    return bool(article.terms.forecast) or _is_compared(article)


def is_only_a_shape(article: Article) -> bool:
    """Tell whether the table gives the proportions, while its sum is unlikely to be a quantity."""
    return article.origin.from_sales or far_above_an_order(article.demand)


def pieces_to_order(terms: Terms) -> int | None:
    """Return the total, unless it is only the forecast of an order that chooses its own size."""
    is_free = terms.aim.chooses_quantity and terms.forecast is None and terms.tolerance is None
    return None if is_free else terms.total


def with_order(before: Article, terms: Terms) -> Terms:
    """Return the terms, whose total was just typed as the order, with the forecast of `before`.

    The quantity is the forecast too while that is no field of its own, and also where it is the
    first that is typed for a table whose sum means nothing.
    """
    terms, forecast = replace(terms, near=NEAR, forecast=None), before.terms.scaled_to
    if not has_own_forecast(before):
        return terms
    if forecast is None and not before.scenarios and is_only_a_shape(before):
        forecast = terms.total
    return with_forecast(before, terms, forecast)


def with_forecast(article: Article, terms: Terms, forecast: int | None) -> Terms:
    """Return the terms, whose total is the order, with this forecast. None is the table's sum.

    A forecast that goes without saying is not stated, so that typing the quantity of a kept plan
    again gives the very terms of that plan.
    """
    table = table_total(article)
    unstated = replace(terms, forecast=None)
    forecast = forecast or table
    if terms.total is None and forecast == table:
        return unstated
    if terms.total is None and terms.aim.chooses_quantity and terms.tolerance is None:
        return replace(unstated, total=forecast)  # for profit, a total alone only scales
    if forecast == pieces_to_order(unstated) and _is_compared(article):
        return unstated
    return replace(terms, forecast=forecast)


def with_aim(before: Article, terms: Terms) -> Terms:
    """Return the terms, whose aim has just changed. An order for profit chooses its own size."""
    if terms.aim.chooses_quantity and terms.forecast:
        return with_forecast(before, replace(terms, total=None), terms.forecast)
    return terms


def table_total(article: Article) -> int:
    """Return the whole pieces that the planned branches want in the planned sizes, unscaled."""
    unscaled = replace(article.terms, total=None, forecast=None, holdback=0.0, on_hand=None)
    return max(1, round(select(article.demand, unscaled).selection.demand.total))


def _is_compared(article: Article) -> bool:
    return article.terms.retail is not None or bool(article.scenarios)
