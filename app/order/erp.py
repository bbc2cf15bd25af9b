"""The order for a chain's ERP system: one flat table, and each lot-type's bill of materials."""

from collections.abc import Iterator, Sequence

from ..demand.lot_text import LOOSE
from ..demand.variants import size_of
from ..planning.results.result import OrderLine, Result
from ..project.details import Details
from .codes import codes_of, colour_of, lot_code
from .dispatch import drops_of
from .erp_format import COLUMNS, ErpFormat
from .tables import Cell, Row, Table

MATERIALS = "Bill of materials"
_MATERIAL_COLUMNS = (
    "Article", "Lot-type", "Lot code", "Colour", "Size", "Code", "Pieces per lot", "Lots", "Pieces",
)  # fmt: skip
_Item = tuple[str, str, str, int]
"""A colour, a size, their code, and a number of pieces."""


def flat_table(result: Result, details: Details, erp: ErpFormat) -> Table:
    """Return a row for each branch, lot-type and code. Only its pieces add up down the column."""
    codes, loose_code = codes_of(result.demand.sizes, details), lot_code(None, details)
    held = {
        line.name: (lot_code(line, details), list(_items(result, details, codes, line.pieces)))
        for line in result.lot_types
    }
    money = result.price_paid(details.price), details.currency
    places = [COLUMNS.index(name) for name, _ in erp.columns]
    rows: list[Row] = []
    for drop in drops_of(result, details):
        own: list[tuple[Cell, ...]] = []
        for line, lots in drop.packs:
            code, items = held[line.name]
            own += [(line.name, code, lots, *item, lots * item[-1]) for item in items]
        for *item, pieces in _items(result, details, codes, drop.loose):
            own.append((LOOSE, loose_code, None, *item, None, pieces))
        start = details.order_number, details.article, drop.warehouse, drop.name
        for cells in ((*start, *each, *money) for each in own):
            rows.append([None if cells[at] == "" else cells[at] for at in places])
    return Table([heading for _, heading in erp.columns], rows)


def materials_table(result: Result, details: Details, erp: ErpFormat) -> Table:
    """Return the bill of materials: what one lot of each lot-type holds, and all its lots."""
    codes, headings = codes_of(result.demand.sizes, details), dict(reversed(erp.columns))

    def rows(line: OrderLine) -> Iterator[Row]:
        start = details.article, line.name, lot_code(line, details)
        for item in _items(result, details, codes, line.pieces):
            yield [*(cell or None for cell in (*start, *item)), line.lots, line.lots * item[-1]]

    header = [headings.get(name, name) for name in _MATERIAL_COLUMNS]
    return Table(header, [row for line in result.lot_types for row in rows(line)])


def _items(
    result: Result, details: Details, codes: Sequence[str], pieces: Sequence[int]
) -> Iterator[_Item]:
    for column, code, count in zip(result.demand.sizes, codes, pieces, strict=True):
        if count:
            yield colour_of(column, details), size_of(column), code, count
