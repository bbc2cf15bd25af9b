"""What stands on the order, but does not shape the plan."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from ..errors import InputError
from ..project.details import LABELS, Details
from .fields import Entry
from .numerals import exact, parse_decimal
from .widgets import captioned, column, label, restyle
from .workspace import Workspace

_PRICE = "Price of a piece"


class DetailsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._run = workspace, object()
        self._shown: Details | None = None
        self._entries = {key: Entry(title) for key, title in {**LABELS, "price": _PRICE}.items()}
        self._error = label(role="error", wrap=True)
        boxes = (captioned(entry.accessibleName(), entry) for entry in self._entries.values())
        self.setLayout(column(*boxes, self._error, spacing=8))
        for key, entry in self._entries.items():
            entry.textEdited.connect(partial(self._edited, key))
            entry.editingFinished.connect(self._pause)
        workspace.project_changed.connect(self._show)

    def _pause(self) -> None:
        self._run = object()

    def _edited(self, key: str, text: str) -> None:
        """A price that cannot be read is none, so that no order carries an earlier one."""
        article, entry = self._workspace.article, self._entries[key]
        if key == "price":
            try:
                self._shown = replace(article.details, price=entry.read(parse_decimal))
                self._flag("")
            except InputError as error:
                self._shown = replace(article.details, price=None)
                self._flag(f"⚠ {error}")
        else:
            self._shown = Details(**{**vars(article.details), key: text.strip()})
        if self._shown != article.details:
            step = f"change of “{entry.accessibleName()}”"
            self._workspace.revise(step, replace(article, details=self._shown), run=self._run)

    def _flag(self, message: str) -> None:
        self._error.setText(message)
        self._error.setVisible(bool(message))
        restyle(self._entries["price"], "invalid", bool(message))

    def _show(self) -> None:
        details = self._workspace.article.details
        if details != self._shown:
            self._shown = details
            self._flag("")
            price = "" if details.price is None else exact(details.price)
            for key, text in {**vars(details), "price": price}.items():
                self._entries[key].put(text)
