import openpyxl
import pytest
from PySide6.QtCore import Qt

import lotsmith
from lotsmith.project.file import read_project
from lotsmith.sample import sample_history
from tests.app.gui.buyer import CTRL
from tests.app.gui.thesis import THESIS_FIGURES
from tests.app.season.sheets import write_demand, write_season


def finished(buyer):
    buyer.wait(lambda: not buyer.window.season_work.activity, 60_000)
    return buyer.message()


@pytest.mark.painted
def test_a_season_is_imported_planned_and_exported(newcomer, tmp_path):
    buyer, demand = newcomer, lotsmith.read_demand(write_demand(tmp_path / "d.csv", 1))
    rows = [
        {"article": f"A{total}", "demand": "d.csv", "total": total} for total in (300, 400, 500)
    ]
    rows += [{"article": "Tight", "demand": "d.csv", "total": 9, "multiples": "1:2"}]
    season = write_season(tmp_path / "s.csv", [*rows, {"article": "Gone", "demand": "gone.csv"}])
    buyer.choose_file(buyer.menu("Season", "Import a season sheet…"), season)
    assert "Imported 4 articles, but not 1 row:\nGone: " in finished(buyer)
    buyer.result()
    buyer.click("Plan all")
    assert finished(buyer) == "Planned 3 of 4 articles."
    totals = [lotsmith.plan(demand, total=total).total for total in (300, 400, 500)]
    table = buyer.table("Season overview")
    assert [row[2] for row in table[1:]] == [*map(str, totals), "", f"{sum(totals):,}"]
    assert table[4][1] == "No plan exists"

    buyer.click_cell("Season overview", 1, 0)
    buyer.press(Qt.Key.Key_Return)
    assert buyer.sees(f"{totals[1]} pieces")
    buyer.go_to("Compare")
    buyer.click("Keep")
    buyer.click("Accept")
    buyer.type("Pieces to order", "800")
    buyer.go_to("Season")
    (tmp_path / "out").mkdir()
    buyer.choose_file("Export all…", tmp_path / "out")
    assert "Exported 3 of 4 articles" in finished(buyer)
    assert (
        list(openpyxl.load_workbook(tmp_path / "out" / "A400.xlsx")["Order"].values)[-1][-1]
        == totals[1]
    )
    assert (tmp_path / "out" / "overview.xlsx").exists()
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    assert read_project(tmp_path / "p.lotsmith").articles[2].plan.total == totals[2]

    buyer.choose_file("Import a season sheet…", season)
    finished(buyer)
    articles = buyer.window.workspace.project.articles
    assert (len(articles), articles[1].terms.total, len(articles[1].scenarios)) == (4, 400, 1)
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert buyer.terms.total == 800


def test_basics_are_reordered_from_figures_and_from_sales(newcomer, tmp_path):
    buyer, page = newcomer, newcomer.window.reorder
    buyer.menu("Season", "Reorder basics…")()
    assert buyer.sees("Fill in “Days to deliver”")
    buyer.fill(THESIS_FIGURES | {"Service in %": 9})
    assert buyer.sees("Service in %: Give a percentage above 50")
    assert not buyer.find("Export the table…").isEnabled()
    buyer.press(Qt.Key.Key_7)
    assert buyer.table("Policies")[2][:4] == ["Optimal", "28.24", "44.16", "1,973.09"]
    buyer.choose_file("Choose sales…", sample_history()[0])
    buyer.wait(lambda: hasattr(page.answer, "rows"), 60_000)
    assert buyer.sees("too thin")
    buyer.choose_file("Export the table…", tmp_path / "r.xlsx")
    assert "Wrote" in buyer.message()
    assert (
        list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Reorder"].values)[-1][:2]
        == page.answer.rows[-1][:2]
    )
