"""The plots of the Plan tab."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent

from ...demand.variants import size_of
from ...planning.results.price_comparison import aimed_profit
from ...planning.results.result import Result
from ..widgets import theme
from ..widgets.charts import Chart
from ..widgets.numerals import amount, money_text, number
from ..widgets.parts import tip
from .colour_view import ALL, ColourView

AXIS = 22
"""Pixels for the labels under a plot."""
_NARROWEST_BAR = 9


def bars_name(result: Result) -> str:
    """Return the legend's word for what the branches are sent, which may not be the whole order."""
    if result.has_reserve:
        return "first delivery"
    return "sent" if result.terms.available else "order"


class SizeChart(Chart):
    """A bar for the order in each size, under any stock on hand, and a line for the demand.

    Colours stand side by side, and are added up only where their bars would be too narrow.
    """

    def __init__(self) -> None:
        super().__init__("Order and demand by size")
        self._result: Result | None = None
        self._colour = ALL
        self._bars = pg.BarGraphItem(x=[0], height=[0], width=0.66)
        self._stock = pg.BarGraphItem(x=[0], height=[0], width=0.66)
        self._marks = pg.PlotCurveItem(connect="pairs", antialias=True)
        self.box.addItem(self._stock)
        self.box.addItem(self._bars)
        self.box.addItem(self._marks)

    def show_result(self, result: Result, colour: str) -> None:
        self._result, self._colour = result, colour
        self.redraw()

    def draw(self) -> None:
        if self._result is None:
            return
        colors, result = theme.colors(), self._result
        columns, colours = result.demand.sizes, result.demand.colours
        sums = np.array([result.supply.sum(0), result.demand.values.sum(0), result.on_hand.sum(0)])
        roomy = _NARROWEST_BAR * (len(columns) + len(colours)) <= self.width()
        if colours and self._colour == ALL and roomy:
            groups = np.array([colours.index(each.colour) for each in result.demand.variants])
            places = np.argsort(groups, kind="stable")
            groups, sums, names = groups[places], sums[:, places], [columns[at] for at in places]
        else:
            view = ColourView(columns, self._colour)
            sums, names, colours = view.by_size(sums), list(view.sizes), ()
            groups = np.zeros(len(names), int)
        (order, demand, stock), sizes = sums, list(map(size_of, names))
        x, pixels = np.arange(len(sizes)) + groups, 10 if colours else 12
        margin = max(0.6, (5 - len(sizes)) / 2 + 0.6)
        slot = self.width() / (x[-1] + 2 * margin)
        tallest = max((order + stock).max(), demand.max(), 1)
        totals = [number(pieces) for pieces in order]
        metrics = QFontMetrics(theme.font(pixels))
        widest = max(map(QFontMetrics(theme.font(12)).horizontalAdvance, totals))
        inside = widest + 4 < slot * 0.66
        longest = min(90, max(map(metrics.horizontalAdvance, sizes))) + 4
        tiers = 1 if longest <= slot else 2  # names that would touch take turns in two lines
        below, above = AXIS + 13 * (tiers - 1), 12 if inside else 18
        if colours:
            above += 8
        pixel = self.frame((-margin, x[-1] + margin), (0, tallest), below, above)
        self._bars.setOpts(x=x, height=order, brush=colors.bar, pen=pg.mkPen(None))
        self._stock.setOpts(
            x=x, y0=order, height=stock, brush=colors.card, pen=self.pen(colors.faint, 1)
        )
        self._stock.setVisible(bool(stock.any()))
        ends = np.column_stack([x - 0.4, x + 0.4]).ravel()
        self._marks.setData(ends, demand.repeat(2), pen=self.pen(colors.text, 2))
        every = math.ceil(longest / slot / tiers)
        room = int(slot * every * tiers) - 2
        for at, size in enumerate(sizes):
            if at % every == 0:
                name = metrics.elidedText(size, Qt.TextElideMode.ElideMiddle, room)
                under = x[at], -(2 + 12 * (at // every % tiers)) * pixel
                self.write(name, under, (0.5, 0), colors.muted, pixels=pixels)
            top = max(order[at] + stock[at], demand[at])
            if inside and min(order[at], demand[at]) > 22 * pixel:
                self.write(totals[at], (x[at], 2 * pixel), (0.5, 1), colors.text)
            elif widest * 10 / 12 + 2 < slot and not colours:
                small = 12 if widest + 2 < slot else 10
                self.write(totals[at], (x[at], top), (0.5, 1), colors.text, pixels=small)
        for group, colour in enumerate(colours):
            own = groups == group
            text = QFontMetrics(theme.font(11)).elidedText(
                f"{colour} {number(order[own].sum())}",
                Qt.TextElideMode.ElideMiddle,
                int(slot * (own.sum() + 0.8)),
            )
            self.write(text, (x[own].mean(), tallest), (0.5, 1), colors.text, pixels=11)
        lines = [
            f"{size}: {bars_name(result)} {total}, "
            + (f"on hand {amount(held)}, " if stock.any() else "")
            + f"demand {amount(wanted)}"
            for size, total, held, wanted in zip(names, totals, stock, demand, strict=True)
        ]
        self.setToolTip(tip("\n".join(lines)))
        self.setAccessibleDescription("; ".join(lines))


def level_of(result: Result) -> float | None:
    """Return the figure that the plan was made for: its profit, or else its objective."""
    profit = aimed_profit(result)
    return result.objective if profit is None else profit


class CurveChart(Chart):
    """Plots the profit or the objective of the plans for some values of a term.

    A click picks one.
    """

    picked = Signal(int)

    def __init__(self, name: str, hint: str) -> None:
        super().__init__(name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(hint)
        self._keys: Sequence[int] = (1,)
        self._chosen = 1
        self._points: dict[int, Result] = {}
        self._usual: float | None = None
        self._line = pg.PlotCurveItem(antialias=True)
        self._dots = pg.ScatterPlotItem(antialias=True)
        self._level = pg.PlotCurveItem()
        for item in (self._level, self._line, self._dots):
            self.box.addItem(item)

    def show_curve(
        self, keys: Sequence[int], chosen: int, points: dict[int, Result], usual: float | None
    ) -> None:
        """Plot the plan for each key, at even distances. `usual` is the usual pack's level."""
        self._keys, self._chosen, self._usual = keys, keys.index(chosen), usual
        self._points = {at: points[key] for at, key in enumerate(keys) if key in points}
        self.redraw()

    def x_of(self, key: int) -> int:
        return round(self.width() * (self._keys.index(key) + 0.5) / len(self._keys))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            x = event.position().x()
            self.picked.emit(min(self._keys, key=lambda key: abs(self.x_of(key) - x)))

    def draw(self) -> None:
        colors, keys, points = theme.colors(), self._keys, self._points
        values = {at: level for at, r in points.items() if (level := level_of(r)) is not None}
        if not values:
            return
        levels = [*values.values(), *([] if self._usual is None else [self._usual])]
        low, high = min(levels), max(levels)
        if high - low <= 1e-6 * abs(high):
            low, high = low - 0.2 * abs(low) - 1, high + 0.2 * abs(high) + 1
        aim = points[next(iter(values))].terms.aim
        unproved, figure = aim.unproved_sign, money_text if aim.counts_money else amount
        left, right = -0.5, len(keys) - 0.5
        loose = any(points[at].terms.allows_loose for at in values)
        pixel = self.frame((left, right), (low, high), AXIS + 10 + 12 * loose, 24)
        x, y = np.array(list(values), float), np.array(list(values.values()))
        neighbours = np.append(np.diff(x) == 1, False)
        self._line.setData(x, y, connect=neighbours, pen=self.pen(colors.accent, 2))
        self._dots.setData(
            x,
            y,
            size=[12 if at == self._chosen else 8 for at in values],
            brush=[colors.accent if at == self._chosen else colors.card for at in values],
            pen=self.pen(colors.accent, 1.3),
        )
        texts = {
            at: ("" if points[at].status == "optimal" else unproved) + figure(value)
            for at, value in values.items()
        }
        width = QFontMetrics(theme.font(11)).horizontalAdvance
        every, named = (
            math.ceil((max(map(width, each)) + 4) * len(keys) / max(1, self.width()))
            for each in (texts.values(), [f"{number(keys[-1])} "])
        )
        for at, key in enumerate(keys):
            chosen = at == self._chosen
            ink = colors.text if chosen else colors.muted
            if (at - self._chosen) % named == 0:
                self.write(number(key), (at, low - 12 * pixel), (0.5, 0), ink, bold=chosen)
            if at in values and (at - self._chosen) % every == 0:
                edge = 0.4 if every == 1 else {0: 0.2, len(keys) - 1: 0.8}.get(at, 0.5)
                above = (at, values[at] + 6 * pixel)
                self.write(texts[at], above, (edge, 1), ink, bold=chosen, pixels=11)
            elif at in points and at not in values:
                text = "no plan" if points[at].status == "infeasible" else "?"
                self.write(text, (at, low), (0.5, 1), colors.faint, pixels=11)
            if loose and at in values:
                share = f"{number(int(points[at].in_lots))} %"
                self.write(share, (at, low - 26 * pixel), (0.5, 0), ink, pixels=10)
        self._level.setVisible(self._usual is not None)
        if self._usual is not None:
            pen = pg.mkPen(colors.faint, style=Qt.PenStyle.DashLine)
            self._level.setData([left + 0.1, right - 0.1], [self._usual] * 2, pen=pen)
            text = f"usual pack {figure(self._usual)}"
            room = (self._usual - y[-1]) / pixel  # for this text and that of the last point
            end = (right - 0.1, self._usual)
            just_above = 20 <= room < 45 or (aim.counts_money and room < 0)
            lift = 1 if just_above else 2 if room < 20 else 0
            self.write(text, end, (1, lift), colors.muted, pixels=11)
        self.setAccessibleDescription("; ".join(f"{keys[at]}: {t}" for at, t in texts.items()))


class ProgressChart(Chart):
    """The best plan so far coming down, and the bound coming up to meet it."""

    def __init__(self) -> None:
        super().__init__("Progress of the search")
        self.setToolTip("The best plan so far, and below it the least that any plan can reach")
        self._trace: list[Result] = []
        self._plan, self._bound = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)
        self.box.addItem(self._plan)
        self.box.addItem(self._bound)

    def show_trace(self, trace: list[Result]) -> None:
        self._trace = trace
        self.redraw()

    def draw(self) -> None:
        trace = self._trace * 2 if len(self._trace) == 1 else self._trace
        plans = np.array([result.objective for result in trace], float)
        bounds = np.array([result.bound for result in trace], float)
        x = np.linspace(0, 1, len(trace))
        colors = theme.colors()
        self._plan.setData(x, plans, pen=self.pen(colors.accent, 2))
        self._bound.setData(x, bounds, pen=self.pen(colors.faint, 1.5))
        if trace:
            self.frame((0, 1), (bounds[len(trace) // 4], plans.max()), 3, 3)
