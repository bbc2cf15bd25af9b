"""A sheet as the file has it, marked with what the reader made of it."""

import re
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from ...demand.variants import Variant
from ...tables.grid import letters
from ...tables.options import Role as Holds
from ...tables.options import Shape
from ...tables.preview import Preview
from ...tables.refusal import Question, TableError
from ..widgets import theme
from ..widgets.clipboard import Cell
from ..widgets.tables import GridModel, Index, Role

_READ = (Holds.BRANCH, Holds.SIZE, Holds.SECOND_SIZE, Holds.COLOUR, Holds.QUANTITY, Holds.PACK)
_READ_IN_SALES = tuple(role for role in Holds if role not in (Holds.TOTAL, Holds.IGNORE))
_ROLES = {
    Holds.BRANCH: "branches",
    Holds.SIZE: "sizes",
    Holds.SECOND_SIZE: "halves of sizes",
    Holds.COLOUR: "colours",
    Holds.QUANTITY: "pieces",
    Holds.PACK: "pieces per pack",
    Holds.PRODUCT: "products",
    Holds.DATE: "dates",
    Holds.RETURNS: "returned pieces",
    Holds.KIND: "sale, return or void",
    Holds.RECEIPT: "receipt numbers",
    Holds.PARENT: "parent lines",
    Holds.TOTAL: "totals",
    Holds.IGNORE: "not read",
}
_ACROSS = {Shape.WIDE: "a size", Shape.TURNED: "a branch", Shape.PERIODS: "a period"}
"""What each column of pieces stands for, where there are several."""


def role_name(role: Holds | None, shape: Shape | None) -> str:
    """Return the window's name for what a column holds, or "?" if that is unknown."""
    if role is Holds.QUANTITY and shape in _ACROSS:
        return _ACROSS[shape]
    return _ROLES[role] if role else "?"


class RawModel(GridModel):
    preview: Preview | None = None
    named: tuple[int, int] | None = None
    """The cell that the error or the question is about."""

    @property
    def blamed(self) -> tuple[int, int] | None:
        """Return the cell to mark as faulty, or None while the reader only has a question."""
        return None if self.preview and isinstance(self.preview.error, Question) else self.named

    def show(self, preview: Preview) -> None:
        self.beginResetModel()
        self.preview, sheet, layout = preview, preview.sheet, preview.layout
        self.headers, self.count, self.named = (), 0, None
        if sheet:
            roles = layout.roles if layout else (None,) * sheet.width
            self.count = len(sheet.rows)
            self.headers = [
                f"{letters(number)}: {role_name(role, layout.shape if layout else None)}"
                for number, role in zip(sheet.column_numbers, roles, strict=True)
            ]
            for at, heading in enumerate(layout.headings if layout else ()):
                if isinstance(heading, Variant) and roles[at] is Holds.QUANTITY:
                    self.headers[at] += f" in {heading.colour}"
            self.named = self._named()
        self.endResetModel()

    def _named(self) -> tuple[int, int] | None:
        """Return the row and column of the cell that the error names, if it is on view."""
        assert self.preview is not None
        sheet, error = self.preview.sheet, self.preview.error
        if not (sheet and isinstance(error, TableError) and error.file == sheet.file):
            return None
        if not (address := re.fullmatch(r"([A-Z]+)(\d+)", error.cell)):
            return None
        columns = [letters(number) for number in sheet.column_numbers]
        if address[1] not in columns or int(address[2]) not in sheet.row_numbers:
            return None
        return sheet.row_numbers.index(int(address[2])), columns.index(address[1])

    def is_text(self, column: int) -> bool:
        return True

    def name_column(self) -> int | None:
        roles = self.preview.layout.roles if self.preview and self.preview.layout else ()
        return roles.index(Holds.BRANCH) if Holds.BRANCH in roles else None

    def cell(self, row: int, column: int) -> Cell:
        assert self.preview is not None
        assert self.preview.sheet is not None
        return str(self.preview.sheet.rows[row][column])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        sheet = self.preview.sheet if self.preview else None
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole and sheet:
            return str(sheet.row_numbers[section])
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        assert self.preview is not None
        row, header, layout = index.row(), self.preview.header, self.preview.layout
        colors, is_blamed = theme.colors(), (row, index.column()) == self.blamed
        if role == Role.FontRole and (row == header or is_blamed):
            return theme.font(13, QFont.Weight.DemiBold)
        if role == Role.BackgroundRole and (row == header or is_blamed):
            return QColor(colors.bad_wash if is_blamed else colors.hover)
        if role == Role.ForegroundRole:
            read = _READ_IN_SALES if self.preview.of_sales else _READ
            unread = layout and (row < layout.top or layout.roles[index.column()] not in read)
            return QColor(colors.bad if is_blamed else colors.faint if unread else colors.text)
        return super().data(index, role)
