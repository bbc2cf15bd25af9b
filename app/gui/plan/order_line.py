"""The line above the plan that says whether it is the article's order."""

from PySide6.QtWidgets import QWidget

from ...project.model import Scenario
from ...project.money import with_currency
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted, price_text
from ..widgets.parts import card, clicking, column, label, restyle, row


def describe_order(order: Scenario) -> str:
    pieces = counted(order.plan.total, "piece")
    if order.price_paid is None:
        return pieces
    return f"{pieces} at {with_currency(price_text(order.price_paid), order.currency)}"


class OrderLine(QWidget):
    """Hidden while nothing is accepted, since the plan on screen is then the order."""

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self._text = label(wrap=True)
        self._show = clicking("Show the order", "link", self._return, "Put it back on screen")
        self._accept = clicking(
            "Accept this plan instead", "link", live.accept, "The earlier one stays in Compare"
        )
        line = row(spacing=10, margins=(10, 4, 10, 4))
        line.addWidget(self._text, 1)
        line.addWidget(self._show)
        line.addWidget(self._accept)
        self._frame = card(line, "line")
        self._frame.setObjectName("banner")
        self.setLayout(column(self._frame, margins=(0, 8, 0, 0)))
        self.hide()
        workspace.project_changed.connect(self._refresh)
        live.changed.connect(self._refresh)

    def _refresh(self) -> None:
        article = self._live.article if self._workspace.project else None
        order = article.accepted if article else None
        self.setVisible(order is not None)
        if article is None or order is None:
            return
        strays, named = article.strays, f"“{order.name}”, {describe_order(order)}"
        on_screen = article.on_screen
        repriced = on_screen is not None and order.has_plan_of(on_screen)
        differs = "The price on screen is not the order's" if repriced else "This is not the order"
        self._text.setText(
            f"⚠ {differs}. The order is {named}, as accepted."
            if strays
            else f"✓ This is the order: {named}, as accepted."
        )
        restyle(self._frame, "tone", "warn" if strays else "good")
        self._show.setVisible(strays)
        self._accept.setVisible(strays)
        self._accept.setEnabled(article.plan is not None)

    def _return(self) -> None:
        article = self._workspace.article
        assert article.accepted is not None
        self._workspace.return_to(article.accepted)
