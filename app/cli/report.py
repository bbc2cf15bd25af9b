"""The readable summary of a result."""

from collections.abc import Callable, Iterable

from ..demand.lot_text import format_lot_type
from ..errors import InputError
from ..order.dispatch import by_warehouse, drops_of
from ..order.summary import FIRST_DELIVERY, delivery_remarks
from ..order.tables import changes_table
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
from ..planning.terms.declared import SHARED
from ..planning.terms.prices import price_text
from ..project.details import Details, with_currency
from ..project.packs import ColourGrid, added, lot_types_text
from .demand_report import heading
from .terminal import print_line, print_table

_FIGURES = ("Per lot", "Lots", "Branches", "Pieces")
_MOST_CHANGES = 20


def print_result(result: Result, details: Details, against: Result | None = None) -> None:
    """`against` is the order, if the result shares out what has come of it."""
    print_line(heading(result.demand) + (" for the first delivery" if result.has_reserve else ""))
    print_line(describe_status(result), bold=True)
    if result.conflict:
        print_line(result.conflict)
    elif result.outcome.ending == "time" and result.objective is None:
        print_line("Allow more with --time-limit.")
    if result.objective is not None:
        _print_order(result)
        _print_value(result, details)
        _print_warehouses(result, details)
        if against:
            _print_changes(result, against)
        _print_money(result, details.currency)
        _print_fit(result, details.currency)
    if result.sweep:
        _print_sweep(result)
    print_line()
    print_line("Terms", bold=True)
    print_table([], describe_terms(result), left=2)


def _print_order(result: Result) -> None:
    print_line()
    served = int((result.supply.any(1) | result.loose).sum())
    if result.demand.colours:
        _print_coloured_lots(result, served)
        _print_colours(result)
    else:
        _print_lots(result, served)
    if result.terms.allows_loose:
        print_line(f"Lots cover {int(10 * result.in_lots) / 10:g} % of the pieces.")
    if without := len(result.demand.branches) - served:
        print_line(f"{counted(without, 'branch gets', 'branches get')} nothing.")
    for remark in delivery_remarks(result):
        print_line(remark)
    if result.has_reserve:
        held = [f"{line.reserve}x{line.lot}" for line in result.lot_types if line.reserve]
        print_line(f"In reserve: {', '.join(held) or 'nothing'}.")
        print_line(FIRST_DELIVERY)


def _print_warehouses(result: Result, details: Details) -> None:
    if not details.warehouses:
        return
    print_line()
    try:
        shares = by_warehouse(result, drops_of(result, details))
    except InputError as error:  # the plan is sound, and only its files need the list
        print_line(str(error))
        return
    rows = []
    for name, share in sorted(shares.items()):
        lots = [dict(share.lots).get(line, 0) for line in result.lot_types]
        rows.append([name, *_whole((*lots, share.lot_count, sum(share.pieces)))])
    print_table(["Warehouse", *(line.name for line in result.lot_types), "Lots", "Pieces"], rows)


def _print_changes(result: Result, order: Result) -> None:
    changes = changes_table(result, order)
    count = counted(len(changes.rows), "branch changes", "branches change")
    print_line()
    print_line(f"{count} against the order.", bold=True)
    if changes.rows:
        rows = [list(map(str, row)) for row in changes.rows[:_MOST_CHANGES]]
        print_table(list(changes.header), rows, left=3)
    if (rest := len(changes.rows) - _MOST_CHANGES) > 0:
        print_line(f"And {rest:,} more. The sheet Changes of the workbook lists them all.")


def _print_lots(result: Result, served: int) -> None:
    lines, stock = result.lot_types, result.on_hand.sum(0)
    rows = [
        [line.name, *_whole((*line.pieces, per_lot, line.lots, line.branches, line.lots * per_lot))]
        for line in lines
        for per_lot in [sum(line.pieces)]
    ]
    lots = sum(line.lots for line in lines)
    if result.loose.any():
        loose = result.loose_by_size
        rows.append(["Loose", *_whole(loose), "", "", *_whole((result.loose.sum(), loose.sum()))])
    rows += [
        ["Total", *_whole(result.ordered_by_size), "", *_whole((lots, served, result.total))],
        *[["On hand", *map(_tenths, stock), "", "", "", _tenths(stock.sum())]]
        * bool(result.terms.on_hand),
        ["Short", *map(_tenths, result.short_by_size), "", "", "", _tenths(result.short)],
        ["Over", *map(_tenths, result.over_by_size), "", "", "", _tenths(result.over)],
    ]
    print_table(["Lot-type", *result.demand.sizes, *_FIGURES], rows)


def _print_coloured_lots(result: Result, served: int) -> None:
    """A mixed lot has a row for each of its colours, and its figures in the first."""
    grid, rows = ColourGrid(result.demand.sizes), []
    for line in result.lot_types:
        per_lot = sum(line.pieces)
        name, figures = (
            line.letter,
            _whole((per_lot, line.lots, line.branches, line.lots * per_lot)),
        )
        for colour, row in grid.held(line.pieces).items():
            rows.append([name, colour, *_whole(row), *figures])
            name, figures = "", [""] * len(figures)
    for colour, row in grid.held(result.loose_by_size.tolist()).items():
        rows.append(["Loose", colour, *_whole(row), "", "", "", *_whole([added(row)])])
    by_size = grid.by_size(result.ordered_by_size.tolist())
    figures = _whole((sum(line.lots for line in result.lot_types), served, result.total))
    rows.append(["Total", "", *_whole(by_size), "", *figures])
    print_table(["Lot-type", "Colour", *grid.sizes, *_FIGURES], rows, left=2)


