"""Reading rules for lot-types: a row for each size, with the fewest and most pieces."""

from pathlib import Path
from typing import Any

from ...demand.sizes import fold
from ..formats import open_tabs
from ..options import Reading
from .lots import pieces_in

HEADER = ("Size", "At least", "At most")
LOT, CARTON = "Pieces per lot", "Carton"


def read_rules(path: Path) -> dict[str, Any] | None:
    """Return a file's rules as terms by keyword, or None if no sheet has such a table."""
    for tab in open_tabs(path, Reading()):
        sheet = tab.load(500)
        headers = [list(map(fold, row[:3])) for row in sheet.rows]
        if list(map(fold, HEADER)) not in headers:
            continue
        terms: dict[str, Any] = {"per_size": {}}
        for row in range(headers.index(list(map(fold, HEADER))) + 1, len(sheet.rows)):
            name, ends = (
                str(sheet.rows[row][0]),
                (pieces_in(sheet, row, 1), pieces_in(sheet, row, 2)),
            )
            if ends[0] > ends[1] or not name or name in terms["per_size"]:
                raise sheet.refusal("give each size once, with its fewest pieces first.", row)
            if name == LOT:
                terms["lot_size"] = ends
            elif name == CARTON:
                terms["carton"] = [*terms.get("carton", ()), ends[0]]
            else:
                terms["per_size"][name] = ends
        return terms if terms["per_size"] else None
    return None
