"""How fast the window answers."""

import os
import statistics
import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from lotsmith.demand.table import Demand
from lotsmith.gui.shell.start import build_window, prepare
from lotsmith.project.model import Origin
from lotsmith.sample import SAMPLE_TERMS, sample_demand
from tests.benchmarks.report import duration
from tests.benchmarks.yardstick import yardstick

GOAL = 3.0


def wait(condition):
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def timed(action):
    """Until the window has painted what the action changed."""
    began = time.perf_counter()
    action()
    QApplication.processEvents()
    QApplication.processEvents()  # the paint that a new layout asks for
    return time.perf_counter() - began


def await_proof(window):
    wait(lambda: window.live.current and not window.live.searching)
    assert window.plan.shown is window.live.current
    assert window.plan.shown.status == "optimal"


def edits(window, count):
    """Seconds from a key to the repainted proved plan, and until the key was handled."""
    slider = next(
        widget
        for widget in window.findChildren(QWidget)
        if widget.accessibleName() == "Pieces to order, slider"
    )
    slider.setFocus()
    held = []

    def edit():
        began = time.perf_counter()
        QTest.keyClick(slider, Qt.Key.Key_Right)
        held.append(time.perf_counter() - began)
        await_proof(window)

    whole = []
    for _ in range(count):
        QTest.qWait(200)  # as in real use, the next key finds the curve being filled
        whole.append(timed(edit))
    return whole, held


def repeated(demand, times):
    values = np.tile(demand.values, (times, 1))
    values *= np.random.default_rng(0).uniform(0.9, 1.1, values.shape)
    return Demand(tuple(f"{n:05}" for n in range(len(values))), demand.sizes, values)


def measure(report):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    rows = []

    def note(action, seconds):
        spread = map(duration, (statistics.median(seconds), max(seconds)))
        rows.append([action, f"{len(demand.branches):,}", *spread])

    app = QApplication([])
    prepare(app)
    window = build_window()
    window.show()
    try:
        demand = sample_demand()
        window.workspace.start_with(demand, Origin(), SAMPLE_TERMS)
        await_proof(window)
        usual = edits(window, 2 if report.quick else 15)[0]
        note("edit to repainted proved plan", usual)

        demand = repeated(demand, 1 if report.quick else 10)
        window.workspace.start_with(demand, Origin(), replace(SAMPLE_TERMS, total=None))
        await_proof(window)
        whole, held = edits(window, 1 if report.quick else 5)
        note("edit to repainted proved plan", whole)
        note("a key holds the window", held)
        table = window.plan.table

        def page_down():
            QTest.keyClick(table.view, Qt.Key.Key_PageDown)

        note("a page down, while the curve is filled", [timed(page_down) for _ in range(30)])
        wait(lambda: not window.live.filling_curve)
        order = Qt.SortOrder.DescendingOrder
        note("sort", [timed(lambda n=n: table.view.sortByColumn(n, order)) for n in range(9)])
        note("find", [timed(lambda n=n: table.finder.setText(n)) for n in ("1", "12", "")])
        note("select all", [timed(table.view.selectAll)])
        note("copy all", [timed(table.copy)])
        app.clipboard().clear()
    finally:
        window.workspace.history.setClean()
        window.close()
        window.join()
    report.table(["Action", "Branches", "Median", "Worst"], rows)
    median = statistics.median(usual)
    goal = f"on the sample, from an edit to the proved plan in at most {GOAL:g} y"
    report.goal(goal, duration(median), median <= GOAL * yardstick())
