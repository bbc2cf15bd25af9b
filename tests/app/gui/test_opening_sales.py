"""A till export, opened like any other file."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox

from lotsmith.tables.options import Reading
from lotsmith.tables.preview import Previewer
from lotsmith.tables.readers.sales import files
from lotsmith.tables.recognition import holds_sales
from tests.app.gui.clipping import clipped
from tests.app.gui.test_estimate_page import estimate

LEFT = Qt.MouseButton.LeftButton


def till(ends=("-S", "-M", "-L"), rows=400):
    """Every twentieth row is a return."""
    random = np.random.default_rng(5)
    days = pd.Timestamp("2025-03-01") + pd.to_timedelta(random.integers(0, 60, rows), "D")
    codes = random.choice([f"K{n}7Q{end}" for n in range(6) for end in ends], rows)
    return pd.DataFrame(
        {
            "Date": days.date,
            "Store": random.choice(["Bath", "Hull", "Leeds", "York"], rows),
            "SKU": codes,
            "Channel": random.choice(["Retail", "Online", "Wholesale"], rows),
            "Quantity": np.where(np.arange(rows) % 20, random.integers(1, 4, rows), -1),
        }
    )


@pytest.fixture
def sales(tmp_path):
    table = till()
    table[["SKU", "Size"]] = table["SKU"].str.split("-", expand=True)
    table.to_csv(tmp_path / "till.csv", index=False)
    return tmp_path / "till.csv", table


def answer(buyer, words):
    buyer.wait(lambda: buyer.sees(words), 60_000)
    assert not buyer.sees("--")
    assert not buyer.sees("cannot be read")
    assert buyer.window.preview.model.blamed is None
    assert not buyer.window.banner.text
    assert clipped(buyer.window.preview) == []
    labels = (choice.label for choice in buyer.window.preview.preview.error.choices)
    (label,) = (label for label in labels if words in label)
    buyer.click(label[0].upper() + label[1:])


def tick(buyer, value):
    values = buyer.find("Only rows with")
    (item,) = values.findItems(value, Qt.MatchFlag.MatchStartsWith)
    place = values.visualItemRect(item)
    QTest.mouseClick(values.viewport(), LEFT, pos=QPoint(place.left() + 12, place.center().y()))


@pytest.fixture
def reads(monkeypatch):
    """Grows by one whenever all the rows of a file are read."""
    done, read_rows = [], files.read_rows

    def counting(*arguments, **keywords):
        done.append(rows := read_rows(*arguments, **keywords))
        return rows

    monkeypatch.setattr(files, "read_rows", counting)
    return done


@pytest.mark.parametrize(
    ("name", "ends"), [("till.xlsx", ("S1", "S2", "S3")), ("till.csv.gz", ("38", "39", "40"))]
)
def test_a_till_export_is_a_plan_after_one_answer(newcomer, tmp_path, reads, name, ends):
    table, path = till(ends), tmp_path / name
    (table.to_excel if name.endswith("xlsx") else table.to_csv)(path, index=False)
    newcomer.choose_file("Open a file…", path)
    answer(newcomer, f'ends the code, as "{ends[-1]}"')
    assert estimate(newcomer).sold.sum() == table["Quantity"].sum()
    assert newcomer.sees("400 rows: 380 used, 20 returns taken off")
    assert "400 rows" not in newcomer.find("Notes on the estimate").toPlainText()
    assert "--" not in newcomer.find("Notes on the estimate").toPlainText()
    assert len(reads) == 1
    newcomer.click("Use this demand")
    assert newcomer.result().demand.sizes == ends
    assert newcomer.window.banner.tone != "bad"
    newcomer.choose_file("Open", path)  # and the answer is remembered
    newcomer.wait(newcomer.window.estimator.isVisible)
    assert estimate(newcomer).sizes == ends


def test_ticked_channels_alone_count_and_going_back_reads_nothing(newcomer, sales, reads):
    path, table = sales
    pieces = table.groupby("Channel")["Quantity"].sum()
    newcomer.choose_file("Open a file…", path)
    estimate(newcomer)
    tick(newcomer, f"Retail ({sum(table['Channel'] == 'Retail')} rows)")
    assert estimate(newcomer).sold.sum() == pieces["Retail"]
    tick(newcomer, "Online")
    assert estimate(newcomer).sold.sum() == pieces["Retail"] + pieces["Online"]
    tick(newcomer, "Online")
    assert estimate(newcomer).sold.sum() == pieces["Retail"]
    assert len(reads) == 3
    tick(newcomer, "Wholesale")
    estimate(newcomer)
    newcomer.click("How sales are read")
    newcomer.wait(newcomer.window.preview.isVisible)
    newcomer.click_cell("The file's cells", 1, 3)
    assert newcomer.find("Only rows with").currentText() == "Retail or Wholesale"


def test_a_wider_filter_adds_no_product_to_the_few_that_were_picked(newcomer, sales):
    path, table = sales
    table.loc[table["Channel"] == "Online", "SKU"] = "WEB1"
    table.to_csv(path, index=False)
    newcomer.choose_file("Open a file…", path)
    estimate(newcomer)
    tick(newcomer, "Retail")
    estimate(newcomer)
    newcomer.type("Find products", "K07Q")
    newcomer.click("Only these products")
    tick(newcomer, "Retail")
    assert estimate(newcomer).sold.sum() == table[table["SKU"] == "K07Q"]["Quantity"].sum()


def test_an_overrule_is_offered_where_it_applies_and_is_remembered(start_window, sales):
    path, table = sales
    buyer, sold = start_window(), table["Quantity"].clip(0).sum()
    buyer.choose_file("Open a file…", path)
    estimate(buyer)
    buyer.click("How sales are read")
    buyer.wait(buyer.window.preview.isVisible)
    (box,) = (each for each in buyer.window.preview.findChildren(QCheckBox) if each.isVisible())
    QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))
    buyer.wait(lambda: buyer.sees("20 returns left out"))
    buyer.click("Use this table")
    assert estimate(buyer).sold.sum() == sold
    later = start_window()
    later.choose_file("Open a file…", path)
    assert estimate(later).sold.sum() == sold


@pytest.mark.parametrize(
    ("command", "sizes", "undoes"),
    [("add_article", [4, 3], True), ("replace_demand", [3], True), ("new_project", [3], False)],
)
def test_the_estimate_lands_where_the_command_meant(buyer, sales, command, sizes, undoes):
    space = buyer.window.workspace
    if command != "add_article":  # where Open would add an article
        buyer.type("Pieces to order", "500")
        space.history.setClean()
    buyer.choose_file(getattr(buyer.window.filing, command), sales[0])
    estimate(buyer)
    buyer.click("Use this demand")
    assert [len(each.demand.sizes) for each in space.project.articles] == sizes
    space.undo()
    assert (space.article.demand.source == "shirts.csv") == undoes


def test_a_wrong_guess_is_put_right_either_way_and_remembered(newcomer, tmp_path):
    path, window = tmp_path / "plan.csv", newcomer.window
    path.write_text(
        "Date,Store,Item,Size,Qty\n2025-03-01,Hull,Tee,S,1\n2025-03-02,Hull,Top,M,2\n"
        "2025-03-03,York,Top,S,3\n2025-03-04,York,Tee,M,4\n"
    )
    newcomer.choose_file("Open a file…", path)
    estimate(newcomer)
    newcomer.click("This is a demand sheet")
    newcomer.wait(window.preview.isVisible)
    newcomer.click("Use this table")
    assert newcomer.open(path).demand.values.tolist() == [[1, 2], [3, 4]]
    assert not window.estimator.active
    newcomer.menu("Article", "How the file was read")()
    newcomer.wait(window.preview.isVisible)
    newcomer.click("These are past sales")
    estimate(newcomer)
    newcomer.click("Back")
    newcomer.choose_file("Open", path)
    newcomer.wait(window.estimator.isVisible)


def test_questions_on_a_demand_sheet_follow_each_other_to_the_plan(newcomer, tmp_path):
    text = "Store\tSize\tForecast qty\tSold qty\na\tS\t1,250\t7\na\tM\t2,500\t8"
    (tmp_path / "d.csv").write_text(text)
    newcomer.choose_file("Open a file…", tmp_path / "d.csv")
    answer(newcomer, 'are in "Forecast qty"')
    newcomer.wait(lambda: not newcomer.window.preview.busy)
    answer(newcomer, "means 1250")
    newcomer.wait(lambda: newcomer.window.workspace.project)
    assert newcomer.result().demand.total == 3750


def test_a_question_left_open_shows_no_flag_and_the_account_is_localized(newcomer, tmp_path):
    QLocale.setDefault(QLocale("de_DE"))
    till(rows=1200).to_csv(tmp_path / "till.csv", index=False)
    newcomer.choose_file("Open a file…", tmp_path / "till.csv")
    newcomer.wait(newcomer.window.preview.isVisible, 60_000)
    newcomer.click("Cancel")
    assert newcomer.sees("no column is headed as the size")
    assert not newcomer.sees("--")
    newcomer.click("Try again")
    answer(newcomer, "ends the code")
    estimate(newcomer)
    assert newcomer.sees("1.200 rows: 1.140 used")


@pytest.mark.parametrize(
    ("text", "sales"),
    [
        ("Store,Size,Qty sold,Qty returned|a,S,3,1|a,M,2,0|b,S,4,1", True),
        ("Date,Store,Item,Size,Qty|2025-03-13,a,Tee,S,3|2025-03-14,b,Tee,M,2", True),
        ("Date,Store,Variant,Qty|2025-03-13,a,Tee (S),3|2025-03-14,b,Top (M),2", True),
        ("Store,Size,2025-W01,2025-W02|a,S,3,1|a,M,2,0|b,S,4,1", True),
        ("Date,Store,Item,Size,Qty|2025-03-13,a,Tee,S,3|2025-03-13,b,Tee,M,2", False),
        ("Store,Opening date,Sales area,S,M|a,2020-03-13,80,3,1|b,2021-04-14,95,2,2", False),
        ("Store,38,39,40|a,1,2,3|b,4,5,6", False),
    ],
)
def test_sales_are_told_from_demand(tmp_path, text, sales):
    (tmp_path / "file.csv").write_text(text.replace("|", "\n"))
    assert holds_sales(Previewer(tmp_path / "file.csv"), Reading()) is sales


def test_telling_a_demand_sheet_from_sales_imports_no_reader_of_sales(sheet):
    script = (
        "import sys, pathlib; from lotsmith.tables.recognition import *\n"
        "assert not holds_sales(Previewer(pathlib.Path(sys.argv[1])), Reading())\n"
        "assert 'lotsmith.tables.readers.sales' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, sheet], check=True)


def test_the_question_on_sales_has_the_way_back_to_a_demand_sheet(newcomer, tmp_path):
    till().to_csv(tmp_path / "till.csv", index=False)
    newcomer.choose_file("Open a file…", tmp_path / "till.csv")
    newcomer.wait(newcomer.window.preview.isVisible, 60_000)
    newcomer.click("This is a demand sheet")
    newcomer.wait(lambda: newcomer.sees("These are past sales"))
    assert not newcomer.window.estimator.active


def test_the_reorder_page_asks_in_the_same_way(newcomer, tmp_path):
    till().to_csv(tmp_path / "till.csv", index=False)
    newcomer.menu("Season", "Reorder basics…")()
    newcomer.choose_file("Choose sales…", tmp_path / "till.csv")
    newcomer.wait(newcomer.window.preview.isVisible, 60_000)
    assert not newcomer.sees("This is a demand sheet")
    answer(newcomer, "ends the code")
    newcomer.wait(lambda: newcomer.sees("Products: 6 of 6"))
