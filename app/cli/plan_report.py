"""The readable summary of a result."""

from collections.abc import Callable, Iterable

from solver_core.model.arrays import Floats

from ..demand.lot_text import format_lot_type
from ..errors import InputError
from ..order.dispatch import by_warehouse, drops_of
from ..order.report import TERMINAL, Entry, Report, Statement, share_in_lots
from ..order.tables import changes_table, total_lots
from ..phrases import counted
from ..planning.results.result import Result
from ..planning.results.wording import (
    describe_assumption,
    describe_status,
    describe_terms,
    objective_name,
)
from ..planning.terms.declared import SHARED
from ..project.details import Details
from ..project.packs import ColourGrid, added, lot_types_text
from .demand_report import heading
from .terminal import print_line, print_table

_FIGURES = ("Per lot", "Lots", "Branches", "Pieces")
_MOST_CHANGES = 20


def print_result(result: Result, details: Details, against: Result | None = None) -> None:
    """Print a result. If it shares out what has come of an order, that order is `against`."""
    report = Report(result, TERMINAL, details)
    print_line(heading(result.demand) + report.demand_is_for)
    print_line(describe_status(result), bold=True)
    if result.conflict:
        print_line(result.conflict)
    elif result.outcome.ending == "time" and result.objective is None:
        print_line("Allow more with --time-limit.")
    if result.objective is not None:
        print_line()
        if result.demand.colours:
            _print_coloured_lots(result, report.served)
            _print_colours(result)
        else:
            _print_lots(result, report.served)
        _print_entries(report.remarks() + report.value())
        _print_warehouses(result, details)
        if against:
            _print_changes(result, against)
        for section in filter(None, (report.money(), report.fit())):
            print_line()
            _print_entries(section)
    if result.sweep:
        _print_sweep(result)
    print_line()
    print_line("Terms", bold=True)
    print_table([], describe_terms(result), left=2)


def _print_entries(entries: list[Entry]) -> None:
    for entry in entries:
        print_line(entry.text, bold=isinstance(entry, Statement) and entry.look == "heading")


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
    rows = [
        [line.name, *_whole((*line.pieces, per_lot, line.lots, line.branches, line.lots * per_lot))]
        for line in result.lot_types
        for per_lot in [sum(line.pieces)]
    ]
    if result.loose.any():
        loose = result.loose_by_size
        rows.append(["Loose", *_whole(loose), "", "", *_whole((result.loose.sum(), loose.sum()))])
    figures = _whole((total_lots(result), served, result.total))
    rows.append(["Total", *_whole(result.ordered_by_size), "", *figures])
    for label, pieces in _stock_and_misses(result).items():
        rows.append([label, *map(_tenths, pieces), "", "", "", _tenths(pieces.sum())])
    print_table(["Lot-type", *result.demand.sizes, *_FIGURES], rows)


def _print_coloured_lots(result: Result, served: int) -> None:
    """Print the lot-types with a row for each colour. A mixed lot has its figures in the first."""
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
    figures = _whole((total_lots(result), served, result.total))
    rows.append(["Total", "", *_whole(by_size), "", *figures])
    print_table(["Lot-type", "Colour", *grid.sizes, *_FIGURES], rows, left=2)


def _stock_and_misses(result: Result) -> dict[str, Floats]:
    stock = {"On hand": result.on_hand.sum(0)} if result.terms.on_hand else {}
    return {**stock, "Short": result.short_by_size, "Over": result.over_by_size}


def _print_colours(result: Result) -> None:
    grid, rows = ColourGrid(result.demand.sizes), []
    fit = _stock_and_misses(result)
    by_colour = [grid.rows(numbers.tolist()) for numbers in fit.values()]
    ordered = result.ordered_by_size.tolist()
    for colour, row in grid.rows(ordered).items():
        misses = (_tenths(added(each[colour])) for each in by_colour)
        rows.append([colour, *_whole((*row, added(row))), *misses])
    sums = (_tenths(numbers.sum()) for numbers in fit.values())
    rows.append(["Total", *_whole((*grid.by_size(ordered), result.total)), *sums])
    print_line()
    print_table(["Colour", *grid.sizes, "Pieces", *fit], rows)


def _print_sweep(main: Result) -> None:
    terms = main.terms
    figures: dict[str, Callable[[Result], str]] = {"Pieces": lambda each: f"{each.total:,}"}
    if not terms.aim.counts_money:
        figures[objective_name(terms)] = lambda each: f"{each.objective:,.1f}"
    if terms.has_prices:
        figures["Expected profit"] = lambda each: (
            f"{round(each.money.profit):,}" if each.money else ""
        )
    if terms.allows_loose:
        figures["In lots"] = share_in_lots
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
    """Spell a plan's lot-types for the sweep's table, or count them where a line is too short."""
    if not result.demand.colours:
        return lot_types_text(result)
    if result.terms.colour_lots == SHARED:
        return ", ".join(dict.fromkeys(format_lot_type(line.ratio) for line in result.lot_types))
    return f"{len(result.lot_types)} in all" if result.lot_types else ""


def _whole(numbers: Iterable[int | None]) -> list[str]:
    return ["" if number is None else f"{number:,}" for number in numbers]


def _tenths(number: float) -> str:
    return f"{number:,.1f}"
