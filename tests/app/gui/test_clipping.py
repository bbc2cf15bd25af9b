"""At 1366 by 768 no text is cut short."""

from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLineEdit

from lotsmith.demand.lot_text import Lot
from lotsmith.gui.plan.lot_cards import LotCard
from lotsmith.gui.widgets.parts import Line, button, column, holder, label
from lotsmith.gui.widgets.tables import Grid, Rows
from tests.app.gui.clipping import clipped
from tests.app.gui.thesis import THESIS_FIGURES

SIZES = {
    "tops": ["S", "M", "L", "XL", "XXL"],
    "shoes": [str(size) for size in range(35, 45)],
    "jeans": [f"W{waist}/L{leg}" for waist in range(28, 36) for leg in (30, 32, 34)],
}


@pytest.fixture(params=SIZES)
def chain(request, newcomer, tmp_path):
    """Seven branches, each of which wants just a hundred of a pack of its own."""
    sizes = SIZES[request.param]
    packs = np.random.default_rng(2).integers(1, 5, (7, len(sizes)))
    lines = [f"Shop {at},{','.join(map(str, 100 * pack))}" for at, pack in enumerate(packs)]
    path = tmp_path / "demand.csv"
    path.write_text("\n".join([f"Branch,{','.join(sizes)}", *lines]))
    space = newcomer.window.workspace
    newcomer.window.opener.open(path)
    newcomer.wait(lambda: space.draft)
    space.change("list", lots=tuple(Lot(tuple(pack)) for pack in packs.tolist()))
    newcomer.result()
    return newcomer


def painted(widget):
    texts, draw = [], QPainter.drawText

    def watching(painter, *what):
        texts.append(what[-1])
        draw(painter, *what)

    with patch.object(QPainter, "drawText", watching):
        widget.grab()
    return texts


def test_every_card_labels_every_size_and_the_plan_is_whole(chain):
    for count in (1, 4, 5, 7):
        chain.window.workspace.change("count", lot_types=count)
        result = chain.result()
        assert clipped(chain.window.plan) == []
        cards = [card for card in chain.window.findChildren(LotCard) if card.isVisible()]
        assert len(cards) == count
        for card in cards:
            written = "/".join(["", *painted(card), ""])
            assert [size for size in result.demand.sizes if f"/{size}/" not in written] == []


def test_the_other_pages_are_whole(chain):
    window = chain.window
    window.workspace.toggle_ban(chain.terms.lots[0])
    chain.go_to("Lot-types")
    assert clipped(window.tabs) == []
    chain.click("Rules per size")
    assert clipped(window.tabs) == []
    chain.go_to("Demand")
    assert clipped(window.tabs) == []
    chain.click("How it was read")
    chain.wait(window.preview.isVisible)
    assert clipped(window.preview) == []


def test_the_exact_check_and_the_reorder_page_are_whole(buyer):
    buyer.go_to("Exact check")
    buyer.wait(buyer.find("Start the check").isEnabled, 60_000)
    buyer.click("Start the check")
    buyer.wait(lambda: buyer.sees("Confirmed"), 60_000)
    assert clipped(buyer.window.tabs) == []
    buyer.menu("Season", "Reorder basics…")()
    buyer.fill(THESIS_FIGURES)
    assert clipped(buyer.window.reorder) == []


def test_each_kind_of_clipping_is_found(styled, qtbot):
    rows = Rows()
    rows.show(["A long heading"], [["A long text in a cell"]])
    grid, outside = Grid("Table", rows), label("Outside")
    narrow = [Line("A painted line"), label("A label"), button("A button"), QLineEdit("An entry")]
    page = holder(column(*narrow, grid))
    qtbot.addWidget(page)
    page.show()
    grid.fit_columns()
    assert clipped(page) == []
    for each in narrow:
        each.setFixedWidth(30)
    grid.setColumnWidth(0, 40)
    grid.setFocus()
    outside.setParent(page)
    outside.move(0, page.height() - 4)
    outside.show()
    found = " ".join(clipped(page))
    texts = ["A long heading", "A long text", *(each.text() for each in (*narrow, outside))]
    assert [text for text in texts if text not in found] == []


def test_a_line_that_does_not_fit_has_its_whole_text_as_a_tip(styled, qtbot):
    qtbot.addWidget(line := Line("<b>" + "long " * 40))
    line.setFixedWidth(90)
    line.grab()
    assert "&lt;b&gt;" + "long " * 40 in line.toolTip()
    line.setText("short")
    line.grab()
    assert line.toolTip() == ""
