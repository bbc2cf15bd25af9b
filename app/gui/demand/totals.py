"""The two rows under the demand: pieces and share of each size. A share can be typed over.

With colours a size's share is of its colour, and the total's is that of the colour on view.
"""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont

from ...demand import editing
from ..state.workspace import Workspace
from ..widgets import theme
from ..widgets.clipboard import Cell
from ..widgets.numerals import amount, exact, number, parse_decimal
from ..widgets.tables import GridModel, Index, Role

PIECES, SHARE = range(2)


class TotalsModel(GridModel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._totals: list[float] = []
        self._wholes: list[float] = []
        self._columns: list[int] = []

    def refresh(self, columns: list[int]) -> None:
        """Work out the totals and shares for these columns of the demand, which are on view."""
        assert self._workspace.draft is not None
        demand = self._workspace.draft.demand
        headers = ("", *(demand.sizes[at] for at in columns), "Total")
        totals, wholes = demand.values.sum(0), [demand.total] * len(demand.sizes)
        for own in editing.columns_by_colour(demand).values():
            for at in own:
                wholes[at] = float(totals[own].sum())
        self._columns = columns
        self._totals = [*totals[columns].tolist(), float(totals[columns].sum())]
        self._wholes = [*(wholes[at] for at in columns), demand.total]
        if headers == self.headers:
            self.dataChanged.emit(self.index(0, 0), self.index(SHARE, len(headers) - 1))
        else:
            self.beginResetModel()
            self.headers, self.count = headers, 2
            self.endResetModel()

    def cell(self, row: int, column: int) -> Cell:
        if column == 0:
            return "All branches" if row == PIECES else "Share"
        pieces = self._totals[column - 1]
        return pieces if row == PIECES else 100 * pieces / (self._wholes[column - 1] or 1)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.row() == SHARE and 0 < index.column() < len(self._totals)
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag(0))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.cell(index.row(), index.column())
        if role == Role.FontRole and index.row() == PIECES:
            return theme.font(13, QFont.Weight.DemiBold)
        if isinstance(cell, str) or role not in (Role.DisplayRole, Role.EditRole):
            return super().data(index, role)
        if role == Role.EditRole:
            return exact(round(cell, 1))
        return amount(cell) if index.row() == PIECES else f"{number(cell, 1)} %"

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        assert self._workspace.draft is not None
        if value == self.data(index, Role.EditRole):
            return False
        with self._workspace.refusing():
            share = parse_decimal(str(value), "%") / 100
            column = self._columns[index.column() - 1]
            after = editing.with_share(self._workspace.draft.demand, column, share)
            self._workspace.edit_demand("change the size curve", after)
            return True
        return False
