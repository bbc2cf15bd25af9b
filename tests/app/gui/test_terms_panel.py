import math

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication

import lotsmith
from lotsmith.errors import InputError
from lotsmith.gui.widgets import numerals
from lotsmith.phrases import phrase
from lotsmith.planning.terms.declared import Terms
from tests.app.gui.buyer import CTRL


def test_empty_terms_show_what_was_chosen_from_the_data(buyer):
    used = buyer.result().terms
    assert buyer.terms == Terms(near=1.0)
    assert buyer.find("Lots per branch, at most").placeholderText() == f"auto: {used.multiples[1]}"
    buyer.type("Lots per branch, at most", "12")
    assert buyer.terms.multiples == (used.multiples[0], 12)
    buyer.type("Lots per branch, at most", "")
    assert buyer.terms == Terms(near=1.0)


def test_the_lot_types_to_choose_from_are_counted(buyer):
    for name, text in [("Pieces of each size in a lot", "13"), ("Pieces per lot", ("4", "12"))]:
        buyer.type(f"{name}, at least", text[0])
        buyer.type(f"{name}, at most", text[1])
    assert buyer.sees(f"{3**4} lot-types to choose from")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("Pieces to order", "x", "Type a whole number"),
        ("Usual pack, for comparison", "1-2", "does not fit the sizes"),
    ],
)
def test_a_half_typed_term_is_flagged_in_place_and_blocks_the_export(buyer, name, text, message):
    buyer.type(name, text)
    assert buyer.sees(message)
    assert not buyer.sees("--")
    assert QApplication.focusWidget() is buyer.find(name)
    assert not buyer.find("Export order").isEnabled()
    buyer.wait(lambda: buyer.window.plan.dimmed)
    buyer.click("At most 2 lot-types")
    assert buyer.find(name).text() == text
    assert not buyer.find("Export order").isEnabled()
    buyer.type(name, "")
    assert buyer.result().terms.lot_types == 2
    assert not buyer.sees(message)
    assert not buyer.window.plan.dimmed


def test_a_typed_number_is_one_step_to_undo_and_a_typo_goes_first(buyer):
    buyer.type("Pieces to order", "520")
    buyer.click("At most 2 lot-types")
    buyer.type("Tolerance in percent", "x")
    states = []
    for key in (Qt.Key.Key_Z, Qt.Key.Key_Z, Qt.Key.Key_Z, Qt.Key.Key_Y):
        buyer.press(key, CTRL)
        states.append((buyer.find("Pieces to order").text(), buyer.terms.lot_types))
    assert states == [("520", 2), ("520", None), ("", None), ("520", None)]
    assert buyer.find("Tolerance in percent").text() == ""


def test_the_slider_and_the_interval_set_the_order(buyer):
    own = buyer.result().demand.total
    buyer.find("Pieces to order, slider").setFocus()
    for _ in range(3):
        buyer.press(Qt.Key.Key_Right)
    assert buyer.terms.total == round(own * 1.03)
    buyer.click("Use an interval")
    buyer.type("Order at least", "700")
    assert buyer.sees("is more than")
    buyer.type("Order at most", "710")
    assert 700 <= buyer.result().total <= 710
    buyer.click("Use ± %")
    assert buyer.terms.between is None


def test_any_number_of_lot_types_can_be_typed(buyer):
    buyer.click("At most 2 lot-types")
    buyer.type("Lot-types, at most", "12")
    assert buyer.terms.lot_types == 12
    assert not buyer.find("At most 2 lot-types").isChecked()
    buyer.click("At most 1 lot-type")
    assert len(buyer.result().lot_types) == 1
    assert buyer.find("Lot-types, at most").text() == ""


def test_dropping_a_size_drops_the_lot_types_that_named_it(buyer):
    buyer.click("Lock lot-type A")
    buyer.type("Usual pack, for comparison", "1-2-2-1")
    buyer.click("Sizes to plan")
    buyer.find("Plan size XL").setFocus()
    buyer.press(Qt.Key.Key_Space)
    assert buyer.result().demand.sizes == ("S", "M", "L")
    assert (buyer.terms.require, buyer.terms.usual) == ((), None)
    assert buyer.find("Usual pack, for comparison").text() == ""


def test_the_folded_terms_reach_the_search(buyer):
    buyer.click("What counts as a good fit")
    for name, text in [("Norm", "inf"), ("Gap", "0.5 %"), ("Time limit", "20 s")]:
        buyer.type(name, text)
    used = buyer.result().terms
    assert (used.norm, used.gap, used.time_limit) == (math.inf, 0.5, 20)
    assert buyer.sees("Deviation, by number")


