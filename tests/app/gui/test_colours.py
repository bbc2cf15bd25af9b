"""A buyer orders one style in several colours."""

import csv

import numpy as np
import pypdf
import pytest
from PySide6.QtCore import Qt

from lotsmith import Demand
from lotsmith.demand.lot_text import format_lot_type
from lotsmith.demand.variants import Variant
from lotsmith.gui.plan.lot_cards import LotCard
from lotsmith.planning.terms.declared import parse_terms
from tests.app.gui.buyer import CTRL
from tests.app.gui.clipping import clipped
from tests.app.gui.test_exact_tab import start
from tests.app.gui.test_negotiation import cells, keep

Key = Qt.Key
SHARED, SEPARATE, MIXED = (
    "Same ratios for all colours",
    "Own ratios for each colour",
    "Colours mixed in a lot",
)
SMALL = {"total": 700, "lot_types": 2, "colour_split": "Navy=60,Red=40"}


def done(buyer, button="Done"):
    buyer.click(button)
    buyer.window.activateWindow()
    buyer.wait(buyer.window.isActiveWindow)
    return buyer.result()


def undo(buyer):
    buyer.press(Key.Key_Z, CTRL)
    return buyer.result()


def cards(buyer):
    return [c.accessibleName() for c in buyer.window.findChildren(LotCard) if c.isVisible()]


@pytest.fixture
def coloured(newcomer, sheet):
    newcomer.window.opener.open(sheet)
    newcomer.wait(lambda: newcomer.window.workspace.draft)
    newcomer.window.workspace.edit("colours", parse_terms(SMALL))
    newcomer.result()
    return newcomer


def test_colours_are_added_renamed_and_removed(buyer):
    plain = buyer.result()
    assert not any(map(buyer.sees, ("Colours", "Packing", "each colour", "colours,")))
    buyer.click("Add colours")
    buyer.fill({"Colour 1": "Navy", "Amount of colour 1": "70", "Colour 2": "navy"})
    assert buyer.terms.colour_split is None
    buyer.type("Colour 2", "Red")
    assert done(buyer).terms.colour_split == (("Navy", 70), ("Red", 30))
    assert buyer.sees("40 branches, 2 colours, 4 sizes")
    assert undo(buyer).objective == plain.objective

    buyer.click("Add colours")
    buyer.click("Pieces")
    buyer.fill({"Colour 1": "Navy", "Amount of colour 1": "400", "Colour 2": "Red"})
    assert buyer.sees("Give Red its pieces.")
    buyer.type("Amount of colour 2", "300")
    assert done(buyer).supply.reshape(40, 2, 4).sum((0, 2)) == pytest.approx([400, 300], rel=0.05)
    buyer.click_cell("Branches", 0, 0)
    buyer.click("Pin…")
    pinned = done(buyer)
    buyer.click("Edit the colours")
    buyer.type("Colour 2", "Wine")
    assert done(buyer).objective == pytest.approx(pinned.objective)
    assert "Wine:" in str(buyer.terms.pin[0])
    buyer.click("Remove the colours")
    assert buyer.result().demand.sizes == plain.demand.sizes
    assert "the pins does not suit one colour" in buyer.window.banner.text


def test_cards_chart_and_table_show_one_colour_or_all(coloured):
    result = coloured.result()
    for line in result.lot_types:
        (card,) = [text for text in cards(coloured) if format_lot_type(line.ratio) in text]
        assert f"{line.colour} {line.lots}" in card.replace(":", "")
    head, *rows = coloured.table("Branches")
    assert head[:5] == ["Branch", "Navy", "Red", "Lots", "S"]
    for row, packs, sent in zip(rows, result.packs(), result.supply, strict=True):
        given = {line.colour: f"{lots} {line.letter}" for line, lots in packs}
        assert row[1:3] == [given.get(colour, "none") for colour in ("Navy", "Red")]
        assert list(map(int, row[4:8])) == list(sent[:4] + sent[4:])
    coloured.pick("Colour in the chart", "Red")
    rows = coloured.table("Branches")[1:]
    assert [list(map(int, row[3:7])) for row in rows] == result.supply[:, 4:].tolist()
    told = coloured.window.plan.sizes.accessibleDescription()
    assert told.startswith(f"S: order {result.supply[:, 4].sum()},")


def test_one_click_compares_the_packings(coloured):
    coloured.click("Compare the three")
    coloured.wait(lambda: not coloured.window.terms.colours.packing.search.busy, 60_000)
    for way in (SEPARATE, MIXED, SHARED):
        promised = coloured.find(f"{way}, compared").text()
        coloured.find(way).click()
        assert promised.startswith(f"{coloured.result().objective:.0f} off demand")
    coloured.find(MIXED).click()
    coloured.go_to("Lot-types")
    assert coloured.find("Allowed lot-types").model().headers == ("Navy", "Red", "Pieces")
    coloured.type("Pieces to order", "800")
    assert not coloured.sees("packs")


