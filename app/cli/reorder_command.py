"""`lotsmith reorder`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..files import check_not_an_input, check_writable
from ..planning.terms.parsing import MOST_IN_A_LOT, amount, percent, ungrouped_amount, whole
from .options import PATH, Command, json_option, parsed_by, reading_options
from .terminal import print_json, print_line, print_note, print_notes, print_table

if TYPE_CHECKING:
    from ..order.tables import Table
    from ..reorder.rates import Rates

_MOST_PRINTED = 20


def _figure(
    flag: str,
    metavar: str,
    help: str,
    parse: Callable[[object], float] = ungrouped_amount,
    **more: Any,
) -> Callable[[Command], Command]:
    return click.option(flag, metavar=metavar, help=help, callback=parsed_by(parse), **more)


@click.command()
@click.argument("sales", type=PATH, nargs=-1)
@_figure("--annual-demand", "N", "Pieces sold a year, in place of SALES.")
@_figure("--daily-sd", "N", "Standard deviation of a day's sales, in place of SALES.", amount)
@_figure("--lead-days", "N", "Days from an order to its delivery.", required=True)
@_figure("--order-cost", "C", "What placing one order costs.", required=True)
@_figure("--holding-cost", "C", "What keeping a piece for a year costs.", required=True)
@_figure("--service", "PCT", "The service to reach, such as 97.", percent, required=True)
@click.option(
    "--measure",
    type=click.Choice(["fill-rate", "no-stock-out"]),
    default="fill-rate",
    help="Service is the share of pieces from stock (default), or of lead times without a gap.",
)
@click.option(
    "--carton",
    metavar="N",
    callback=parsed_by(whole(1, MOST_IN_A_LOT)),
    help="Order in cartons of N.",
)
@click.option("--products", metavar="PATTERN", multiple=True, help="The article's, as in 47*.")
@click.option("--sizes", metavar="S,M", multiple=True, help="Only these sizes.")
@click.option("--from", "from_", metavar="DATE", help="The first day of sales to use.")
@click.option("--until", metavar="DATE", help="The last day of sales to use.")
@click.option("--out", type=PATH, metavar="FILE", help="Write the policies as .xlsx.")
@json_option
@reading_options
def reorder(
    sales: tuple[Path, ...],
    annual_demand: float | None,
    daily_sd: float | None,
    carton: int | None,
    out: Path | None,
    as_json: bool,
    reading: dict[str, Any],
    **given: Any,
) -> None:
    """Order quantity and reorder point for articles that are never to be out of stock.

    Give SALES for a policy for each branch and size, or --annual-demand and --daily-sd for one.
    """
    from ..order.simple_book import write_pages
    from ..reorder.chain import ChainPolicies, reorder_chain
    from ..reorder.policy import Conditions
    from ..reorder.single import SinglePolicies, reorder_single

    choices = {key: given.pop(key) for key in ("products", "sizes", "from_", "until")}
    conditions = Conditions(**given)
    if out:
        check_not_an_input(out, *sales)
        check_writable(out, ".xlsx")
    answer: ChainPolicies | SinglePolicies
    if sales and annual_demand is None and daily_sd is None:
        answer = reorder_chain(_rates(sales, reading, **choices), conditions, carton)
    elif not sales and annual_demand is not None and daily_sd is not None:
        answer = reorder_single(annual_demand, daily_sd, conditions, carton)
    else:
        raise click.UsageError("Give either files of SALES, or --annual-demand and --daily-sd.")
    print_notes(answer.notes)
    if out:
        write_pages(answer.pages(), out, ", ".join(path.name for path in sales))
        print_note(f"Wrote {out}")
    if as_json:
        print_json(answer.to_dict())
    elif isinstance(answer, SinglePolicies):
        _print(answer.table(), 5, left=1)
    else:
        print_line(answer.about)
        _print(answer.table(), 7, left=2)
        if len(answer.rows) > _MOST_PRINTED:
            print_line(f"… of {len(answer.rows):,} rows, which --out writes to a workbook.")
        print_line(f"All of them cost {answer.cost:,.2f} a year. Before rounding:")
        _print(answer.changes(), 3, left=1)


def _rates(
    sales: tuple[Path, ...],
    reading: dict[str, Any],
    products: tuple[str, ...],
    sizes: tuple[str, ...],
    from_: str | None,
    until: str | None,
) -> Rates:
    """Read the sales, and return the rates at which the chosen products sell."""
    from ..estimating import selection_of
    from ..reorder.rates import measure_rates
    from ..tables.options import reading_from_flags
    from ..tables.readers.sales.files import read_ledger
    from .progress import progress_bar

    choices = reading_from_flags(**reading)
    with progress_bar() as progress:
        ledger = read_ledger(sales, choices, progress)
    chosen = selection_of(ledger, products or None, sizes or None, from_, until, choices.day_first)
    return measure_rates(ledger, chosen)


def _print(table: Table, columns: int, left: int) -> None:
    def text(cell: object) -> str:
        if isinstance(cell, int | float):
            return f"{cell:,}" if isinstance(cell, int) else f"{cell:z,.2f}"
        return str(cell or "")

    rows = [list(map(text, row[:columns])) for row in table.rows[:_MOST_PRINTED]]
    print_table(table.header[:columns], rows, left=left)
