"""Finding a plain list by its headings, and reading its cells as text."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from ...demand.sizes import fold
from ..cells.words import is_total
from ..formats import open_tabs
from ..grid import Sheet
from ..options import Reading
from ..refusal import TableError
from .names import check_name

Columns = Mapping[str, int]
HEADER_WITHIN = 50


def plain(heading: str) -> str:
    """Return a heading's letters and digits alone, in lower case and without accents."""
    return "".join(re.findall(r"[^\W_]", fold(heading)))


def find_list(
    path: Path, columns_of: Callable[[Sequence[str]], Columns | None], wanted: str
) -> tuple[Sheet, int, Columns]:
    """Return the first sheet and row where `columns_of` finds its headings, and their columns."""
    for tab in sorted(open_tabs(path, Reading()), key=lambda tab: tab.hidden):
        sheet = tab.load(None)
        for row, cells in enumerate(sheet.rows[:HEADER_WITHIN]):
            if columns := columns_of(cells):
                return sheet, row, columns
    raise TableError(f"no row has the headings {wanted}", path.name)


def listed_rows(
    sheet: Sheet, header: int, columns: Columns, needed: Sequence[str]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's place and texts. A row that lacks a needed cell is skipped as a footer."""
    for row in range(header + 1, len(sheet.rows)):
        said = {key: sheet.shown(row, column) for key, column in columns.items()}
        if sheet.rows[row] == sheet.rows[header] or is_total(said[needed[0]]):
            continue
        if all(said[key] for key in needed):
            for key in needed:
                check_name(sheet, row, columns[key], said[key], key)
            yield row, {key: str(cell) for key, cell in said.items()}
