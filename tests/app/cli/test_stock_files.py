"""Stock on the command line, in a project, in a season and in the order."""

import openpyxl
import pytest

from tests.app.cli.commands import answer, run

STOCK = "Branch,S,M,L\nNorth,1,0,0\nSouth,0,5,0\nWest,1,1,1\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demand.csv").write_text("Branch,S,M,L\nNorth,2,4,2\nSouth,1,3,2\nWest,3,5,4\n")
    (tmp_path / "stock.csv").write_text(STOCK)


def test_a_project_opens_without_the_stock_file(tmp_path):
    terms = "--on-hand stock.csv --at-least S=1 --max-over 1 --usual 1-1-1 --exclude North"
    first = answer("plan", "demand.csv", *terms.split(), "--save", "p.lotsmith")
    (tmp_path / "stock.csv").unlink()
    assert answer("plan", "p.lotsmith") == first
    whole = answer("plan", "p.lotsmith", "--without", "exclude")
    assert whole["terms"]["on_hand"]["pieces"]["North"] == [1, 0, 0]
    assert answer("plan", "p.lotsmith", "--without", "on-hand")["terms"]["on_hand"] is None


def test_the_summary_counts_the_stock_and_its_file_is_spared(tmp_path):
    printed = run("plan", "demand.csv", "--on-hand", "stock.csv", "--out", "order.xlsx").stdout
    assert "9 pieces from stock.csv" in printed
    rows = [row[:6] for row in openpyxl.load_workbook("order.xlsx")["Summary"].values]
    assert ("Size", "Demand", "On hand", "Ordered", "Short", "Over") in rows
    (_, demand, held, ordered, short, over) = next(row for row in rows if row[0] == "M")
    assert (held, held + ordered + short - over) == (6, demand)
    assert run("plan", "demand.csv", "--on-hand", "stock.csv", "--out", "stock.csv").exit_code
    assert (tmp_path / "stock.csv").read_text() == STOCK


def test_a_season_plans_again_when_the_stock_has_changed(tmp_path):
    (tmp_path / "season.csv").write_text(
        "article,demand,On hand,at_least\nPolo,demand.csv,stock.csv,2\n"
    )

    def planned():
        return answer("batch", "season.csv", "--out", "out", "--jobs", 1)["articles"][0]

    alone = answer("plan", "demand.csv", "--on-hand", "stock.csv", "--at-least", 2)
    assert planned()["objective"] == alone["objective"]
    assert planned()["reused"]
    (tmp_path / "stock.csv").write_text(STOCK.replace("5", "0"))
    assert not planned()["reused"]


def test_a_saved_project_still_spares_the_stock_file(tmp_path):
    answer("plan", "demand.csv", "--on-hand", "stock.csv", "--save", "p.lotsmith")
    assert run("plan", "p.lotsmith", "--out", "stock.csv").exit_code
    assert (tmp_path / "stock.csv").read_text() == STOCK


def test_a_season_spares_a_stock_file_that_is_named_like_its_article(tmp_path):
    book = openpyxl.Workbook()
    for line in STOCK.splitlines():
        book.active.append(line.split(","))
    book.save("Polo.xlsx")
    before = (tmp_path / "Polo.xlsx").read_bytes()
    (tmp_path / "season.csv").write_text("article,demand,on_hand\nPolo,demand.csv,Polo.xlsx\n")
    (article,) = answer("batch", "season.csv", "--out", ".", "--jobs", 1)["articles"]
    assert article["file"] not in (None, "Polo.xlsx")
    assert (tmp_path / "Polo.xlsx").read_bytes() == before
