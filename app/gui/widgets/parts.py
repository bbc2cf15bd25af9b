"""Small parts that every tab uses. All of them show text as it is, never as markup."""

from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from . import theme

Align = Qt.AlignmentFlag
LEFT = Align.AlignLeft | Align.AlignVCenter
RIGHT = Align.AlignRight | Align.AlignVCenter
ONE_LINE = Qt.TextFlag.TextSingleLine.value
Box = TypeVar("Box", bound=QBoxLayout)
Widget = TypeVar("Widget", bound=QWidget)
Part = QWidget | QLayout | None
"""A part of a row or a column. None takes up the free space."""


def _fill(box: Box, parts: tuple[Part, ...], spacing: int, margins: tuple[int, ...]) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(*margins)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def row(*parts: Part, spacing: int = 6, margins: tuple[int, ...] = (0,) * 4) -> QHBoxLayout:
    return _fill(QHBoxLayout(), parts, spacing, margins)


def column(*parts: Part, spacing: int = 4, margins: tuple[int, ...] = (0,) * 4) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, spacing, margins)


def holder(layout: QLayout, name: str = "") -> QWidget:
    """Return a bare widget with this layout. The style sheet selects on `name`."""
    widget = QWidget()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


def card(layout: QLayout, role: str = "card") -> QFrame:
    """Return a frame with this layout. The style sheet selects on `role`."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Return a label of plain text. The style sheet selects on `role`."""
    result = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    result.setProperty("role", role)
    return result


def named(widget: Widget, name: str) -> Widget:
    """Give the widget the name that a screen reader says, and return it."""
    widget.setAccessibleName(name)
    return widget


def literal(text: str) -> str:
    """Escape text for a button or a menu, where a single ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def tip(text: str) -> str:
    """Escape text for a tool tip, which has no plain-text mode."""
    return f"<p style='white-space:pre-wrap'>{escape(text)}</p>" if text else ""


def button(text: str, role: str = "", hint: str = "") -> QPushButton:
    """Return a button with `hint` as its tool tip. The style sheet selects on `role`."""
    result = QPushButton(literal(text))
    result.setProperty("role", role)
    result.setToolTip(tip(hint))
    result.setCursor(Qt.CursorShape.PointingHandCursor)
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return result


def clicking(text: str, role: str, act: Callable[[], object], hint: str = "") -> QPushButton:
    """Return a button that calls `act` when it is clicked."""
    result = button(text, role, hint)
    result.clicked.connect(lambda: act())
    return result


def action_button(action: QAction, text: str, role: str) -> QPushButton:
    """Return a button that triggers the action, and is enabled whenever that is."""
    result = button(
        text, role, action.shortcut().toString(action.shortcut().SequenceFormat.NativeText)
    )
    result.setEnabled(action.isEnabled())
    action.enabledChanged.connect(result.setEnabled)
    result.clicked.connect(action.trigger)
    return result


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def clear(layout: QLayout) -> None:
    """Empty the layout, and delete its widgets."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def draw_fitted(
    painter: QPainter, rect: QRectF, text: str, font: QFont, color: str, align: Align = LEFT
) -> bool:
    """Draw text, shrunk by up to a third and then cut to fit. Return True if it needed neither."""
    width = rect.width()
    if not (fits := QFontMetrics(font).horizontalAdvance(text) < width):
        font, smallest = QFont(font), max(9, font.pixelSize() * 2 // 3)
        while QFontMetrics(font).horizontalAdvance(text) >= width and font.pixelSize() > smallest:
            font.setPixelSize(font.pixelSize() - 1)
        text = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(width))
    painter.setFont(font)
    painter.setPen(QColor(color))
    painter.drawText(rect, align.value | ONE_LINE, text)
    return fits


