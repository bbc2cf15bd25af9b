"""Nothing is lost: not on closing, not on a full disk, not in a fault."""

import errno
import gc
import os
import random
import sys
import threading
import weakref

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from lotsmith.gui.shell.faults import faults_reported
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.result import Result
from lotsmith.project import recovery
from lotsmith.project.file import read_project, write_project
from tests.app.gui.buyer import CTRL


@pytest.fixture
def saved(buyer, tmp_path):
    """A project saved for 500 pieces, and then changed to 600."""
    path = tmp_path / "projects" / "spring.lotsmith"
    path.parent.mkdir()
    buyer.type("Pieces to order", "500")
    buyer.choose_file("Save", path)
    buyer.type("Pieces to order", "600")
    buyer.result()
    return path


def side_totals(folder):
    return [read_project(path).article.terms.total for path in folder.glob("recovery/*.lotsmith")]


@pytest.mark.parametrize(
    ("answer", "closes", "total"),
    [("Cancel", False, 500), ("Save", True, 600), ("Don't save", True, 500)],
)
def test_closing_asks(buyer, saved, user_folder, answer, closes, total):
    buyer.wait(lambda: side_totals(user_folder) == [600])
    asked = buyer.answering(answer)
    assert buyer.window.close() == closes
    assert asked == ["Save the changes to spring?"]
    assert read_project(saved).article.terms.total == total
    assert side_totals(user_folder) == ([] if closes else [600])


def test_undoing_to_the_saved_state_takes_the_mark_away(buyer, saved, user_folder):
    buyer.wait(lambda: side_totals(user_folder) == [600])
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert (buyer.terms.total, buyer.window.isWindowModified()) == (500, False)
    buyer.wait(lambda: not list(user_folder.glob("recovery/*.lotsmith")))


@pytest.mark.parametrize("obstacle", ["disk is full", "read-only"])
def test_a_failed_save_loses_nothing(buyer, saved, monkeypatch, tmp_path, obstacle):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    with monkeypatch.context() as patch:
        if obstacle == "disk is full":
            patch.setattr(os, "fsync", full)
        else:
            saved.chmod(0o444)
        buyer.answering("Save")
        assert not buyer.window.close()
        assert obstacle in buyer.message()
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])
    assert buyer.window.isWindowModified()
    buyer.choose_file(buyer.menu("File", "Save as…"), tmp_path / "elsewhere")
    assert read_project(tmp_path / "elsewhere.lotsmith").article.terms.total == 600


def test_a_file_that_someone_else_has_changed_is_not_replaced_unasked(buyer, saved):
    theirs = read_project(saved)
    write_project(theirs.adding(theirs.article), saved)
    asked = buyer.answering("Cancel")
    buyer.click("Save")
    assert "has changed on the disk" in asked[0]
    assert len(read_project(saved).articles) == 2


def test_work_left_by_a_crash_is_offered_and_saves_to_its_own_file(
    buyer, saved, start_window, user_folder, monkeypatch
):
    buyer.wait(lambda: side_totals(user_folder) == [600])
    assert recovery.newest_leftover() is None  # its window is alive
    buyer.window.keeper._timer.stop()
    monkeypatch.setattr(recovery, "_has_owner", lambda _: False)
    later = start_window()
    later.wait(lambda: "spring.lotsmith" in later.window.recovery.text)
    later.click("Recover it")
    assert (later.terms.total, later.window.isWindowModified()) == (600, True)
    later.click("Save")
    assert read_project(saved).article.terms.total == 600
    later.wait(lambda: not list(user_folder.glob("recovery/*.lotsmith")))


def test_a_damaged_project_is_refused_and_the_work_stays(buyer, saved, tmp_path):
    (tmp_path / "cut.lotsmith").write_bytes(saved.read_bytes()[:300])
    buyer.click("Save")
    buyer.window.banner.hide()
    buyer.choose_file("Open", tmp_path / "cut.lotsmith")
    assert "cut.lotsmith is damaged" in buyer.message()
    assert (buyer.terms.total, buyer.window.workspace.home) == (600, saved)


def test_recent_files_open(buyer, saved, start_window):
    later = start_window()
    recent = next(m for m in later.window.findChildren(QMenu) if m.title() == "Open &recent")
    recent.aboutToShow.emit()
    assert [each.text().split()[0] for each in recent.actions()] == [
        "spring.lotsmith",
        "shirts.csv",
    ]
    recent.actions()[0].trigger()
    assert later.result().terms.total == 500


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_and_logged_and_the_work_is_kept(buyer, saved, user_folder):
    window, hook = buyer.window, sys.excepthook
    with faults_reported(window, window.keeper.save_on_the_side):
        for _ in range(2):
            QTimer.singleShot(0, lambda: {}["<b>"])
        buyer.wait(lambda: (user_folder / "lotsmith.log").read_text().count("KeyError") == 2)
    (box,) = window.findChildren(QMessageBox, "fault")
    assert "KeyError: '<b>'" in box.text()
    assert str(user_folder / "lotsmith.log") in box.text()
    box.accept()
    buyer.wait(lambda: side_totals(user_folder) == [600])
    assert (sys.excepthook, buyer.terms.total) == (hook, 600)


@pytest.mark.timeout(300)
@pytest.mark.painted
def test_rapid_edits_end_on_the_plan_for_the_last_terms(buyer, monkeypatch):
    # The history keeps a plan that took long, which on a busy machine any may.
    monkeypatch.setattr("lotsmith.gui.state.live_plan.QUICK_SECONDS", 300)
    rng, window = random.Random(6), buyer.window
    plans, counts = weakref.WeakSet[Result](), []
    window.live.changed.connect(
        lambda: window.live.last_answer and plans.add(window.live.last_answer)
    )

    def on_card(verb):
        QApplication.processEvents()  # and none until the click: a new plan may change the card
        if window.plan.cards.isVisible() and window.plan.shown.lot_types:
            locked = window.plan.shown.lot_types[0].lot in window.plan.shown.terms.require
            link = buyer.on_screen(f"{'Unlock' if locked and verb == 'Lock' else verb} lot-type A")
            QTest.mouseClick(link, Qt.MouseButton.LeftButton)

    edits = [
        lambda: buyer.type("Pieces to order", str(rng.randint(300, 900))),
        lambda: buyer.click(f"At most {rng.randint(2, 5)} lot-types"),
        lambda: buyer.type("Lots per branch, at most", str(rng.randint(2, 4))),
        lambda: on_card(rng.choice(["Lock", "Ban"])),
        lambda: buyer.press(Qt.Key.Key_Z, CTRL),
        lambda: buyer.press(Qt.Key.Key_Y, CTRL),
        lambda: buyer.go_to(rng.choice(["Plan", "Plan", "Lot-types", "Compare", "Demand"])),
    ]
    for done in range(1, 501):
        rng.choice(edits)()
        QTest.qWait(rng.choice([0, 0, 0, 1, 10]))
        if done % 250 == 0:
            result = buyer.result()
            QTest.qWait(50)
            gc.collect()
            counts.append(len(QApplication.allWidgets()))
    expected = plan_terms(window.workspace.draft.demand, buyer.terms)
    assert (result.terms, result.status) == (expected.terms, expected.status)
    assert result.objective == pytest.approx(expected.objective)
    assert len(plans) < 20
    assert counts[1] < counts[0] + 60
    names = [thread.name for thread in threading.enumerate()]
    assert len(names) == len(set(names))
