import re

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lotsmith.gui.shell.manual import Manual
from tests.manual.pictures import IMAGES, take_pictures


def click_link(manual, words):
    text = manual.text
    assert text.find(words)
    cursor = text.textCursor()
    cursor.setPosition(cursor.selectionStart() + 2)
    at = text.cursorRect(cursor).center()
    QTest.mouseClick(text.viewport(), Qt.MouseButton.LeftButton, pos=at)


def test_f1_opens_the_manual_and_its_links_lead_on_and_back(newcomer):
    newcomer.press(Qt.Key.Key_F1)
    manual = newcomer.window.findChild(Manual)
    assert manual.text.toPlainText().startswith("The Lotsmith manual")
    click_link(manual, "Your first order")
    assert "1. Open the demand" in manual.text.toPlainText()
    newcomer.click("Back")
    assert manual.text.toPlainText().startswith("The Lotsmith manual")
    assert not newcomer.find("Back").isEnabled()


def test_the_keys_entry_scrolls_to_the_keys(newcomer):
    newcomer.menu("Help", "Keys")()
    text = newcomer.window.findChild(Manual).text
    assert text.find("Ctrl+Shift+V")
    scrolled = text.verticalScrollBar().value()
    newcomer.menu("Help", "Keys")()
    assert text.verticalScrollBar().value() == scrolled > 0


def test_the_manuals_pictures_are_the_ones_that_its_command_takes(newcomer, tmp_path):
    take_pictures(newcomer, tmp_path, tmp_path)
    pages = "".join(page.read_text(encoding="utf-8") for page in IMAGES.parent.glob("*.md"))
    shown = set(re.findall(r"images/([\w-]+\.png)", pages))
    for folder in (tmp_path, IMAGES):
        assert {file.name for file in folder.glob("*.png")} == shown
