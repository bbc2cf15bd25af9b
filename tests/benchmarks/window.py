"""How fast the window answers, in yardsticks: python -m tests.benchmarks.window"""

import os
import statistics
import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from lotsmith.demand.table import Demand
from lotsmith.gui.main_window import MainWindow
from lotsmith.gui.start import prepare
from lotsmith.sample import SAMPLE_TERMS, sample_demand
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


def report(name, seconds):
    median, worst = statistics.median(seconds), max(seconds)
    print(
        f"{name:<46} median {median / yardstick():5.2f} ({median * 1000:4.0f} ms)"
        f"   worst {worst / yardstick():5.2f}"
    )
    return median / yardstick()


def tenfold(demand):
    values = np.tile(demand.values, (10, 1))
    values *= np.random.default_rng(0).uniform(0.9, 1.1, values.shape)
    return Demand(tuple(f"{n:05}" for n in range(len(values))), demand.sizes, values)


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print(f"One yardstick is {yardstick() * 1000:.1f} ms")
    app = QApplication([])
    prepare(app)
    window = MainWindow()
    window.show()
    try:
        demand = sample_demand()
        window.workspace.open(demand, SAMPLE_TERMS)
        await_proof(window)
        print(f"{len(demand.branches):,} branches")
        paper = report(f"  edit to repainted proved plan (goal {GOAL:g})", edits(window, 15)[0])

        demand = tenfold(demand)
        window.workspace.open(demand, replace(SAMPLE_TERMS, total=None))
        await_proof(window)
        print(f"{len(demand.branches):,} branches")
        whole, held = edits(window, 5)
        report("  edit to repainted proved plan", whole)
        report("  a key holds the window", held)
        table = window.plan.table

        def page_down():
            QTest.keyClick(table.view, Qt.Key.Key_PageDown)

        report("  a page down, while the curve is filled", [timed(page_down) for _ in range(30)])
        wait(lambda: not window.live.filling_curve)
        order = Qt.SortOrder.DescendingOrder
        report("  sort", [timed(lambda n=n: table.view.sortByColumn(n, order)) for n in range(9)])
        report("  find", [timed(lambda n=n: table.finder.setText(n)) for n in ("1", "12", "")])
        report("  select all", [timed(table.view.selectAll)])
        report("  copy all", [timed(table.copy)])
        app.clipboard().clear()
    finally:
        window.close()
        window.join()
    return 0 if paper <= GOAL else 1


if __name__ == "__main__":
    raise SystemExit(main())
