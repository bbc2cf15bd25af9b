"""The plans side by side, as a table model."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtGui import QColor, QFont

from ...project.comparison import Line
from ..widgets import theme
from ..widgets.clipboard import Cell
from ..widgets.numerals import localized, number
from ..widgets.parts import tip
from ..widgets.tables import GridModel, Index, Role


class SideBySide(GridModel):
    """A column for each plan, with each figure's difference from the first plan beside it."""

    _lines: Sequence[Line] = ()

    def show(self, names: Sequence[str], groups: dict[str, list[Line]]) -> None:
        self.beginResetModel()
        self.headers = ("", *names)
        self._lines = [
            line for title, lines in groups.items() if lines for line in (Line(title, ()), *lines)
        ][1:]
        self.count = len(self._lines)
        self.endResetModel()

    def cell(self, row: int, column: int) -> Cell:
        line = self._lines[row]
        cell = line.label if not column else line.cells[column - 1] if line.cells else ""
        return round(cell, line.decimals) if isinstance(cell, float) else cell

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line, column = self._lines[index.row()], index.column()
        if role == Role.FontRole and not line.cells:
            return theme.font(12, QFont.Weight.DemiBold)
        if role == Role.BackgroundRole and not line.cells:
            return QColor(theme.colors().page)
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return super().data(index, role)
        cell, first = self.cell(index.row(), column), self.cell(index.row(), 1)
        text = localized(cell) if isinstance(cell, str) else number(cell, line.decimals)
        text = text.replace("-", "−") if isinstance(cell, int) else text
        if line.subtracts and not (
            isinstance(cell, str) or isinstance(first, str) or cell == first
        ):
            sign = "+" if cell > first else "−"
            text = f"({sign}{number(abs(cell - first), line.decimals)})  {text}"
        return text if role == Role.DisplayRole else tip(text)
