"""The one report of a plan, which the terminal, the window, the workbook and the PDFs print.

A figure is added by one line in a section of `Report`. Unless it names other readers, the buyer
then sees it in all four, and nobody else does.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import wraps
from typing import NamedTuple, TypeAlias

from ..phrases import counted, numeral, phrase
from ..planning.results.result import Result
from ..planning.results.wording import (
    closer_than_usual,
    describe_assumption,
    describe_price,
    describe_status,
    gain_over_usual,
    objective_name,
)
from ..planning.terms.prices import price_text
from ..project.details import Details
from ..project.money import with_currency
from .readers import SUPPLIER, WAREHOUSE
from .tables import total_lots

RECORDS, TERMINAL, WINDOW = None, "terminal", "window"
"""The buyer's own readers. The records are the workbook and the PDF that are for nobody else."""
_BUYER = (RECORDS, TERMINAL, WINDOW)
_FIRST_DELIVERY = "Demand, short and over are those of the first delivery, without the reserve."

Readers: TypeAlias = Collection[str | None]


class Unit(Enum):
    """How a figure is written. Each value is Excel's number format."""

    WHOLE = "#,##0"
    TENTHS = "#,##0.0"
    MONEY = "#,##0.00"
    PRICE = "#,##0.00##"
    SHARE = "0%"
    FINE_SHARE = "0.00%"


class Figure(NamedTuple):
    label: str
    number: float
    unit: Unit = Unit.WHOLE
    readers: Readers = _BUYER

    @property
    def text(self) -> str:
        return f"{self.label}: " + numeral(as_in_excel(self.number, self.unit.value)) + "."


class Statement(NamedTuple):
    """A sentence, or with a `label` a fact such as the supplier's name."""

    text: str
    readers: Readers = _BUYER
    label: str = ""
    look: str = "plain"
    """One of "plain", "quiet", "warning" and "heading"."""


Entry: TypeAlias = Figure | Statement


class SizeColumn(NamedTuple):
    label: str
    pieces: list[float]
    unit: Unit


def _section(entries: Callable[["Report"], Iterator[Entry]]) -> Callable[["Report"], list[Entry]]:
    """Make a method return only those of its entries that the report's reader may see."""

    @wraps(entries)
    def told(report: "Report") -> list[Entry]:
        return [entry for entry in entries(report) if report.reader in entry.readers]

    return told


