"""What the plan is expected to earn, as a second row of figures."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ...order.report import WINDOW, Report
from ...planning.results.money import Money
from ...planning.results.result import Result
from ...project.money import with_currency
from ..widgets.numerals import amount, counted, money_text, number, price_text
from ..widgets.parts import Align, clicking, column, label, named, row
from .headline import Figure, entries_text


class Earnings(QWidget):
    """The figures of expected profit. They are hidden without a price and a retail price."""

    chart_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.profit, self.range = Figure("Expected profit"), Figure("Poor and good season")
        self.sold, self.lost = Figure("Sell-through"), Figure("Lost sales")
        three, figures = row(spacing=12), row(spacing=12)  # in the columns of the row above
        for figure in (self.profit, self.range, self.sold):
            three.addWidget(figure, 1)
        figures.addLayout(three, 3)
        figures.addWidget(self.lost, 1)
        self._basis = named(label(role="caption", wrap=True), "What the profit assumes")
        self._breaks = named(label(wrap=True), "Which price to take")
        chart = clicking("Profit by quantity", "link", self.chart_wanted.emit, "In the Compare tab")
        foot = row(margins=(7, 0, 0, 0))
        foot.addWidget(self._basis, 1)
        foot.addWidget(chart, 0, Align.AlignTop)
        self.setLayout(column(figures, foot, row(self._breaks, margins=(7, 0, 0, 0)), spacing=3))
        self._shown: Result | None = None
        self._money: Money | None = None
        self.hide()

    def show_result(self, result: Result, currency: str) -> None:
        last, self._shown = self._shown, result
        report = Report(result, WINDOW)
        if not (last and last.outcome.plan is result.outcome.plan and last.terms == result.terms):
            self._money = result.money  # a better bound must not work the range out again
            self._basis.setText(entries_text(report.money()))
        self.setVisible(self._money is not None)
        if (money := self._money) is None:
            return
        poor, good = map(money_text, money.profit_range)
        self.profit.say(
            f"{with_currency(money_text(money.profit), currency)} profit",
            f"expected, at {price_text(money.price)} a piece",
            "bad" if round(money.profit) < 0 else "",
        )
        self.range.say(f"{poor} to {good}", "in a poor and a good season")
        self.sold.say(
            f"{number(money.sell_through)} % sell-through",
            f"{amount(money.left_over)} pieces left over",
        )
        forecast = counted(round(result.selection.season.demand.total), "piece")
        self.lost.say(f"{amount(money.lost_sales)} sales lost", f"of a forecast of {forecast}")
        self._breaks.setText(entries_text(report.value()))
        self._breaks.setVisible(bool(self._breaks.text()))
