"""What the window's tables share."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from .clipboard import Cell, copy_table
from .frozen_table import ROW_HEIGHT as ROW_HEIGHT
from .frozen_table import FrozenTable
from .frozen_table import Index as Index
from .numerals import number
from .parts import LEFT, RIGHT, tip

Role = Qt.ItemDataRole
Keys = QKeySequence.StandardKey
ROOT = QModelIndex()


def bindings(key: Keys) -> list[QKeySequence]:
    """Return the system's keys for this. Backspace deletes too, as many laptops have no Delete."""
    keys, backspace = QKeySequence.keyBindings(key), QKeySequence(Qt.Key.Key_Backspace)
    return [*keys, backspace] if key == Keys.Delete and backspace not in keys else keys


class GridModel(QAbstractTableModel):
    """The base of the tables' models. A subclass gives `headers`, `count` and `cell`."""

    headers: Sequence[str] = ()
    count = 0
    decimals = 1

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def is_text(self, column: int) -> bool:
        return column == 0

    def name_column(self) -> int | None:
        """Return the column that stays in view when the table scrolls sideways, if there is one."""
        return 0 if self.is_text(0) else None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Role.TextAlignmentRole:
            return LEFT if self.is_text(section) else RIGHT
        if role == Role.ToolTipRole:
            return tip(self.headers[section])
        return self.headers[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return LEFT if self.is_text(index.column()) else RIGHT
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        cell = self.cell(index.row(), index.column())
        if not isinstance(cell, str):
            cell = number(cell, self.decimals if isinstance(cell, float) else 0)
        return cell if role == Role.DisplayRole else tip(cell) if len(cell) > 12 else None


class Rows(GridModel):
    """A table that is only looked at."""

    _rows: Sequence[Sequence[Cell]] = ()
    _texts = 1

    def show(self, headers: Sequence[str], rows: Sequence[Sequence[Cell]], texts: int = 1) -> None:
        """Show these rows. The first `texts` columns are aligned to the left."""
        self.beginResetModel()
        self.headers, self._rows, self.count, self._texts = headers, rows, len(rows), texts
        self.endResetModel()

    def cell(self, row: int, column: int) -> Cell:
        return self._rows[row][column]

    def is_text(self, column: int) -> bool:
        return column < self._texts


class Grid(FrozenTable):
    """A table that copies as Excel does. `keys` holds what else it does with the standard keys."""

    def __init__(self, name: str, model: GridModel) -> None:
        self.cells = model
        self.keys: dict[Keys, Callable[[], object]] = {Keys.Copy: self.copy}
        super().__init__(name, model)
        self.setProperty("role", "grid")
        model.setParent(self)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(60)
        header.setMaximumSectionSize(420)

    def name_column(self) -> int | None:
        return self.cells.name_column()

    def selected(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns that have a selected cell."""
        selection = self.selectionModel().selection()
        spans = [selection.at(index) for index in range(selection.count())]
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        columns = {at for span in spans for at in range(span.left(), span.right() + 1)}
        return sorted(rows), sorted(columns)

    def copy(self) -> None:
        """Copy the selected cells.

        If all or none are selected, copy the table with its headings.
        """
        model, (rows, columns) = self.cells, self.selected()
        heading: list[Sequence[Cell]] = []
        if not rows or (len(rows), len(columns)) == (model.count, len(model.headers)):
            rows, columns = list(range(model.count)), list(range(len(model.headers)))
            heading = [model.headers]
        copy_table([*heading, *([model.cell(row, at) for at in columns] for row in rows)])

    def fit_columns(self, *, stretch: bool = True) -> None:
        """Make the columns wide enough for their content, and share out any spare room."""
        self.resizeColumnsToContents()
        widths = [self.columnWidth(at) for at in range(len(self.cells.headers))]
        spare = max(0, self.width() - 12 - sum(widths)) // max(1, len(widths))
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + (spare if stretch else min(spare, 24)))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self.state() != QTableView.State.EditingState:
            pressed = QKeySequence(event.keyCombination())
            for key, act in self.keys.items():
                meant = event.matches(key) or pressed in bindings(key)
                if meant and event.type() != QEvent.Type.KeyRelease:
                    if event.type() == QEvent.Type.KeyPress:
                        act()
                    event.accept()  # also ahead of the menu's shortcut for another table
                    return True
        return super().event(event)
