import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from lotsmith import Demand, InputError
from lotsmith.demand import editing
from lotsmith.demand.variants import Variant
from tests.app.gui.buyer import CTRL
from tests.app.gui.test_demand_tab import TABLE, demand, paste


def table(**sizes):
    columns = tuple(Variant(colour, size) for colour, own in sizes.items() for size in own)
    values = np.random.default_rng(1).integers(1, 6, (6, len(columns))).astype(float)
    return Demand(tuple("abcdef"), columns, values)


def layout(coloured):
    by_colour = editing.columns_by_colour(coloured)
    return {c: "".join(coloured.sizes[at].size for at in own) for c, own in by_colour.items()}


@pytest.fixture
def editor(buyer):
    buyer.window.workspace.edit_demand("colours", table(Navy="SML", Red="ML"))
    buyer.go_to("Demand")
    return buyer


def test_sizes_and_colours_come_and_go_and_can_be_undone(editor):
    before = demand(editor)

    def step(button, column, name=""):
        editor.click_cell(TABLE, 0, column)
        editor.type("New name", name)
        editor.click(button)
        return layout(demand(editor))

    assert step("Add size", 3, "X") == {"Navy": "SMLX", "Red": "MLX"}
    assert step("Remove sizes", 2) == {"Navy": "SLX", "Red": "LX"}
    assert step("Add colour", 4, "Sand") == {"Navy": "SLX", "Red": "LX", "Sand": "LX"}
    editor.pick("Colour on view", "Red")
    assert step("Add size", 2, "S") == {"Navy": "SLX", "Red": "SLX", "Sand": "LX"}
    assert step("Remove sizes", 3) == {"Navy": "SLX", "Red": "SL", "Sand": "LX"}
    assert step("Remove colours", 1) == {"Navy": "SLX", "Sand": "LX"}
    assert step("Remove colours", 1) == {"Sand": "LX"}
    assert step("Add colour", 1, "Teal") == {"Sand": "LX", "Teal": "LX"}
    assert (demand(editor).values[:, 2] == before.values[:, 4]).all()
    for _ in range(8):
        editor.window.workspace.history.undo()
    assert demand(editor) is before


def test_typing_and_pasting_reach_the_colour_on_view(editor):
    before = demand(editor)
    editor.pick("Colour on view", "Red")
    editor.click_cell(TABLE, 0, 1)
    editor.press(Qt.Key.Key_A, CTRL)
    editor.press(Qt.Key.Key_C, CTRL)
    copied = QGuiApplication.clipboard().text()
    editor.type_in_cell(TABLE, 0, 2, "9")
    editor.click_cell(TABLE, 1, 1)
    paste(editor, "7\t8\n")
    editor.click_cell(TABLE, 0, 0)
    paste(editor, "c\t0\t6\n")
    assert demand(editor).values[:3, 3:].tolist() == [[before.values[0, 3], 9], [7, 8], [0, 6]]
    volumes = demand(editor).values[:, 3:].sum(1)
    editor.type_in_cell("Totals", 1, 1, "25")
    red = demand(editor).values[:, 3:]
    assert red[:, 0].sum() / red.sum() == pytest.approx(0.25, abs=1e-5)
    assert np.allclose(red.sum(1), volumes, atol=1e-4)
    editor.click_cell(TABLE, 0, 1)
    paste(editor, copied)
    assert (demand(editor).values == before.values).all()
    assert editor.result().demand.colours == ("Navy", "Red")


def test_what_would_spoil_the_table_is_refused():
    small, full = table(Navy="SM", Red="SM"), table(**{f"c{n}": "ABCDEFGH" for n in range(15)})
    for change, reason in (
        (lambda: editing.with_colour(small, "navy"), "already"),
        (lambda: editing.with_size(small, "M", 1), "already"),
        (lambda: editing.without_colours(small, ["Navy", "Red"]), "one colour must stay"),
        (lambda: editing.with_colour(full, "Sand"), "the limit is 120"),
    ):
        with pytest.raises(InputError, match=reason):
            change()
