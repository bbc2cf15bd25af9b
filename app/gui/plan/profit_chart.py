"""Expected profit by order quantity, with its range and the price breaks."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QHelpEvent, QMouseEvent, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from ...planning.results.money import Money, describe_uncertainty
from ...planning.results.result import Result
from ..widgets import theme
from ..widgets.charts import Chart
from ..widgets.numerals import counted, money_text, number, price_text
from ..widgets.parts import tip
from .charts import AXIS

_NEAR = 14
"""Among points within so many pixels across, as at a price break, a click goes by its height."""


class ProfitChart(Chart):
    """Plots a point for each plan, and a click picks the plan that is nearest by its pieces."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Expected profit by order quantity")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._points: dict[int, Result] = {}
        self._sums: dict[int, Money] = {}
        self._chosen = 0
        self._band = QGraphicsPathItem()
        self._band.setPen(Qt.PenStyle.NoPen)
        self._marks = pg.PlotCurveItem(connect="pairs")
        self._line = pg.PlotCurveItem(antialias=True)
        self._dots = pg.ScatterPlotItem(antialias=True)
        for item in (self._band, self._marks, self._line, self._dots):
            self.box.addItem(item)

    def show_points(self, points: Mapping[int, Result], chosen: int) -> None:
        self._points, self._chosen = dict(sorted(points.items())), chosen
        self._sums = {total: each.money for total, each in self._points.items() if each.money}
        self.redraw()

    def place_of(self, total: int) -> QPointF:
        """Return the point of the widget at which this total is drawn."""
        (left, right), (bottom, top) = self.box.viewRange()
        x, y = (total - left) / (right - left), (top - self._sums[total].profit) / (top - bottom)
        return QPointF(x * self.width(), y * self.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._sums:
            self.picked.emit(self._nearest(event.position()))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._sums:
            total = self._nearest(QPointF(event.pos()))
            assumed = describe_uncertainty(self._points[total].terms.uncertainty)
            click = "\nClick to order this." if total != self._chosen else ""
            self.setToolTip(tip(f"{self._describe(total)}.\nYou assume {assumed}.{click}"))
        return super().event(event)

    def _nearest(self, to: QPointF) -> int:
        away = {total: self.place_of(total) - to for total in self._sums}
        least = min(abs(each.x()) for each in away.values())
        near = (total for total, each in away.items() if abs(each.x()) <= least + _NEAR)
        return min(near, key=lambda total: away[total].manhattanLength())

    def _figure(self, total: int) -> str:
        """Return the profit at this total as text, marked with ≥ or ≈ if its plan is not proved."""
        result = self._points[total]
        mark = "" if result.status == "optimal" else "≥" if result.terms.aim.counts_money else "≈"
        return mark + money_text(self._sums[total].profit)

    def _describe(self, total: int) -> str:
        money = self._sums[total]
        poor, good = map(money_text, money.profit_range)
        order = f"{counted(total, 'piece')} at {price_text(money.price)}"
        return f"{order}: {self._figure(total)}, from {poor} in a poor season to {good} in a good"

    def draw(self) -> None:
        if not (sums := self._sums):
            return
        colors, x = theme.colors(), np.array(list(sums), float)
        profits = np.array([each.profit for each in sums.values()])
        poor, good = np.array([each.profit_range for each in sums.values()]).T
        prices = np.array([each.price for each in sums.values()])
        low, high = min(poor.min(), profits.min()), max(good.max(), profits.max())
        margin = 0.05 * (x[-1] - x[0]) or 1
        pixel = self.frame((x[0] - margin, x[-1] + margin), (low, high), AXIS, 18)
        band = QPainterPath()
        for price in set(prices):  # neither the band nor the line crosses a break
            own = prices == price
            edge = [*zip(x[own], poor[own], strict=True)][::-1]
            edge += zip(x[own], good[own], strict=True)
            band.addPolygon(QPolygonF([QPointF(*corner) for corner in edge]))
        self._band.setPath(band)
        self._band.setBrush(theme.translucent(colors.bar, 0.35))
        joined = np.append(np.diff(prices) == 0, False)
        self._line.setData(x, profits, connect=joined, pen=self.pen(colors.accent, 2))
        self._dots.setData(
            x,
            profits,
            size=[12 if total == self._chosen else 7 for total in sums],
            brush=[colors.accent if total == self._chosen else colors.card for total in sums],
            pen=self.pen(colors.accent, 1.3),
        )
        self._mark_breaks(low, high + 16 * pixel)
        self._label(low, pixel)
        self.setAccessibleDescription("; ".join(map(self._describe, sums)))

    def _mark_breaks(self, low: float, high: float) -> None:
        colors, totals = theme.colors(), list(self._sums)
        breaks = self._points[self._chosen].terms.price_breaks
        breaks = tuple(each for each in breaks if totals[0] < each[0] <= totals[-1])
        starts = np.array([start for start, _ in breaks], float)
        pen = pg.mkPen(colors.faint, style=Qt.PenStyle.DashLine)
        self._marks.setData(starts.repeat(2), np.tile([low, high], len(breaks)), pen=pen)
        (left, right), _ = self.box.viewRange()
        width = QFontMetrics(theme.font(11)).horizontalAdvance
        for (start, price), end in zip(breaks, [*starts[1:], right], strict=False):
            room = (end - start) / (right - left) * self.width()
            texts = f" {price_text(price)} from {number(start)}", f" {price_text(price)}"
            text = next((each for each in texts if width(each) < room), "")
            self.write(text, (start, high), (0, 0.1), colors.muted, pixels=11)

    def _label(self, low: float, pixel: float) -> None:
        """Label the plan on screen, then the best one, and then any other that has room."""
        colors, sums = theme.colors(), self._sums
        width = QFontMetrics(theme.font(11)).horizontalAdvance
        room = 10 + max(max(width(self._figure(each)), width(number(each))) for each in sums)
        taken: list[float] = []
        for total in sorted(sums, key=lambda each: (each != self._chosen, -sums[each].profit)):
            x, chosen = self.place_of(total).x(), total == self._chosen
            if all(abs(x - other) >= room for other in taken):
                taken.append(x)
                above, ink = (total, sums[total].profit + 5 * pixel), colors.text
                self.write(self._figure(total), above, (0.5, 1), ink, bold=chosen, pixels=11)
                ink = colors.text if chosen else colors.muted
                self.write(number(total), (total, low), (0.5, 0), ink, bold=chosen, pixels=11)
