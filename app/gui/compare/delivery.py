"""Sharing out what has come of an order, and sending its reserve. Neither replaces the order."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QLayout, QWidget

from ...errors import InputError
from ...planning.completing.term_checks import NOT_FOR_PROFIT
from ...planning.results.result import OrderLine
from ...planning.terms.declared import Terms
from ...planning.terms.offers import Offered
from ...project.model import Article
from ...project.packs import lot_texts
from ..filing.exporter import PROOF_GRACE_MS
from ..state.live_plan import LivePlan
from ..state.workspace import ArticleDraft, Workspace, pins_within
from ..terms.fields import Entry
from ..terms.folded_fields import StockField
from ..widgets.messages import error_text
from ..widgets.numerals import number, parse_whole
from ..widgets.parts import Line, captioned, clicking, column, holder, label, row, scrolling

_ROW, _MOST_ROWS = 34, 8
"""The height of a lot-type's row, and how many show before they scroll."""
_TO_SELL = "Pieces that you still expect to sell"


def share_out(window: QWidget, workspace: Workspace, live: LivePlan, *, reserve: bool) -> bool:
    """Ask which lots have come, or which of the reserve may go, and plan how to share them out.

    Return whether the buyer agreed. Together with accepting the order, it is one step to undo.
    """
    live.await_plan(PROOF_GRACE_MS)
    article = live.article.securing_order()
    if article.accepted is None or not article.accepted.plan.lot_types:
        workspace.refused.emit("This article has no order in lots yet. Plan one first.")
        return False
    if not article.terms.available or article.sends_reserve != reserve:
        article = article.returned_to(article.accepted)
    dialog = DeliveryDialog(window, article, reserve)
    if agreed := bool(dialog.exec()):
        step = "send the reserve" if reserve else "the short delivery"
        workspace.set_typo("")
        workspace.revise(step, article.asking(article.demand, dialog.terms))
    dialog.deleteLater()
    return agreed


class DeliveryDialog(QDialog):
    def __init__(self, parent: QWidget, article: Article, reserve: bool) -> None:
        """Make the dialog for an article that shows its accepted order, or a delivery of it."""
        super().__init__(parent)
        assert article.accepted is not None
        self.setWindowTitle("Send the reserve" if reserve else "A short delivery")
        self._article, self._reserve, order = article, reserve, article.accepted.plan
        self.terms = article.terms
        typed, texts = {lot: lots for lots, lot in self.terms.available}, lot_texts(order)
        self._rows: list[tuple[OrderLine, Entry]] = []
        self._queried: set[tuple[str, int]] = set()
        rows = column(spacing=4)
        for line in order.lot_types:
            if lots := line.reserve if reserve else line.lots:
                entry = Entry(f"Lots of {line.name}")
                entry.setFixedWidth(80)
                entry.put(number(typed.get(line.lot, 0) if typed else lots))
                self._rows.append((line, entry))
                of = label(f"of {number(lots)} {'held back' if reserve else 'ordered'}", "muted")
                of.setMinimumWidth(130)
                rows.addLayout(row(Line(f"{line.letter}   {texts[line.name]}"), None, entry, of))
        rows.addStretch(1)
        lots_area = scrolling(holder(rows, "clear"))
        lots_area.setFixedHeight(_ROW * min(len(self._rows), _MOST_ROWS))
        self._stock, self._total = StockField(lambda: article), Entry(_TO_SELL)
        later = holder(column(self._stock, captioned(_TO_SELL, self._total), spacing=12))
        if reserve and typed:
            self._show_stock(self.terms)
            self._total.put(number(self.terms.scaled_to) if self.terms.scaled_to else "")
        self._stock.edited.connect(self._stock_chosen)
        self._fault = label("", "error", wrap=True)
        go = clicking("Share them out", "primary", self.accept)
        cancel = clicking("Cancel", "", self.reject)
        go.setDefault(True)
        heading = "Which lots may be sent?" if reserve else "How many lots have come?"
        parts = (Line(heading, "section"), lots_area, later, label(self._about, "muted", wrap=True))
        layout = column(
            *parts, self._fault, row(None, cancel, go), spacing=12, margins=(20, 16, 20, 16)
        )
        layout.addStrut(480)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.setLayout(layout)
        later.setVisible(reserve)
        self._complain("")
        self._rows[0][1].setFocus()
        self._rows[0][1].selectAll()

    def accept(self) -> None:
        try:
            self.terms = ArticleDraft.checked(self._article.demand, self._read()).terms
        except InputError as error:
            self._complain(error_text(error))
        else:
            super().accept()

    @property
    def _about(self) -> str:
        """Return what the buyer should know about sharing out this order's delivery."""
        assert self._article.accepted is not None
        order, said = self._article.accepted, []
        if order.terms.holdback and not self._reserve:
            said.append("Nothing is held back here, so take off any lots that are to stay.")
        if order.terms.aim.counts_money:
            said.append(NOT_FOR_PROFIT)
        if len({name for _, name in self._article.details.warehouses or ()}) > 1:
            said.append("The lots count as one stock, so some may have to change warehouse.")
        if order.plan.loose.any():
            said.append("Only lots are shared out, and not the order’s loose pieces.")
        return " ".join([*said, f"The order stays as it is, accepted as “{order.name}”."])

    def _read(self) -> Terms:
        packs, terms = [], self._article.terms
        for line, entry in self._rows:
            try:
                packs.append(Offered(self._lots_in(entry, line), line.lot))
            except InputError as error:
                entry.setFocus()
                raise InputError(f"Lots of {line.name}: {error_text(error)}") from None
        if not (available := tuple(each for each in packs if each.lots)):
            raise InputError("There is nothing to share out. Enter at least one lot.")
        if self._reserve and not terms.available:  # those were for the first delivery
            terms = replace(terms, pin=(), multiples=terms.multiples and (0, terms.multiples[1]))
        terms = replace(terms, available=available, pin=pins_within(terms, available))
        return self._later(terms) if self._reserve else self._article.sharing_out(terms)

    def _lots_in(self, entry: Entry, line: OrderLine) -> int:
        """Read a number of lots, and refuse once a number above what was ordered.

        A supplier may send more, but a slip of the finger is more likely.
        """
        lots = parse_whole(entry.text().strip() or "0")
        most = line.reserve if self._reserve else line.lots
        if lots > most and (line.name, lots) not in self._queried:
            self._queried.add((line.name, lots))
            raise InputError(
                f"{number(lots)} is more than the order has ({number(most)}). "
                "If that is right, click “Share them out” again."
            )
        return lots

    def _later(self, terms: Terms) -> Terms:
        if (stock := self._stock.read()["on_hand"]) is None:
            raise InputError("Choose the file with the pieces that the branches now hold.")
        try:
            return replace(terms, on_hand=stock, forecast=parse_whole(self._total.text(), 1))
        except InputError as error:
            self._total.setFocus()
            problem = error if self._total.text().strip() else "Type a number."
            raise InputError(f"{_TO_SELL}: {problem}") from None

    def _stock_chosen(self) -> None:
        try:
            self._show_stock(replace(self._article.terms, **self._stock.read()))
            self._complain("")
        except InputError as error:
            self._complain(error_text(error))

    def _show_stock(self, terms: Terms) -> None:
        draft = ArticleDraft.checked(
            self._article.demand, replace(terms, total=None, forecast=None)
        )
        self._stock.show_asked(draft)
        self._stock.show_used(draft)

    def _complain(self, fault: str) -> None:
        self._fault.setText(fault)
        self._fault.setVisible(bool(fault))
