import gc
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QLocale, QObject, Qt, QTimer
from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtWidgets import QApplication

from lotsmith.gui.shell.start import build_window, prepare
from lotsmith.planning import planner
from tests.app.gui.buyer import Buyer


@pytest.fixture(scope="session")
def styled(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    if sys.platform == "win32":  # without a screen, Qt would take whichever font comes first
        usual = filter(QFontDatabase.hasFamily, ("Segoe UI", "Liberation Sans"))
        qapp.setFont(QFont(next(usual, "")))
    prepare(qapp)


@pytest.fixture(autouse=True)
def english_and_no_thread_left():
    QLocale.setDefault(QLocale("en_US"))
    yield
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("lotsmith")]


@pytest.fixture(autouse=True)
def brief_mixing(request, monkeypatch):
    """The search for what mixing would save takes a core for seconds once the window is idle."""
    if not request.node.get_closest_marker("patient"):
        monkeypatch.setattr("lotsmith.gui.plan.mixing.CURVE_SECONDS", 0.05)


class Unpainted(QObject):
    """Painting every state on the way would be a fifth of a test's time."""

    def eventFilter(self, watched, event):
        return event.type() == QEvent.Type.UpdateRequest


@pytest.fixture
def start_window(styled, qapp, qtbot, request):
    windows = []

    def start():
        windows.append(window := build_window())
        refuse_unanswered_dialogs(window)
        if not request.node.get_closest_marker("painted"):
            window.installEventFilter(Unpainted(window))
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return Buyer(window, qtbot)

    yield start
    while windows:  # a worker left running would keep the process from ending
        window = windows.pop()
        window.grab()
        window.workspace.history.setClean()
        window.close()
        window.join()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)


@pytest.fixture
def newcomer(start_window):
    return start_window()


def refuse_unanswered_dialogs(window):
    """A dialog waits inside Qt, where the time limit of a test cannot reach it."""
    seen = None

    def look():
        nonlocal seen
        last, seen = seen, QApplication.activeModalWidget()
        if seen is not None and seen is last:
            seen.reject()
            raise AssertionError(f"Nobody answered the dialog {seen.windowTitle()!r}")

    timer = QTimer(window, interval=5000)
    timer.timeout.connect(look)
    timer.start()


@pytest.fixture
def sheet(tmp_path):
    """Forty branches, 001 to 040, that want about 480 pieces in four sizes."""
    values = np.random.default_rng(3).gamma(6, 1 / 6, (40, 4)) * [2, 4, 4, 2]
    lines = [f"{n:03},{','.join(f'{v:.2f}' for v in row)}" for n, row in enumerate(values, 1)]
    path = tmp_path / "shirts.csv"
    path.write_text("\n".join(["Branch,S,M,L,XL", *lines]))
    return path


@pytest.fixture
def buyer(newcomer, sheet):
    newcomer.window.opener.open(sheet)
    newcomer.result()
    return newcomer


@pytest.fixture
def endless_search(buyer, monkeypatch):
    """Searches stream a real plan with a bound 2 % below it, and then run until stopped."""
    plan_terms = planner.plan_terms

    def search(demand, terms, *, start, shown, stop, on_progress):
        result = plan_terms(demand, terms)
        bound = result.objective * 0.9801
        outcome = replace(result.outcome, status="feasible", bound=bound, ending="running")
        on_progress(replace(result, outcome=outcome))
        while not stop():
            time.sleep(0.002)
        return replace(result, outcome=replace(outcome, ending="stop"))

    monkeypatch.setattr(planner, "plan_terms", search)
