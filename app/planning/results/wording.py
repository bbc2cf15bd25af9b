"""A result in the buyer's words, the same in the terminal, the workbook and the window."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...demand.variants import size_of
from ...phrases import counted, listed, phrase
from ..terms.declared import TERMS, Terms
from ..terms.prices import price_text
from .money import describe_uncertainty
from .result import Result

RESERVE_AT_ONCE = "A reserve counts as if it went out with the first delivery."


def describe_status(result: Result) -> str:
    """Say how near the best the plan is proved to be, or why there is no plan."""
    ending, heuristic = result.outcome.ending, result.terms.method in ("sfa", "greedy")
    if result.status == "optimal":
        return "Best possible (proved)"
    if result.status == "infeasible":
        return "No plan exists"
    why = {
        "time": "time ran out",
        "stop": "stopped",
        "effort": "the heuristic ended" if heuristic else "too large to prove",
        "failure": "HiGHS failed",
    }.get(ending)
    if result.gap is None:
        return f"No plan found ({why})" if why else "No plan yet"
    # Rounded up, since "at most" is a promise.
    scale = 10 if result.gap >= 0.1 else 100
    gap = max(math.ceil(result.gap * scale - 1e-9), 1) / scale
    state = phrase("At most {:g} % from the best", gap) if result.bound > 0 else "Not proved best"
    return state + f" ({why})" if why else state


def closer_than_usual(result: Result) -> float | None:
    """Return by how many percent the plan deviates less than the usual pack; negative if more.

    None unless the usual pack's own best plan is proved: a worse one would flatter the result.
    """
    usual = result.usual
    if usual is None or usual.status != "optimal" or result.objective is None:
        return None
    if not usual.objective:
        return None if result.objective else 0.0
    return 100 * (1 - result.objective / usual.objective)


def gain_over_usual(result: Result) -> float | None:
    """Return the expected profit beyond the usual pack's, if that pack's plan is proved."""
    usual = result.usual
    if not (result.money and usual and usual.money and usual.status == "optimal"):
        return None
    return result.money.profit - usual.money.profit


def describe_unserved(sizes: Mapping[str, float], result: Result) -> str:
    """Say which sizes get nothing despite their demand. One that no colour gets is named once."""
    sent = {size_of(result.demand.sizes[at]) for at in result.supply.sum(0).nonzero()[0]}
    named = list(dict.fromkeys(each if size_of(each) in sent else size_of(each) for each in sizes))
    names = listed(named, 6)
    subject = f"Size {names} gets" if len(named) == 1 else f"Sizes {names} get"
    return phrase(
        "{} nothing, though the branches want {:,.0f} pieces.", subject, sum(sizes.values())
    )


def describe_terms(result: Result, *, as_forecast: bool = False) -> list[tuple[str, str]]:
    """Return a label and a value for each term that shaped the plan.

    With `as_forecast`, a total that scales the demand is stated as the forecast that it is.
    """
    terms, said = result.terms, {}
    if as_forecast:
        terms = replace(terms, forecast=terms.scaled_to)
    if terms.forecast and terms.tolerance is None:  # the total neither scales nor sets the order
        terms = replace(terms, total=None)
    always = [] if terms.aim.counts_money else ["norm"]
    if result.demand.colours:
        always.append("colour_lots")
    if terms.offer:  # it stands for the rules that were made from it
        terms = replace(terms, lots=None, require=(), type_lots=None)
    if terms.available:
        terms = replace(terms, offer=(), between=None)
    for keyword, term in TERMS.items():
        if term.label and (terms.states(keyword) or keyword in always):
            said[keyword] = term.say(getattr(terms, keyword))
    if terms.between and terms.tolerance:
        within = phrase("± {:g} %", terms.tolerance)
        if result.stacking:
            within += " in each colour"
        if terms.near is not None and terms.between[0] in dict(terms.price_breaks):
            within += ", not below the break"
        said["between"] += phrase(" ({})", within)
    for keyword in ("multiples", "mix") if result.stacking else ():
        if keyword in said:
            said[keyword] += " in each colour"
    labels = {"total": "Quantity"} if terms.forecast else {}
    return [(labels.get(keyword, TERMS[keyword].label), text) for keyword, text in said.items()]


def counts_pieces(terms: Terms) -> bool:
    """Tell whether the objective is simply the pieces short plus the pieces over."""
    weighted = any(terms.states(key) for key, term in TERMS.items() if term.scores == "weight")
    return not (weighted or _charged(terms) or terms.aim.counts_money)


def _charged(terms: Terms) -> bool:
    return any(getattr(terms, key) for key, term in TERMS.items() if term.scores == "charge")


def objective_name(terms: Terms) -> str:
    """Return the heading for the figure that these terms minimise."""
    if terms.aim.counts_money:
        return "Loss against a perfect supply"
    if counts_pieces(terms):
        return "Pieces off demand"
    return "Cost" if _charged(terms) else "Deviation"


def describe_breaks(result: Result) -> list[str]:
    """Say which price break to take, and then what each other price would cost."""
    if not (result.breaks and (money := result.money)):
        return []
    lines: list[str] = []
    for each in result.breaks:
        price, found = price_text(each.price), "" if each.proved else " found"
        where = phrase("At {} from {:,} pieces", price, each.start) if each.start else "At " + price
        if each.price == money.price:
            taken = phrase("Take the break at {:,} pieces, for {} a piece.", each.start, price)
            sure = "pays" if result.status == "optimal" else "was found to pay"
            stay = phrase(
                "Stay at {} a piece: no {}break {}.", price, "further " if each.start else "", sure
            )
            lines.insert(0, stay if each is result.breaks[0] else taken)
        elif each.pieces is None or each.profit is None:
            lines.append(
                phrase("{}, no plan {}.", where, "keeps the terms" if each.proved else "was found")
            )
        else:
            order = phrase("the best order{} has {}", found, counted(each.pieces, "piece"))
            lines.append(
                phrase("{}, {} and earns {:,.0f} less.", where, order, money.profit - each.profit)
            )
    return lines


def describe_price(result: Result) -> list[str]:
    """Say which breaks were compared or which price applies, and then name the next break."""
    terms, lines = result.terms, describe_breaks(result)
    if not (terms.price_breaks and result.outcome.plan):
        return []
    reached = [each for each in terms.price_breaks if each[0] <= result.total]
    if reached and not lines:
        start, price = reached[-1]
        lines.append(
            phrase("The break at {:,} pieces applies, for {} a piece.", start, price_text(price))
        )
    elif not lines:
        lines.append("The order reaches no price break.")
    known = max([result.total, *(each.start for each in result.breaks)])
    if further := [each for each in terms.price_breaks if each[0] > known]:
        start, price = further[0]
        away = counted(start - result.total, "piece") + " away"
        if terms.aim.chooses_quantity:
            away += ", and the terms allow no order that large"
        lines.append(
            phrase("The break to {} at {:,} pieces is {}.", price_text(price), start, away)
        )
    return lines


def describe_assumption(terms: Terms) -> str:
    """It goes with every figure of money."""
    said = f"The profit assumes {describe_uncertainty(terms.uncertainty)}."
    if terms.reserve_share:
        said += f" {RESERVE_AT_ONCE}"
    if not _charged(terms):
        return said
    if terms.aim.counts_money:
        return f"{said} The charges are taken off it."
    return f"{said} The charges are not taken off it: under the aim fit they are not money."


def describe_spread(percent: int, products: int, likely: tuple[int, int]) -> str:
    """Say what uncertainty past products suggest, and without naming any money."""
    return phrase(
        "Against their deliveries, {:,} products suggest an uncertainty of {} % (likely {} "
        "to {} %): {}.",
        products,
        percent,
        likely[0],
        likely[1],
        describe_uncertainty(percent),
    )


def describe_what_stays(result: Result) -> list[str]:
    """Return a note on lots available that no branch gets, or on a reserve below its share."""
    if result.objective is None:
        return []
    if left := [str(each) for each in result.unshared]:
        return [f"No branch has use for {listed(left, 6)}, which stay in the warehouse."]
    if not (result.has_reserve and result.lot_types) or result.terms.searches_first_delivery:
        return []
    held, lines = int(result.reserve_by_size.sum()), result.lot_types
    rounding = max(sum(line.pieces) for line in lines) * len({line.colour for line in lines}) / 2
    if held and held + rounding >= result.terms.reserve_share * result.total:
        return []
    return [
        phrase(
            "Only {:.0f} % of the order is held back, not {:g} %: each branch keeps at least one "
            "lot, and what its terms ask for. Smaller lots leave more to hold back.",
            100 * held // result.total,
            result.terms.holdback,
        )
    ]


def fewest_to_cover(results: Iterable[Result], percent: float | None) -> int | None:
    """Return the fewest lot-types with which one of these plans has this percentage in lots."""
    if percent is None:
        return None
    covering = (r for r in results if r.objective is not None and r.in_lots >= percent)
    return min((max(1, result.places_used) for result in covering), default=None)


def describe_cover(results: Sequence[Result], percent: float) -> str:
    """Say how many lot-types put this percentage of the pieces in lots, or that none do."""
    if count := fewest_to_cover(results, percent):
        fewest = counted(count, "lot-type puts", "lot-types put")
        return phrase("{} {:g} % of the pieces in lots.", fewest, percent)
    most = max((result.terms.lot_types or 0 for result in results), default=0)
    return phrase(
        "Up to {}, no best plan puts {:g} % of the pieces in lots.",
        counted(most, "lot-type"),
        percent,
    )


def describe_guarantees(a_priori: float, a_posteriori: float) -> str:
    """Say what share of the possible saving the greedy choice misses at most."""
    before, after = (math.ceil(1000 * share - 1e-9) / 10 for share in (a_priori, a_posteriori))
    return phrase(
        "Of the saving that is possible on the worst choice, the greedy choice misses at "
        "most {:g} % a priori, and at most {:g} % a posteriori.",
        before,
        after,
    )
