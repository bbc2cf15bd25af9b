"""The readable summaries of a demand and of an estimate."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from ..demand.table import Demand
from ..demand.variants import sizes_in
from ..phrases import counted
from .terminal import print_line, print_table

if TYPE_CHECKING:
    from ..demand.estimate import Estimate

_ROWS_ON_A_SCREEN = 20
_BY_SIZE = {
    "sold": "Sold, %",
    "estimated": "Estimated, %",
    "sold_out": "Sold out, %",
    "days_to_sell_out": "after days",
    "left": "Left over, %",
}


def print_demand(demand: Demand, more: dict[str, list[str]] | None = None) -> None:
    """Print the demand, with `more` columns by heading. A terminal gets only its two ends."""
    more = more or {}
    print_line(heading(demand), bold=True)
    for account in demand.accounts:
        print_line(f"{account.file}: {account}")
    print_line()
    sizes, places = sizes_in(demand.sizes), demand.places_by_colour()

    def lines(name: str, wants: list[float], others: list[str]) -> list[list[str]]:
        """Return a branch's row, or one for each colour, blank in the sizes that it lacks."""
        if not places:
            return [[name, *map(_amount, (*wants, sum(wants))), *others]]
        found = []
        for colour, own in places.items():
            cells = ["" if place is None else _amount(wants[place]) for place in own]
            total = sum(wants[place] for place in own if place is not None)
            found.append([name, colour, *cells, _amount(total), *others])
            others = [""] * len(others)
        return found

    branches = zip(demand.branches, demand.values.tolist(), *more.values(), strict=True)
    rows = [line for name, wants, *others in branches for line in lines(name, wants, others)]
    hidden = len(rows) - _ROWS_ON_A_SCREEN
    if hidden > 1 and sys.stdout.isatty():
        rows[_ROWS_ON_A_SCREEN - 5 : -5] = [[f"({hidden:,} more)", *[""] * (len(rows[0]) - 1)]]
    rows += lines("Total", demand.values.sum(0).tolist(), [""] * len(more))
    names = ["Branch", "Colour"] if places else ["Branch"]
    print_table([*names, *sizes, "Total", *more], rows, left=len(names))


def print_estimate(estimate: Estimate) -> None:
    from ..demand.spread import FEWEST_PRODUCTS
    from ..planning.results.wording import describe_spread

    evidence = {
        "Sold": [f"{pieces:,.0f}" for pieces in estimate.sold.sum(1)],
        "Own curve": [f"{weight:.0%}" for weight in estimate.own_weight],
    }
    print_demand(estimate, evidence)
    sizes = estimate.by_size()
    rows = [
        [label, *("" if size[key] is None else f"{size[key]:.1f}" for size in sizes)]
        for key, label in _BY_SIZE.items()
    ]
    print_line()
    rows = [["", *estimate.sizes], *(row for row in rows if any(row[1:]))]
    if estimate.colours:  # too many to stand side by side
        rows = list(map(list, zip(*rows, strict=True)))
    print_table(rows[0], rows[1:])
    if spread := estimate.uncertainty:
        print_line()
        print_line(describe_spread(*spread))
        print_line(f"To plan with it, give --uncertainty {spread.percent}.")
    elif estimate.sell_outs:
        print_line()
        print_line(
            f"No uncertainty is suggested: that takes {FEWEST_PRODUCTS} products' whole seasons."
        )
    if estimate.misplaced:
        print_line()
        rows = [
            [name, *(f"{e:.1f} %" for e in errors)] for name, errors in estimate.misplaced.items()
        ]
        print_table(["Later sales misplaced", "among sizes", "and branches"], rows)
    elif estimate.misplaced is not None:
        print_line("There is no back-test: the sales cannot be split into earlier and later ones.")


def heading(demand: Demand) -> str:
    """Return one line with a demand's source and its branches, sizes and pieces."""
    colours = f"{len(demand.colours)} colours, " if demand.colours else ""
    return (
        f"{demand.source}: {counted(len(demand.branches), 'branch', 'branches')}, "
        f"{colours}{counted(len(sizes_in(demand.sizes)), 'size')}, "
        f"a demand of {_amount(demand.total)} pieces"
    )


def _amount(number: float) -> str:
    return f"{number:,.3f}".rstrip("0").rstrip(".")
