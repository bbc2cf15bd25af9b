import itertools
import json
import math

import numpy as np
import openpyxl
import pypdf
import pytest

import lotsmith
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.project import sets
from lotsmith.project.file import read_project
from tests.app.cli.commands import answer, run

WANTED = np.array([[1, 2.5], [2.2, 4], [3, 0.6], [0.2, 0.1]])
RULES = ("--per-size", "0:2", "--lot-size", "1:4", "--multiples", "0:2", "--between", "10:16")


@pytest.fixture
def sheet(tmp_path):
    rows = "".join(f"00{n},{s},{m}\n" for n, (s, m) in enumerate(WANTED, 1))
    (tmp_path / "tee.csv").write_text(f"Branch,S,M\n{rows}")
    return tmp_path / "tee.csv"


def least(cost, allowed=lambda choice: True):
    """Over all orders that keep RULES with two lot-types. A branch's choice is (lots, lot-type)."""
    lots = [lot for lot in itertools.product(range(3), repeat=2) if any(lot)]
    options = [(0, (0, 0)), *itertools.product((1, 2), lots)]
    return min(
        cost(np.array([np.multiply(*each) for each in choice]) - WANTED, choice)
        for choice in itertools.product(options, repeat=4)
        if len({lot for count, lot in choice if count}) <= 2
        if 10 <= sum(count * sum(lot) for count, lot in choice) <= 16 and allowed(choice)
    )


def lots_by_type(choice):
    return [sum(n for n, other in choice if other == lot) for lot in {x for n, x in choice if n}]


@pytest.mark.parametrize(
    ("flags", "cost", "allowed"),
    [
        (
            "--pin 4=2x1-0 --pin 001=0",
            lambda off, _: abs(off).sum(),
            lambda choice: choice[3] == (2, (1, 0)) and not choice[0][0],
        ),
        (
            "--short-weight 3 --over-weight 0.5 --lot-cost 0.4 --lot-type-cost 2",
            lambda off, choice: (
                np.maximum(-3 * off, off / 2).sum()
                + 0.4 * sum(lots_by_type(choice))
                + 2 * len(lots_by_type(choice))
            ),
            lambda _: True,
        ),
        (
            "--type-lots 3:4 --objective centdian:0.5",
            lambda off, _: (abs(off).sum(1).max() + abs(off).sum()) / 2,
            lambda choice: all(3 <= count <= 4 for count in lots_by_type(choice)),
        ),
    ],
)
def test_flags_mean_what_they_say(sheet, flags, cost, allowed):
    best = least(cost, allowed)
    for method in ("auto", "milp"):
        got = answer("plan", sheet, *RULES, "--lot-types", 2, "--method", method, *flags.split())
        assert (got["status"], got["objective"]) == ("optimal", pytest.approx(best))
    words = (*RULES, "--lot-types", 2, "--method", "greedy", "--json", *flags.split())
    greedy = json.loads(run("plan", sheet, *words).stdout)  # it may miss the supplier's limits
    assert greedy["bound"] <= best + 1e-9 <= (greedy["objective"] or math.inf) + 2e-9


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--type-lots 9:20", "9"),
        ("--type-lots 1:1 --lot-types 2", "at most"),
        ("--pin 001=9x2-2", "36"),
        ("--pin 001=1x3-1", "3 pieces of size S"),
        ("--offer 9x1-1", "9 lots"),
    ],
)
def test_conflicts_of_these_terms_are_named_with_terms_that_work(sheet, flags, reason):
    done = run("plan", sheet, *RULES, *flags.split(), "--json")
    assert done.exit_code == 3
    assert reason in done.stderr
    remedies = json.loads(done.stdout)["remedies"]
    assert remedies
    for remedy in remedies:
        assert lotsmith.plan(lotsmith.read_demand(sheet), **remedy["terms"]).objective is not None


def test_loose_pieces_stand_in_the_workbook(sheet, tmp_path):
    terms = ("--lots", tmp_path / "lots.csv", "--loose-cost", 0.3, "--between", "0:99")
    (tmp_path / "lots.csv").write_text("S,M\n1,2\n")
    got = answer("plan", sheet, *terms, "--out", tmp_path / "order.xlsx")
    assert [each["loose"] for each in got["branches"]][:3] == [False, False, True]
    assert got["in_lots"] == pytest.approx(100 * 9 / 13)
    rows = {
        row[0]: row[1:] for row in openpyxl.load_workbook(tmp_path / "order.xlsx")["Order"].values
    }
    assert (rows["Loose"][:2], rows["Loose"][-1], rows["Total"][-1]) == ((3, 1), 4, 13)


def test_a_saved_project_gives_its_stored_plan_until_a_flag_changes_it(sheet, tmp_path):
    project = tmp_path / "spring.lotsmith"
    first = answer("plan", sheet, *RULES, "--lot-types", 1, "--save", project, "--supplier", "Mill")
    sheet.unlink()
    assert answer("plan", project, "--out", tmp_path / "order.pdf") == first
    assert "Mill" in pypdf.PdfReader(tmp_path / "order.pdf").pages[0].extract_text()
    before, second = project.read_bytes(), answer("plan", project, "--lot-types", 2)
    assert second["terms"] == first["terms"] | {"lot_types": 2}
    assert second["objective"] < first["objective"]
    assert project.read_bytes() == before