def _print_colours(result: Result) -> None:
    grid, rows = ColourGrid(result.demand.sizes), []
    stock = {"On hand": result.on_hand.sum(0)} if result.terms.on_hand else {}
    fit = {**stock, "Short": result.short_by_size, "Over": result.over_by_size}
    by_colour = [grid.rows(numbers.tolist()) for numbers in fit.values()]
    ordered = result.ordered_by_size.tolist()
    for colour, row in grid.rows(ordered).items():
        misses = (_tenths(added(each[colour])) for each in by_colour)
        rows.append([colour, *_whole((*row, added(row))), *misses])
    sums = (_tenths(numbers.sum()) for numbers in fit.values())
    rows.append(["Total", *_whole((*grid.by_size(ordered), result.total)), *sums])
    print_line()
    print_table(["Colour", *grid.sizes, "Pieces", *fit], rows)


def _print_value(result: Result, details: Details) -> None:
    if (price := result.price_paid(details.price)) is not None:
        value = with_currency(f"{result.total * price:,.2f}", details.currency)
        each = f", at {with_currency(price_text(price), details.currency)} a piece"
        whose = "The value of these lots" if result.terms.available else "The order's value"
        print_line(f"{whose} is {value}{each * bool(result.terms.price_breaks)}.")
    for line in describe_price(result):
        print_line(line)


def _print_money(result: Result, currency: str) -> None:
    if not (money := result.money):
        return
    profit, poor, good = (_amount(each, currency) for each in (money.profit, *money.profit_range))
    print_line()
    print_line(f"Expected profit: {profit}", bold=True)
    print_line(f"A poor season earns {poor} and a good one {good}; one in ten lies beyond each.")
    print_line(
        f"Expected sell-through: {money.sell_through:.0f} %. Pieces sold: {money.sold:,.0f}; "
        f"left over: {money.left_over:,.0f}; sales lost: {money.lost_sales:,.0f}."
    )
    print_line(describe_assumption(result.terms))


def _print_fit(result: Result, currency: str) -> None:
    assert result.objective is not None
    print_line()
    # Rounded down, since a bound is a promise.
    telling = result.status != "optimal" and result.bound >= 1
    bound = f"; no plan is under {int(result.bound):,}" if telling else ""
    name, in_money = objective_name(result.terms), result.terms.aim.counts_money
    figure = _amount(result.objective, currency) if in_money else _tenths(result.objective)
    print_line(f"{name}: {figure}{bound}. Searched for {result.seconds:.2f} s.")
    closer, gain, usual = closer_than_usual(result), gain_over_usual(result), result.usual
    if not (usual and result.terms.usual):
        return
    pack = f"The usual pack {result.terms.usual} alone"
    pieces = counted(usual.total, "piece")
    if closer is not None and not in_money:
        print_line(
            f"{pack}: {usual.objective:,.1f} with {pieces}. "
            f"This plan deviates {abs(closer):.1f} % {'less' if closer >= 0 else 'more'}."
        )
    if gain is not None and usual.money:
        print_line(
            f"{pack} is expected to earn {_amount(usual.money.profit, currency)} with {pieces}. "
            f"This plan earns {_amount(abs(gain), currency)} {'more' if gain >= 0 else 'less'}."
        )


def _print_sweep(main: Result) -> None:
    terms = main.terms
    figures: dict[str, Callable[[Result], str]] = {"Pieces": lambda each: f"{each.total:,}"}
    if not terms.aim.counts_money:
        figures[objective_name(terms)] = lambda each: f"{each.objective:,.1f}"
    if terms.has_prices:
        figures["Expected profit"] = lambda each: _amount(each.money.profit) if each.money else ""
    if terms.allows_loose:
        figures["In lots"] = lambda each: f"{int(10 * each.in_lots) / 10:g} %"
    rows = [
        [
            str(result.terms.lot_types),
            describe_status(result),
            _swept_lot_types(result),
            *("" if result.objective is None else show(result) for show in figures.values()),
        ]
        for result in main.sweep
    ]
    print_line()
    print_table(["At most", "Status", "Lot-types", *figures], rows, left=3)
    if terms.has_prices and not main.money:
        print_line(describe_assumption(terms))


def _swept_lot_types(result: Result) -> str:
    """In colours they would not fit on a line, unless the colours share them."""
    if not result.demand.colours:
        return lot_types_text(result)
    if result.terms.colour_lots == SHARED:
        return ", ".join(dict.fromkeys(format_lot_type(line.ratio) for line in result.lot_types))
    return f"{len(result.lot_types)} in all" if result.lot_types else ""


def _whole(numbers: Iterable[int | None]) -> list[str]:
    return ["" if number is None else f"{number:,}" for number in numbers]


def _tenths(number: float) -> str:
    return f"{number:,.1f}"


def _amount(money: float, currency: str = "") -> str:
    """An expectation has no cents."""
    return "-" * (round(money) < 0) + with_currency(f"{abs(round(money)):,}", currency)
