"""A set of lot-types as a workbook that Lotsmith reads back."""

import os

from ..planning.completing.lot_rules import size_ranges
from ..project.sets import LotSet
from ..tables.readers.lot_rules import CARTON, HEADER, LOT
from .sheet import TEXT, WHOLE
from .simple_book import Page, write_pages
from .tables import Row, Table

MOST_LISTED = 20_000


def write_set(lot_set: LotSet, path: str | os.PathLike[str]) -> None:
    """Write a set as a workbook: any rules on one sheet, and its lot-types unless too many."""
    terms, sizes, family, pages = lot_set.terms, lot_set.sizes, lot_set.family, []
    if terms.lots is None:
        ranges = zip(sizes, size_ranges(terms, sizes), strict=True)
        rows: list[Row] = [[size, *(ends or (0, 0))] for size, ends in ranges]
        rows += [[LOT, *terms.lot_size]] if terms.lot_size else []
        rows += [[CARTON, pieces, pieces] for pieces in terms.carton or ()]
        note = f"These rules allow {family.count:,} lot-types. Importing reads this sheet alone."
        pages.append(Page("Rules", Table(HEADER, rows), [TEXT, WHOLE, WHOLE], notes=[note]))
    if terms.lots is not None or 0 < family.count <= MOST_LISTED:
        table = Table(sizes, family.members().tolist())
        pages.append(Page("Lot-types", table, [WHOLE] * len(sizes)))
    write_pages(pages, path)