def test_saving_into_a_project_adds_to_it_and_spares_a_damaged_one(sheet, tmp_path):
    project = tmp_path / "spring.lotsmith"
    for name, total in (("Tee", 20), ("Polo", 30), ("Tee", 40)):
        answer("plan", sheet, "--total", total, "--article", name, "--save", project)
    articles = read_project(project).articles
    assert [(each.name, each.terms.total) for each in articles] == [("Tee", 40), ("Polo", 30)]
    assert answer("plan", project, "--article", "polo")["terms"]["total"] == 30
    project.write_bytes(b"PK cut off")
    done = run("plan", sheet, "--save", project)
    assert (done.exit_code, project.read_bytes()) == (2, b"PK cut off")
    assert "damaged" in done.stderr


def test_a_kept_set_is_used_by_its_name(sheet):
    sets.store_set("Mill", sets.LotSet(("M", "S"), parse_terms({"lots": [[2, 1]]})))
    assert answer("plan", sheet, "--set", "Mill", "--tolerance", 20)["lot_types"][0]["pieces"] == [
        1,
        2,
    ]
    sets.store_set(
        "Mill", sets.LotSet(("M", "S", "7XL"), parse_terms({"lots": [[2, 1, 0], [1, 1, 1]]}))
    )
    assert "7XL" in run("plan", sheet, "--set", "Mill", "--tolerance", 20).stderr
    assert 'There are "Mill"' in run("plan", sheet, "--set", "Other").stderr


def test_a_large_order_in_any_script_stays_on_one_page(tmp_path):
    values = np.random.default_rng(0).gamma(2, 2, (60, 24))
    demand = lotsmith.Demand(
        tuple(map(str, range(60))), tuple(f"W{n}/L32" for n in range(24)), values
    )
    result = lotsmith.plan(demand, lot_types=30, gap=100)
    heading = {"article": "Łódź <b> & Ελλάς", "price": 2}
    lotsmith.write_order(result, tmp_path / "o.pdf", **heading, for_="supplier")
    (page,) = pypdf.PdfReader(tmp_path / "o.pdf").pages
    assert "Łódź<b>&Ελλάς" in "".join(page.extract_text().split())
    assert f"{result.total:,}" in page.extract_text()


def test_saving_under_another_name_keeps_the_first_article(sheet, tmp_path):
    file = tmp_path / "p.lotsmith"

    def names_after(*words):
        answer("plan", *words, "--save", file)
        return [article.name for article in read_project(file).articles]

    assert names_after(sheet) == ["tee"]
    assert names_after(file, "--article", "Tee", "--colour", "Black") == ["Tee, Black"]
    assert names_after(file, "--colour", "Red", "--total", 30) == ["Tee, Black", "Tee, Red"]
    assert answer("plan", file, "--article", "Tee", "--colour", "Black")["terms"]["total"] is None
    assert answer("plan", file, "--article", "Tee", "--colour", "Red")["terms"]["total"] == 30
    again = names_after(file, "--article", "Tee, Black", "--colour", "Red")
    assert again == ["Tee, Black", "Tee, Red"]


def test_a_projects_order_is_not_written_over_its_demand_sheet(sheet, tmp_path):
    before = sheet.read_bytes()
    answer("plan", sheet, "--save", tmp_path / "p.lotsmith")
    assert run("plan", tmp_path / "p.lotsmith", "--out", sheet).exit_code == 2
    assert sheet.read_bytes() == before


def test_pins_add_to_the_stored_ones_until_they_are_dropped(sheet, tmp_path):
    file = tmp_path / "p.lotsmith"
    answer("plan", sheet, *RULES, "--pin", "001=0", "--pin", "002=1x1-2", "--save", file)
    pins = answer("plan", file, "--pin", "2=2x1-2", "--pin", "004=0")["terms"]["pin"]
    assert pins == ["001=0", "002=2x1-2", "004=0"]
    terms = answer("plan", file, "--without", "pin", "--without", "lot-size")["terms"]
    assert (terms["pin"], terms["between"]) == ([], [10, 16])
    assert "Did you mean pin?" in run("plan", file, "--without", "pins").stderr


def test_cartons_add_up_and_a_quota_may_have_one_end(sheet):
    terms = answer("plan", sheet, "--carton", "2,3", "--carton", 4, "--type-lots", "2:")["terms"]
    assert (terms["carton"], terms["type_lots"]) == ([2, 3, 4], [2, 10**9])


@pytest.mark.parametrize("price", ["180.000", "180,000"])
def test_a_price_that_may_be_in_thousands_is_asked_about(sheet, price):
    done = run("plan", sheet, "--price", price)
    assert done.exit_code == 2
    assert "as 180000, or as 180.0000 if those are decimals" in done.stderr
    assert run("plan", sheet, "--price", "180.0000").exit_code == 0


def test_past_sales_given_as_demand_are_pointed_to_the_estimate(tmp_path):
    rows = [f"2025-03-0{day},North,M,1" for day in (3, 4)]
    (tmp_path / "s.csv").write_text("\n".join(["Date,Branch,Size,Quantity", *rows]))
    assert "lotsmith estimate" in run("plan", tmp_path / "s.csv").stderr
