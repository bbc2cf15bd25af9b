"""Turns the declared commands into the menus, and keeps each entry up to date."""

from collections.abc import Sequence
from typing import Generic

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from ..widgets.parts import literal
from .declarations import Borrowed, Command, Keys, Menu, Window


class Menus(QObject, Generic[Window]):
    def __init__(
        self, window: Window, entries: Sequence[Command[Window] | Borrowed[Window]]
    ) -> None:
        super().__init__(window)
        self._window, self._entries = window, entries
        self._commands = [each for each in self._entries if isinstance(each, Command)]
        self._actions: dict[Command[Window] | Borrowed[Window], QAction] = {
            each: self._make_action(each) for each in self._commands
        }
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow_focus)

    def __getitem__(self, name: str) -> QAction:
        """Return the action of the command that was declared with this name."""
        (command,) = (each for each in self._commands if each.name == name)
        return self._actions[command]

    def fill_bar(self) -> None:
        """Put every entry into the menu bar. The widgets that lend actions must exist by now."""
        menus = {title: self._window.menuBar().addMenu(title) for title in Menu}
        groups: dict[tuple[Menu, str], list[QAction]] = {}
        for entry in self._entries:
            if isinstance(entry, Borrowed):
                self._actions[entry] = entry.action(self._window)
            groups.setdefault(entry.place, []).append(self._actions[entry])
        for (title, _), actions in groups.items():
            menus[title].addActions(actions)
            menus[title].addSeparator()

    def refresh(self) -> None:
        """Ask each entry whether it can be used now, and what it is called."""
        for entry, action in self._actions.items():
            if entry.enabled:
                action.setEnabled(entry.enabled(self._window))
            if isinstance(entry, Command) and entry.detail:
                action.setText(f"{entry.title} {literal(entry.detail(self._window))}".strip())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep a command's keys from a text box, which on Linux claims Ctrl+E and Ctrl+K."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        keys = QKeySequence(event.keyCombination())
        claiming = (each for each in self._commands if not each.yields_keys)
        return any(keys in self._actions[each].shortcuts() for each in claiming)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and self._window.isAncestorOf(new):
            new.installEventFilter(self)

    def _make_action(self, command: Command[Window]) -> QAction:
        action = QAction(command.title, self)
        shortcuts: list[QKeySequence] = []
        for key in command.keys:
            found = QKeySequence.keyBindings(key) if isinstance(key, Keys) else [QKeySequence(key)]
            shortcuts += [each for each in found if each not in shortcuts]
        action.setShortcuts(shortcuts)
        action.triggered.connect(lambda: command.run(self._window))
        return action
