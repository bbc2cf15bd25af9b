import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from lotsmith.demand.lot_text import Lot
from tests.app.gui.buyer import CTRL

LIST = "List of lot-types"
TEXT = "1-2-2-1\n1 3 3 1\n1-1-1-0"
LOTS = (Lot((1, 2, 2, 1)), Lot((1, 3, 3, 1)), Lot((1, 1, 1, 0)))


def paste(buyer, text):
    buyer.find(LIST).setFocus()
    QApplication.clipboard().setText(text)
    buyer.press(Qt.Key.Key_A, CTRL)
    buyer.press(Qt.Key.Key_V, CTRL)


def typed(buyer):
    return buyer.find(LIST).toPlainText()


@pytest.fixture
def lister(buyer):
    buyer.go_to("Lot-types")
    buyer.type("Size M, at most", "7")
    buyer.click("A list")
    paste(buyer, TEXT)
    return buyer


def test_neither_the_list_nor_the_rules_are_lost_by_switching(lister):
    lister.click("Rules per size")
    assert lister.terms.lots is None
    assert lister.find("Size M, at most").text() == "7"
    assert lister.sees("Your list is kept")
    lister.type("Size S, at most", "4")
    lister.click("A list")
    assert (typed(lister), lister.terms.lots) == (TEXT, LOTS)
    lister.click("Undo")
    assert lister.find("Size S, at most").text() == "4"
    lister.click("Undo")
    lister.click("Undo")
    assert (typed(lister), lister.terms.lots) == (TEXT, LOTS)


def test_each_article_keeps_its_own_list_whatever_it_is_called(lister):
    space = lister.window.workspace
    space.copy_article()
    paste(lister, "2-2-2-2")
    lister.click("Rules per size")
    space.show_article(0)
    lister.click("Rules per size")
    lister.click("Order details")
    lister.type("Article", "Polo")
    lister.click("A list")
    assert typed(lister) == TEXT
    space.show_article(1)
    lister.click("A list")
    assert lister.terms.lots == (Lot((2, 2, 2, 2)),)


def test_a_list_with_a_bad_line_stays_to_be_mended(lister):
    space, faulty = lister.window.workspace, f"{TEXT}\n1-2"
    space.copy_article()
    paste(lister, faulty)
    lister.find("Name of the set").setFocus()
    assert typed(lister) == faulty
    space.show_article(0)
    assert typed(lister) == TEXT
    space.show_article(1)
    assert (typed(lister), lister.terms.lots) == (faulty, LOTS)
    assert lister.sees("A4")
    lister.click("Rules per size")
    assert not space.typo
    lister.click("A list")
    assert typed(lister) == faulty
    assert lister.sees("A4")


def test_each_struck_pack_is_named_with_its_reason(lister):
    paste(lister, f"{TEXT}\n1-2-2-1")
    assert lister.sees("1-2-2-1 is listed 2 times, and counts once.")
    lister.window.workspace.change("cartons", carton=(3, 6), forbid=(Lot((1, 1, 1, 0)),))
    assert lister.table("Allowed lot-types")[1:] == [["1", "2", "2", "1", "6"]]
    assert lister.sees("1-3-3-1 holds 8 pieces, and a carton holds 3 or 6.")
    assert lister.sees("1-1-1-0 is banned.")


def test_a_list_outlasts_a_size_being_taken_out(lister):
    lister.click("Sizes to plan")
    lister.find("Plan size XL").click()
    assert lister.sees("1-3-3-1 holds size XL, which is not planned.")
    lister.click("A list")
    assert lister.terms.lots == (Lot((1, 1, 1)),)
    lister.find("Plan size XL").click()
    lister.click("A list")
    assert typed(lister) == TEXT


def test_a_kept_set_names_the_packs_that_the_article_cannot_use(lister):
    lister.type("Name of the set", "Tops")
    lister.click("Keep set")
    lister.window.workspace.change("sizes", sizes=("S", "M", "L"), lots=None, per_size=None)
    assert lister.sees("Struck from the list of lot-types: 1-2-2-1 holds size XL")
