"""How the table of branches is painted."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ..widgets import theme
from ..widgets.numerals import number
from ..widgets.parts import LEFT, ONE_LINE, RIGHT, draw_badge
from ..widgets.tables import Index
from .branch_model import BRANCH, BranchModel

BADGE = 19


class BranchCells(QStyledItemDelegate):
    """Paints straight from the model's arrays, which spares several calls to `data` a cell."""

    def __init__(self, model: BranchModel, parent: QTableView) -> None:
        super().__init__(parent)
        self._model = model
        self._plain, self._small = theme.font(13), theme.font(12)
        self._bold = theme.font(13, QFont.Weight.DemiBold)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, colors, rect = self._model, theme.colors(), option.rect
        branch, at = int(model.rows[index.row()]), index.column()
        packs, left_out = model.packs_in(at), model.left_out[branch]
        painter.save()
        painter.setClipRect(rect)
        end = rect.x() + 43.0
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.fillRect(rect, QColor(colors.hover if selected else colors.card))
        painter.fillRect(rect.x(), rect.bottom(), rect.width(), 1, QColor(colors.line))
        if selected and at == BRANCH:
            painter.fillRect(rect.x(), rect.y(), 3, rect.height() - 1, QColor(colors.accent))
        if model.is_size(at):
            if not left_out:
                self._paint_size(painter, QRectF(rect), branch, at - model.first_size)
        elif packs and (parts := packs.parts(branch)):
            end = self._paint_parts(painter, QRectF(rect), parts)
        else:
            inner, text = rect.adjusted(12, 0, -12, -1), model.data(index)
            painter.setFont(self._plain)
            grey = left_out or packs
            painter.setPen(QColor(colors.faint if grey else colors.text))
            if at == BRANCH:
                elide = Qt.TextElideMode.ElideMiddle
                text = painter.fontMetrics().elidedText(text, elide, inner.width())
            align = LEFT if at <= model.lots_column else RIGHT
            painter.drawText(inner, align.value | ONE_LINE, text)
        if model.says_pinned(branch, at):
            painter.setFont(self._small)
            painter.setPen(QColor(colors.accent))
            painter.drawText(QRectF(rect).adjusted(end + 7 - rect.x(), 0, 0, -1), LEFT, "pinned")
        painter.restore()

    def width_of(self, parts: list[tuple[str, str]]) -> int:
        measure = QFontMetrics(self._small).horizontalAdvance
        return sum(measure(text) + (BADGE if key else 0) for text, key in parts)

    def _paint_parts(self, painter: QPainter, rect: QRectF, parts: list[tuple[str, str]]) -> float:
        """Paint each text with its letter's badge from left to right, and return where they end."""
        left, measure = rect.x() + 12, QFontMetrics(self._small).horizontalAdvance
        for text, letter in parts:
            if text:
                painter.setFont(self._small)
                painter.setPen(QColor(theme.colors().text))
                place = QRectF(left, rect.y(), rect.width(), rect.height() - 1)
                painter.drawText(place, LEFT.value | ONE_LINE, text)
                left += measure(text)
            if letter:
                badge = QRectF(left, rect.y() + 3.5, BADGE, BADGE)
                draw_badge(painter, badge, self._model.badges[letter], letter)
                left += BADGE
        return left

    def _paint_size(self, painter: QPainter, rect: QRectF, branch: int, size: int) -> None:
        colors, model = theme.colors(), self._model
        sent, wanted = int(model.sent[branch, size]), float(model.wanted[branch, size])
        depth = min(1.0, abs(sent - wanted) / model.large_miss)
        if depth > 0.2:
            shade = theme.translucent(
                colors.short if sent < wanted else colors.over, depth * 0.65 - 0.08
            )
            painter.fillRect(rect.adjusted(2, 0, -2, -1), shade)
        half = rect.width() / 2
        painter.setFont(self._bold)
        painter.setPen(QColor(colors.text))
        painter.drawText(rect.adjusted(0, 0, -half - 5, -1), RIGHT, number(sent))
        painter.setFont(self._small)
        painter.setPen(QColor(colors.muted))
        painter.drawText(rect.adjusted(half + 2, 0, 0, -1), LEFT, number(wanted, model.decimals))
