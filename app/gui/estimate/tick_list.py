"""A list to search and tick."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ..terms.fields import Entry
from ..widgets.numerals import number
from ..widgets.parts import Line, button, column, named, row, tip

_MOST_SHOWN = 2000
_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}

if TYPE_CHECKING:
    from ...demand.ledger import Ledger


class TickList(QWidget):
    changed = Signal()

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self._texts: Mapping[str, str] = {}
        self._found: list[str] = []
        self._off: set[str] = set()
        self._caption = Line(title, "caption")
        self._finder = Entry(f"Find {title.lower()}")
        self._finder.setPlaceholderText("Find")
        self._list = named(QListWidget(), title)
        self._list.setUniformItemSizes(True)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setMinimumSize(60, 70)
        every = named(button("All", "link", "Tick all that are found"), f"All {title.lower()}")
        none = named(button("None", "link", "Untick all that are found"), f"No {title.lower()}")
        only = named(button("Only these", "link"), f"Only these {title.lower()}")
        links = row(every, none, only, None, spacing=2)
        self.setLayout(column(self._caption, self._finder, self._list, links, spacing=3))
        self.setFocusProxy(self._finder)
        every.clicked.connect(lambda: self._set(self._off - set(self._found)))
        none.clicked.connect(lambda: self._set(self._off | set(self._found)))
        only.clicked.connect(lambda: self._set(set(self._texts) - set(self._found)))
        self._finder.textChanged.connect(self._fill)
        self._list.itemChanged.connect(self._ticked)

    @property
    def chosen(self) -> tuple[str, ...] | None:
        """Return the names that are ticked, or None if all are."""
        return self.ticked if self._off else None

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(name for name in self._texts if name not in self._off)

    @property
    def unticked(self) -> tuple[str, ...]:
        return tuple(name for name in self._texts if name in self._off)

    def offer_products(self, sales: "Ledger") -> None:
        about = sales.descriptions
        self.offer({p: f"{p}  {about.get(p, '')}".strip() or "all" for p in sales.products})

    def offer(self, texts: Mapping[str, str]) -> None:
        """List these names, each as its text. Where only a few were ticked, new ones are not."""
        picked = set(self.chosen or ())
        few = len(picked) < len(self._off) and not picked.isdisjoint(texts)
        self._texts, self._off = texts, set(texts) - picked if few else self._off & set(texts)
        self._fill()

    def offer_unticked(self, texts: Mapping[str, str]) -> None:
        self._texts = texts
        self._set(set(texts))

    def _set(self, off: set[str]) -> None:
        self._off = off
        self._fill()
        self.changed.emit()

    def _fill(self) -> None:
        """List the first of the names that match the search box."""
        needle = self._finder.text().strip().casefold()
        self._found = [name for name, text in self._texts.items() if needle in text.casefold()]
        with QSignalBlocker(self._list):
            self._list.clear()
            for name in self._found[:_MOST_SHOWN]:
                item = QListWidgetItem(self._texts[name], self._list)
                item.setToolTip(tip(self._texts[name]))
                item.setCheckState(_STATES[name not in self._off])
            if (more := len(self._found) - _MOST_SHOWN) > 0:
                QListWidgetItem(f"{number(more)} more: find them above", self._list)
        self._count()

    def _ticked(self, item: QListWidgetItem) -> None:
        self._off ^= {self._found[self._list.row(item)]}
        self._count()
        self.changed.emit()

    def _count(self) -> None:
        count, ticked = len(self._texts), len(self._texts) - len(self._off)
        self._caption.setText(f"{self._title}: {number(ticked)} of {number(count)}")
