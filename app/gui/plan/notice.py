"""What stands in the plan's place while there is none: why, and what to do about it."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from ..widgets.parts import button, card, clear, column, label, named, row

Offer = tuple[str, Callable[[], object]]


class Notice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.text = label(role="figure", wrap=True), label(wrap=True)
        self._lead = label(role="muted")
        self._bar = named(QProgressBar(textVisible=False), "Progress")
        self._offers = column(spacing=8)
        self.buttons: list[QPushButton] = []
        self._actions: list[Callable[[], object]] = []
        parts = (self.title, self.text, self._bar, self._lead, self._offers)
        box = card(column(*parts, spacing=14, margins=(32, 26, 32, 30)))
        box.setFixedWidth(600)
        layout = column(None, row(None, box, None), None, None)
        self.setLayout(layout)

    def say(
        self,
        title: str,
        text: str,
        offers: Sequence[Offer] = (),
        *,
        lead: str = "",
        progress: tuple[int, int] | None = None,
    ) -> None:
        """Show a message with a button for each offer. A `progress` of (0, 0) has no known end."""
        self.title.setText(title)
        self.text.setText(text)
        self._lead.setText(lead)
        self._lead.setVisible(bool(lead))
        self._bar.setVisible(progress is not None)
        if progress is not None:
            self._bar.setRange(0, progress[1])
            self._bar.setValue(progress[0])
        self._actions = [action for _, action in offers]
        names = [name for name, _ in offers]
        if names != [each.accessibleName() for each in self.buttons]:
            clear(self._offers)
            self.buttons = [named(button(name, "offer", name), name) for name in names]
            for each in self.buttons:
                each.clicked.connect(self._clicked)
                self._offers.addWidget(each)

    def _clicked(self) -> None:
        for each, action in zip(self.buttons, self._actions, strict=True):
            if each is self.sender():
                action()
                return