@dataclass(frozen=True)
class Report:
    """What one reader is told of a result. The sections need it to have a plan."""

    result: Result
    reader: str | None
    """One of the buyer's own, or of `readers.READERS`."""
    details: Details = Details()  # noqa: RUF009 - it is frozen
    company: str = ""

    @property
    def served(self) -> int:
        """The number of branches that get any piece."""
        return int(self.result.supply.any(1).sum())

    @property
    def price(self) -> float | None:
        """What is paid for a piece, after any price break."""
        return self.result.price_paid(self.details.price)

    @property
    def headline(self) -> str:
        """The pieces and lots ordered and, unless the supplier reads it, for how many branches."""
        result, loose = self.result, int(self.result.loose_by_size.sum())
        pieces, lots = counted(result.total, "piece"), counted(total_lots(result), "lot")
        said = (
            f"{pieces}, {loose:,} loose and the rest in {lots}" if loose else f"{pieces} in {lots}"
        )
        if self.reader == SUPPLIER:
            return said
        branches = len(result.demand.branches)
        some = f"{self.served:,} of " if self.served < branches else ""
        return f"{said}{',' if loose else ''} for {some}{counted(branches, 'branch', 'branches')}"

    @property
    def demand_is_for(self) -> str:
        """The words after the demand's total, which under a holdback is not the whole season's."""
        return " for the first delivery" if self.result.has_reserve else ""

    @property
    def demand_remarks(self) -> list[str]:
        """The sentences that go with any table of demand, short or over."""
        return [_FIRST_DELIVERY] if self.result.has_reserve else []

    @property
    def order_facts(self) -> list[tuple[str, str]]:
        """The head of the order form. The supplier reads it, so its only money is the price."""
        facts = heading_facts(self.details, self.company)
        if self.price is not None:
            facts.append(("Value", self._value_text(self.price, with_price=True)))
        elif self.details.currency:
            facts.append(("Currency", self.details.currency))
        return facts

    def _value_text(self, price: float, *, with_price: bool) -> str:
        value = with_currency(f"{self.result.total * price:,.2f}", self.details.currency)
        each = with_currency(price_text(price), self.details.currency)
        return f"{value}, at {each} a piece" if with_price else value

    @_section
    def remarks(self) -> Iterator[Entry]:
        """Tell of the pieces that are not simply sent to a branch in lots."""
        result, terms, inside = self.result, self.result.terms, (RECORDS, TERMINAL, WAREHOUSE)
        if terms.allows_loose:
            yield Statement(f"Lots cover {share_in_lots(result)} of the pieces.", [TERMINAL])
        if without := len(result.demand.branches) - self.served:
            unserved = counted(without, "branch gets", "branches get")
            yield Statement(f"{unserved} nothing.", [TERMINAL])
        lots = sum(line.reserve for line in result.lot_types)
        pieces = counted(int(result.reserve_by_size.sum()), "piece")
        held = pieces + " in " + counted(lots, "lot")
        if terms.available:
            left = ", ".join(map(str, result.unshared))
            rest = f"These stay in the warehouse, and are not counted: {left}."
            said = "This shares out lots that are available, and is no new order."
            yield Statement(f"{said} {rest if left else 'None stay.'}", inside)
        elif lots:
            said = f"The order includes a reserve of {held}, which stays in the warehouse."
            yield Statement(said, inside)
        if result.has_reserve:
            each = [f"{line.reserve}x{line.lot}" for line in result.lot_types if line.reserve]
            yield Statement(f"In reserve: {', '.join(each) or 'nothing'}.", [TERMINAL])
            yield Statement(_FIRST_DELIVERY, [TERMINAL])
            yield Statement(phrase("Of these, the warehouse holds back {}.", held), [WINDOW])
            yield Statement("Fit, demand and branches are those of the first delivery.", [WINDOW])

    @_section
    def warnings(self) -> Iterator[Entry]:
        """Warn the buyer, on an order form, of a plan without a proof."""
        if self.result.status != "optimal":
            said = "This plan keeps to all the terms, but is not proved to be the best."
            yield Statement(said, [RECORDS], look="warning")

    @_section
    def value(self) -> Iterator[Entry]:
        """Tell what the order costs, and which price break applies."""
        terms = self.result.terms
        if (price := self.price) is not None:
            yield Figure("Price of a piece", price, Unit.PRICE, [RECORDS])
            yield Figure("Value", self.result.total * price, Unit.MONEY, [RECORDS])
            whose = "The value of these lots" if terms.available else "The order's value"
            value = self._value_text(price, with_price=bool(terms.price_breaks))
            yield Statement(f"{whose} is {value}.", [TERMINAL])
        if self.details.currency:
            yield Statement(self.details.currency, [RECORDS], "Currency")
        yield from map(Statement, describe_price(self.result))

    @_section
    def money(self) -> Iterator[Entry]:
        """Tell what the plan is expected to earn and sell, and what that assumes."""
        if not (money := self.result.money):
            return
        poor, good = money.profit_range
        yield Figure("Expected profit", money.profit, readers=[RECORDS])
        yield Figure("In a poor season", poor, readers=[RECORDS])
        yield Figure("In a good season", good, readers=[RECORDS])
        profit = f"Expected profit: {self.amount(money.profit)}"
        yield Statement(profit, [TERMINAL], look="heading")
        seasons = f"A poor season earns {self.amount(poor)} and a good one {self.amount(good)}"
        yield Statement(f"{seasons}; one in ten lies beyond each.", [TERMINAL])
        yield Figure("Sell-through", money.sell_through / 100, Unit.SHARE, [RECORDS])
        yield Figure("Pieces sold", money.sold, readers=[RECORDS])
        yield Figure("Pieces left over", money.left_over, readers=[RECORDS])
        yield Figure("Sales lost", money.lost_sales, readers=[RECORDS])
        yield Statement(
            f"Expected sell-through: {money.sell_through:.0f} %. Pieces sold: {money.sold:,.0f}; "
            f"left over: {money.left_over:,.0f}; sales lost: {money.lost_sales:,.0f}.",
            [TERMINAL],
        )
        if (gain := gain_over_usual(self.result)) is not None:
            yield Figure("Gain on the usual pack", gain, readers=[RECORDS])
        assumed = describe_assumption(self.result.terms)
        if self.result.on_hand.any():
            assumed += " The stock on hand counts as paid for."
        if self.reader == RECORDS:
            assumed += " One season in ten is worse than the poor one, and one is better than"
            assumed += " the good one."
        yield Statement(assumed, look="quiet")
        if self.price != money.price:
            planned = f"the price that the plan was made for, {price_text(money.price)} a piece"
            said = f"The profit is at {planned}, and not at this order's."
            yield Statement(said, [RECORDS], look="warning")

    @_section
    def fit(self) -> Iterator[Entry]:
        """Tell how near the plan is to the demand and to the best, and how the usual pack does."""
        result, terms, objective = self.result, self.result.terms, self.result.objective
        assert objective is not None
        yield Statement(describe_status(result), [RECORDS], "Status")
        yield Figure(objective_name(terms), objective, Unit.TENTHS, [RECORDS])
        yield Figure("No plan can go below", result.bound, Unit.TENTHS, [RECORDS])
        yield Figure("Gap", (result.gap or 0) / 100, Unit.FINE_SHARE, [RECORDS])
        figure = self.amount(objective) if terms.aim.counts_money else f"{objective:,.1f}"
        if result.status != "optimal" and result.bound >= 1:
            figure += f"; no plan is under {int(result.bound):,}"  # rounded down, as a promise
        said = f"{objective_name(terms)}: {figure}. Searched for {result.seconds:.2f} s."
        yield Statement(said, [TERMINAL])
        if terms.allows_loose:
            yield Figure("Pieces in lots", result.in_lots / 100, Unit.FINE_SHARE, [RECORDS])
        if result.usual and terms.usual:
            yield from self._beside_usual(result.usual, str(terms.usual))

    def _beside_usual(self, usual: Result, pack: str) -> Iterator[Entry]:
        if usual.objective is None:
            why = usual.conflict or describe_status(usual)
            yield Statement(f"{pack} gives no plan. {why}", [RECORDS], "Usual pack")
            return
        alone, pieces = f"The usual pack {pack} alone", counted(usual.total, "piece")
        closer = closer_than_usual(self.result)
        if closer is not None and not self.result.terms.aim.counts_money:
            way, side = ("less", "closer to") if closer >= 0 else ("more", "further from")
            pack += f": this plan is {abs(closer):.1f} % {side} demand"
            said = f"{alone}: {usual.objective:,.1f} with {pieces}."
            yield Statement(f"{said} This plan deviates {abs(closer):.1f} % {way}.", [TERMINAL])
        yield Statement(pack, [RECORDS], "Usual pack")
        yield Figure("With the usual pack", usual.objective, Unit.TENTHS, [RECORDS])
        if usual.status != "optimal":
            yield Statement(describe_status(usual), [RECORDS], "Usual pack's status")
        if (gain := gain_over_usual(self.result)) is not None and usual.money:
            said = f"{alone} is expected to earn {self.amount(usual.money.profit)} with {pieces}."
            more = f"{self.amount(abs(gain))} {'more' if gain >= 0 else 'less'}"
            yield Statement(f"{said} This plan earns {more}.", [TERMINAL])

    def by_size(self) -> list[SizeColumn]:
        """Return the demand, the order and its misses in each size, for the buyer alone."""
        result, whole, tenths = self.result, Unit.WHOLE, Unit.TENTHS
        columns = [("Demand", result.demand.values.sum(0), tenths)]
        if result.terms.on_hand:
            unit = tenths if (result.on_hand % 1).any() else whole
            columns.append(("On hand", result.on_hand.sum(0), unit))
        columns.append(("Ordered", result.ordered_by_size, whole))
        if result.has_reserve:
            columns.append(("Reserve", result.reserve_by_size, whole))
            columns.append(("Sent", result.supply.sum(0), whole))
        columns += [("Short", result.short_by_size, tenths), ("Over", result.over_by_size, tenths)]
        if (usual := result.usual) and usual.objective is not None:
            columns.append(("Usual pack ordered", usual.ordered_by_size, whole))
            columns.append(("Usual pack short", usual.short_by_size, tenths))
            columns.append(("Usual pack over", usual.over_by_size, tenths))
        return [SizeColumn(label, pieces.tolist(), unit) for label, pieces, unit in columns]

    def amount(self, money: float) -> str:
        """Write an expected sum of money in the order's currency, without cents."""
        text = with_currency(f"{abs(round(money)):,}", self.details.currency)
        return f"-{text}" if round(money) < 0 else text


def heading_facts(details: Details, company: str) -> list[tuple[str, str]]:
    """Return who orders what, from whom and for when. Nothing here tells a price."""
    return [("Ordered by", company), *details.facts()] if company else details.facts()


def share_in_lots(result: Result) -> str:
    """Write the share of the pieces that lots cover, rounded down so that 100 % means all."""
    return f"{int(10 * result.in_lots) / 10:g} %"


def as_in_excel(number: float, code: str) -> str:
    """Write a number as Excel shows it under this number format."""
    decimals = code.partition(".")[2].rstrip("%")
    if code.endswith("%"):
        return f"{100 * number:.{len(decimals)}f} %"
    text = f"{number:,.{len(decimals)}f}"
    for _ in range(decimals.count("#")):
        text = text.removesuffix("0")
    return text
