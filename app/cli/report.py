"""The readable summary of a result."""

from collections.abc import Iterable

from ..demand.lot_text import format_lot_type
from ..phrases import counted
from ..planning.result import Result
from ..planning.wording import closer_than_usual, describe_status, describe_terms, objective_name
from ..project.details import Details, with_currency
from .demand_report import heading
from .terminal import print_line, print_table


def print_result(result: Result, details: Details) -> None:
    print_line(heading(result.demand))
    print_line(describe_status(result), bold=True)
    if result.conflict:
        print_line(result.conflict)
    elif result.outcome.ending == "time" and result.objective is None:
        print_line("Allow more with --time-limit.")
    if result.objective is not None:
        _print_order(result)
        if details.price is not None:
            value = with_currency(f"{result.total * details.price:,.2f}", details.currency)
            print_line(f"The order's value is {value}.")
        _print_fit(result)
    if result.sweep:
        _print_sweep(result)
    print_line()
    print_line("Terms", bold=True)
    print_table([], describe_terms(result), left=2)


def _print_order(result: Result) -> None:
    lines, stock = result.lot_types, result.on_hand.sum(0)
    rows = [
        [line.name, *_whole((*line.pieces, per_lot, line.lots, line.branches, line.lots * per_lot))]
        for line in lines
        for per_lot in [sum(line.pieces)]
    ]
    lots, served = sum(line.lots for line in lines), sum(line.branches for line in lines)
    if result.loose.any():
        loose, served = result.loose_by_size, served + int(result.loose.sum())
        rows.append(["Loose", *_whole(loose), "", "", *_whole((result.loose.sum(), loose.sum()))])
    rows += [
        ["Total", *_whole(result.supply.sum(0)), "", *_whole((lots, served, result.total))],
        *[["On hand", *map(_tenths, stock), "", "", "", _tenths(stock.sum())]]
        * bool(result.terms.on_hand),
        ["Short", *map(_tenths, result.short_by_size), "", "", "", _tenths(result.short)],
        ["Over", *map(_tenths, result.over_by_size), "", "", "", _tenths(result.over)],
    ]
    print_line()
    print_table(["Lot-type", *result.demand.sizes, "Per lot", "Lots", "Branches", "Pieces"], rows)
    if result.terms.loose_cost is not None:
        print_line(f"Lots cover {int(10 * result.in_lots) / 10:g} % of the pieces.")
    if without := len(result.demand.branches) - served:
        print_line(f"{counted(without, 'branch gets', 'branches get')} nothing.")


def _print_fit(result: Result) -> None:
    print_line()
    # Rounded down, since a bound is a promise.
    telling = result.status != "optimal" and result.bound >= 1
    bound = f"; no plan is under {int(result.bound):,}" if telling else ""
    name = objective_name(result.terms)
    print_line(f"{name}: {result.objective:,.1f}{bound}. Searched for {result.seconds:.2f} s.")
    closer, usual = closer_than_usual(result), result.usual
    if closer is not None and usual and result.terms.usual:
        print_line(
            f"The usual pack {format_lot_type(result.terms.usual)} alone: {usual.objective:,.1f} "
            f"with {counted(usual.total, 'piece')}. "
            f"This plan deviates {abs(closer):.1f} % {'less' if closer >= 0 else 'more'}."
        )


def _print_sweep(main: Result) -> None:
    loose = main.terms.loose_cost is not None
    rows = [
        [
            str(result.terms.lot_types),
            describe_status(result),
            ", ".join(format_lot_type(line.pieces) for line in result.lot_types),
            "" if result.objective is None else f"{result.total:,}",
            "" if result.objective is None else _tenths(result.objective),
            *["" if result.objective is None else f"{int(10 * result.in_lots) / 10:g} %"] * loose,
        ]
        for result in main.sweep
    ]
    print_line()
    print_table(
        [
            "At most",
            "Status",
            "Lot-types",
            "Pieces",
            objective_name(main.terms),
            *["In lots"] * loose,
        ],
        rows,
        left=3,
    )


def _whole(numbers: Iterable[int]) -> list[str]:
    return [f"{number:,}" for number in numbers]


def _tenths(number: float) -> str:
    return f"{number:,.1f}"
