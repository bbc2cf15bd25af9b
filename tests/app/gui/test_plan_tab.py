from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lotsmith.demand.lot_text import format_lot_type
from lotsmith.demand.table import Demand
from lotsmith.gui.plan.lot_cards import LotCard
from lotsmith.gui.widgets import theme
from lotsmith.gui.widgets.clipboard import copy_table
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.model import Origin
from tests.app.gui.buyer import CTRL

LEFT = Qt.MouseButton.LeftButton


def lots(result):
    return [line.pieces for line in result.lot_types]


def column(buyer, at):
    model = buyer.window.plan.table.model
    return [model.index(row, at).data() for row in range(model.rowCount())]


def click_row(buyer, row):
    view = buyer.find("Branches")
    QTest.mouseClick(
        view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, 0)).center()
    )


def test_lock_and_ban_show_among_the_terms_and_can_be_lifted(buyer):
    first, second = lots(buyer.result())[:2]
    buyer.click("Ban lot-type B")
    assert second not in lots(buyer.result())
    buyer.click(f"Allow: Banned {format_lot_type(second)}")
    buyer.result()
    buyer.click("Lock lot-type A")
    buyer.click("At most 1 lot-type")
    assert lots(buyer.result()) == [first]
    buyer.click(f"Unlock: Locked {format_lot_type(first)}")
    assert buyer.terms == Terms(lot_types=1, near=1.0)


@pytest.mark.parametrize("key", [Qt.Key.Key_Return, Qt.Key.Key_Escape])
def test_editing_a_lot_type_shows_the_cost(buyer, key):
    buyer.click("At most 1 lot-type")
    before = buyer.result()
    (lot,) = lots(before)
    buyer.click("Edit lot-type A")
    buyer.click("One more of size S")
    after = buyer.result()
    assert lots(after) == [(lot[0] + 1, *lot[1:])]
    assert buyer.sees(f": {after.objective - before.objective:.1f} more than before")
    QTest.keyClick(buyer.find("Pieces of size S"), key)
    assert QApplication.activePopupWidget() is None
    assert lots(buyer.result()) == lots(after if key == Qt.Key.Key_Return else before)


def test_the_curve_fills_in_and_a_click_picks_a_number(buyer):
    live, curve = buyer.window.live, buyer.window.plan.curve.chart
    buyer.wait(lambda: 2 in live.curve)
    promised = live.curve[2].objective
    QTest.mouseClick(curve, LEFT, pos=QPoint(curve.x_of(2), 40))
    assert buyer.find("At most 2 lot-types").isChecked()
    assert buyer.result().objective == pytest.approx(promised)
    buyer.type("Pieces to order", "700")
    used = buyer.result().terms
    buyer.wait(lambda: 1 in live.curve)
    alone = plan_terms(buyer.window.workspace.draft.demand, replace(used, lot_types=1))
    assert live.curve[1].objective == pytest.approx(alone.objective)


def test_no_plan_gives_the_conflict_and_remedies_that_work(buyer):
    buyer.type("Lots per branch, at least", "1")
    buyer.type("Pieces per lot, at least", "5")
    buyer.type("Pieces to order", "100")
    remedies = buyer.result().remedies
    assert remedies
    for remedy in remedies:
        buyer.wait(lambda: buyer.sees("200 pieces") and buyer.sees("No plan fits"))
        assert not buyer.find("Export order").isEnabled()
        buyer.click(remedy.label)
        assert buyer.result().objective is not None
        assert not buyer.sees("No plan fits")
        buyer.click("Undo")


def test_the_table_finds_sorts_and_copies(buyer):
    result = buyer.result()
    header = buyer.find("Branches").horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(7) + 30, 8))
    off = np.abs(result.supply - result.demand.values).sum(1)
    assert column(buyer, 0)[0] == result.demand.branches[off.argmax()]
    buyer.press(Qt.Key.Key_F, CTRL)
    QTest.keyClicks(QApplication.focusWidget(), "007")
    assert column(buyer, 0) == ["007"]
    click_row(buyer, 0)
    buyer.press(Qt.Key.Key_C, CTRL)
    heading, line = (text.split("\t") for text in QApplication.clipboard().text().splitlines())
    assert heading == ["Branch", "Lot-type", "Lots", "S", "M", "L", "XL", "Off demand"]
    assert [line[0], *map(int, line[3:7])] == ["007", *result.supply[6]]
    assert float(line[7]) == pytest.approx(off[6])
    QApplication.clipboard().clear()