@pytest.mark.parametrize("way", [SHARED, SEPARATE, MIXED])
def test_a_lot_type_is_locked_banned_and_edited(coloured, way):
    coloured.find(way).click()
    free = coloured.result()
    line = free.lot_types[0]
    name = line.name if way == SEPARATE else line.letter
    coloured.click(f"Lock lot-type {name}")
    assert coloured.result().objective == pytest.approx(free.objective)
    assert sum("locked" in card for card in cards(coloured)) == 1
    undo(coloured)
    coloured.click(f"Ban lot-type {name}")
    assert line.pieces not in [each.pieces for each in coloured.result().lot_types]
    undo(coloured)
    coloured.click(f"Edit lot-type {name}")
    coloured.type(f"Pieces of size {'Navy / ' * (way == MIXED)}S", str(line.ratio[0] + 1))
    assert done(coloured).status == "optimal"
    assert [lot.ratio for lot in coloured.terms.require] == [(line.ratio[0] + 1, *line.ratio[1:])]


@pytest.mark.painted
def test_a_negotiation_in_colours(coloured, start_window, sheet, tmp_path):
    buyer = coloured
    buyer.type("Usual pack, for comparison", "1-2-2-1")
    ask = buyer.result()
    assert buyer.sees("than the usual pack")
    keep(buyer, "Our ask")
    buyer.fill({"Lots of pack 1": 70, "Pack 1": "Navy:1-2-2-1"})
    buyer.fill({"Lots of pack 2": 60, "Pack 2": "Red:1-1-2-1"})
    buyer.click("Share it out")
    offered = buyer.result()
    assert offered.supply.sum(0).tolist() == [70, 140, 140, 70, 60, 60, 120, 60]
    assert ["Lots of Red:1-1-2-1", "60"] in [[r[0], r[-1]] for r in buyer.table("Side by side")]
    for name in ("order.xlsx", "order.pdf", "order.csv"):
        assert "Exported 720" in buyer.export(tmp_path / name)
    assert ["Red", 60, 60, 120, 60, 60, 300] in cells(tmp_path / "order.xlsx", "Order")
    assert "Navy" in pypdf.PdfReader(tmp_path / "order.pdf").pages[0].extract_text()
    with (tmp_path / "order.csv").open(encoding="utf-8-sig") as text:
        assert sum(int(row["Red / L"]) for row in csv.DictReader(text)) == 120

    buyer.go_to("Plan")
    buyer.pick("Colour in the table", "Red")
    other = sheet.with_name("socks.csv")
    other.write_bytes(sheet.read_bytes())
    assert buyer.open(other).demand.colours == ()
    assert not buyer.sees("Packing")
    buyer.menu("Article", "Next article")()
    buyer.choose_file("Save", tmp_path / "spring")
    later = start_window()
    assert later.open(tmp_path / "spring.lotsmith").to_dict() == offered.to_dict()
    later.go_to("Compare")
    later.pick("Scenario", "Our ask")
    later.click("Return to it")
    assert later.result().to_dict() == ask.to_dict()


def test_stock_remedies_lists_and_the_exact_check(coloured, tmp_path):
    stock = tmp_path / "stock.csv"
    stock.write_text("Branch,Colour,S,M,L,XL\n001,Navy,1,2,0,1\n001,Red,0,0,3,0\n")
    coloured.click("Stock in the branches")
    coloured.choose_file("Choose the stock file", stock)
    assert coloured.result().on_hand[0].tolist() == [1, 2, 0, 1, 0, 0, 3, 0]
    coloured.go_to("Lot-types")
    coloured.fill({f"Size {size}, at most": 2 for size in ("S", "M", "L", "XL")})
    assert max(max(line.ratio) for line in coloured.result().lot_types) == 2
    assert coloured.table("Allowed lot-types")[0] == ["S", "M", "L", "XL", "Pieces"]
    tab = start(coloured)
    coloured.wait(lambda: not tab.check.running, 60_000)
    assert "Confirmed" in tab.title.text()
    coloured.go_to("Plan")
    coloured.type("Lots per branch, at most", "1")
    refused = coloured.result()
    assert refused.status == "infeasible"
    coloured.wait(lambda: coloured.sees("No plan fits these terms"))
    coloured.click(refused.remedies[0].label)
    assert coloured.result().objective is not None


def test_four_colours_in_eight_sizes_fit_the_window(buyer):
    sizes = ("XXS", "XS", "S", "M", "L", "XL", "XXL", "3XL")
    columns = [Variant(c, s) for c in ("Navy", "Off-white", "Red", "Forest green") for s in sizes]
    values = np.random.default_rng(1).gamma(9, 0.2, (6, 32))
    buyer.window.workspace.edit_demand("colours", Demand(tuple("abcdef"), tuple(columns), values))
    buyer.window.workspace.change("rules", per_size=(1, 2), lot_types=2, gap=20.0)
    for way in (SHARED, SEPARATE, MIXED):
        buyer.find(way).click()
        assert buyer.result().objective is not None
        assert clipped(buyer.window.plan) == []
        assert buyer.find("Branches").horizontalScrollBar().maximum() == 0
