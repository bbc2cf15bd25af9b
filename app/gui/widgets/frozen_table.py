"""A table whose column of names stays in view while the others scroll beneath it."""

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QPointF,
    QRect,
    Qt,
)
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView

from . import theme

Index = QModelIndex | QPersistentModelIndex
ROW_HEIGHT = 27


class FrozenTable(QTableView):
    """A table that repaints its names at the left edge, so one view selects, edits and sorts."""

    def __init__(self, name: str, model: QAbstractItemModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAccessibleName(name)
        self._selecting = self._began_on_name = False
        self.setHorizontalHeader(header := _Header(self))
        self.setModel(model)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        # With the table's selection, a header asks the model about every row each time it paints.
        header.setSelectionModel(QItemSelectionModel(model, header))

    def name_column(self) -> int | None:
        return 0

    def frozen(self) -> tuple[int, int, int]:
        """Return the frozen column, its width and its shift.

        All are 0 until it would scroll away.
        """
        column = self.name_column()
        if column is None or not self.horizontalOffset():
            return 0, 0, 0
        width, shift = self.columnWidth(column), -self.columnViewportPosition(column)
        leaves_room = 2 * width <= self.viewport().width()
        return (column, width, shift) if shift > 0 and leaves_room else (0, 0, 0)

    def visualRect(self, index: Index) -> QRect:
        rect, (column, _, shift) = super().visualRect(index), self.frozen()
        return rect.translated(shift, 0) if index.column() == column else rect

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        if self.frozen()[2]:
            return QRegion(self.viewport().rect())
        return super().visualRegionForSelection(selection)

    def indexAt(self, point: QPoint) -> QModelIndex:
        return super().indexAt(point if self._selecting else self._at_home(point))

    def setSelection(self, rect: QRect, command: QItemSelectionModel.SelectionFlag) -> None:
        """Select the cells in `rect`, whose first may since have scrolled beneath the names."""
        first, last = rect.topLeft(), self._at_home(rect.bottomRight())
        if not command & QItemSelectionModel.SelectionFlag.Current:
            self._began_on_name = self.indexAt(first).column() == self.name_column()
        self._selecting = True
        super().setSelection(
            QRect(self._at_home(first) if self._began_on_name else first, last), command
        )
        self._selecting = False

    def _at_home(self, point: QPoint) -> QPoint:
        """Return where a point on the frozen column would be if that had scrolled too."""
        _, width, shift = self.frozen()
        return point - QPoint(shift, 0) if 0 <= point.x() < width else point

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar, (column, width, _) = self.horizontalScrollBar(), self.frozen()
        before = bar.value()
        super().scrollTo(index, hint)
        if width and index.column() == column:
            bar.setValue(before)
        elif index.column() > self.frozen()[0]:
            covered = self.frozen()[1] - self.columnViewportPosition(index.column())
            bar.setValue(bar.value() - max(0, covered))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:  # Qt has moved the painted names along with the rest
            self.viewport().update()
            self.horizontalHeader().viewport().update()
            self.updateEditorGeometries()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        column, width, _ = self.frozen()
        if not width:
            return
        model, height, colors = self.model(), self.viewport().height(), theme.colors()
        last = self.rowAt(height - 1)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(0, 0, width, height, QColor(colors.card))
            for row in range(max(0, self.rowAt(0)), last + 1 if last >= 0 else model.rowCount()):
                index = model.index(row, column)
                self.itemDelegate().paint(painter, self._option(index), index)
            painter.fillRect(width - 1, 0, 1, height, QColor(colors.line))

    def _option(self, index: QModelIndex) -> QStyleOptionViewItem:
        option = QStyleOptionViewItem()
        self.initViewItemOption(option)
        option.rect = self.visualRect(index)
        if self.selectionModel().isSelected(index):
            option.state |= QStyle.StateFlag.State_Selected
        if self.hasFocus() and index == self.currentIndex():
            option.state |= QStyle.StateFlag.State_HasFocus
        return option


class _Header(QHeaderView):
    def __init__(self, table: FrozenTable) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table = table
        self.setSectionsClickable(True)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            _, width, shift = self._table.frozen()
            if event.position().x() < width:
                at, on_screen = event.position() - QPointF(shift, 0), event.globalPosition()
                held = event.button(), event.buttons(), event.modifiers()
                event = QMouseEvent(event.type(), at, on_screen, *held)
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        column, width, _ = self._table.frozen()
        if width:
            with QPainter(self.viewport()) as painter:
                self.paintSection(painter, QRect(0, 0, width, self.height()), column)
