"""Plans side by side: their figures, their lots, the terms that differ, and the branches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..demand.variants import Variant
from ..phrases import numeral, phrase
from ..planning.results.common_demand import same_base, short_and_over
from ..planning.results.money import Money
from ..planning.results.result import Result
from ..planning.results.wording import counts_pieces, describe_status, describe_terms
from .money import Pricing
from .packs import lot_texts
from .profits import Profits

Cell = str | int | float


@dataclass(frozen=True)
class Line:
    label: str
    cells: tuple[Cell, ...]
    """One for each plan."""
    decimals: int = 0
    subtracts: bool = True
    """Whether the difference from the first cell means anything."""

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


def side_by_side(
    plans: Sequence[Result], prices: Sequence[Pricing], names: Sequence[str] = ()
) -> dict[str, list[Line]]:
    """Return the lines that compare the plans, in groups: profit, fit, lots and differing terms."""

    def line(label: str, cells: Sequence[Cell], decimals: int = 0) -> Line:
        return Line(label, tuple(cells), decimals)

    order = [line("Pieces", [plan.total for plan in plans]), *_money(plans, prices)]
    if any(held := [int(plan.reserve_by_size.sum()) for plan in plans]):
        order.append(line("Pieces held back", held))
    fit = [*_misses(plans), line("Status", list(map(describe_status, plans)))]
    profit = _profit(Profits(plans, prices, names or [f"Plan {n + 1}" for n in range(len(plans))]))
    figures = {"Profit": order + profit, "Fit": fit} if profit else {"Fit": order + fit}
    ordered = list(map(_lots_by_pack, plans))
    packs = dict.fromkeys(pack for lots in ordered for pack in lots)
    lots = [line(f"Lots of {pack}", [each.get(pack, "–") for each in ordered]) for pack in packs]
    if any(plan.loose.any() for plan in plans):
        lots.append(line("Loose pieces", [int(plan.loose_by_size.sum()) for plan in plans]))
    as_forecast = any(plan.terms.forecast for plan in plans)
    terms = [dict(describe_terms(plan, as_forecast=as_forecast)) for plan in plans]
    for stated, plan in zip(terms, plans, strict=True):
        stated["Demand"] = phrase("{:,.0f} pieces from {}", plan.demand.total, plan.demand.source)
        if plan.terms.holdback:
            stated["Demand"] += ", for the first delivery"
    labels = dict.fromkeys(label for stated in terms for label in stated)
    every = (line(label, [stated.get(label, "–") for stated in terms]) for label in labels)
    return figures | {"Lots": lots, "Terms that differ": [each for each in every if each.differs]}


def _profit(profits: Profits) -> list[Line]:
    """Return the lines that compare the plans' profits, or none without prices."""
    if profits.base is None:
        return []

    def line(label: str, figure: Callable[[Money], float]) -> Line:
        return Line(label, tuple(round(figure(m)) if m else "–" for m in profits.own))

    def equal_to(other: int) -> Line:
        cells = (profits.equal_price(at, other) for at in range(len(profits.plans)))
        label = f"As good as “{profits.names[other]}” at"
        return Line(label, tuple("–" if each is None else each for each in cells), 2, False)

    on_one_base = []
    if profits.differ:
        cells = tuple(round(money.profit) if money else "–" for money in profits.sums)
        on_one_base.append(Line(f"If priced as “{profits.names[profits.base]}” is", cells))
    equal = (equal_to(other) for other, money in enumerate(profits.sums) if money)
    charged = any(money and money.charges for money in profits.sums)
    return [
        *([line("Costs of lots and loose pieces", lambda money: money.charges)] if charged else []),
        line("Expected profit", lambda money: money.profit),
        *on_one_base,
        *(each for each in equal if set(each.cells) != {"–"}),
        line("In a poor season", lambda money: money.profit_range[0]),
        line("In a good season", lambda money: money.profit_range[1]),
        line("Sell-through, in %", lambda money: money.sell_through),
        line("Left over", lambda money: money.left_over),
        line("Sales lost", lambda money: money.lost_sales),
    ]


