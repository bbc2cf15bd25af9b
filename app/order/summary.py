"""The buyer's sheet: how good the plan is, what it was compared with, and under which terms."""

from collections.abc import Sequence
from typing import Protocol

from xlsxwriter import Workbook

from ..phrases import counted
from ..planning.results.result import Result
from ..planning.results.wording import (
    closer_than_usual,
    describe_assumption,
    describe_price,
    describe_status,
    describe_terms,
    gain_over_usual,
    objective_name,
)
from ..planning.terms.prices import price_text
from ..project.details import Details, with_currency
from ..project.packs import ColourGrid, added
from .sheet import MONEY, PERCENT, TENTHS, TEXT, WHOLE, Sheet, text_width
from .tables import Row, Table, total_lots

FIRST_DELIVERY = "Demand, short and over are those of the first delivery, without the reserve."
_STATUS = {
    "optimal": "proved",
    "feasible": "not proved",
    "infeasible": "no plan",
    "unknown": "none found",
}


class Writer(Protocol):
    """What the summary is written on: a worksheet, or the pages of a PDF."""

    def title(self, text: str) -> None: ...
    def heading(self, text: str) -> None: ...
    def paragraph(self, text: str, look: str = ...) -> None: ...
    def fact(self, label: str, value: str) -> None: ...
    def figure(self, label: str, value: float | None, code: str) -> None: ...
    def table(self, table: Table, formats: Sequence[str]) -> None: ...


def pieces_ordered(result: Result) -> str:
    loose = int(result.loose_by_size.sum())
    pieces, lots = counted(result.total, "piece"), counted(total_lots(result), "lot")
    return f"{pieces}, {loose:,} loose and the rest in {lots}" if loose else f"{pieces} in {lots}"


def headline(result: Result) -> str:
    served, branches = int(result.supply.any(1).sum()), len(result.demand.branches)
    return (
        pieces_ordered(result)
        + (", for " if result.loose_by_size.any() else " for ")
        + (f"{served:,} of " if served < branches else "")
        + counted(branches, "branch", "branches")
    )


def delivery_remarks(result: Result) -> list[str]:
    """On the lots that go to no branch. The supplier is told neither."""
    if result.terms.available:
        left = ", ".join(map(str, result.unshared))
        rest = (
            f"These stay in the warehouse, and are not counted: {left}." if left else "None stay."
        )
        return [f"This shares out lots that are available, and is no new order. {rest}"]
    if not (lots := sum(line.reserve for line in result.lot_types)):
        return []
    held = f"{counted(int(result.reserve_by_size.sum()), 'piece')} in {counted(lots, 'lot')}"
    return [f"The order includes a reserve of {held}, which stays in the warehouse."]


def heading_facts(details: Details, company: str) -> list[tuple[str, str]]:
    """Who orders what, from whom and for when. Nothing here tells a price."""
    return [("Ordered by", company)] * bool(company) + details.facts()


def order_facts(result: Result, details: Details, company: str) -> list[tuple[str, str]]:
    """The supplier reads these, so of all money they tell only the price that is paid."""
    facts = heading_facts(details, company)
    if (price := result.price_paid(details.price)) is not None:
        value, each = f"{result.total * price:,.2f}", price_text(price)
        value, each = (with_currency(amount, details.currency) for amount in (value, each))
        facts.append(("Value", f"{value}, at {each} a piece"))
    elif details.currency:
        facts.append(("Currency", details.currency))
    return facts


def proof_warning(result: Result) -> str | None:
    if result.status == "optimal":
        return None
    return "This plan keeps to all the terms, but is not proved to be the best."


def add_summary(book: Workbook, result: Result, details: Details, company: str) -> None:
    labels = [label for label, _ in describe_terms(result)] + list(result.demand.sizes)
    labels += [objective_name(result.terms)]
    label_width = min(max(22, *map(text_width, labels)) + 2, 40)
    price, pieces = result.price_paid(details.price), max(result.demand.total, result.total)
    money = max(result.total * (price or 0), pieces * (result.terms.retail or 0))
    columns = [max(pieces, money), *[pieces] * (7 if result.terms.on_hand else 6)]
    columns += [pieces] * (2 if result.has_reserve else 0)
    if result.terms.has_prices:  # the sweep's last column
        columns[6] = columns[0]
    widths = [max(11, len(f"{most:,.2f}") + 2) for most in columns]
    sheet = Sheet(book, "Summary", [label_width, *widths], result.demand.source)
    sheet.cells.set_portrait()  # long rather than wide
    write_summary(sheet, result, details, company)


def write_summary(sheet: Writer, result: Result, details: Details, company: str) -> None:
    price = result.price_paid(details.price)
    sheet.title("Summary")
    for line in (headline(result), *delivery_remarks(result)):
        sheet.paragraph(line)
    if warning := proof_warning(result):
        sheet.paragraph(warning, "warning")
    for label, value in heading_facts(details, company):
        sheet.fact(label, value)
    if price is not None:
        sheet.figure("Price of a piece", price, "#,##0.00##")
        sheet.figure("Value", result.total * price, MONEY)
    if details.currency:
        sheet.fact("Currency", details.currency)
    for line in describe_price(result):
        sheet.paragraph(line)
    _add_money(sheet, result, price)
    _add_fit(sheet, result)
    _add_sizes(sheet, result)
    if result.sweep:
        _add_sweep(sheet, result)
    sheet.heading("Terms")
    if result.demand.source:
        sheet.fact("Source file", result.demand.source)
    for label, value in describe_terms(result):
        sheet.fact(label, value)
    if notes := dict.fromkeys(result.demand.notes + result.notes):
        sheet.heading("Notes")
        for note in notes:
            sheet.paragraph(note)


