"""Codes, warehouses, the ERP table and a short delivery, as a buyer types them."""

from pathlib import Path

import openpyxl
import pytest

from lotsmith.project import settings
from lotsmith.project.file import read_project
from tests.app.cli.commands import answer, run
from tests.app.order.test_colours_and_mixes import tables

LOTS = ("--offer", "9x1-2", "--offer", "4x2-1")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_text("Branch,S,M\n001,3,6\n002,8,4\n003,6,12\n")
    Path("c.csv").write_text("Size;EAN\nSmall;0012345678905\nM;4006381333931\n")
    Path("w.csv").write_text("Branch,Warehouse\n1,North\n2,South\n3,north\n")


def lines(name):
    return Path(name).read_text("utf-8-sig").replace('"', "").splitlines()


def test_the_lists_stay_with_the_project_and_the_format_with_the_user():
    settings.keep_company("Moda")
    form = ("--erp", "columns=warehouse=DC, Code=EAN, Pieces, Price", "--erp", "separator=;")
    lists = ("--codes", "c.csv", "--warehouses", "w.csv", "--price", "4.25")
    answer("plan", "d.csv", *LOTS, *lists, *form, "--erp", "decimal=comma", "--save", "p.lotsmith")
    Path("c.csv").unlink()
    answer("plan", "p.lotsmith", "--for", "erp", "--out", "e.csv")
    assert lines("e.csv")[:2] == ["DC;EAN;Pieces;Price", "North;0012345678905;3;4,25"]
    assert ";EAN;" in lines("e-bom.csv")[0]
    assert settings.company() == "Moda"
    answer("plan", "p.lotsmith", "--without", "warehouses", "--out", "a.csv")
    assert lines("a.csv")[0] == "Branch,Lot-type,Lots,S,M,Pieces"


@pytest.mark.parametrize(
    ("flag", "text", "words"),
    [
        ("--codes", "Size,EAN\nS,4.00638E+12\n", "Format the column as Text"),
        ("--codes", "Size;Article no\nS;4,00638E+12\n", "digits are lost"),
        ("--codes", "Size,Code\nS,4006381333932\n", "should be 1"),
        ("--codes", "Size,EAN\nS,12345678905\n", "dropped a leading zero"),
        ("--codes", "Size,Code\nS,a\nM,\n", 'no code for "M"'),
        ("--codes", "Size,Code\nS,a\nM,a\n", '"S" and "M" both have the code a'),
        ("--codes", "Size,Code\nS,a\nS,b\n", '"S" has two codes'),
        ("--codes", "Article,Size,Code\nA,S,a\nB,S,b\n", "several articles"),
        ("--codes", "Colour,Size,Code\nRed,S,a\nTan,S,b\n", "name the same colours"),
        (
            "--warehouses",
            "Branch,Warehouse\n1,N\n2,\n",
            '2 branches have no warehouse: "002", "003"',
        ),
        ("--warehouses", "Branch,Warehouse\n1,N\n1,S\n", 'has both "N" and "S"'),
        ("--warehouses", "Branch,Town\n1,N\n", "no row has the headings"),
    ],
)
def test_a_faulty_list_is_refused_before_the_search(flag, text, words):
    Path("bad.csv").write_text(text)
    done = run("plan", "d.csv", flag, "bad.csv")
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in " ".join(done.stderr.split())


def test_no_list_is_written_over_and_a_faulty_format_is_not_kept():
    Path("c.csv").rename("e-bom.csv")
    done = run("plan", "d.csv", "--codes", "e-bom.csv", "--for", "erp", "--out", "e.csv")
    assert "being read" in done.stderr
    assert "no column" in run("plan", "d.csv", "--erp", "columns=Shop").stderr
    assert settings.erp_format() == {}


@pytest.mark.parametrize("last", ["South", ""])
def test_a_full_column_of_warehouses_in_the_demand_splits_the_order(last):
    Path("d.csv").write_text(f"Branch,Warehouse,S,M\n001,North,3,6\n002,{last},8,4\n")
    done = run("plan", "d.csv", *LOTS[2:], "--out", "a.csv")
    assert ("Warehouse" in lines("a.csv")[0]) == bool(last)
    assert ('it lacks "002"' in done.stderr) != bool(last)


@pytest.mark.parametrize("source", ["p.lotsmith", "d.csv"])
def test_saving_a_short_delivery_keeps_the_order(source):
    ordered = answer("plan", "d.csv", *LOTS, "--save", "p.lotsmith")
    short = ("--available", "9x1-2", "--available", "2x2-1")
    answer("plan", source, *short, "--save", "p.lotsmith")
    assert answer("plan", "p.lotsmith")["branches"] == ordered["branches"]
    assert read_project(Path("p.lotsmith")).article.plan.terms.available
    done = run("plan", "p.lotsmith", *short, "--for", "warehouse", "--out", "w.xlsx")
    assert "1 branch changes against the order." in done.stdout
    assert ("002", "4 × 2-1", "2 × 2-1") in openpyxl.load_workbook("w.xlsx")["Changes"].values
    done = run("plan", "p.lotsmith", *short, "--for", "supplier", "--out", "s.xlsx")
    assert "no order for the supplier" in done.stderr


def test_a_season_sheet_names_the_lists_and_a_new_format_writes_again():
    Path("s.csv").write_text(
        "article,demand,offer,codes,warehouses\nPolo,d.csv,9x1-2,c.csv,w.csv\n"
    )
    for heading in ("Code", "EAN"):
        settings.keep_erp_format({"columns": f"Warehouse, Code={heading}, Pieces"})
        assert not answer("batch", "s.csv", "--out", "o", "--for", "erp")["articles"][0]["reused"]
        (rows,) = tables(openpyxl.load_workbook("o/Polo.xlsx")["ERP"])
        assert (rows[0]["Warehouse"], rows[0][heading]) == ("North", "0012345678905")
        assert sum(row["Pieces"] for row in rows) == 27


def test_a_short_delivery_keeps_the_price_break_of_its_order():
    prices = ("--price", "5", "--price-breaks", "39=4")
    answer("plan", "d.csv", *LOTS, *prices, "--save", "p.lotsmith")
    form = ("--erp", "columns=Price", "--for", "erp", "--out", "e.csv")
    answer("plan", "p.lotsmith", "--available", "5x1-2", *form, "--save", "p.lotsmith")
    assert set(map(float, lines("e.csv")[1:])) == {4}
    article = read_project(Path("p.lotsmith")).article
    assert article.order.price_paid == 4


@pytest.mark.parametrize("shares", [("--available", "8x1-2"), ("--holdback", "20")])
def test_a_usual_pack_goes_with_a_delivery_and_with_a_reserve(shares):
    assert answer("plan", "d.csv", "--usual", "1-2", *shares)["status"] == "optimal"
