"""Regenerate the pictures in docs/images from the real window: python docs/screenshots.py"""

import os
import time
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from lotsmith.gui import theme
from lotsmith.gui.main_window import MainWindow
from lotsmith.gui.start import prepare

IMAGES = Path(__file__).parent / "images"


def settle(window):
    """Let the window run until it has had nothing to do for longer than any of its delays."""
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.7:
        QApplication.processEvents()
        time.sleep(0.005)
        live = window.live
        if live.compiling or live.searching or live.filling_curve or window.opener.activity:
            quiet_since = time.monotonic()


def shoot(window, name):
    settle(window)
    path = IMAGES / f"{name}.png"
    if not window.grab().save(str(path)):
        raise OSError(f"Could not write {path}")


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    QLocale.setDefault(QLocale("en_US"))
    prepare(app)
    theme.apply_scheme(Qt.ColorScheme.Light)
    window = MainWindow()
    window.show()
    window.opener.open_sample()
    shoot(window, "plan")
    theme.apply_scheme(Qt.ColorScheme.Dark)
    shoot(window, "plan-dark")
    theme.apply_scheme(Qt.ColorScheme.Light)
    window.workspace.change("total", total=4000)
    shoot(window, "no-plan")
    window.workspace.history.setClean()
    window.close()
    window.join()


if __name__ == "__main__":
    main()
