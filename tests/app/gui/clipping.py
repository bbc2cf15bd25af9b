"""Finds text on screen that is cut short, in whatever font the machine has."""

from unittest.mock import patch

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionFrame,
    QTabBar,
    QTableView,
    QWidget,
)

from lotsmith.gui.widgets.parts import Line


def clipped(window) -> list[str]:
    """A sentence for each visible text that is elided or does not fit. Any widget can be given.

    What can be scrolled to is not clipped, and neither is the text that is being typed.
    """
    for _ in range(3):  # a layout that changes asks its parent's for another turn
        QApplication.processEvents()
    found = [f"elided: {text!r}" for text in _elided_while_painting(window)]
    for widget in window.findChildren(QWidget):
        if not widget.isVisible():
            continue
        if isinstance(widget, QTableView):
            found += _in_table(widget)
        elif text := _text_of(widget):
            if not _holds_its_text(widget):
                found.append(f"too long for its {type(widget).__name__}: {text!r}")
            if _is_cut_off(widget):
                found.append(f"beyond the edge: {text!r}")
    return list(dict.fromkeys(found))


def _elided_while_painting(window):
    """Widgets that paint their own text shorten it through `QFontMetrics.elidedText`."""
    texts, elide = [], QFontMetrics.elidedText

    def watching(metrics, text, *how):
        shown = elide(metrics, text, *how)
        if shown != text:
            texts.append(text)
        return shown

    with patch.object(QFontMetrics, "elidedText", watching):
        window.grab()
    return texts


def _text_of(widget):
    if isinstance(widget, QLineEdit):
        return widget.text() or widget.placeholderText()
    if isinstance(widget, QComboBox):
        return widget.currentText()
    if isinstance(widget, QTabBar):
        return ", ".join(map(widget.tabText, range(widget.count())))
    return widget.text() if isinstance(widget, QLabel | QAbstractButton) else ""


def _holds_its_text(widget):
    metrics, text = widget.fontMetrics(), _text_of(widget)
    if isinstance(widget, Line | QComboBox):  # their width is judged as they are painted
        return widget.height() >= metrics.height()
    if isinstance(widget, QLabel) and widget.wordWrap():
        words = (metrics.horizontalAdvance(word) for word in text.replace("-", "- ").split())
        wide_enough = max(words, default=0) <= widget.width()
        return wide_enough and widget.heightForWidth(widget.width()) <= widget.height()
    if isinstance(widget, QLineEdit):
        room = _inside(widget, QStyleOptionFrame(), QStyle.SubElement.SE_LineEditContents)
        typing = widget.hasFocus() and widget.text()
        return typing or metrics.horizontalAdvance(text) <= room.width() - 4  # Qt's own margins
    if isinstance(widget, QPushButton):
        room = _inside(widget, QStyleOptionButton(), QStyle.SubElement.SE_PushButtonContents)
        needed = metrics.size(Qt.TextFlag.TextShowMnemonic, text)
        return needed.width() <= room.width() and needed.height() <= widget.height()
    return widget.sizeHint().width() <= widget.width()


def _inside(widget, option, element):
    widget.initStyleOption(option)
    return widget.style().subElementRect(element, option, widget)


def _is_cut_off(widget):
    """By the edge of a widget that holds it."""
    inner, rect = widget, widget.rect()
    while not inner.isWindow():
        outer = inner.parentWidget()
        rect = QRect(inner.mapTo(outer, rect.topLeft()), rect.size())
        if isinstance(outer.parentWidget(), QScrollArea):
            return rect.left() < 0 or rect.right() >= outer.width()
        if not outer.rect().contains(rect):
            return True
        inner = outer
    return False


def _in_table(view):
    model, header, name = view.model(), view.horizontalHeader(), view.accessibleName()
    top = max(0, view.indexAt(QPoint(0, 0)).row())
    rows = range(top, min(model.rowCount(), top + 30))
    for column in range(model.columnCount()):
        width = view.columnWidth(column)
        if view.isColumnHidden(column):
            continue
        if header.isVisible() and header.sectionSizeHint(column) > width:
            yield f"heading in {name}: {model.headerData(column, Qt.Orientation.Horizontal)!r}"
        if type(view.itemDelegate()) is QStyledItemDelegate:
            cells = (model.index(row, column) for row in rows)
            cut = [cell for cell in cells if view.sizeHintForIndex(cell).width() > width]
            yield from (f"cell in {name}: {cell.data()!r}" for cell in cut[:1])
