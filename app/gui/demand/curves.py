"""Size curves: bars for one, and a line for another to hold against it."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from solver_core.model.arrays import Floats

from ..widgets import theme
from ..widgets.charts import Chart
from ..widgets.numerals import number


class SizeCurves(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._sizes: Sequence[str] = ()
        self._shares, self._other = np.zeros(0), np.zeros(0)
        self._bars = pg.BarGraphItem(x=[0], height=[0], width=0.66)
        self._line = pg.PlotCurveItem(antialias=True)
        self._dots = pg.ScatterPlotItem(antialias=True)
        for item in (self._bars, self._line, self._dots):
            self.box.addItem(item)

    def show_curves(self, sizes: Sequence[str], bars: Floats, line: Floats | None) -> None:
        """Both are pieces by size, and are shown as shares."""
        self._sizes, self._shares = sizes, 100 * bars / (bars.sum() or 1)
        self._other = np.zeros(0) if line is None else 100 * line / (line.sum() or 1)
        parts = zip(sizes, self._shares, strict=True)
        self.setAccessibleDescription("; ".join(f"{s}: {number(n, 1)} %" for s, n in parts))
        self.redraw()

    def draw(self) -> None:
        if not self._sizes:
            return
        colors, x = theme.colors(), np.arange(len(self._sizes))
        tallest = max(self._shares.max(), self._other.max(initial=0), 1)
        margin = max(0.6, (5 - len(x)) / 2 + 0.6)
        pixel = self.frame((-margin, x[-1] + margin), (0, tallest), 22, 8)
        self._bars.setOpts(x=x, height=self._shares, brush=colors.bar, pen=pg.mkPen(None))
        points = x[: len(self._other)], self._other
        self._line.setData(*points, pen=self.pen(colors.text, 1.5))
        self._dots.setData(*points, size=6, brush=colors.text, pen=pg.mkPen(None))
        slot, metrics = self.width() / (len(x) - 1 + 2 * margin), QFontMetrics(theme.font(12))
        every = int(min(60, max(map(metrics.horizontalAdvance, self._sizes)) + 4) / slot) + 1
        for at in x[::every]:
            room = int(slot * every) - 2
            name = metrics.elidedText(self._sizes[at], Qt.TextElideMode.ElideMiddle, room)
            self.write(name, (at, -2 * pixel), (0.5, 0), colors.muted)
            if slot > 48 and self._shares[at] > 22 * pixel:
                self.write(f"{number(self._shares[at])} %", (at, 2 * pixel), (0.5, 1), colors.text)
