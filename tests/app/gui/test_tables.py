"""What all tables do: the names stay in view, and Backspace deletes."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lotsmith.demand.lot_text import Lot
from lotsmith.project.sets import stored_sets

LEFT = Qt.MouseButton.LeftButton
DELETING = [Qt.Key.Key_Delete, Qt.Key.Key_Backspace]


@pytest.fixture
def wide(newcomer, tmp_path):
    values = np.random.default_rng(1).integers(1, 4, (6, 40))
    lines = [f"Shop {9 - at},{','.join(map(str, row))}" for at, row in enumerate(values)]
    path = tmp_path / "wide.csv"
    path.write_text("\n".join([f"Branch,{','.join(map(str, range(20, 60)))}", *lines]))
    newcomer.window.opener.open(path)
    newcomer.wait(lambda: newcomer.window.workspace.draft)
    newcomer.window.workspace.change("list", lots=(Lot((2,) * 40),))
    newcomer.result()
    return newcomer


def scrolled(buyer, name):
    view = buyer.find(name)
    bar = view.horizontalScrollBar()
    assert bar.maximum() > 200
    bar.setValue(bar.maximum())
    return view


@pytest.mark.parametrize(("tab", "name"), [("Plan", "Branches"), ("Demand", "Demand table")])
def test_the_branches_stay_in_view_and_can_be_clicked(wide, tab, name):
    wide.go_to(tab)
    view = wide.find(name)
    names = (0, 0, view.columnWidth(0) - 2, view.viewport().height())
    before = view.grab().toImage().copy(*names)
    bar = scrolled(wide, name).horizontalScrollBar()
    assert view.grab().toImage().copy(*names) == before
    QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(20, 40))
    assert (view.currentIndex().data(), bar.value()) == ("Shop 8", bar.maximum())


def test_the_frozen_heading_sorts_by_branch(wide):
    header = scrolled(wide, "Branches").horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(20, 8))
    assert [row[0] for row in wide.table("Branches")[1:3]] == ["Shop 4", "Shop 5"]


def test_the_keys_never_lead_beneath_the_names_and_a_name_is_edited_in_place(wide):
    wide.go_to("Demand")
    view = scrolled(wide, "Demand table")
    wide.type_in_cell("Demand table", 1, 0, "Mall")
    assert wide.window.workspace.draft.demand.branches[1] == "Mall"
    wide.click_cell("Demand table", 1, 40)
    for column in range(39, 0, -1):
        wide.press(Qt.Key.Key_Left)
        assert view.selected() == ([1], [column])
        assert view.visualRect(view.currentIndex()).left() >= view.columnWidth(0)
    for _ in range(40):
        wide.press(Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    assert view.selected() == ([1], list(range(1, 42)))
    QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(20, 40))
    wide.press(Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    assert view.selected() == ([1, 2], [0])


@pytest.mark.parametrize("key", DELETING)
def test_a_branch_is_left_out_unless_text_is_typed_or_the_table_is_hidden(buyer, key):
    buyer.click_cell("Branches", 2, 0)
    buyer.find("Pieces to order").setFocus()
    buyer.press(key)
    buyer.go_to("Lot-types")
    buyer.find("Views").setFocus()
    buyer.press(key)
    assert buyer.terms.exclude == ()
    buyer.go_to("Plan")
    buyer.find("Branches").setFocus()
    buyer.press(key)
    assert buyer.terms.exclude == ("003",)


@pytest.mark.parametrize("key", DELETING)
def test_a_cell_is_cleared_unless_it_is_being_typed_in(buyer, key):
    buyer.go_to("Demand")
    buyer.click_cell("Demand table", 0, 1)
    buyer.press(key)
    buyer.click_cell("Demand table", 0, 2)
    for each in (Qt.Key.Key_7, Qt.Key.Key_5, key, Qt.Key.Key_Return):
        buyer.press(each)
    QApplication.processEvents()
    typed = 7 if key == Qt.Key.Key_Backspace else 75
    assert buyer.window.workspace.draft.demand.values[0, :2].tolist() == [0, typed]


@pytest.mark.parametrize("key", DELETING)
def test_a_kept_set_is_deleted_after_a_question(buyer, key):
    buyer.go_to("Lot-types")
    buyer.type("Name of the set", "Tops")
    buyer.click("Keep set")
    buyer.find("Kept sets").setFocus()
    asked = buyer.answering("Delete it")
    buyer.press(key)
    assert (len(asked), stored_sets()) == (1, {})
