"""The order and the allocation as rows of plain values, whatever file they go into."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..demand.lot_text import format_lot_type
from ..planning.result import Result

Cell: TypeAlias = str | int | float | None
Row: TypeAlias = Sequence[Cell]

LOOSE = "Loose"
ORDER_LEGEND = "Under each size: pieces in one lot, and in the last row all pieces ordered."
_FIXED_HEADINGS = ("Branch", "Lot-type", "Lots", "Pieces", "Pieces per lot")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Row]
    total: Row | None = None


def order_table(result: Result) -> Table:
    """For the supplier: what is in each lot, and how many lots."""
    lines = result.lot_types
    by_size = result.supply.sum(0).tolist()
    rows: list[Row] = [
        [line.name, *line.pieces, sum(line.pieces), line.lots, line.lots * sum(line.pieces)]
        for line in lines
    ]
    if any(loose := result.loose_by_size.tolist()):
        rows.append([LOOSE, *loose, None, None, sum(loose)])
    return Table(
        ["Lot-type", *size_headings(result.demand.sizes), "Pieces per lot", "Lots", "Pieces"],
        rows,
        ["Total", *by_size, None, total_lots(result), result.total],
    )


def allocation_table(result: Result) -> Table:
    """For the warehouse. A total row would be taken for a branch by a filter or an import."""
    return Table(
        ["Branch", "Lot-type", "Lots", *size_headings(result.demand.sizes), "Pieces"],
        [
            [
                branch,
                " + ".join(line.name for line, _ in packs) or (LOOSE if loose else None),
                sum(lots for _, lots in packs),
                *pieces,
                sum(pieces),
            ]
            for branch, packs, loose, pieces in zip(
                result.demand.branches,
                result.packs(),
                result.loose.tolist(),
                result.supply.tolist(),
                strict=True,
            )
        ],
    )


def picking_tables(result: Result) -> tuple[Table, Table]:
    """A row to tick for each branch that gets anything: in the branches' order, and by lot-type."""
    holds = {line.name: format_lot_type(line.pieces) for line in result.lot_types}
    rows: list[Row] = []
    for branch, name, lots, *by_size, pieces in allocation_table(result).rows:
        if pieces:
            content = holds[str(name)] if lots else "-".join(map(str, by_size))
            rows.append([branch, name, content, lots or None, pieces, None])
    places: dict[Cell, int] = {name: at for at, name in enumerate([*holds, LOOSE])}
    regrouped = sorted(([row[1], row[0], *row[2:]] for row in rows), key=lambda row: places[row[0]])
    rest = ["Holds", "Lots", "Pieces", "Picked"]
    by_branch = Table(["Branch", "Lot-type", *rest], rows)
    return by_branch, Table(["Lot-type", "Branch", *rest], regrouped)


def total_lots(result: Result) -> int:
    return sum(line.lots for line in result.lot_types)


def size_headings(sizes: Sequence[str]) -> list[str]:
    """A size named like a fixed column becomes "Size Lots", so that lookups find the right one."""
    fixed = {heading.casefold() for heading in _FIXED_HEADINGS}
    taken = fixed | {size.strip().casefold() for size in sizes}
    headings = []
    for heading in sizes:
        if heading.strip().casefold() in fixed:
            while heading.strip().casefold() in taken:
                heading = f"Size {heading}"
            taken.add(heading.strip().casefold())
        headings.append(heading)
    return headings
