"""The allocation and the picking lists as rows of plain values, whatever file they go into."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..demand.lot_text import format_lot_type
from ..planning.result import OrderLine, Result
from ..project.packs import ColourGrid

Cell: TypeAlias = str | int | float | None
Row: TypeAlias = Sequence[Cell]

LOOSE = "Loose"
_MOST_LINES_IN_A_CELL = 12
_FIXED_HEADINGS = ("Branch", "Lot-type", "Lots", "Pieces", "Pieces per lot")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Row]
    total: Row | None = None


def allocation_table(result: Result) -> Table:
    """For the warehouse. A total row would be taken for a branch by a filter or an import."""
    plan = result.outcome.plan
    assert plan is not None
    apart = result.lot_types if is_itemised(result) else ()
    counts = [_lots_heading(result, line) for line in apart]
    on_top = plan.loose_pieces if _is_topped_up(result) else plan.loose_pieces[:, :0]
    counts += [f"{LOOSE} {size}" for size in result.demand.sizes[: on_top.shape[1]]]
    rows: list[Row] = []
    for branch, packs, loose, pieces, singles in zip(
        result.demand.branches,
        result.packs(),
        result.loose.tolist(),
        result.supply.tolist(),
        on_top.tolist(),
        strict=True,
    ):
        lots = {line.name: count for line, count in packs}
        names = " + ".join([*lots, LOOSE] if loose else lots) or None
        each = [lots.get(line.name, 0) for line in apart]
        rows.append([branch, names, sum(lots.values()), *pieces, sum(pieces), *each, *singles])
    sizes = size_headings(result.demand.sizes, *counts)
    return Table(["Branch", "Lot-type", "Lots", *sizes, "Pieces", *counts], rows)


def _is_topped_up(result: Result) -> bool:
    return result.terms.top_up is not None and bool(result.loose.any())


def is_itemised(result: Result) -> bool:
    """Whether the allocation has a column for the lots of each lot-type."""
    plan = result.outcome.plan
    mixes = plan and ((plan.lots > 0).sum(1) > 1).any()
    return bool(result.demand.colours or mixes or _is_topped_up(result))


def _lots_heading(result: Result, line: OrderLine) -> str:
    """A mixed lot is too long for a heading."""
    mixed = result.demand.colours and not line.colour
    return f"Lots of {line.name}" + ("" if mixed else f" ({format_lot_type(line.ratio)})")


def picking_tables(result: Result) -> tuple[Table, Table]:
    """A row to tick for each pack that a branch gets: in the branches' order, and by lot-type."""
    grid, plan = ColourGrid(result.demand.sizes), result.outcome.plan
    assert plan is not None

    def content(pieces: Sequence[int]) -> str:
        ratios = grid.ratios(pieces)
        return ("\n" if len(ratios) <= _MOST_LINES_IN_A_CELL else ", ").join(ratios)

    holds = {line.name: content(line.pieces) for line in result.lot_types}
    rows: list[Row] = []
    for branch, packs, loose in zip(
        result.demand.branches, result.packs(), plan.loose_pieces.tolist(), strict=True
    ):
        for line, lots in packs:
            rows.append([branch, line.name, holds[line.name], lots, lots * sum(line.pieces), None])
        if any(loose):
            rows.append([branch, LOOSE, content(loose), None, sum(loose), None])
    places: dict[Cell, int] = {name: at for at, name in enumerate([*holds, LOOSE])}
    regrouped = sorted(([row[1], row[0], *row[2:]] for row in rows), key=lambda row: places[row[0]])
    rest = ["Holds", "Lots", "Pieces", "Picked"]
    by_branch = Table(["Branch", "Lot-type", *rest], rows)
    return by_branch, Table(["Lot-type", "Branch", *rest], regrouped)


def total_lots(result: Result) -> int:
    return sum(line.lots for line in result.lot_types)


def size_headings(sizes: Sequence[str], *also_fixed: str) -> list[str]:
    """A size named like a fixed column becomes "Size Lots", so that lookups find the right one."""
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
