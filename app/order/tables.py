"""The allocation and the picking lists as rows of plain values, whatever file they go into."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..demand.lot_text import LOOSE, format_lot_type
from ..planning.results.result import OrderLine, Result
from ..project.comparison import changed_branches
from ..project.details import Details
from ..project.packs import ColourGrid
from .dispatch import drops_of

Cell: TypeAlias = str | int | float | None
Row: TypeAlias = Sequence[Cell]

_MOST_LINES_IN_A_CELL = 12
_FIXED_HEADINGS = ("Branch", "Lot-type", "Lots", "Pieces", "Pieces per lot")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Row]
    total: Row | None = None


def allocation_table(result: Result, details: Details) -> Table:
    """Return what each branch gets. An import would take a total row for a branch."""
    drops = drops_of(result, details)
    apart = result.lot_types if is_itemised(result) else ()
    counts = [_lots_heading(result, line) for line in apart]
    on_top = result.demand.sizes if _is_topped_up(result) else ()
    counts += [f"{LOOSE} {size}" for size in on_top]
    where = ["Warehouse"] if drops[0].warehouse else []
    is_loose = result.loose.tolist() + [False] * (len(drops) - len(result.loose))
    rows: list[Row] = []
    for (name, warehouse, packs, singles, pieces), loose in zip(drops, is_loose, strict=True):
        lots = {line.name: count for line, count in packs}
        names = " + ".join([*lots, LOOSE] if loose else lots) or None
        each = [*(lots.get(line.name, 0) for line in apart), *singles[: len(on_top)]]
        start = [name, warehouse] if where else [name]
        rows.append([*start, names, sum(lots.values()), *pieces, sum(pieces), *each])
    sizes = size_headings(result.demand.sizes, *counts, *where)
    return Table(["Branch", *where, "Lot-type", "Lots", *sizes, "Pieces", *counts], rows)


def _is_topped_up(result: Result) -> bool:
    return result.terms.top_up is not None and bool(result.loose.any())


def is_itemised(result: Result) -> bool:
    """Tell whether the allocation has a column for the lots of each lot-type."""
    plan = result.sent
    mixes = plan and ((plan.lots > 0).sum(1) > 1).any()
    return bool(result.demand.colours or mixes or _is_topped_up(result))


def _lots_heading(result: Result, line: OrderLine) -> str:
    """Return the heading over a lot-type's lots. A mixed lot's content is too long to be in it."""
    mixed = result.demand.colours and not line.colour
    return f"Lots of {line.name}" + ("" if mixed else f" ({format_lot_type(line.ratio)})")


def picking_tables(result: Result, details: Details) -> tuple[Table, Table]:
    """Return two lists with a row to tick for each pack sent: by branch, and by lot-type.

    Each warehouse's rows stand together.
    """
    grid, drops = ColourGrid(result.demand.sizes), drops_of(result, details)

    def content(pieces: Sequence[int]) -> str:
        ratios = grid.ratios(pieces)
        return ("\n" if len(ratios) <= _MOST_LINES_IN_A_CELL else ", ").join(ratios)

    holds = {line.name: content(line.pieces) for line in result.lot_types}
    rows: list[Row] = []
    for name, warehouse, packs, loose, _ in sorted(drops, key=lambda drop: drop.warehouse):
        for line, lots in packs:
            pieces = lots * sum(line.pieces)
            rows.append([warehouse, name, line.name, holds[line.name], lots, pieces, None])
        if any(loose):
            rows.append([warehouse, name, LOOSE, content(loose), None, sum(loose), None])
    places: dict[Cell, int] = {name: at for at, name in enumerate([*holds, LOOSE])}
    regrouped = [[row[0], row[2], row[1], *row[3:]] for row in rows]
    regrouped.sort(key=lambda row: (row[0], places[row[1]]))
    first = 0 if drops[0].warehouse else 1

    def table(names: list[str], rows: Sequence[Row]) -> Table:
        header = ["Warehouse", *names, "Holds", "Lots", "Pieces", "Picked"]
        return Table(header[first:], [row[first:] for row in rows])

    return table(["Branch", "Lot-type"], rows), table(["Lot-type", "Branch"], regrouped)


def changes_table(result: Result, order: Result) -> Table:
    """List the branches that get something other than was ordered for them."""
    return Table(["Branch", "Ordered", "Gets"], changed_branches([order, result]))


def total_lots(result: Result) -> int:
    return sum(line.lots for line in result.lot_types)


def size_headings(sizes: Sequence[str], *also_fixed: str) -> list[str]:
    """Return the sizes as headings. One named like a fixed column becomes, say, "Size Lots"."""
    fixed = {heading.casefold() for heading in (*_FIXED_HEADINGS, *also_fixed)}
    taken = fixed | {size.strip().casefold() for size in sizes}
    headings = []
    for heading in sizes:
        if heading.strip().casefold() in fixed:
            while heading.strip().casefold() in taken:
                heading = f"Size {heading}"
            taken.add(heading.strip().casefold())
        headings.append(heading)
    return headings
