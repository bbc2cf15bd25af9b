"""Terms of money that make no sense, alone or beside others."""

from solver_core.model.arrays import Floats
from solver_core.model.uncertainty import MOST_LEVELS, tail

from ...phrases import phrase
from ..terms.declared import TERMS, Terms
from ..terms.prices import price_text
from ..terms.refusal import TermError


def check_money(terms: Terms, demand: Floats, notes: list[str]) -> None:
    """Raise TermError for prices that make no sense, and add a note if no profit can be given."""
    price, retail = terms.price, terms.retail
    if price is not None and terms.price_breaks and (first := terms.price_breaks[0])[1] >= price:
        problem = phrase(
            "{} from {:,} pieces is not below the price", price_text(first[1]), first[0]
        )
        raise TermError(
            "price_breaks", phrase("{} of {}. A break lowers it.", problem, price_text(price))
        )
    if price is None or retail is None:
        lacking = "the price of a piece" if price is None else "the retail price"
        if terms.aim.counts_money:
            raise TermError("aim", f"a profit needs {lacking}. Give it, or aim at the best fit.")
        if retail is not None:
            notes.append(f"No profit is worked out without {lacking}.")
        elif terms.states("salvage"):  # an uncertainty alone may have come with an estimate
            notes.append("No profit is worked out without the retail price.")
        return
    if terms.available:
        notes.append("No profit is worked out with lots that have come.")
        return
    if fault := profit_fault(terms, demand):
        if not terms.searches_first_delivery:
            raise fault
        # Earlier releases planned and stored such terms, as they gave a reserve no profit.
        notes.append(phrase("No profit is worked out: {}", fault.problem))
    if terms.aim.counts_money:
        _check_for_profit(terms, min([price, *(lower for _, lower in terms.price_breaks)]))


def profit_fault(terms: Terms, demand: Floats) -> TermError | None:
    """Return why the price and the retail price give no profit for this demand, or else None."""
    price, retail = terms.price, terms.retail
    assert price is not None
    assert retail is not None
    if price > retail:
        problem = phrase("{} is below the price of {}", price_text(retail), price_text(price))
        return TermError("retail", problem + ", so every sale would lose. Check the two prices.")
    if terms.salvage >= retail:
        problem = price_text(terms.salvage) + " is not below the retail price"
        return TermError(
            "salvage",
            phrase("{} of {}. Give what a left-over brings.", problem, price_text(retail)),
        )
    if tail(demand, terms.uncertainty / 100).sum() > MOST_LEVELS:
        problem = phrase(
            "a demand of {:,.0f} pieces is too large to work out its profit", demand.sum()
        )
        return TermError(
            "retail", problem + ". Plan one order's quantity, or drop the retail price."
        )
    return None


def _check_for_profit(terms: Terms, lowest: float) -> None:
    """Raise TermError for terms that cannot go with planning for profit.

    `lowest` is the price of a piece after the last break.
    """
    for keyword, term in TERMS.items():
        if term.scores == "weight" and terms.states(keyword):
            problem = "under the aim profit the prices say what a miss costs, in every branch alike"
            raise TermError(keyword, problem + ". Drop this term, or aim at the best fit.")
    capped = terms.has_quantity or (terms.offer and terms.top_up is None)
    salvage, price = price_text(terms.salvage), price_text(lowest)
    if terms.salvage >= lowest and not capped:
        problem = phrase(
            "a left-over brings {} and costs only {}, so no order is too large", salvage, price
        )
        raise TermError("salvage", problem + ". Lower the salvage, or give an order interval.")
    if terms.salvage > lowest and terms.top_up is not None:
        problem = phrase("a left-over brings {} and costs only {}", salvage, price)
        raise TermError("top_up", problem + ", so single pieces have no end. Drop them.")
