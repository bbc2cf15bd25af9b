"""Demand from a pandas DataFrame."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

from ...demand.sizes import Likeness, likeness
from ...demand.table import ONE_SIZE, Demand
from ...demand.variants import Variant
from ..cells.colours import are_colours, heads_colours
from ..cells.halves import joined_size
from ..cells.words import heading_role, says
from ..grid import Sheet, as_cell
from ..options import Holding, Reading, Role
from ..refusal import NoTableError
from ..roles.finding import find_layout
from .demand import read_table

if TYPE_CHECKING:
    import pandas as pd


def demand_from_frame(frame: "pd.DataFrame", holds: Holding = "demand") -> Demand:
    """Return the demand in a frame of branches by sizes, or in a long one.

    The branches are the index, unless that only counts the rows and a column names them. A missing
    value is refused: in a frame it is more often a failed join than a wish for no pieces.
    """
    import pandas as pd

    headings = _headings(frame.columns)
    counting = isinstance(frame.index, pd.RangeIndex) or (
        frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    )
    has_names = any(heading_role(heading) is Role.BRANCH for heading in headings) or not all(
        map(pd.api.types.is_numeric_dtype, frame.dtypes)
    )
    levels = [] if counting and has_names else list(range(frame.index.nlevels))
    index_headings = [_cell(frame.index.names[level] or "") for level in levels]
    columns = [frame.index.get_level_values(level).tolist() for level in levels]
    columns += [frame.iloc[:, place].tolist() for place in range(frame.shape[1])]
    rows = [index_headings + headings]
    rows += [[_cell(value) for value in row] for row in zip(*columns, strict=True)]
    sheet = _FrameSheet("DataFrame", "", rows, range(1, len(rows) + 1), range(1, len(rows[0]) + 1))
    reading = Reading(header_row=1, holds=holds)
    unnamed = index_headings == [""] and Role.BRANCH not in map(heading_role, headings)
    if unnamed and likeness([row[0] for row in rows[1:]]) is not Likeness.SPELLED:
        # The caller has promised branches by sizes, whatever they are called.
        rows[0][0] = "Branch"
        reading = replace(reading, columns=((Role.BRANCH, "Branch"),))
    try:
        layout = find_layout(sheet, reading)
    except NoTableError:
        if len(levels) != 1 or has_names or frame.empty:
            raise
        sizes = tuple((Role.QUANTITY, heading) for heading in headings)
        reading = replace(reading, columns=((Role.BRANCH, rows[0][0]), *sizes))
        layout = find_layout(sheet, reading)
    for row, cells in enumerate(rows[1:], 1):
        for column in layout.columns(Role.QUANTITY) if "" in cells else ():
            if not cells[column]:
                raise sheet.refusal("the value is missing. Use fillna(0) for none.", row, column)
    return read_table(sheet, layout, reading)


def _headings(columns: "pd.Index") -> list[str]:
    """Return a frame's headings. Two levels that both vary are colour and size, or two halves."""
    if columns.nlevels == 1:
        return list(map(_cell, columns))
    labels = [list(map(_cell, label)) for label in columns]
    whole = [label for label in labels if all(label)]
    levels = [at for at in range(columns.nlevels) if len({label[at] for label in whole}) > 1]
    names = {at: _cell(columns.names[at] or "") for at in levels}
    known = (at for at in levels if are_colours({label[at] for label in whole}))
    colour = next((at for at in levels if heads_colours(names[at])), next(known, None))
    sizes = [at for at in levels if at != colour]
    sizes.sort(key=lambda at: not says(names[at], "first_size"))
    halves = sizes[1:] and says(names[sizes[-1]], "second_size")

    def heading(label: list[str]) -> str:
        if not all(label):  # as the column that `reset_index` adds
            return next(filter(None, reversed(label)), "")
        size = label[sizes[-1]] if sizes else label[-1] if colour is None else ONE_SIZE
        size = joined_size(label[sizes[0]], size) if halves else size
        return size if colour is None else Variant(label[colour], size)

    return list(map(heading, labels))


class _FrameSheet(Sheet):
    """Names its places as pandas does, not by column letter."""

    def address(self, row: int, column: int) -> str:
        if self.turned:
            return super().address(row, column)
        return f"[{self.rows[row][0]!r}, {self.rows[0][column]!r}]"


def _cell(value: object) -> str:
    import pandas as pd

    if isinstance(value, Variant):
        return value
    return "" if value is pd.NA else as_cell(value if isinstance(value, Hashable) else str(value))
