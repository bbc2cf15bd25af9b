"""Columns in which a blank means "as above".

A pivot table gives each name in the first row of its group only. A shop system does so for each
receipt, and then a name is carried no further than its receipt.
"""

from collections.abc import Sequence
from itertools import pairwise

from ..cells.words import is_remark, mentions_total, says
from ..grid import Sheet
from ..options import Role
from .columns import Column, filled

Rows = list[list[str]]
Group = tuple[str, ...]
_SAMPLE = 3000


def carried_columns(
    sheet: Sheet, header: int, labels: Sequence[Column], others: Sequence[Column]
) -> tuple[list[int], Column | None]:
    """Return the places of those among the `labels`, and the column of receipts if it matters."""
    if all(column.is_full for column in labels):
        return [], None
    rows = [
        [sheet.shown(row, at) for at in range(sheet.width)]
        for row in range(header + 1, min(len(sheet.rows), header + _SAMPLE))
        if not any(mentions_total(sheet.rows[row][column.index]) for column in labels)
        and (any(sheet.rows[row][1:]) or not is_remark(sheet.rows[row][0]))
    ]
    places = sorted(column.index for column in labels)
    for receipt in filter(_names_receipts, others):
        if carried := [at for at in places if _once_a_receipt(rows, at, receipt.index)]:
            return carried, receipt
    carried, groups = [], [Group()] * len(rows)
    for at in places:
        cells = [row[at] for row in rows]
        # Within days that stand in every row, blanks that repeat a row are sales with no name.
        keys = {
            (name, *(row[p] for p in places if p != at))
            for name, row in zip(filled(cells), rows, strict=True)
        }
        sound = bool(carried) or len(set(groups)) < 2 or len(keys) == len(rows)
        if sound and _once_a_group(cells, groups) and not _explained(rows, at, others):
            carried.append(at)
            cells = filled(cells)
        finer = [(*group, cell) for group, cell in zip(groups, cells, strict=True)]
        if all(cells) and len(set(finer)) <= 0.7 * len(finer):
            groups = finer
    return carried, None


def _names_receipts(column: Column) -> bool:
    heading = column.heading
    named = says(heading, "receipt") and not says(heading, "kind", "status", "money", "date")
    return column.stated is Role.RECEIPT or (named and not column.stated)


def _once_a_receipt(rows: Rows, at: int, receipt: int) -> bool:
    further = [(one, row) for one, row in pairwise(rows) if row[receipt] in ("", one[receipt])]
    return any(one[at] for one, _ in further) and not any(row[at] for _, row in further)


def _once_a_group(cells: list[str], groups: list[Group]) -> bool:
    given = [(group, cell) for group, cell in zip(groups, cells, strict=True) if cell]
    starts = [at for at, group in enumerate(groups) if not at or group != groups[at - 1]]
    followed = sum(bool(cell) and not below for cell, below in pairwise(cells))
    distinct = len(set(given)) == len(given) <= 0.7 * len(cells)
    return distinct and all(cells[at] for at in starts) and 0 < len(given) <= 2 * followed


def _explained(rows: Rows, at: int, others: Sequence[Column]) -> bool:
    """Tell whether the blanks go with a value of their own elsewhere, as with the channel "Web"."""
    for other in others:
        blank, named = ({row[other.index] for row in rows if bool(row[at]) == s} for s in (0, 1))
        if not other.is_numeric and len(blank) == 1 and "" not in blank and not blank & named:
            return True
    return False