def _money(plans: Sequence[Result], prices: Sequence[Pricing]) -> list[Line]:
    """Return the lines on price and value. Mixed currencies are text, so none is subtracted."""
    currencies = {currency for price, currency in prices if price is not None}
    if not currencies:
        return []
    each = [plan.price_paid(price) for plan, (price, _) in zip(plans, prices, strict=True)]
    values = [p if p is None else p * plan.total for p, plan in zip(each, plans, strict=True)]
    digits = 2 if all(round(price or 0, 2) == (price or 0) for price in each) else 4
    lines = []
    for label, sums, decimals in (("Price of a piece", each, digits), ("Value", values, 2)):
        cells: list[Cell] = ["–" if value is None else float(value) for value in sums]
        if len(currencies) > 1:
            cells = [
                cell
                if isinstance(cell, str)
                else numeral(format(cell, f",.{decimals}f")) + f" {currency}".rstrip()
                for cell, (_, currency) in zip(cells, prices, strict=True)
            ]
        lines.append(Line(label, tuple(cells), decimals))
    if len(currencies) == 1 and any(currencies):
        lines.append(Line("Currency", tuple("–" if p is None else c for p, c in prices)))
    return lines


def _misses(plans: Sequence[Result]) -> list[Line]:
    """Return the lines on the fit, all measured against the first plan's demand.

    Otherwise leaving out a branch would look like a better fit.

    Plans with and without colours have no column in common, so then each has its own demand. So it
    has where they hold different shares back, and thus serve different parts of the season.
    """
    base = plans[0].demand
    apart = len({(_names_colours(plan), plan.terms.holdback) for plan in plans}) > 1
    misses = (short_and_over(plan, plan if apart else plans[0]) for plan in plans)
    short, over = zip(*misses, strict=True)
    lines = [
        Line("Pieces off demand", tuple(map(sum, zip(short, over, strict=True))), 1),
        Line("Short", short, 1),
        Line("Over", over, 1),
    ]
    held = Line("Counting a stock of", tuple(round(plan.on_hand.sum()) for plan in plans))
    if held.differs:
        lines.append(held)
    if not all(same_base(plan.demand, base) for plan in plans):
        own = (100 * (p.short + p.over) / (p.demand.total or 1) for p in plans)
        return [
            Line(
                "Measured against",
                ("its own demand" if apart else "the first plan’s demand",) * len(plans),
            ),
            *lines,
            Line("Off its own demand, in %", tuple(own), 1),
        ]
    for_profit = any(plan.terms.aim.counts_money for plan in plans)  # then the profit is the score
    if not (for_profit or all(counts_pieces(plan.terms) for plan in plans)):
        scores = tuple(plan.objective or 0.0 for plan in plans)
        lines.append(Line("Score, by its own terms", scores, 1))
    return lines


def changed_branches(plans: Sequence[Result]) -> list[tuple[str, ...]]:
    """List the branches that do not get the same in all plans, with what each plan gives them."""
    given = list(map(_deliveries, plans))
    names = dict.fromkeys(name for each in given for name in each)
    rows = ((name, *(each.get(name, "left out") for each in given)) for name in names)
    return [row for row in rows if len(set(row[1:])) > 1]


def _names_colours(plan: Result) -> bool:
    return isinstance(plan.demand.sizes[0], Variant)


def _lots_by_pack(plan: Result) -> dict[str, int]:
    texts = lot_texts(plan)
    sizes = f" ({', '.join(plan.terms.sizes)})" if plan.terms.sizes else ""
    return {texts[line.name] + sizes: line.lots for line in plan.lot_types}


def _deliveries(result: Result) -> dict[str, str]:
    """Map each branch to its lots in words, sorted by content and not by a plan's letters."""
    texts, given = lot_texts(result), {}
    plan = result.outcome.plan
    assert plan is not None
    for name, packs, loose, singles in zip(
        result.demand.branches,
        result.packs(),
        plan.loose.tolist(),
        plan.loose_pieces.sum(1).tolist(),
        strict=True,
    ):
        own = sorted((texts[line.name], lots) for line, lots in packs)
        rest = ["loose"] if loose else [f"{singles} loose"] if singles else []
        parts = [f"{lots} × {text}" for text, lots in own] + rest
        given[name] = " + ".join(parts) or "nothing"
    return given
