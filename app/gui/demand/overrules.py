"""A tick for each reason why the reader set rows of this file aside, or merged them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from ...demand.account import OVERRULES
from ...tables.preview import Preview
from ..widgets.parts import Line, column


class Overrules(QWidget):
    chosen = Signal(object)
    """Carries the reasons that are ticked."""

    def __init__(self) -> None:
        super().__init__()
        self._ticks = {reason: QCheckBox(text) for reason, text in OVERRULES.items()}
        parts = Line("Instead", "caption"), *self._ticks.values(), None
        self.setLayout(column(*parts, margins=(0, 0, 8, 6)))
        for tick in self._ticks.values():
            tick.clicked.connect(self._clicked)

    def show_preview(self, preview: Preview) -> None:
        overruled = preview.reading.overruled  # shown even beside an error, which it may cause
        offered = {*overruled, *(reason for each in preview.accounts for reason in each.open_to)}
        for reason, tick in self._ticks.items():
            tick.setChecked(reason in overruled)
            tick.setVisible(reason in offered)
        self.setVisible(bool(offered))

    def _clicked(self) -> None:
        self.chosen.emit(tuple(reason for reason, tick in self._ticks.items() if tick.isChecked()))
