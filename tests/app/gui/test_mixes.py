"""Several lot-types for one branch, and single pieces on top."""

import csv
from dataclasses import replace
from itertools import groupby

import pytest
from PySide6.QtCore import Qt

from lotsmith.gui.plan.mixing import describe_saving
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import parse_terms
from tests.app.gui.test_colours import done, undo
from tests.app.gui.test_exact_tab import claiming
from tests.app.gui.test_negotiation import cells, keep

SMALL = {"total": 900, "lot_types": 2, "per_size": "1:3", "multiples": "1:6"}
COSTS = "Costs and supplier limits"


@pytest.fixture
def small(buyer):
    buyer.window.workspace.edit("terms", parse_terms(SMALL))
    buyer.result()
    return buyer


def saving(buyer):
    line = buyer.window.plan.table.mixing
    buyer.result()
    buyer.wait(lambda: not line.search.busy, 60_000)
    return line.text.text() if line.isVisible() else ""


def allocation(buyer, path):
    buyer.export(path)
    with path.open(encoding="utf-8-sig") as text:
        return list(csv.DictReader(text))


@pytest.mark.patient
def test_the_line_says_what_mixing_saves_and_a_click_allows_it(small):
    plain, promised = small.result(), saving(small)
    small.click("Allow two")
    assert not small.sees("would save")
    mixed = small.result()
    assert f"would save {plain.objective - mixed.objective:.0f} pieces off demand" in promised
    assert saving(small) == ""
    texts = [" + ".join(f"{n} {line.name}" for line, n in packs) for packs in mixed.packs()]
    assert [row[1] for row in small.table("Branches")[1:]] == texts
    assert any(" + " in text for text in texts)
    small.find("Branches").sortByColumn(1, Qt.SortOrder.AscendingOrder)
    runs = [text for text, _ in groupby(row[1] for row in small.table("Branches")[1:])]
    assert (len(runs), runs[-1][-1], runs[0][2]) == (len(set(texts)), "B", "A")
    small.click(COSTS)
    assert small.find("Lot-types per branch").text() == "2"
    undo(small)
    assert saving(small) == promised
    small.type("Pieces to order", "90o")
    assert not small.sees("would save")


@pytest.mark.patient
def test_terms_that_allow_no_mixes_get_no_line(small):
    small.window.workspace.change("norm", norm=3.0)
    assert saving(small) == ""
    assert not small.window.banner.isVisible()


def test_a_saving_that_is_not_proved_is_a_floor(small):
    plain = small.result()
    mixed = plan_terms(small.window.workspace.draft.demand, replace(small.terms, mix=2))
    unproved = claiming(mixed, status="feasible", bound=1.0)
    assert f"at least {int(plain.objective - mixed.objective)} " in describe_saving(plain, unproved)
    for above, said in ((2.5, "at least 2 pieces"), (-1, "")):
        weak = claiming(plain, status="feasible", bound=mixed.objective + above)
        assert describe_saving(weak, mixed).partition("save ")[2][:17] == said


@pytest.mark.painted
def test_a_mix_is_pinned_exported_and_kept(small, start_window, tmp_path):
    small.click(COSTS)
    small.type("Lot-types per branch", "any")
    a, b = ("-".join(map(str, line.pieces)) for line in small.result().lot_types)
    small.click_cell("Branches", 0, 0)
    small.press(Qt.Key.Key_I, Qt.KeyboardModifier.ControlModifier)
    for name, option, lots in (("", f"A  {a}", 2), (" 2", f"B  {b}", 1)):
        choice = small.find(f"Pinned lot-type{name}")
        small.qtbot.keyClick(choice, Qt.Key.Key_End)
        small.qtbot.keyClick(choice, option[0])
        assert choice.currentText() == option
        small.type(f"Pinned lots{name}", str(lots))
    pinned = done(small)
    assert str(*small.terms.pin) == f"001=2x{a}+1x{b}"
    first = allocation(small, tmp_path / "order.csv")[0]
    assert (first[f"Lots of A ({a})"], first[f"Lots of B ({b})"]) == ("2", "1")
    small.choose_file("Save", tmp_path / "spring")
    later = start_window()
    assert later.open(tmp_path / "spring.lotsmith").to_dict() == pinned.to_dict()
    assert later.table("Branches")[1][1] == "2 A + 1 B"


def test_single_pieces_show_wherever_the_lots_do(small, tmp_path):
    keep(small, "Lots only")
    small.click(COSTS)
    small.type("Cost of a piece on top", "0.5")
    result = small.result()
    singles = result.outcome.plan.loose_pieces
    assert ["Loose pieces", str(singles.sum())] in [
        [row[0], row[-1].split()[-1]] for row in small.table("Side by side") if row[-1]
    ]
    small.go_to("Plan")
    assert small.sees(f"{singles.sum()} of them loose")
    shown = [row[1].partition(" + ")[2] for row in small.table("Branches")[1:]]
    assert shown == [f"{count} loose" if count else "" for count in singles.sum(1)]
    rows = allocation(small, tmp_path / "order.csv")
    sizes = result.demand.sizes
    assert [[int(row[f"Loose {size}"]) for size in sizes] for row in rows] == singles.tolist()
    assert [row["Lot-type"].endswith(" + Loose") for row in rows] == singles.any(1).tolist()
    small.export(tmp_path / "order.xlsx")
    assert ["Loose", *singles.sum(0), singles.sum()] in cells(tmp_path / "order.xlsx", "Order")
