import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import QObject, Qt

from lotsmith.gui.demand.tab import DemandTab
from lotsmith.gui.state import live_plan
from lotsmith.gui.state.tasks import Worker
from lotsmith.planning import planner
from solver_core import warmup


def test_only_the_newest_task_is_heard_and_on_the_windows_thread(qtbot):
    parent = QObject()
    worker, heard, ran = Worker("test", parent), [], []
    started, release = threading.Event(), threading.Event()
    for signal in (worker.progressed, worker.finished):
        signal.connect(lambda value: heard.append((value, threading.current_thread())))

    def deaf(task):
        task.report("old progress")
        started.set()
        release.wait()
        return "old"

    worker.start(deaf)
    started.wait()
    worker.start(ran.append)
    worker.start(lambda task: "new")
    release.set()
    qtbot.waitUntil(lambda: not worker.busy)
    worker.join()
    assert heard == [("new", threading.main_thread())]
    assert not ran


def test_a_stale_plan_never_lands_and_the_last_one_is_dimmed(buyer, monkeypatch):
    plan_terms, gate, started = planner.plan_terms, threading.Event(), threading.Event()

    def slow(demand, terms, *, on_progress, **_):
        result = plan_terms(demand, terms)
        started.set()
        gate.wait(10)
        on_progress(result)
        return result

    monkeypatch.setattr(planner, "plan_terms", slow)
    live, before, landed = buyer.window.live, buyer.result(), set()
    live.changed.connect(lambda: landed.add(live.last_answer))
    buyer.click("At most 1 lot-type")
    buyer.wait(lambda: started.is_set() and buyer.window.plan.dimmed)
    assert buyer.window.plan.shown is before
    assert not buyer.sees("Best possible")
    buyer.click("At most 2 lot-types")
    gate.set()
    after = buyer.result()
    assert after.terms.lot_types == 2
    assert landed == {before, after}
    assert not buyer.window.plan.dimmed


@pytest.mark.usefixtures("endless_search")
@pytest.mark.parametrize("by_key", [False, True])
def test_a_long_search_shows_its_gap_and_stops(buyer, by_key):
    buyer.click("At most 2 lot-types")
    buyer.wait(lambda: buyer.sees("at most 2.0 % from the best"))
    assert buyer.find("Progress of the search").width() > 0
    if by_key:
        buyer.press(Qt.Key.Key_Escape)
    else:
        buyer.click("Stop")
    assert buyer.result().outcome.ending == "stop"
    assert buyer.sees("Stopped")
    buyer.click("Go on")
    assert buyer.window.live.searching


@pytest.mark.usefixtures("endless_search")
def test_the_curve_fills_in_beside_a_long_search(buyer, monkeypatch):
    monkeypatch.setattr(live_plan, "LONG_SEARCH_MS", 400)
    live = buyer.window.live
    buyer.window.workspace.change("total", total=500)
    buyer.wait(lambda: live.current and set(live.curve) >= set(range(1, 8)))
    assert live.searching
    assert {point.terms.total for point in live.curve.values()} == {500}


def test_a_fault_in_the_search_is_shown_and_can_be_undone(buyer, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(planner, "plan_terms", lambda *_, **__: 1 / 0)
        buyer.click("At most 2 lot-types")
        buyer.wait(lambda: buyer.sees("ZeroDivisionError"))
    assert not buyer.find("Export order").isEnabled()
    buyer.click("Undo the last change")
    assert buyer.result().status == "optimal"


@pytest.fixture
def endless_compiling(monkeypatch):
    def compile_kernels(on_step):
        while True:
            on_step(1, 5)
            time.sleep(0.002)

    monkeypatch.setattr(warmup, "compile_kernels", compile_kernels)


def test_terms_can_be_set_and_the_window_closed_while_compiling(endless_compiling, newcomer, sheet):
    newcomer.window.opener.open(sheet)
    newcomer.wait(lambda: newcomer.window.live.compiling == (1, 5) and newcomer.sees("40 branches"))
    assert newcomer.sees("Getting the search ready")
    newcomer.type("Pieces to order", "1000")
    assert newcomer.sees("990 to 1,010 pieces")


CLOSE_MID_SEARCH = """
import sys, threading
import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from lotsmith.demand.table import Demand
from lotsmith.gui.shell.start import open_window
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.model import Article, Project

assert "numba" not in sys.modules
app = QApplication([])
values = np.random.default_rng(0).gamma(2, 2, (500, 5))
demand = Demand(tuple(map(str, range(500))), tuple("abcde"), values)

def begin():
    (window,) = [w for w in app.topLevelWidgets() if hasattr(w, "live")]
    terms = Terms(lot_types=25, per_size=(0, 3), time_limit=3600)
    window.workspace.start(Project((Article(demand, terms),)), None)
    window.live.changed.connect(lambda: window.live.trace and (print("searching"), window.close()))

QTimer.singleShot(0, begin)
status = open_window()
assert threading.active_count() == 1
sys.exit(status)
"""


def test_the_process_ends_cleanly_when_closed_in_a_real_search():
    command = [sys.executable, "-c", CLOSE_MID_SEARCH]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout.strip()) == (0, "searching"), done.stderr
    assert "Traceback" not in done.stderr


def test_a_tab_is_built_when_it_is_first_shown_and_is_then_up_to_date(buyer):
    buyer.type("Pieces to order", "700")
    buyer.result()
    assert not buyer.window.findChildren(DemandTab)
    buyer.go_to("Demand")
    assert len(buyer.table("Demand table")) == 41
    assert buyer.sees("the terms plan for 700")
    buyer.go_to("Plan")
    buyer.go_to("Demand")
    assert len(buyer.window.findChildren(DemandTab)) == 1
