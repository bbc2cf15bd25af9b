import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from lotsmith.gui.shell import start
from lotsmith.gui.shell.commands import COMMANDS
from lotsmith.gui.shell.declarations import Command, Menu, Tab
from lotsmith.gui.shell.main_window import has_project
from lotsmith.gui.shell.tabs import TABS
from tests.app.gui.buyer import CTRL


@pytest.fixture
def built(monkeypatch):
    """Declares a tab and a command, and gives the list of the tab's widgets that were built."""
    labels = []

    def build(window):
        labels.append(QLabel(f"Notes on {window.workspace.article.name}"))
        return labels[-1]

    tab = Tab("Notes", build)
    command = Command(
        (Menu.PLAN, "search"),
        "&Sign the notes",
        lambda window: window.go_to(tab).setText("Signed"),
        keys=("Ctrl+U",),  # which a text box on Linux claims
        enabled=has_project,
        name="sign",
    )
    monkeypatch.setattr(start, "TABS", [*TABS, tab])
    monkeypatch.setattr(start, "COMMANDS", [*COMMANDS, command])
    return labels


def test_a_tab_needs_only_its_declaration(built, buyer):
    assert not built
    buyer.press(Qt.Key.Key_7, CTRL)
    assert buyer.sees("Notes on shirts")
    buyer.go_to("Plan")
    buyer.menu("View", "Notes")()
    assert [label.isVisible() for label in built] == [True]


def test_a_command_needs_only_its_declaration(built, newcomer, sheet):
    action = newcomer.window.menus["sign"]
    assert not action.isEnabled()
    newcomer.open(sheet)
    (menu,) = action.associatedObjects()
    before = menu.actions()[menu.actions().index(action) - 1]
    assert (menu.title(), before.text()) == ("&Plan", "&Stop searching")
    newcomer.type("Pieces to order", "500")
    newcomer.press(Qt.Key.Key_U, CTRL)
    assert newcomer.sees("Signed")
    assert newcomer.terms.total == 500


def test_no_two_entries_share_a_key(newcomer):
    menus = [title.menu() for title in newcomer.window.menuBar().actions()]
    keys = [key.toString() for menu in menus for each in menu.actions() for key in each.shortcuts()]
    assert len(keys) == len(set(keys)) > 20


LATE = """
import sys
from PySide6.QtWidgets import QApplication
from lotsmith.gui.shell.start import build_window

app = QApplication([])
window = build_window()
print(*sys.modules)
window.join()
"""


def test_what_is_built_late_is_imported_late():
    done = subprocess.run([sys.executable, "-c", LATE], capture_output=True, text=True, check=True)
    late = ("demand.tab", "compare.tab", "exact.tab", "season.tab", "estimate.page", "reorder.page")
    loaded = {name.removeprefix("lotsmith.gui.") for name in done.stdout.split()}
    assert "plan.tab" in loaded
    assert not loaded.intersection(late)
