"""Still, calm pyqtgraph plots that follow the theme."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from . import theme
from .parts import Part, card, column, row

Pair = tuple[float, float]


class Chart(QWidget):
    """The base of all plots. A subclass makes its items once and sets them in `draw`."""

    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.view = pg.GraphicsView(background=None)
        self.view.setObjectName("clear")
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setAntialiasing(True)
        self.view.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.view.setAcceptDrops(False)
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.view.setCentralItem(self.box)
        self.setLayout(column(self.view))
        self._labels = _Labels(self)
        self._restyled = QTimer(self, singleShot=True, interval=0)
        self._restyled.timeout.connect(self.redraw)

    def draw(self) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        self._labels.texts = []
        self.draw()
        self.box.prepareForPaint()  # left until the paint, this asks for a second one
        self._labels.update()

    def pen(self, color: str | QColor, width: float) -> QPen:
        """Return a pen of this width in logical pixels. pyqtgraph counts the screen's own."""
        return QPen(pg.mkPen(color, width=width * self.devicePixelRatioF()))

    def frame(self, x: Pair, y: Pair, below: int, above: int) -> float:
        """Show these ranges with margins in pixels, and return a pixel's height in units of y."""
        pixel = ((y[1] - y[0]) or 1.0) / max(10, self.height() - below - above)
        top = y[0] + pixel * max(10 + above, self.height() - below)
        self.box.setRange(xRange=x, yRange=(y[0] - below * pixel, top), padding=0)
        return pixel

    def write(
        self,
        text: str,
        at: Pair,
        anchor: Pair,
        color: str,
        *,
        bold: bool = False,
        pixels: int = 12,
    ) -> None:
        """Write text with its point `anchor`, from (0, 0) at top left to (1, 1), on `at`."""
        font = theme.font(pixels, QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        metrics = QFontMetrics(font)
        width, height = metrics.horizontalAdvance(text), metrics.height() + 4
        (left, right), (bottom, top) = self.box.viewRange()
        x = (at[0] - left) / (right - left) * self.width() - anchor[0] * width
        y = (top - at[1]) / (top - bottom) * self.height() - anchor[1] * height
        start = QPointF(max(0, min(x, self.width() - width)), y + 2 + metrics.ascent())
        self._labels.texts.append((text, start, font, QColor(color)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._labels.resize(self.size())
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._restyled.start()


def plot_card(plot: QWidget, *heading: Part, foot: QWidget | None = None) -> QFrame:
    """Return a card with the plot under a row of headings, and above any `foot`."""
    layout = column(row(*heading), spacing=2, margins=(12, 9, 12, 3))
    layout.addWidget(plot, 1)
    if foot:
        layout.addWidget(foot)
    plot.setMinimumSize(200, 84)
    plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return card(layout)


class _Labels(QWidget):
    """All the text of a plot. As pyqtgraph's text items it would take longer than planning."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.texts: list[tuple[str, QPointF, QFont, QColor]] = []

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for text, start, font, color in self.texts:
                painter.setFont(font)
                painter.setPen(color)
                painter.drawText(start, text)