def test_copied_names_stay_text(qapp):
    copy_table([["=1+1", "<b>", "a\tb", 1200, -0.5]])
    data = qapp.clipboard().mimeData()
    assert data.text() == '\'=1+1\t<b>\t"a\tb"\t1200\t-0.5\n'
    assert "&lt;b&gt;" in data.html()
    qapp.clipboard().clear()


def test_a_branch_is_left_out_and_taken_back(buyer):
    click_row(buyer, 2)
    buyer.press(Qt.Key.Key_Delete)
    result = buyer.result()
    assert "003" not in result.demand.branches
    assert column(buyer, 1)[2] == "left out"
    assert column(buyer, 3)[3:] == [str(pieces) for pieces in result.supply[2:, 0]]
    buyer.click("Take back 1 branch")
    assert len(buyer.result().demand.branches) == 40


def test_delete_in_a_term_leaves_no_branch_out(buyer):
    click_row(buyer, 2)
    buyer.find("Pieces to order").setFocus()
    buyer.press(Qt.Key.Key_Delete)
    assert buyer.terms.exclude == ()


def test_leaving_out_every_branch_is_refused(buyer):
    click_row(buyer, 0)
    buyer.press(Qt.Key.Key_A, CTRL)
    buyer.click("Leave out 40 branches")
    assert "Keep at least one" in buyer.message()
    assert buyer.terms.exclude == ()


@pytest.mark.parametrize(
    ("branches", "sizes", "scale", "lot_types"),
    [(1, 1, 1, 1), (5, 3, 0, 2), (30, 14, 1, 2), (60, 3, 1, 10), (8, 3, 1e5, 1)],
)
def test_any_shape_of_plan_fits_a_laptop(newcomer, branches, sizes, scale, lot_types):
    values = np.random.default_rng(1).gamma(3, 1, (branches, sizes)) * scale
    names = tuple(f"<b>Shop & outlet</b> {'long ' * 20}{n}" for n in range(branches))
    demand = Demand(names, tuple(f"W{n}/L32" for n in range(sizes)), values, source="x" * 200)
    window = newcomer.window
    window.workspace.start_with(demand, Origin(), Terms(lot_types=lot_types, gap=50))
    result = newcomer.result()
    assert not window.grab().isNull()
    least = window.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 690  # what a task bar and a title bar leave of 768
    cards = [card for card in window.findChildren(LotCard) if card.isVisible()]
    assert len(cards) == len(result.lot_types)
    assert all(card.visibleRegion().boundingRect() == card.rect() for card in cards)


def test_a_billion_lot_types_are_counted_and_planned(newcomer):
    values = np.random.default_rng(2).gamma(9, 0.2, (20, 12))
    demand = Demand(tuple(map(str, range(20))), tuple(map(str, range(35, 47))), values)
    newcomer.window.workspace.start_with(
        demand, Origin(), Terms(lot_types=2, per_size=(0, 5), lot_size=(12, 30))
    )
    assert newcomer.result().status == "optimal"
    assert newcomer.sees("1,159,533,584 lot-types to choose from")


def test_the_window_turns_dark_with_the_system(buyer, qapp):
    def plot_ground():
        plot = buyer.window.plan.sizes
        return buyer.window.grab().toImage().pixelColor(plot.mapTo(buyer.window, QPoint(2, 2)))

    for scheme, colors in [(Qt.ColorScheme.Dark, theme.DARK), (Qt.ColorScheme.Light, theme.LIGHT)]:
        qapp.styleHints().colorSchemeChanged.emit(scheme)
        assert plot_ground().name() == colors.card
