"""Running the application."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QFont
from PySide6.QtWidgets import QApplication

from ...desktop import is_under_wine
from ..widgets import theme
from .commands import COMMANDS
from .faults import faults_reported
from .main_window import MainWindow
from .tabs import TABS


def prepare(app: QApplication) -> None:
    """Name the application, follow the system's colours and keep the window responsive."""
    app.setApplicationName("Lotsmith")
    app.setDesktopFileName("lotsmith")
    theme.follow_system(app)
    # Painting takes the GIL back hundreds of times, and by default waits 5 ms each time that a
    # worker is compiling or reading a file.
    sys.setswitchinterval(0.0002)


def build_window() -> MainWindow:
    """Return a window with every declared tab and command, not yet shown."""
    return MainWindow(TABS, COMMANDS)


class _Finder(QObject):
    """Opens a double-clicked file on macOS, which hands it over as an event and not an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.opener.open(Path(event.file()))
        return isinstance(event, QFileOpenEvent)


def open_window(path: Path | None = None, *, sample: bool = False) -> int:
    """Show the window, on a file or the sample, until it is closed."""
    if is_under_wine():  # Qt asks Windows for its accent colour, and Wine 8 aborts at that
        QApplication.setDesktopSettingsAware(False)
        QApplication.setFont(QFont(["Tahoma", "Liberation Sans", "DejaVu Sans"]))
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    prepare(app)
    window = build_window()
    if sys.platform == "darwin":
        app.installEventFilter(_Finder(window))
    if path is not None:
        window.opener.open(path)
    elif sample:
        window.opener.open_sample()
    room = window.screen().availableSize()
    if room.width() <= window.width() or room.height() <= window.height() + 40:
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    else:
        window.show()
    # Python sees Ctrl-C in the terminal only while it runs, which an idle window never lets it.
    pulse = QTimer(window, interval=250)
    pulse.timeout.connect(lambda: None)
    pulse.start()
    previous = signal.signal(signal.SIGINT, lambda *_: app.closeAllWindows())
    try:
        with faults_reported(window, window.keeper.save_on_the_side):
            return app.exec()
    finally:
        signal.signal(signal.SIGINT, previous)
        window.join()
