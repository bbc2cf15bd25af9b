"""The budget's row of the Season tab. A buyer who has no prices does not see it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLineEdit, QWidget

from ...errors import InputError
from ...phrases import joined
from ...project.model import Article
from ..widgets.messages import error_text
from ..widgets.numerals import counted, localized, number, parse_decimal, parse_whole
from ..widgets.parts import clicking, column, label, named, row
from .work import SeasonWork


class BudgetRow(QWidget):
    def __init__(self, work: SeasonWork) -> None:
        super().__init__()
        self._work = work
        self._amount: float | None = None
        """The project's budget when it was last shown. Typing is left alone until it changes."""
        self._field = named(QLineEdit(placeholderText="Open to buy", maxLength=24), "Budget")
        self._field.setFixedWidth(140)
        self._field.returnPressed.connect(self._plan)
        hint = "The orders that earn most, and together cost no more"
        self._go = clicking("Plan within the budget", "small", self._plan, hint)
        hint = "Back to each article's order without a budget"
        self._lift = clicking("Lift the budget", "small", work.lift_budget, hint)
        self._outcome, self._assumed = label(wrap=True), label(role="muted", wrap=True)
        top = row(label("Budget"), self._field, self._go, self._lift, None, spacing=8)
        self.setLayout(column(top, self._outcome, self._assumed, spacing=6, margins=(7, 0, 0, 0)))
        self.hide()

    def refresh(self, articles: Sequence[Article], assumed: str) -> None:
        work, amount = self._work, self._work.season.budget
        held = amount is not None or any(each.is_cut for each in articles)
        if amount != self._amount:
            self._amount = amount
            self._field.setText(
                "" if amount is None else number(amount, 2 if round(amount, 2) % 1 else 0)
            )
        self.setVisible(bool(assumed) or held or any(each.terms.has_prices for each in articles))
        self._lift.setVisible(held)
        for button in (self._go, self._lift):
            button.setEnabled(not work.activity)
        outcome = (
            joined(" ", work.budget.describe()) if work.budget else _standing(articles, amount)
        )
        for line, text in ((self._outcome, outcome), (self._assumed, assumed)):
            line.setText(localized(text))
            line.setVisible(bool(text))

    def _plan(self) -> None:
        """Plan the season within the typed budget, or say that it is no amount."""
        if self._work.activity:
            return
        for parse in (parse_whole, parse_decimal):
            try:
                budget = float(parse(self._field.text()))
            except InputError:
                continue
            self._work.plan_within(budget)
            return
        self._field.setFocus()
        self._work.said.emit(f"Type the budget as an amount, such as {number(250_000)}.", "bad")


def _standing(articles: Sequence[Article], budget: float | None) -> str:
    """Say what the orders cost of the budget, where they have changed since it was shared out."""
    from ...season.budget.sharing import cost_and_profit, currency_of
    from ...season.budget.summary import describe_cost

    if budget is None:
        return ""
    try:
        currency = currency_of(each.order.pricing for each in articles if each.order)
    except InputError as error:
        return error_text(error)
    cost = cost_and_profit(articles)[0]
    text = describe_cost(cost, budget, currency)
    if unplanned := sum(each.order is None for each in articles):
        text += f" That leaves out {counted(unplanned, 'article')} without a plan."
    return text + " Plan within the budget again." if cost > budget or unplanned else text
