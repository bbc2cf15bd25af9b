"""Keeps the place of a tab, so that the window need not wait for those that are not on view."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic

from PySide6.QtWidgets import QWidget

from .parts import Widget, column


class LazyPage(QWidget, Generic[Widget]):
    """A page that builds its content when it is first needed.

    The content has missed every earlier signal, and so must bring itself up to date on show.
    """

    def __init__(self, build: Callable[[], Widget]) -> None:
        super().__init__()
        self._build, self._place = build, column()
        self.setLayout(self._place)

    @cached_property
    def content(self) -> Widget:
        """The widget, which is built when it is first shown or asked for."""
        content = self._build()
        self._place.addWidget(content)
        return content

    def setVisible(self, visible: bool) -> None:
        if visible:
            self.content.show()
        super().setVisible(visible)