def _add_money(sheet: Writer, result: Result, price: float | None) -> None:
    if not (money := result.money):
        return
    sheet.heading("Money")
    sheet.figure("Expected profit", money.profit, WHOLE)
    sheet.figure("In a poor season", money.profit_range[0], WHOLE)
    sheet.figure("In a good season", money.profit_range[1], WHOLE)
    sheet.figure("Sell-through", money.sell_through / 100, "0%")
    sheet.figure("Pieces sold", money.sold, WHOLE)
    sheet.figure("Pieces left over", money.left_over, WHOLE)
    sheet.figure("Sales lost", money.lost_sales, WHOLE)
    if (gain := gain_over_usual(result)) is not None:
        sheet.figure("Gain on the usual pack", gain, WHOLE)
    seasons = "One season in ten is worse than the poor one, and one is better than the good one."
    sheet.paragraph(f"{describe_assumption(result.terms)} {seasons}", "quiet")
    if price != money.price:
        planned = f"the price that the plan was made for, {price_text(money.price)} a piece"
        sheet.paragraph(f"The profit is at {planned}, and not at this order's.", "warning")


def _add_fit(sheet: Writer, result: Result) -> None:
    sheet.heading("Fit")
    sheet.fact("Status", describe_status(result))
    sheet.figure(objective_name(result.terms), result.objective, TENTHS)
    sheet.figure("No plan can go below", result.bound, TENTHS)
    sheet.figure("Gap", (result.gap or 0) / 100, PERCENT)
    if result.terms.allows_loose:
        sheet.figure("Pieces in lots", result.in_lots / 100, PERCENT)
    usual = result.usual
    if usual is None or result.terms.usual is None:
        return
    pack = str(result.terms.usual)
    if usual.objective is None:
        sheet.fact(
            "Usual pack", f"{pack} gives no plan. {usual.conflict or describe_status(usual)}"
        )
        return
    closer = closer_than_usual(result)
    if closer is not None and not result.terms.aim.counts_money:
        way = "closer to" if closer >= 0 else "further from"
        pack += f": this plan is {abs(closer):.1f} % {way} demand"
    sheet.fact("Usual pack", pack)
    sheet.figure("With the usual pack", usual.objective, TENTHS)
    if usual.status != "optimal":
        sheet.fact("Usual pack's status", describe_status(usual))


def _add_sizes(sheet: Writer, result: Result) -> None:
    header = ["Size", "Demand", "Ordered", "Short", "Over"]
    columns = [result.demand.values.sum(0).tolist(), *_fit_by_size(result)]
    formats = [TEXT, TENTHS, WHOLE, TENTHS, TENTHS]
    if result.usual and result.usual.objective is not None:
        header += ["Usual pack ordered", "Usual pack short", "Usual pack over"]
        columns += _fit_by_size(result.usual)
        formats += formats[2:]
    if result.has_reserve:
        header[2:3] = "Ordered", "Reserve", "Sent"
        columns[2:2] = result.reserve_by_size.tolist(), result.supply.sum(0).tolist()
        formats[2:2] = WHOLE, WHOLE
    if result.terms.on_hand:
        header.insert(2, "On hand")
        columns.insert(1, result.on_hand.sum(0).tolist())
        formats.insert(2, TENTHS if (result.on_hand % 1).any() else WHOLE)
    total, grid = ["Total", *map(sum, columns)], ColourGrid(result.demand.sizes)
    if grid.colours:
        sums = (map(added, grid.rows(column).values()) for column in columns)
        by_colour: list[Row] = list(zip(grid.colours, *sums, strict=True))
        sheet.heading("Pieces by colour")
        sheet.table(Table(["Colour", *header[1:]], by_colour, total), formats)
    rows: list[Row] = list(zip(result.demand.sizes, *columns, strict=True))
    sheet.heading("Pieces by size")
    sheet.table(Table(header, rows, total), formats)
    sheet.paragraph("Short and over are added up branch by branch.", "quiet")
    if result.has_reserve:
        sheet.paragraph(FIRST_DELIVERY, "quiet")


def _fit_by_size(result: Result) -> list[list[float]]:
    by_size = result.ordered_by_size, result.short_by_size, result.over_by_size
    return [column.tolist() for column in by_size]


def _add_sweep(sheet: Writer, result: Result) -> None:
    header = [
        "Lot-types",
        objective_name(result.terms),
        "Ordered",
        "Short",
        "Over",
        "Gap",
        "Status",
    ]
    formats = [TEXT, TENTHS, WHOLE, TENTHS, TENTHS, PERCENT, "General"]
    if result.terms.has_prices:
        header, formats = [*header, "Expected profit"], [*formats, WHOLE]
    rows: list[Row] = []
    for each in result.sweep:
        figures = [each.objective, each.total, each.short, each.over, (each.gap or 0) / 100]
        shown = (figure if each.outcome.plan else None for figure in figures)
        profit = [each.money.profit if each.money else None] * result.terms.has_prices
        rows.append([f"at most {each.terms.lot_types}", *shown, _STATUS[each.status], *profit])
    sheet.heading("By number of lot-types")
    sheet.table(Table(header, rows), formats)
