import itertools

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from lotsmith.project.sets import stored_sets
from tests.app.gui.buyer import CTRL

RANGES = {"S": (0, 1), "M": (1, 3), "L": (2, 2), "XL": (0, 2)}


@pytest.fixture
def planner(buyer):
    buyer.go_to("Lot-types")
    for size, (low, high) in RANGES.items():
        buyer.type(f"Size {size}, at least", str(low))
        buyer.type(f"Size {size}, at most", str(high))
    return buyer


def allowed(buyer):
    return {tuple(map(int, row[:-1])) for row in buyer.table("Allowed lot-types")[1:]}


def test_rules_are_counted_and_listed_as_they_are_typed(planner):
    every = set(itertools.product(*(range(low, high + 1) for low, high in RANGES.values())))
    assert planner.sees("18 lot-types to choose from")
    assert allowed(planner) == every
    planner.type("Pieces per lot, at least", "7")
    assert allowed(planner) == {lot for lot in every if sum(lot) >= 7}
    assert {line.pieces for line in planner.result().lot_types} <= allowed(planner)
    planner.type("Size S, at most", "x")
    assert not planner.find("Export order").isEnabled()


def test_a_list_is_typed_or_pasted_and_a_bad_line_is_named(planner):
    planner.click("A list")
    assert len(planner.terms.lots) == 18
    planner.type("List of lot-types", "1-2-2-1")
    assert [line.pieces for line in planner.result().lot_types] == [(1, 2, 2, 1)]
    planner.press(Qt.Key.Key_Return)
    planner.press(Qt.Key.Key_1)
    planner.press(Qt.Key.Key_Minus)
    planner.press(Qt.Key.Key_2)
    assert "A2" in planner.window.workspace.typo
    planner.press(Qt.Key.Key_Z, CTRL)
    assert planner.find("List of lot-types").toPlainText() == "1-2-2-1\n"
    QApplication.clipboard().setText("XL\tL\tM\tS\n0\t2\t2\t1\n0\t1\t1\t1\n")
    planner.press(Qt.Key.Key_A, CTRL)
    planner.press(Qt.Key.Key_V, CTRL)
    assert allowed(planner) == {(1, 2, 2, 0), (1, 1, 1, 0)}
    assert planner.sees("No lot holds size XL")
    planner.click("Rules per size")
    assert len(allowed(planner)) == 18


@pytest.mark.parametrize("listed", [False, True])
def test_a_set_goes_to_excel_and_comes_back(planner, tmp_path, listed):
    before = allowed(planner)
    if listed:
        planner.click("A list")
    planner.choose_file("Export…", tmp_path / "set.xlsx")
    assert "Wrote" in planner.message()
    assert (
        set(list(openpyxl.load_workbook(tmp_path / "set.xlsx")["Lot-types"].values)[1:]) == before
    )
    planner.click("Rules per size")
    planner.type("Size XL, at most", "5")
    planner.choose_file("Import…", tmp_path / "set.xlsx")
    assert (allowed(planner), planner.terms.lots is not None) == (before, listed)


def test_a_kept_set_serves_other_projects_and_warns_where_it_cannot(
    planner, start_window, sheet, tmp_path
):
    planner.type("Name of the set", "Basics <b>")
    planner.click("Keep set")
    other = start_window()
    other.open(sheet)
    other.go_to("Lot-types")
    other.click("Use this set")
    assert len(allowed(other)) == 18
    (tmp_path / "jeans.csv").write_text("Branch,30,32\na,1,2\nb,3,4\n")
    other.open(tmp_path / "jeans.csv")
    assert other.sees("cannot serve this article. It is for the sizes S, M, L, XL.")
    other.click("Use this set")
    assert "cannot serve this article" in other.message()
    other.type("Name of the set", "Basics <b>")
    other.answering("Keep both")
    other.click("Keep set")
    assert [each.sizes[0] for each in stored_sets().values()] == ["S", "30"]
    other.answering("Delete it")
    other.click("Delete")
    assert list(stored_sets()) == ["Basics <b>"]
