"""The line above the plan that says whether it is the article's order."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ...phrases import listed
from ...planning.terms.offers import pieces_in
from ...project.comparison import changed_branches
from ...project.model import Article, Scenario
from ...project.money import with_currency
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted, number, price_text
from ..widgets.parts import card, clicking, column, label, restyle, row


def describe_order(order: Scenario) -> str:
    """Return the order's pieces, and their price if it has one, as a short text."""
    pieces = counted(order.plan.total, "piece")
    if order.price_paid is None:
        return pieces
    return f"{pieces} at {with_currency(price_text(order.price_paid), order.pricing.currency)}"


def describe_delivery(article: Article) -> str:
    """Say what has come and what stays behind, for an article that shares out a delivery."""
    there = counted(pieces_in(article.terms.available), "piece")
    order, plan = article.accepted, article.plan
    of = f", against {number(order.plan.total)} ordered" if order else ""
    said = [
        f"The reserve has {there}." if article.sends_reserve else f"Short delivery of {there}{of}."
    ]
    if plan is None:
        return said[0]
    if ordered := article.ordered_before(plan):
        changed = len(changed_branches([ordered, plan]))
        said.append(f"{counted(changed, 'branch changes', 'branches change')}.")
    left = [f"{number(lots)} × {lot}" for lots, lot in plan.unshared]
    stay = f"These stay in the warehouse: {listed(left, 8)}." if left else "Every lot is sent."
    return " ".join([*said, stay])


class OrderNotice(QWidget):
    """Says whether the plan on screen is the accepted order, and is hidden while there is none."""

    changes_wanted = Signal()
    reserve_wanted = Signal()

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self._text = label(wrap=True)
        self._show = clicking(
            "Show the order", "link", workspace.return_to_order, "Put it back on screen"
        )
        self._changes = clicking("Which branches", "link", self.changes_wanted.emit, "In Compare")
        self._send = clicking("Send the reserve…", "link", self.reserve_wanted.emit)
        self._accept = clicking(
            "Accept this plan instead", "link", live.accept, "The earlier one stays in Compare"
        )
        line = row(spacing=10, margins=(10, 4, 10, 4))
        line.addWidget(self._text, 1)
        for link in (self._changes, self._send, self._show, self._accept):
            line.addWidget(link)
        self._frame = card(line, "line")
        self._frame.setObjectName("banner")
        self.setLayout(column(self._frame, margins=(0, 8, 0, 0)))
        self.hide()
        workspace.project_changed.connect(self._refresh)
        live.changed.connect(self._refresh)

    def _refresh(self) -> None:
        article = self._live.article if self._workspace.project else None
        order = article.accepted if article else None
        self.setVisible(bool(order or (article and article.delivery)))
        if article and article.delivery:
            self._tell_delivery(article)
            return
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
        self._changes.hide()
        self._send.setVisible(not strays and bool(order.plan.reserve_by_size.any()))
        self._show.setText("Show the order")
        self._show.setVisible(strays)
        self._accept.setVisible(strays)
        self._accept.setEnabled(article.plan is not None)

    def _tell_delivery(self, article: Article) -> None:
        plan, order = article.plan, article.accepted
        self._text.setText(describe_delivery(article))
        restyle(self._frame, "tone", "plain")
        self._changes.setVisible(bool(plan and article.ordered_before(plan)))
        self._show.setText("Back to the order")
        self._show.setVisible(order is not None)
        self._send.hide()
        self._accept.hide()
