"""Reading a season sheet: a row for each article, a column for each thing said about it."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from pathlib import Path

from ...demand.sizes import fold
from ...phrases import listed, phrase, quoted
from ..formats import open_tabs
from ..grid import Sheet
from ..options import Reading
from ..refusal import TableError

MOST_ARTICLES = 20_000
_NEEDED = ("article", "demand")
_ALSO_CALLED = {"color": "colour", "demand_file": "demand", "order_no": "order_number"}
_MAY_MEAN = {
    **dict.fromkeys(("quantity", "qty", "pieces", "units", "pieces_to_order"), "total"),
    **dict.fromkeys(("order_quantity", "order_qty", "total_pieces", "total_quantity"), "total"),
    "lot_types_at_most": "lot_types",
    "lots_per_branch": "multiples",
    "pieces_per_lot": "lot_size",
    "pieces_per_size": "per_size",
    "usual_pack": "usual",
    "price_of_a_piece": "price",
}
"""Headings that stand for a keyword unless that has a column of its own."""


def find_season(
    path: Path, keywords: Collection[str]
) -> tuple[Sheet, int, dict[str, int], list[str]]:
    """Return the sheet, its header row, the column of each keyword, and notes."""
    for tab in sorted(open_tabs(path, Reading()), key=lambda tab: tab.hidden):
        sheet = tab.load(MOST_ARTICLES + 50)
        for row, cells in enumerate(sheet.rows[:50]):
            if set(_NEEDED) <= set(map(_keyword, cells)):
                if sheet.truncated or len(sheet.rows) - row - 1 > MOST_ARTICLES:
                    raise sheet.refusal(
                        phrase("the limit is {:,} articles. Split the sheet.", MOST_ARTICLES)
                    )
                return sheet, row, *_columns(sheet, row, [*_NEEDED, *keywords])
    raise TableError(
        'no row has the headings "article" and "demand". A season sheet has a row for each '
        "article, with its name and the path of its demand sheet.",
        path.name,
    )


def _keyword(heading: str) -> str:
    keyword = "_".join(re.findall(r"[^\W_]+", fold(heading)))
    return _ALSO_CALLED.get(keyword, keyword)


def _columns(sheet: Sheet, header: int, known: Sequence[str]) -> tuple[dict[str, int], list[str]]:
    """Return each keyword's column, and notes. Refuse a near miss, which would drop a term."""
    columns: dict[str, int] = {}
    unused, notes, present = [], [], set(map(_keyword, sheet.rows[header]))
    for column, heading in enumerate(sheet.rows[header]):
        keyword = _keyword(heading)
        if keyword in _MAY_MEAN and _MAY_MEAN[keyword] not in present:
            keyword = _MAY_MEAN[keyword]
            notes.append(f'The column {quoted(heading)} was read as "{keyword}".')
        if keyword in columns:
            raise sheet.refusal(f"{quoted(heading)} heads two columns. Keep one.", header, column)
        if keyword in known:
            columns[keyword] = column
        elif near := get_close_matches(keyword, [k for k in known if k not in _NEEDED], 1, 0.84):
            problem = f'{quoted(heading)} is no term. Write "{near[0]}", or rename the column.'
            raise sheet.refusal(problem, header, column)
        else:
            unused.append(quoted(heading) if heading else sheet.column_name(column))
    if unused:
        notes.append(f"Not used, since no term is called so: {listed(unused)}.")
    return columns, notes
