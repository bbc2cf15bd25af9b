"""The page before any file is open."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QWidget

from ..widgets import theme
from ..widgets.parts import Align, action_button, card, column, label, restyle, row


class Welcome(QWidget):
    def __init__(
        self, open_file: QAction, estimate: QAction, open_sample: QAction, template: QAction
    ) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(theme.icon().pixmap(56, 56))
        title = label("Lotsmith", "title")
        purpose = label("Find the few lot-types that fit your branches best.", "muted")
        invitation = label("Drop a demand sheet or past sales here", "section")
        shape = label(
            "Excel or CSV: pieces by branch and size, or sales as your tills export them", "muted"
        )
        for each in (logo, title, purpose, invitation, shape):
            each.setAlignment(Align.AlignCenter)
        buttons = row(
            None,
            action_button(open_file, "Open a file…", "primary"),
            action_button(estimate, "Estimate from sales…", ""),
            action_button(open_sample, "Try the sample", ""),
            action_button(template, "Save a template…", ""),
            None,
            spacing=10,
            margins=(0, 16, 0, 0),
        )
        self._zone = card(column(invitation, shape, buttons, spacing=6, margins=(56,) * 4), "drop")
        zone = row(None, self._zone, None, margins=(0, 24, 0, 60))
        self.setLayout(column(None, logo, title, purpose, zone, None, spacing=8))

    def highlight(self, active: bool) -> None:
        restyle(self._zone, "active", active)
