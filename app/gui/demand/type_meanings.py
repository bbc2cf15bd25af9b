"""Three buttons for each type or status, with which the buyer says what it means."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from ...tables.options import Holding, Meaning
from ..widgets.numerals import counted
from ..widgets.parts import RIGHT, Line, clear, clicking, column, holder, named, scrolling

_SOLD = {Meaning.SALE: "A sale", Meaning.RETURN: "A return", Meaning.NEITHER: "Neither"}
_WORDS: dict[Holding, dict[Meaning, str]] = {
    "sales": _SOLD,
    "demand": _SOLD | {Meaning.SALE: "Demand"},
    "deliveries": _SOLD | {Meaning.SALE: "A delivery", Meaning.RETURN: "Sent back"},
    "stock": _SOLD | {Meaning.SALE: "Stock on hand", Meaning.RETURN: "Taken off it"},
}
_ROW, _MOST_ROWS = 34, 5
"""The height of a value's row, and how many show before they scroll."""


class TypeMeanings(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.said: dict[str, Meaning] = {}
        self._shown: object = None
        self._buttons: dict[tuple[str, Meaning], QPushButton] = {}
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(0)
        self._grid.setColumnStretch(5, 1)
        self._area = scrolling(holder(self._grid, "clear"))
        self.setObjectName("clear")
        self.setLayout(column(self._area))

    @property
    def complete(self) -> bool:
        return all(value in self.said for value, _ in self._buttons)

    def offer(self, rows: Mapping[str, int], said: Mapping[str, Meaning], holds: Holding) -> None:
        """Show each value with its number of rows, unless that is 0, and with what was `said`."""
        if self._shown != (list(rows.items()), holds):  # or the button just pressed loses focus
            self._shown = list(rows.items()), holds
            self._build(rows, _WORDS[holds])
        self.said = {value: said[value] for value in rows if value in said}
        self._mark()

    def _build(self, rows: Mapping[str, int], words: Mapping[Meaning, str]) -> None:
        clear(self._grid)
        self._buttons = {}
        for at, (value, count) in enumerate(rows.items()):
            name = Line(value or "blank", "heading")
            name.setMaximumWidth(260)
            name.setFixedHeight(_ROW)
            self._grid.addWidget(name, at, 0)
            self._grid.addWidget(
                Line(counted(count, "row") if count else "", "muted", RIGHT), at, 1
            )
            for place, (meaning, text) in enumerate(words.items(), 2):
                choice = clicking(text, "choice", partial(self._choose, value, meaning))
                choice.setCheckable(True)
                choice.setMinimumWidth(120)
                self._buttons[value, meaning] = named(choice, f"{name.text()}: {text}")
                self._grid.addWidget(choice, at, place)
        self._area.setFixedHeight(_ROW * min(len(rows), _MOST_ROWS))

    def _choose(self, value: str, meaning: Meaning) -> None:
        self.said[value] = meaning
        self._mark()
        self.chosen.emit()

    def _mark(self) -> None:
        for (value, meaning), choice in self._buttons.items():
            choice.setChecked(self.said.get(value) is meaning)
