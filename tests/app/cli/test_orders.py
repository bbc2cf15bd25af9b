"""Which order the command line writes, for whom, and what heads it."""

from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from lotsmith.project import settings
from lotsmith.project.file import read_project, write_project
from tests.app.cli.commands import answer, run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "d.csv").write_text("Branch,S,M\na,2,4\nb,4,8\nc,2,4\n")
    return tmp_path


def lines(path):
    return "\n".join(str(row[0]) for row in openpyxl.load_workbook(path).worksheets[0].values)


@pytest.fixture
def project(folder):
    """24 pieces are accepted at 4.20 EUR, and 48 are on screen at 3.90 USD."""
    path = folder / "p.lotsmith"
    terms = "--lots", "lots.csv", "--multiples", "1:9", "--tolerance", 0
    (folder / "lots.csv").write_text("S,M\n1,2\n")
    answer("plan", "d.csv", *terms, "--total", 24, "--price", "€4.20", "--save", path)
    stored = read_project(path)
    write_project(stored.with_article(stored.article.accepting_screen("Deal")), path)
    answer("plan", path, "--total", 48, "--price", "3.90 USD", "--save", path)
    return path


def test_a_project_gives_its_accepted_order_at_its_own_price(project):
    done = run("plan", project, "--supplier", "Mill", "--out", "o.xlsx", "--save", project)
    assert 'This is the accepted order, "Deal"' in done.stderr
    assert "100.80 EUR" in done.stdout
    assert "100.80 EUR, at 4.20 EUR" in lines("o.xlsx")
    article = read_project(project).article
    assert (article.terms.total, article.plan.total, article.details.price) == (48, 48, 3.9)
    assert (article.details.supplier, article.accepted.pricing.price) == ("Mill", 4.2)


@pytest.mark.parametrize(
    ("flags", "value"), [("--total 36", "140.40 USD"), ("--scenario Deal --price 5", "120.00 EUR")]
)
def test_any_other_order_is_said_to_be_one(project, flags, value):
    done = run("plan", project, *flags.split(), "--save", project)
    assert "not the accepted order" in done.stderr
    assert value in done.stdout
    assert read_project(project).article.accepted.pricing.price == 4.2


def test_saving_a_scenario_keeps_what_was_on_screen(project):
    assert "100.80 EUR" in run("plan", project, "--scenario", "Deal", "--save", project).stdout
    before = read_project(project).article.scenario("Before Deal")
    assert (before.terms.total, before.pricing.price) == (48, 3.9)


def test_an_accepted_order_is_not_searched_again_for_its_sweep(project):
    stored = read_project(project)
    deal = stored.article.accepted
    deal = replace(deal, terms=replace(deal.terms, sweep=(1, 2)))
    write_project(stored.with_article(replace(stored.article, scenarios=(deal,))), project)
    assert "sweep" not in answer("plan", project)


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--for supplier", "--out"),
        ("--for supplier --out o.csv", "not for the supplier"),
        ("--for warehouse --out o.pdf", "names no branch"),
        ("--price €4.20 --currency USD", "--price: the price is in EUR"),
        ("--currency ERU", "--currency"),
        ("--delivery-date 03/04/2027", "two ways"),
        ("--order-date 2027-03-02 --delivery-date 1.3.2027", "is before"),
    ],
)
def test_an_order_that_cannot_be_sent_is_refused_before_the_search(flags, reason):
    done = run("plan", "d.csv", *flags.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert reason in done.stderr


def test_the_kept_company_heads_the_order_unless_a_flag_names_another():
    settings.keep_company("Moda Nord")
    answer(
        "plan",
        "d.csv",
        "--for",
        "supplier",
        "--out",
        "a.xlsx",
        "--price",
        "$4",
        "--currency",
        "cad",
    )
    answer("plan", "d.csv", "--for", "warehouse", "--out", "b.xlsx", "--company", "Moda Sud")
    assert "Ordered by: Moda Nord" in lines("a.xlsx")
    assert "at 4.00 CAD" in lines("a.xlsx")
    assert "Ordered by: Moda Sud" in lines("b.xlsx")


def test_a_season_sheet_gives_currency_and_dates_and_a_new_reader_plans_again():
    book = openpyxl.Workbook()
    book.active.append(["Article", "Demand", "Price", "Currency", "Order date", "Delivery date"])
    book.active.append(["Polo", "d.csv", "€4.20", None, date(2027, 1, 15), "31.03.2027"])
    book.save("s.xlsx")

    def reused(*flags):
        return answer("batch", "s.xlsx", "--out", "out", "--jobs", 1, *flags)["articles"][0][
            "reused"
        ]

    assert not reused()
    assert not reused("--for", "supplier")
    assert reused("--for", "supplier")
    assert not reused("--for", "supplier", "--company", "Moda Nord")
    assert openpyxl.load_workbook("out/Polo.xlsx").sheetnames == ["Order"]
    for shown in "Moda Nord", "4.20 EUR", "Order date: 2027-01-15", "Delivery date: 2027-03-31":
        assert shown in lines("out/Polo.xlsx")


def test_a_season_sheet_names_the_cell_that_contradicts(folder):
    (folder / "s.csv").write_text(
        "article,demand,price,currency,order_date,delivery_date\n"
        "Polo,d.csv,£4.20,EUR,,\nTee,d.csv,,,2027-02-01,2027-01-01\n",
        encoding="utf-8",
    )
    done = run("batch", "s.csv", "--out", "out")
    assert done.exit_code == 1
    assert all(said in done.stderr for said in ("D2", "in GBP", "F3", "is before"))
