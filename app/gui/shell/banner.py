"""A message above the page, in place of a dialog."""

from typing import Literal

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QTextEdit, QWidget

from ..widgets.numerals import localized
from ..widgets.parts import Align, button, named, restyle, row

Tone = Literal["plain", "good", "warn", "bad"]
TALLEST = 96
"""The banner's greatest height in pixels. A longer message scrolls."""


class Banner(QFrame):
    def __init__(self, *offers: QWidget) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.tone: Tone = "plain"
        self._text = named(QTextEdit(readOnly=True, tabChangesFocus=True), "Message")
        self._row = row(self._text, margins=(10, 4, 10, 4))
        self._text.document().documentLayout().documentSizeChanged.connect(self._fit)
        dismiss = button("Dismiss", "link")
        dismiss.clicked.connect(self.hide)
        for each in (*offers, dismiss):
            self._row.addWidget(each, 0, Align.AlignVCenter)
        self.setLayout(self._row)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._text.toPlainText()

    def say(self, text: str, tone: Tone = "plain") -> None:
        self.tone = tone
        restyle(self, "tone", tone)
        self._text.setPlainText(text)
        self.show()
        self._fit()

    def add(self, text: str, tone: Tone = "warn") -> None:
        """Add a line below what was already said about the same change."""
        self.say(f"{self.text}\n{text}".strip(), self.tone if self.text else tone)

    def complain(self, text: str) -> None:
        self.say(localized(text), "bad")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        height = min(TALLEST, max(24, round(self._text.document().size().height()) + 1))
        if height + 8 != self.maximumHeight():
            self.setFixedHeight(height + 8)
            # The text rewraps in the midst of the layout, which then goes on with the old height.
            QTimer.singleShot(0, self, self._row.invalidate)
