"""Colours in the file's preview and in the estimate."""

import openpyxl

from lotsmith.sample import sample_in_colours_path
from tests.app.demand.test_by_colour import SALES
from tests.app.gui.clipping import clipped

CELLS = "The file's cells"


def previewed(buyer):
    page = buyer.window.preview
    buyer.wait(lambda: page.preview and not page.busy)
    return page.preview


def estimated(buyer):
    page = buyer.window.estimator
    buyer.wait(lambda: page.estimate and not page.busy, 60_000)
    return page.estimate


def test_the_colours_role_is_shown_and_can_be_overruled(newcomer, tmp_path):
    (path := tmp_path / "d.csv").write_text("Branch,Colour,S,M\nUlm,Navy,1,2\nBonn,Red,3,4\n")
    newcomer.open(path)
    newcomer.menu("Article", "How the file was read")()
    assert previewed(newcomer).demand.colours == ("Navy", "Red")
    assert newcomer.table(CELLS)[0][1] == "B: colours"
    newcomer.click_cell(CELLS, 1, 1)
    newcomer.pick("Column holds", "not read")
    assert previewed(newcomer).demand.sizes == ("S", "M")
    newcomer.pick("Column holds", "colours")
    assert previewed(newcomer).demand.colours == ("Navy", "Red")


def test_a_choice_holds_for_all_sheets_of_colours_until_one_is_picked(newcomer, tmp_path):
    book = openpyxl.Workbook()
    for name in ("Navy", "Red"):
        sheet = book.create_sheet(name)
        for row in (["Branch", "S", "M", "L"], ["Ulm", 1, 2, 3], ["Bonn", 4, 5, 6]):
            sheet.append(row)
    book.save(path := tmp_path / "d.xlsx")
    newcomer.open(path)
    newcomer.menu("Article", "How the file was read")()
    previewed(newcomer)
    assert newcomer.find("Sheet").currentText() == "One for each colour"
    newcomer.click_cell(CELLS, 1, 3)
    newcomer.pick("Column holds", "not read")
    assert previewed(newcomer).demand.sizes == ("Navy / S", "Navy / M", "Red / S", "Red / M")
    newcomer.pick("Sheet", "Red")
    assert previewed(newcomer).demand.sizes == ("S", "M", "L")


def test_the_tick_is_there_for_sales_in_colours_only(newcomer, tmp_path):
    (path := tmp_path / "sales.csv").write_text(SALES)
    (plain := tmp_path / "plain.csv").write_text(SALES.replace("Red", "Navy"))
    newcomer.click("Estimate from sales…")
    newcomer.choose_file("Choose sales", path)
    assert estimated(newcomer).sizes == ("S", "M")
    newcomer.click("Keep colours apart")
    assert estimated(newcomer).colours == ("Navy", "Red")
    assert not clipped(newcomer.window)
    newcomer.choose_file("Choose sales", plain)
    assert estimated(newcomer).sizes == ("S", "M")
    assert not newcomer.sees("Keep colours apart")
    newcomer.choose_file("Choose sales", path)
    estimated(newcomer)
    newcomer.click("Use this demand")
    assert newcomer.result().demand.colours == ("Navy", "Red")


def test_the_sample_in_colours_opens_from_the_menu(newcomer):
    opener = newcomer.window.opener
    newcomer.menu("File", "Open the sample in colours")()
    newcomer.wait(lambda: opener.last)
    assert opener.last[0] == sample_in_colours_path()
