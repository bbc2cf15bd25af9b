"""What became of the files' rows, and the offer to keep only some, such as one channel's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from ...demand.account import Account
from ..widgets.messages import accounts_text
from ..widgets.numerals import counted
from ..widgets.parts import Choice, Line, column, holder, label, named, row

if TYPE_CHECKING:
    from ...demand.ledger import Ledger

Where = tuple[tuple[str, str], ...]
_MOST_LINES = 3


class RowsUsed(QFrame):
    filtered = Signal(object)
    """Carries the filter that the buyer chose, as a value for `Reading.where`."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._filters: Mapping[str, Mapping[str, float]] = {}
        self._where: Where = ()
        self._account, self._column = label(wrap=True), Choice("Filter by")
        self._column.setFixedWidth(180)
        self._values = named(QListWidget(), "Only rows with")
        self._values.setObjectName("across")
        self._values.setFlow(QListWidget.Flow.LeftToRight)
        self._values.setWrapping(True)
        self._values.setResizeMode(QListWidget.ResizeMode.Adjust)
        self._values.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        choice = row(Line("Only rows where", "caption"), self._column, Line("is", "caption"))
        offer = row(column(choice, None))
        offer.addWidget(self._values, 1)
        self._offer = holder(offer)
        self.setLayout(column(self._account, self._offer, spacing=6, margins=(12, 8, 10, 8)))
        self._column.picked.connect(self._fill)
        self._values.itemChanged.connect(self._ticked)
        self.hide()

    def show_rows(self, sales: Ledger, of_deliveries: Sequence[Account], where: Where) -> None:
        self._account.setText(accounts_text([*sales.accounts, *of_deliveries]))
        self._offer.setVisible(bool(sales.filters))
        self.show()
        if (sales.filters, where) != (self._filters, self._where):  # or the list loses its place
            self._filters, self._where = sales.filters, where
            headings = [self._column.value, *dict(where), *sales.filters]
            shown = next((heading for heading in headings if heading in sales.filters), None)
            self._column.offer([(heading, heading) for heading in sales.filters], shown)
            self._fill()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fill(self) -> None:
        heading, states = self._column.value, (Qt.CheckState.Unchecked, Qt.CheckState.Checked)
        with QSignalBlocker(self._values):
            self._values.clear()
            for value, rows in self._filters.get(heading, {}).items():
                text = f"{value or 'blank'} ({counted(round(rows), 'row')})"
                item = QListWidgetItem(text, self._values)
                item.setCheckState(states[(heading, value) in self._where])
        self._fit()

    def _fit(self) -> None:
        if last := self._values.item(self._values.count() - 1):
            self._values.doItemsLayout()
            place = self._values.visualItemRect(last)
            first = self._values.visualItemRect(self._values.item(0))
            height = min(place.bottom() - first.top() + 1, _MOST_LINES * place.height())
            self._values.setFixedHeight(height + 4)

    def _ticked(self, item: QListWidgetItem) -> None:
        heading = self._column.value
        pair = heading, list(self._filters[heading])[self._values.row(item)]
        ticked = [pair] if item.checkState() is Qt.CheckState.Checked else []
        self._where = (*(each for each in self._where if each != pair), *ticked)
        self.filtered.emit(self._where)
