import sys
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QLabel
from shiboken6 import delete

import lotsmith
from lotsmith.gui.state.workspace import Workspace
from lotsmith.project.model import Origin


@pytest.fixture
def space(sheet):
    space = Workspace()
    space.start_with(lotsmith.read_demand(sheet), Origin())
    space.history.setClean()
    return space


def type_in(space, run, *counts):
    for count in counts:
        space.edit("count", replace(space.terms, lot_types=count), run=run)


def test_observers_are_told_in_order_and_see_the_step_as_done(space):
    told = []
    space.project_changed.connect(lambda: told.append(("project", space.modified)))
    for name in ("first", "second"):
        space.changed.connect(lambda name=name: told.append((name, space.history.canUndo())))
    type_in(space, None, 2)
    assert told == [("first", True), ("second", True), ("project", True)]


def test_a_fault_in_one_observer_is_reported_and_the_next_is_still_told(space, monkeypatch):
    told = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: told.append(kind))
    space.changed.connect(lambda: 1 / 0)
    space.changed.connect(lambda: told.append(space.terms.lot_types))
    type_in(space, None, 2)
    assert told == [ZeroDivisionError, 2]


def test_a_destroyed_widget_is_not_called(newcomer):
    space, kept, gone = newcomer.window.workspace, QLabel(), QLabel()
    space.remarked.connect(gone.setText)
    space.remarked.connect(kept.setText)
    delete(gone)
    space.remarked.emit("News")
    assert kept.text() == "News"


def test_a_run_of_edits_is_one_step_and_none_if_it_ends_where_it_began(space):
    first, run = space.terms.lot_types, object()
    type_in(space, run, 1, 12)
    assert space.history.count() == 1
    type_in(space, run, first)
    assert (space.history.count(), space.modified) == (0, False)


def test_saving_ends_a_run_and_undo_comes_back_to_what_was_saved(space):
    type_in(space, run := object(), 1)
    space.history.setClean()
    type_in(space, run, 12)
    assert space.modified
    space.undo()
    assert (space.terms.lot_types, space.modified) == (1, False)


def test_another_edit_in_place_of_the_saved_one_counts_as_modified(space):
    type_in(space, None, 1)
    space.history.setClean()
    space.undo()
    type_in(space, None, 2)
    assert (space.modified, space.history.canRedo()) == (True, False)
