"""Drives the window by mouse and keyboard, finding things by their accessible names."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QRadioButton,
    QWidget,
)

from lotsmith.gui.filing.export_dialog import ExportDialog

CTRL = Qt.KeyboardModifier.ControlModifier
PATIENCE_MS = 120_000  # the first test may compile the kernels


class Buyer:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot

    @property
    def terms(self):
        return self.window.workspace.terms

    def find(self, name):
        QApplication.processEvents()  # a new widget shows with the next event
        return self.on_screen(name)

    def on_screen(self, name):
        (found,) = [
            widget
            for widget in filter(QWidget.isVisible, self.window.findChildren(QWidget))
            if name
            in (widget.accessibleName(), isinstance(widget, QAbstractButton) and widget.text())
        ]
        return found

    def sees(self, text):
        labels = [*self.window.findChildren(QLabel), *self.window.findChildren(QAbstractButton)]
        return any(text in label.text() for label in labels if label.isVisible())

    def click(self, name):
        widget = self.find(name)
        # A tick takes clicks only as far as its text reaches, which depends on the font.
        is_tick = isinstance(widget, QCheckBox | QRadioButton)
        at = QPoint(8, widget.height() // 2) if is_tick else widget.rect().center()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=at)

    def type(self, name, text):
        box = self.find(name)
        box.setFocus()
        self.press(Qt.Key.Key_A, CTRL)
        for letter in text:
            if letter.isascii():
                QTest.keyClicks(box, letter)
            else:  # QTest knows no key for it
                QApplication.sendEvent(
                    box, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.NoModifier, letter)
                )
        if not text:
            self.press(Qt.Key.Key_Backspace)

    def fill(self, fields):
        for name, value in fields.items():
            self.type(name, str(value))

    def pick(self, name, text):
        """Choose from a list as the keyboard does."""
        box = self.find(name)
        box.setFocus()
        steps = box.findText(text) - box.currentIndex()
        assert box.findText(text) >= 0
        box.showPopup()
        for _ in range(abs(steps)):
            QTest.keyClick(box.view(), Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def go_to(self, tab):
        bar = self.find("Views")
        at = [bar.tabText(index) for index in range(bar.count())].index(tab)
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(at).center())

    def menu(self, title, entry):
        actions = self.window.menuBar().actions()
        (menu,) = [each.menu() for each in actions if each.text().replace("&", "") == title]
        (action,) = [each for each in menu.actions() if each.text().replace("&", "") == entry]
        assert action.isEnabled()
        return action.trigger

    def click_cell(self, name, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        view = self.find(name)
        index = view.model().index(row, column)
        view.scrollTo(index)
        at = view.visualRect(index).center()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, at)
        view.setFocus()

    def type_in_cell(self, name, row, column, text):
        self.click_cell(name, row, column)
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)
        self.press(Qt.Key.Key_Return)
        QApplication.processEvents()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def wait(self, condition, timeout=10_000):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=timeout)

    def result(self):
        live = self.window.live
        self.wait(
            lambda: not self.window.opener.activity and live.current and not live.searching,
            PATIENCE_MS,
        )
        return live.current

    def choose_file(self, button, path, *choices):
        """`button` is the name of one, or else what to do to bring the dialog up.

        The `choices` are clicked first, where an order asks which it is and whom it is for.
        """

        def answer():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, ExportDialog):
                self.asked = [label.text() for label in dialog.findChildren(QLabel)]
                buttons = {each.text(): each for each in dialog.findChildren(QAbstractButton)}
                for choice in (*choices, "Continue…"):
                    QTest.mouseClick(buttons[choice], Qt.MouseButton.LeftButton, pos=QPoint(8, 8))
                if dialog.isVisible():
                    dialog.reject()
                    raise AssertionError(f"The export asks more: {self.asked}")
                dialog = None
            if dialog is None:  # the next one is not up yet
                QTimer.singleShot(1, self.window, answer)
                return
            assert isinstance(dialog, QFileDialog)
            for view in dialog.findChildren(QAbstractItemView):
                view.clearSelection()
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            QTimer.singleShot(0, agree_to_replace)
            dialog.accept()

        def agree_to_replace():
            question = QApplication.activeModalWidget()
            if isinstance(question, QMessageBox) and question.button(QMessageBox.Yes):
                question.button(QMessageBox.Yes).click()

        if isinstance(button, str):  # found first, since finding runs the timers that are due
            button = partial(QTest.mouseClick, self.find(button), Qt.MouseButton.LeftButton)
        QTimer.singleShot(0, answer)
        button()
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def answering(self, text):
        """Click this button of the next question. Gives a list that will hold the question."""
        asked = []

        def answer():
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox):
                timer.stop()
                asked.append(box.text())
                (choice,) = [b for b in box.buttons() if b.text().replace("&", "") == text]
                QTest.mouseClick(choice, Qt.MouseButton.LeftButton)
                self.window.activateWindow()

        timer = QTimer(self.window, interval=5)
        timer.timeout.connect(answer)
        timer.start()
        return asked

    def table(self, name):
        """The rows as they are shown, the headings first."""
        model = self.find(name).model()
        columns = range(model.columnCount())
        rows = [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]
        return [list(model.headers), *rows]

    def open(self, path):
        self.choose_file("Open", path)
        return self.result()

    def export(self, path, *choices):
        self.window.banner.hide()
        self.choose_file("Export order", path, *choices)
        return self.message()

    def message(self):
        banner = self.window.banner
        self.wait(lambda: banner.text and banner.tone != "plain")
        return banner.text
