"""Running the application."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from . import theme
from .faults import faults_reported
from .main_window import MainWindow


def prepare(app: QApplication) -> None:
    app.setApplicationName("Lotsmith")
    theme.follow_system(app)
    # Painting takes the GIL back hundreds of times, and by default waits 5 ms each time that a
    # worker is compiling or reading a file.
    sys.setswitchinterval(0.0002)


def open_window(path: Path | None = None, *, sample: bool = False) -> int:
    """Show the window, on a file or the sample, until it is closed."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    prepare(app)
    window = MainWindow()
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
