"""What a tab or a command says about itself. The window builds its tabs and menus from these."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from typing import Generic, TypeVar

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow

from ..widgets.parts import Widget

Window = TypeVar("Window", bound=QMainWindow)
"""The window, which each function of a declaration is handed."""
Keys = QKeySequence.StandardKey


class Menu(StrEnum):
    """The titles of the menu bar, from left to right."""

    FILE = "&File"
    EDIT = "&Edit"
    ARTICLE = "&Article"
    PLAN = "&Plan"
    SEASON = "&Season"
    VIEW = "&View"
    HELP = "&Help"


Place = tuple[Menu, str]
"""A menu, and the name of a group in it. Groups and entries stand in the order of declaration."""


@dataclass(frozen=True, eq=False)
class Tab(Generic[Window, Widget]):
    """A tab of the window. It also gets an entry in the View menu, with Ctrl and its number."""

    title: str
    build: Callable[[Window], Widget]
    """Imports, makes and connects its widget. It is called when the tab is first needed."""
    _: KW_ONLY
    at_start: bool = False
    """Whether it is built with the window, since it must hear of every change."""
    shown_on: Callable[[Window], SignalInstance] | None = None
    """Gives a signal from outside the tabs that brings this one to the front."""


@dataclass(frozen=True, eq=False)
class Command(Generic[Window]):
    """An entry of a menu, with what it does and when it can be used."""

    place: Place
    title: str
    run: Callable[[Window], object]
    _: KW_ONLY
    keys: tuple[Keys | str, ...] = ()
    enabled: Callable[[Window], bool] | None = None
    """Tells after every change whether the command can be used. Without it, it always can."""
    detail: Callable[[Window], str] | None = None
    """Gives the words that follow the title, such as the step that Undo takes back."""
    name: str = ""
    """A button that does the same finds it as `window.menus[name]`."""
    yields_keys: bool = False
    """Whether a text box that has the focus may take its keys."""


@dataclass(frozen=True, eq=False)
class Borrowed(Generic[Window]):
    """An entry of a menu whose action belongs to a widget, such as a table's Copy."""

    place: Place
    action: Callable[[Window], QAction]
    _: KW_ONLY
    enabled: Callable[[Window], bool] | None = None
    """Tells after every change whether the action can be used. Without it, its widget decides."""
