"""Scenarios side by side, as a workbook."""

import os
from collections.abc import Sequence

from ..planning.results.result import Result
from ..project.comparison import changed_branches, side_by_side
from ..project.details import Details
from ..project.money import Pricing
from ..project.profits import Profits
from .sheet import TEXT
from .simple_book import Page, write_pages
from .tables import Row, Table


def write_comparison(
    names: Sequence[str],
    plans: Sequence[Result],
    prices: Sequence[Pricing],
    details: Details,
    path: str | os.PathLike[str],
) -> None:
    rows: list[Row] = [
        [line.label, *(c if isinstance(c, str) else round(c, line.decimals) for c in line.cells)]
        for lines in side_by_side(plans, prices, names).values()
        for line in lines
    ]
    facts = [f"{label}: {value}" for label, value in details.facts()]
    facts += Profits(plans, prices, names).notes
    changed = changed_branches(plans)
    pages = [
        Page(
            "Comparison",
            Table(["", *names], rows),
            [TEXT] + ["General"] * len(names),
            "Comparison",
            facts,
        ),
        Page(
            "Branches",
            Table(["Branch", *names], changed),
            [TEXT] * (len(names) + 1),
            "Branches that change",
        ),
    ]
    write_pages(pages, path, plans[0].demand.source)
