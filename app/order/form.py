"""The supplier's order form: what is in each lot, how many lots, and the pieces that makes."""

from typing import NamedTuple

from ..planning.result import Result
from ..project.packs import ColourGrid, added
from .tables import LOOSE, Row, Table, size_headings, total_lots

BY_COLOUR = "Pieces by colour and size"
_FIGURES = ("Pieces per lot", "Lots", "Pieces")
_ALL = "All colours"
_LEGEND = "Under each size: pieces in one lot, and in the last row all pieces ordered."
_MIXED = f" A mixed lot holds all the rows of its letter, which its row “{_ALL}” adds up."


class Form(NamedTuple):
    legend: str
    lots: Table
    by_colour: Table | None = None
    """The pieces ordered in each colour and size, in the same columns as `lots`."""

    @property
    def tables(self) -> list[Table]:
        return [self.lots, self.by_colour] if self.by_colour else [self.lots]

    @property
    def text_columns(self) -> int:
        return 2 if self.by_colour else 1


def order_form(result: Result) -> Form:
    if not result.demand.colours:
        return Form(_LEGEND, _plain_lots(result))
    grid = ColourGrid(result.demand.sizes)
    mixed = any(len(grid.held(line.pieces)) > 1 for line in result.lot_types)
    return Form(_LEGEND + _MIXED * mixed, _coloured_lots(result, grid), _by_colour(result, grid))


def _plain_lots(result: Result) -> Table:
    rows: list[Row] = [
        [line.name, *line.pieces, sum(line.pieces), line.lots, line.lots * sum(line.pieces)]
        for line in result.lot_types
    ]
    if any(loose := result.loose_by_size.tolist()):
        rows.append([LOOSE, *loose, None, None, sum(loose)])
    return Table(
        ["Lot-type", *size_headings(result.demand.sizes), *_FIGURES],
        rows,
        ["Total", *result.supply.sum(0).tolist(), None, total_lots(result), result.total],
    )


def _coloured_lots(result: Result, grid: ColourGrid) -> Table:
    """A lot-type's figures stand in one row, so that their columns add up to the total."""
    rows: list[Row] = []
    for line in result.lot_types:
        held = grid.held(line.pieces)
        figures = sum(line.pieces), line.lots, line.lots * sum(line.pieces)
        if len(held) == 1:
            rows += [[line.letter, colour, *row, *figures] for colour, row in held.items()]
        else:
            rows += [[line.letter, colour, *row, None, None, None] for colour, row in held.items()]
            rows.append([line.letter, _ALL, *grid.by_size(line.pieces), *figures])
    for colour, row in grid.held(result.loose_by_size.tolist()).items():
        rows.append([LOOSE, colour, *row, None, None, added(row)])
    by_size = grid.by_size(result.supply.sum(0).tolist())
    return Table(
        ["Lot-type", "Colour", *size_headings(grid.sizes, "Colour"), *_FIGURES],
        rows,
        ["Total", None, *by_size, None, total_lots(result), result.total],
    )


def _by_colour(result: Result, grid: ColourGrid) -> Table:
    """Mixed lots belong to no colour, so then it counts no lots."""
    ordered, counts = result.supply.sum(0).tolist(), result.stacking is not None
    rows: list[Row] = []
    for colour, row in grid.rows(ordered).items():
        lots = sum(line.lots for line in result.lot_types if line.colour == colour)
        rows.append([None, colour, *row, None, lots if counts else None, added(row)])
    lots = total_lots(result)
    return Table(
        ["", "Colour", *size_headings(grid.sizes, "Colour"), "", "Lots" * counts, "Pieces"],
        rows,
        ["Total", None, *grid.by_size(ordered), None, lots if counts else None, result.total],
    )