def test_tab_goes_through_the_terms_to_the_table_and_each_stop_has_a_name(buyer):
    buyer.find("Pieces to order").setFocus()
    stops = []
    while "Branches" not in stops and len(stops) < 60:
        buyer.press(Qt.Key.Key_Tab)
        widget = QApplication.focusWidget()
        stops.append(
            widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
        )
    assert all(stops)
    landmarks = ["Tolerance in percent", "Lots per branch, at least", "Usual pack, for comparison"]
    landmarks += ["Lock lot-type A", "Ban lot-type B", "Find a branch", "Branches"]
    assert [stop for stop in stops if stop in landmarks] == landmarks


def test_numbers_follow_the_locale(buyer):
    QLocale.setDefault(QLocale("de_DE"))
    buyer.type("Pieces to order", "2.000")
    buyer.type("Tolerance in percent", "2,5")
    assert buyer.sees("1.950 to 2.050")
    assert numerals.localized(phrase("6, 12 need {:,}.", 5520)) == "6, 12 need 5.520."
    assert numerals.localized(phrase("{} has {:,.1f}.", "1,200", 1200)) == "1,200 has 1.200,0."


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR", "de_CH", "en_IN", "ar_EG", "C"])
def test_what_is_written_reads_back(locale):
    QLocale.setDefault(QLocale(locale))
    for value in (0, 999, 11_190, 123_456_789):
        assert numerals.parse_whole(numerals.number(value)) == value
    for value in (0.5, 2.125, 1000):
        assert numerals.parse_decimal(numerals.exact(value)) == value


@pytest.mark.parametrize("text", ["1,5", "1.5", "11,19", "-3", "1e3", "9" * 30])
def test_a_doubtful_whole_number_is_refused(text):
    with pytest.raises(InputError):
        numerals.parse_whole(text)


def test_costs_and_supplier_limits_reach_the_search(buyer):
    buyer.click("Costs and supplier limits")
    buyer.type("Cost of a lot-type", "8")
    result = buyer.result()
    assert result.objective == pytest.approx(result.short + result.over + 8 * len(result.lot_types))
    assert buyer.window.live.chosen == len(result.lot_types) < 20
    buyer.type("Lots of each lot-type, at least", "25")
    assert min(line.lots for line in buyer.result().lot_types) >= 25
    buyer.type("Lots of each lot-type, at most", "20")
    assert buyer.sees("25 is more than 20")


def test_the_curve_names_the_fewest_lot_types_for_a_share_in_lots(buyer):
    buyer.click("Costs and supplier limits")
    buyer.type("Cost of a loose piece", "0.12")
    result = buyer.result()
    assert buyer.sees(f"{int(result.in_lots)} % in lots; loose for {result.loose.sum()} branches")
    assert [row[1] == "loose" for row in buyer.table("Branches")[1:]] == result.loose.tolist()
    buyer.type("Share to put in lots", "60")
    demand = buyer.window.workspace.draft.demand
    terms = {"loose_cost": 0.12, "tolerance": 1}
    shares = [lotsmith.plan(demand, lot_types=n, **terms).in_lots for n in range(1, 9)]
    fewest = next(count for count, share in enumerate(shares, 1) if share >= 60)
    assert fewest > 1
    buyer.wait(lambda: buyer.sees(f"60 % in lots takes {fewest}"))


def test_the_objective_is_chosen_in_words(buyer, tmp_path):
    buyer.click("What counts as a good fit")
    buyer.type("Time limit", "0.5")
    buyer.pick("Branches that count", "Only the worst-served")
    buyer.type("How many branches", "3")
    result = buyer.result()
    misses = abs(result.supply - result.demand.values).sum(1)
    assert result.objective == pytest.approx(sum(sorted(misses)[-3:]))
    buyer.pick("Branches that count", "All but outliers")
    buyer.type("Worst-served to ignore", "40")
    assert buyer.sees("Trim fewer")
    (tmp_path / "w.csv").write_text("\n".join(["Weight", *["1"] * 39, "2.5"]))
    buyer.find("Branches that count").setFocus()
    buyer.choose_file(lambda: buyer.press(Qt.Key.Key_Down), tmp_path / "w.csv")
    assert buyer.terms.objective == f"weights:{'1,' * 39}2.5"
