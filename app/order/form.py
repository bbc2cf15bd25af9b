"""The supplier's order form: what is in each lot, how many lots, and the pieces that makes."""

from typing import NamedTuple

from ..demand.lot_text import LOOSE
from ..planning.results.result import Result
from ..project.details import Details
from ..project.packs import ColourGrid, added
from .dispatch import Share, by_warehouse, drops_of, warehouses_of, whole_order
from .tables import Row, Table, size_headings, total_lots

BY_COLOUR = "Pieces by colour and size"
_FIGURES = ("Pieces per lot", "Lots", "Pieces")
_ALL = "All colours"
_LEGEND = "Under each size: pieces in one lot, and in the last row all pieces ordered."
_MIXED = f" A mixed lot holds all the rows of its letter, which its row “{_ALL}” adds up."


class Form(NamedTuple):
    legend: str
    lots: Table
    text_columns: int
    further: list[tuple[str, Table]]
    """The titled tables by colour and for each warehouse, in the same columns as `lots`."""

    @property
    def tables(self) -> list[Table]:
        return [self.lots, *(table for _, table in self.further)]


def order_form(result: Result, details: Details) -> Form:
    """Return the tables of the order form: the whole order, by colour and by warehouse."""
    grid, whole = ColourGrid(result.demand.sizes), whole_order(result)

    def table(share: Share) -> Table:
        return _coloured_lots(share, grid) if grid.colours else _plain_lots(share, result)

    further = [(BY_COLOUR, _by_colour(result, grid))] if grid.colours else []
    if any(warehouses_of(result.demand, details)):
        shares = by_warehouse(result, drops_of(result, details))
        further += [(f"Deliver to {name}", table(shares[name])) for name in sorted(shares)]
    mixed = any(len(grid.held(line.pieces)) > 1 for line in result.lot_types)
    return Form(
        _LEGEND + _MIXED if mixed else _LEGEND, table(whole), 2 if grid.colours else 1, further
    )


def _plain_lots(share: Share, result: Result) -> Table:
    rows: list[Row] = [
        [line.name, *line.pieces, sum(line.pieces), lots, lots * sum(line.pieces)]
        for line, lots in share.lots
    ]
    if any(share.loose):
        rows.append([LOOSE, *share.loose, None, None, sum(share.loose)])
    return Table(
        ["Lot-type", *size_headings(result.demand.sizes), *_FIGURES],
        rows,
        ["Total", *share.pieces, None, share.lot_count, sum(share.pieces)],
    )


def _coloured_lots(share: Share, grid: ColourGrid) -> Table:
    """Return the table of lots in colours, where only one row of a lot-type has its figures."""
    rows: list[Row] = []
    for line, lots in share.lots:
        held = grid.held(line.pieces)
        figures = sum(line.pieces), lots, lots * sum(line.pieces)
        if len(held) == 1:
            rows += [[line.letter, colour, *row, *figures] for colour, row in held.items()]
        else:
            rows += [[line.letter, colour, *row, None, None, None] for colour, row in held.items()]
            rows.append([line.letter, _ALL, *grid.by_size(line.pieces), *figures])
    for colour, row in grid.held(share.loose).items():
        rows.append([LOOSE, colour, *row, None, None, added(row)])
    return Table(
        ["Lot-type", "Colour", *size_headings(grid.sizes, "Colour"), *_FIGURES],
        rows,
        ["Total", None, *grid.by_size(share.pieces), None, share.lot_count, sum(share.pieces)],
    )


def _by_colour(result: Result, grid: ColourGrid) -> Table:
    """Return the pieces by colour and size. Lots are counted only if each holds one colour."""
    ordered, counts = result.ordered_by_size.tolist(), result.stacking is not None
    rows: list[Row] = []
    for colour, row in grid.rows(ordered).items():
        lots = sum(line.lots for line in result.lot_types if line.colour == colour)
        rows.append([None, colour, *row, None, lots if counts else None, added(row)])
    lots = total_lots(result)
    return Table(
        [
            "",
            "Colour",
            *size_headings(grid.sizes, "Colour"),
            "",
            "Lots" if counts else "",
            "Pieces",
        ],
        rows,
        ["Total", None, *grid.by_size(ordered), None, lots if counts else None, result.total],
    )
