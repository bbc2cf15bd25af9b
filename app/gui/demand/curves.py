"""Size curves: bars for one, and a line for another to hold against it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from solver_core.model.arrays import Floats

from ...demand.variants import colours_in, size_of, variants_in
from ..widgets import theme
from ..widgets.charts import Chart
from ..widgets.numerals import number


class SizeCurves(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._sizes: Sequence[str] = ()
        self._shares, self._other = np.zeros(0), np.zeros(0)
        self._colours: list[tuple[str, float, slice]] = []
        """Each colour's name, its share of all pieces, and the places of its bars."""
        self._bars = pg.BarGraphItem(x=[0], height=[0], width=0.66)
        self._line = pg.PlotCurveItem(antialias=True)
        self._dots = pg.ScatterPlotItem(antialias=True)
        for item in (self._bars, self._line, self._dots):
            self.box.addItem(item)

    def show_curves(self, sizes: Sequence[str], bars: Floats, line: Floats | None) -> None:
        """Draw `bars` and `line`, which are pieces by size, as shares within each colour."""
        runs, self._colours = [slice(None)], []
        if colours := colours_in(sizes):
            own = np.array([colours.index(each.colour) for each in variants_in(sizes)])
            order, ends = np.argsort(own, kind="stable"), [0, *np.bincount(own).cumsum()]
            sizes, bars = [sizes[at] for at in order], bars[order]
            line = None if line is None else line[order]
            runs = [slice(*pair) for pair in pairwise(ends)]
            shares = (100 * bars[run].sum() / (bars.sum() or 1) for run in runs)
            self._colours = list(zip(colours, shares, runs, strict=True))

        def curves(pieces: Floats) -> Floats:
            return np.concatenate([100 * pieces[run] / (pieces[run].sum() or 1) for run in runs])

        self._sizes, self._shares = sizes, curves(bars)
        self._other = np.zeros(0) if line is None else curves(line)
        parts = zip(sizes, self._shares, strict=True)
        self.setAccessibleDescription("; ".join(f"{s}: {number(n, 1)} %" for s, n in parts))
        self.redraw()

    def draw(self) -> None:
        if not self._sizes:
            return
        colors, x = theme.colors(), np.arange(len(self._sizes), dtype=float)
        for _, _, run in self._colours[1:]:
            x[run.start :] += 0.8
        tallest = max(self._shares.max(), self._other.max(initial=0), 1)
        margin = max(0.6, (5 - len(x)) / 2 + 0.6)
        pixel = self.frame((-margin, x[-1] + margin), (0, tallest), 22, 22 if self._colours else 8)
        self._bars.setOpts(x=x, height=self._shares, brush=colors.bar, pen=pg.mkPen(None))
        points = x[: len(self._other)], self._other
        joined = np.diff(points[0], append=np.inf) < 1.5
        self._line.setData(*points, connect=joined, pen=self.pen(colors.text, 1.5))
        self._dots.setData(*points, size=6, brush=colors.text, pen=pg.mkPen(None))
        slot, metrics = self.width() / (x[-1] + 2 * margin), QFontMetrics(theme.font(12))

        def fitted(text: str, room: float) -> str:
            return metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(room))

        names = list(map(size_of, self._sizes))
        every = int(min(60, max(map(metrics.horizontalAdvance, names)) + 4) / slot) + 1
        for run in [run for _, _, run in self._colours] or [slice(None)]:
            for at in range(len(x))[run][::every]:
                name, share = fitted(names[at], slot * every - 2), self._shares[at]
                self.write(name, (x[at], -2 * pixel), (0.5, 0), colors.muted)
                if slot > 48 and share > 22 * pixel:
                    self.write(f"{number(share)} %", (x[at], 2 * pixel), (0.5, 1), colors.text)
        for colour, share, run in self._colours:
            title = fitted(f"{colour}: {number(share)} %", slot * len(x[run]))
            self.write(title, (x[run].mean(), tallest + 2 * pixel), (0.5, 1), colors.text)
