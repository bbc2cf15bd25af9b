import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication

from lotsmith.demand.lot_text import Lot
from lotsmith.tables.readers.demand import read_demand
from tests.app.gui.buyer import CTRL

TABLE = "Demand table"
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def editor(buyer):
    buyer.go_to("Demand")
    return buyer


def demand(buyer):
    return buyer.window.workspace.draft.demand


def paste(buyer, text):
    QGuiApplication.clipboard().setText(text)
    buyer.press(Qt.Key.Key_V, CTRL)


def test_a_typed_cell_is_planned_for_and_can_be_undone(editor):
    before = demand(editor)
    editor.type_in_cell(TABLE, 1, 2, "90.5")
    assert demand(editor).values[1, 1] == 90.5
    assert editor.result().demand.total == pytest.approx(before.total - before.values[1, 1] + 90.5)
    editor.press(Qt.Key.Key_Z, CTRL)
    assert demand(editor) is before


def test_a_typo_changes_nothing_and_is_named(editor):
    before = demand(editor)
    editor.type_in_cell(TABLE, 1, 2, "4x")
    assert demand(editor) is before
    assert '002, M: "4x"' in editor.message()


def test_a_block_from_excel_lands_on_the_selected_cell(editor):
    QLocale.setDefault(QLocale("de_DE"))
    editor.click_cell(TABLE, 2, 3)
    paste(editor, "1,5\t1.250\r\n\t4\r\n")
    assert demand(editor).values[2:4, 2:].tolist() == [[1.5, 1250], [0, 4]]
    before = demand(editor)
    for text, cause in ("1\t2\t3\n", "do not fit"), ("1\n#N/A\n", "Row 2"):
        paste(editor, text)
        assert demand(editor) is before
        assert cause in editor.message()


def test_named_rows_go_to_their_branches_and_one_number_fills(editor):
    editor.click_cell(TABLE, 0, 0)
    paste(editor, "040\t1\t2\t3\t4\n007\t5\t6\t7\t8\n")
    assert demand(editor).values[[39, 6]].tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]
    editor.click_cell(TABLE, 0, 1)
    editor.click_cell(TABLE, 1, 2, SHIFT)
    paste(editor, "9")
    editor.press(Qt.Key.Key_C, CTRL)
    assert QGuiApplication.clipboard().text() == "9\t9\n9\t9\n"
    editor.press(Qt.Key.Key_Delete)
    assert not demand(editor).values[:2, :2].any()
    assert demand(editor).values[:2, 2:].all()


def test_a_whole_table_replaces_the_demand(editor):
    editor.click_cell(TABLE, 0, 1)
    paste(editor, "Store\t36\t38\n0007\t1\t2\n0012\t3\t4\n")
    assert editor.result().demand.to_dict()["demand"] == {"0007": [1, 2], "0012": [3, 4]}


def test_branches_and_sizes_come_and_go_and_terms_follow(editor):
    editor.window.workspace.change("leave out", exclude=("002", "003"), usual=Lot((1, 2, 2, 1)))
    editor.type_in_cell(TABLE, 1, 0, "Mall")
    editor.click_cell(TABLE, 2, 1)
    editor.click("Remove branches")
    assert editor.terms.exclude == ("Mall",)
    editor.click_cell(TABLE, 0, 4)
    editor.type("New name", "041")
    editor.click("Add branch")
    assert demand(editor).values[-1].tolist() == demand(editor).values[0].tolist()
    editor.click_cell(TABLE, 0, 4)
    editor.type("New name", "XXL")
    editor.click("Add size")
    assert editor.result().demand.sizes == ("S", "M", "L", "XL", "XXL")
    assert editor.terms.usual is None


def test_a_typed_share_moves_the_curve_and_keeps_each_volume(editor, tmp_path):
    before = demand(editor).values
    editor.type_in_cell("Totals", 1, 1, "40")
    after = demand(editor).values
    assert after[:, 0].sum() / after.sum() == pytest.approx(0.4, abs=1e-5)
    assert np.allclose(after.sum(1), before.sum(1), atol=1e-4)
    editor.choose_file("Export demand…", tmp_path / "mine.xlsx")
    assert "Wrote" in editor.message()
    assert np.allclose(read_demand(tmp_path / "mine.xlsx").values, after)


def choose(buyer, name, text):
    buyer.pick(name, text)
    buyer.wait(lambda: not buyer.window.preview.busy)


def test_an_open_question_is_settled_in_the_preview_and_remembered(newcomer, tmp_path):
    path = tmp_path / "two.csv"
    path.write_text(
        "Store\tSize\tRemark\tForecast qty\tSold qty\na\tS\tx\t1,250\t7\na\tM\tx\t2,500\t8\n"
    )
    newcomer.choose_file("Open a file…", path)
    newcomer.wait(lambda: newcomer.sees("Which of these is right?"))
    assert not newcomer.sees("--")
    newcomer.click_cell("The file's cells", 1, 3)
    choose(newcomer, "Column holds", "pieces")
    assert newcomer.sees("can mean")
    choose(newcomer, "Decimal mark", "Point: 1,234.5")
    assert newcomer.sees("3,750 pieces, for 1 branch in S, M")
    assert newcomer.window.preview.model.headers[3:] == ["D: pieces", "E: not read"]
    newcomer.click("Use this table")
    first = newcomer.result()
    assert newcomer.open(path) is not first
    assert newcomer.window.preview.preview is None
    assert demand(newcomer).total == 3750


def test_a_guess_is_shown_once_and_can_be_overruled_later(buyer, tmp_path):
    path = tmp_path / "shops.csv"
    path.write_bytes("Store,Kind,S,M\nKöln,own,1,2\nUlm,partner,3,4\n".encode("cp1252"))
    buyer.open(path)
    assert "Check: " in buyer.find("Notes on the file").toPlainText()
    buyer.click("Use this table")
    buyer.open(path)
    buyer.go_to("Demand")
    buyer.click("How it was read")
    buyer.wait(lambda: buyer.window.preview.preview)
    buyer.click_cell("The file's cells", 1, 1)
    choose(buyer, "Only rows with", "partner")
    buyer.click("Use this table")
    assert buyer.result().demand.branches == ("Ulm",)
