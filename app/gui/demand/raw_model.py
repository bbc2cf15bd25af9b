"""A sheet as the file has it, marked with what the reader made of it."""

import re
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from ...tables.grid import letters
from ...tables.options import Role as Holds
from ...tables.options import Shape
from ...tables.preview import Preview
from ...tables.refusal import TableError
from .. import theme
from ..clipboard import Cell
from ..tables import GridModel, Index, Role

READ = (Holds.BRANCH, Holds.SIZE, Holds.QUANTITY)


def role_name(role: Holds | None, shape: Shape | None) -> str:
    if role is Holds.QUANTITY:
        return {Shape.WIDE: "a size", Shape.TURNED: "a branch"}.get(shape or Shape.LONG, "pieces")
    names = {Holds.BRANCH: "branches", Holds.SIZE: "sizes", Holds.IGNORE: "not read", None: "?"}
    return names.get(role, f"{role}s")


class RawModel(GridModel):
    preview: Preview | None = None
    blamed: tuple[int, int] | None = None
    """The cell that the error names."""

    def show(self, preview: Preview) -> None:
        self.beginResetModel()
        self.preview, sheet, layout = preview, preview.sheet, preview.layout
        self.headers, self.count, self.blamed = (), 0, None
        if sheet:
            roles = layout.roles if layout else (None,) * sheet.width
            self.count = len(sheet.rows)
            self.headers = [
                f"{letters(number)}: {role_name(role, layout.shape if layout else None)}"
                for number, role in zip(sheet.column_numbers, roles, strict=True)
            ]
            self.blamed = self._blamed()
        self.endResetModel()

    def _blamed(self) -> tuple[int, int] | None:
        assert self.preview is not None
        sheet, error = self.preview.sheet, self.preview.error
        address = re.fullmatch(
            r"([A-Z]+)(\d+)", error.cell if isinstance(error, TableError) else ""
        )
        if not address or not sheet:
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
            read = (*READ, Holds.PRODUCT, Holds.DATE) if self.preview.of_sales else READ
            unread = layout and (row < layout.header or layout.roles[index.column()] not in read)
            return QColor(colors.bad if is_blamed else colors.faint if unread else colors.text)
        return super().data(index, role)
