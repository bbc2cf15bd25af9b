"""Still, calm pyqtgraph plots that follow the theme."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QWidget

from . import theme
from .widgets import column

Anchor = tuple[float, float]


class Chart(QWidget):
    """A subclass makes its items once and sets them in `draw`; labels come from a pool."""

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
        self._labels: list[pg.TextItem] = []
        self._used = 0
        self._restyled = QTimer(self, singleShot=True, interval=0)
        self._restyled.timeout.connect(self.redraw)

    def draw(self) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        self._used = 0
        self.draw()
        for spare in self._labels[self._used :]:
            spare.hide()

    def frame(self, x: Anchor, y: Anchor, below: int, above: int) -> float:
        """Show these ranges with margins in pixels. Gives the height of a pixel."""
        pixel = ((y[1] - y[0]) or 1.0) / max(10, self.height() - below - above)
        top = y[0] + pixel * max(10 + above, self.height() - below)
        self.box.setRange(xRange=x, yRange=(y[0] - below * pixel, top), padding=0)
        return pixel

    def write(
        self,
        text: str,
        at: Anchor,
        anchor: Anchor,
        color: str,
        *,
        bold: bool = False,
        pixels: int = 12,
        angle: int = 0,
    ) -> None:
        if self._used == len(self._labels):
            self._labels.append(pg.TextItem())
            self._labels[-1].textItem.document().setDocumentMargin(2)
            self.box.addItem(self._labels[-1], ignoreBounds=True)
        item = self._labels[self._used]
        self._used += 1
        item.setFont(theme.font(pixels, QFont.Weight.DemiBold if bold else QFont.Weight.Normal))
        item.setColor(color)
        item.setPlainText(text)
        item.setAngle(angle)
        item.setAnchor(anchor)
        item.setPos(*at)
        item.show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._restyled.start()