def draw_badge(painter: QPainter, rect: QRectF, index: int, name: str) -> None:
    """Draw a lot-type's letter on the colour with this index."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colors().lot_type(index))
    painter.drawRoundedRect(rect, rect.height() / 4, rect.height() / 4)
    font = theme.font(round(rect.height() * 0.57), QFont.Weight.DemiBold)
    draw_fitted(painter, rect, name, font, theme.colors().on_accent, Align.AlignCenter)


class Line(QLabel):
    """One line of text that never forces the window wider."""

    def __init__(self, text: str = "", role: str = "", align: Align = LEFT) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, alignment=align)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(10, self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + 3, metrics.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text, color = self.text(), self.palette().color(self.foregroundRole()).name()
        with QPainter(self) as painter:
            whole = draw_fitted(
                painter, QRectF(self.rect()), text, self.font(), color, self.alignment()
            )
        self.setToolTip("" if whole else tip(text))


class Fold(QPushButton):
    """The heading that shows and hides `body`."""

    def __init__(self, title: str, body: QWidget) -> None:
        super().__init__(title)
        self.setProperty("role", "fold")
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.body = body
        body.hide()
        self.toggled.connect(body.setVisible)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            _draw_arrow(painter, QPointF(5, self.height() / 2), 90 if self.isChecked() else 0)


class Choice(QComboBox):
    """A list to pick one value from."""

    picked = Signal(object)
    """Carries the value that the user picked. A change by the program does not emit it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._values: list[Any] = []
        self.activated.connect(lambda at: self.picked.emit(self._values[at]))

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Sequence[tuple[str, Any]], current: object) -> None:
        """List these pairs of a text and its value, and select the value `current`."""
        texts, self._values = [text for text, _ in options], [value for _, value in options]
        if texts != [self.itemText(at) for at in range(self.count())]:
            self.clear()
            self.addItems(texts)
        self.setCurrentIndex(self._values.index(current) if current in self._values else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not change a term

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        elide = Qt.TextElideMode.ElideMiddle
        option.currentText = self.fontMetrics().elidedText(
            option.currentText, elide, self.width() - 32
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
            _draw_arrow(painter, QPointF(self.width() - 12, self.height() / 2), 90)


def _draw_arrow(painter: QPainter, at: QPointF, angle: int) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(at)
    painter.rotate(angle)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.colors().muted))
    painter.drawPolygon([QPointF(-2.5, -3.5), QPointF(3.5, 0), QPointF(-2.5, 3.5)])


def captioned(text: str, part: Part) -> QVBoxLayout:
    return column(Line(text, "caption"), part, spacing=2)


class Tabs(QTabWidget):
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            # Qt would repaint the whole page a second time whenever a label in it changes.
            self.updateGeometry()
            return True
        return super().event(event)


class Veil(QWidget):
    """Dims its parent, and lets clicks through."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(10_000, 10_000)  # the parent clips it
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.translucent(theme.colors().page, 0.6))


def order_tabs(root: QWidget) -> None:
    """Make Tab follow the layouts. Qt's own order is the one in which widgets were added."""
    for first, second in pairwise(_focusable(root)):
        QWidget.setTabOrder(first, second)


def _focusable(part: QWidget | QLayout) -> Iterator[QWidget]:
    """Yield the widgets that Tab can reach, in the order of the layouts."""
    inner: list[QWidget | QLayout | None]
    if isinstance(part, QLayout):
        items = (part.itemAt(index) for index in range(part.count()))
        inner = [item.widget() or item.layout() for item in items if item]
    elif isinstance(part, QScrollArea):
        inner = [part.widget()]
    elif isinstance(part, QTabWidget):
        inner = [part.tabBar(), *(part.widget(index) for index in range(part.count()))]
    elif part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
        return
    else:
        inner = [part.layout()]
    for each in inner:
        if each is not None:
            yield from _focusable(each)


def scrolling(content: QWidget) -> QScrollArea:
    """Return an area that scrolls the content up and down when it is too tall, never sideways."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area
