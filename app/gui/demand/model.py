"""The demand as an editable heat map."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from ...demand import editing
from ...demand.table import Demand
from ...demand.variants import Variant
from ...errors import InputError
from ..state.workspace import Workspace
from ..widgets import theme
from ..widgets.clipboard import Cell
from ..widgets.messages import error_text
from ..widgets.numerals import exact, parse_decimal
from ..widgets.tables import GridModel, Index, Role


class DemandModel(GridModel):
    """Column 0 is the name, then come the sizes on view, then the branch's total in them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.demand = Demand((), (), np.zeros((0, 0)))
        self.rows = np.zeros(0, np.int64)
        """The places in the demand of the branches that are on view."""
        self.colour, self.columns = "", list[int]()
        """The colour on view, which is empty for all, and the demand's columns that are on view."""
        self._needle, self._deepest = "", 1.0

    def show(self, demand: Demand) -> None:
        same = (demand.branches, demand.sizes) == (self.demand.branches, self.demand.sizes)
        self.demand, sample = demand, demand.values[:2000]
        self._deepest = float(np.quantile(sample, 0.97)) or 1.0
        self.decimals = 0 if not (demand.values % 1).any() else 1 if self._deepest > 2 else 2
        if same and self.count:
            self.dataChanged.emit(self.index(0, 0), self.index(self.count - 1, self.total_column))
        else:
            self.find(self._needle)

    def find(self, text: str) -> None:
        """Show only the branches whose names contain the text, in any case."""
        self.beginResetModel()
        self._needle = needle = text.strip().casefold()
        self.rows = np.flatnonzero([needle in name.casefold() for name in self.demand.branches])
        colours, sizes = editing.columns_by_colour(self.demand), self.demand.sizes
        self.colour = self.colour if self.colour in colours else ""
        self.columns = colours.get(self.colour) or list(range(len(sizes)))
        self.headers = ("Branch", *(sizes[at] for at in self.columns), "Total")
        self.count = len(self.rows)
        self.endResetModel()

    def show_colour(self, colour: str) -> None:
        self.colour = colour
        self.find(self._needle)

    @property
    def total_column(self) -> int:
        return len(self.columns) + 1

    def cell(self, row: int, column: int) -> Cell:
        branch = self.rows[row]
        if column == 0:
            return self.demand.branches[int(branch)]
        wanted = self.demand.values[branch]
        if column == self.total_column:
            return round(float(wanted[self.columns].sum()), 9)
        return float(wanted[self.columns[column - 1]])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        """Return a column's heading, with the colour above the size to keep the column narrow."""
        label = super().headerData(section, orientation, role)
        return f"{label.colour}\n{label.size}" if isinstance(label, Variant) else label

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() < self.total_column else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.EditRole, Role.BackgroundRole):
            return super().data(index, role)
        cell = self.cell(index.row(), index.column())
        if role == Role.EditRole:
            return cell if isinstance(cell, str) else exact(cell)
        if isinstance(cell, str) or index.column() == self.total_column:
            return None
        return theme.translucent(theme.colors().over, 0.62 * min(cell / self._deepest, 1))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        branch, column, text = int(self.rows[index.row()]), index.column(), str(value)
        try:
            if column == 0:
                after = editing.with_branch_name(self.demand, branch, text)
            else:
                pieces = parse_decimal(text) if text.strip() else 0.0
                after = editing.with_cells(self.demand, branch, self.columns[column - 1], pieces)
            self._workspace.edit_demand("edit the demand", after)
        except InputError as error:
            where = f"{self.demand.branches[branch]}, {self.headers[column]}"
            self._workspace.refused.emit(f'{where}: "{text}" was not taken. {error_text(error)}')
            return False
        return True
