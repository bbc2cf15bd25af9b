"""Money in the terminal, and prices as flags on a stored project."""

import pytest

from lotsmith.project.file import read_project, write_project
from tests.app.cli.commands import answer, run

PRICES = "--price", "7 EUR", "--retail", 20, "--salvage", 3
ASSUMED = "sales between 64 % and 140 % of the forecast in eight seasons of ten"


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "d.csv").write_text("Branch,S,M\na,10,20\nb,20,40\nc,12,18\n")
    return tmp_path / "d.csv"


def test_the_sample_orders_freely_for_profit_unless_a_tolerance_is_given():
    flags = "plan", "--sample", *PRICES, "--aim", "profit", "--lot-types", 1
    assert answer(*flags)["total"] > 11_760 >= answer(*flags, "--tolerance", 5)["total"]


def test_under_the_aim_profit_all_reads_in_money(sheet):
    flags = "plan", sheet, *PRICES, "--aim", "profit", "--price-breaks", "150=6.5,90000=6"
    flags += "--usual", "1-1", "--sweep", "1:2"
    plan, said = answer(*flags), run(*flags).stdout
    profit, usual = plan["money"]["profit"], plan["usual"]["money"]["profit"]
    for words in (
        f"The order's value is {6.5 * plan['total']:,.2f} EUR, at 6.50 EUR a piece.",
        "Take the break at 150 pieces",
        "At 7.00, the best order has",
        "the terms allow no order that large",
        f"Expected profit: {profit:,.0f} EUR",
        f"A poor season earns {plan['money']['profit_range'][0]:,.0f} EUR",
        f"This plan earns {profit - usual:,.0f} EUR more",
        f" {plan['sweep'][0]['money']['profit']:,.0f}\n",
        ASSUMED,
    ):
        assert words in said
    assert "deviat" not in said.lower()


def test_under_the_aim_fit_the_next_break_is_named_and_no_profit_without_a_retail_price(sheet):
    flags = "--price", 7, "--price-breaks", "100=6.5,150=6", "--between", 120
    said = run("plan", sheet, *flags).stdout
    assert "The break at 100 pieces applies, for 6.50 a piece." in said
    assert "The break to 6.00 at 150 pieces is 30 pieces away." in said
    assert "profit" not in said
    assert "without the retail price" in run("plan", sheet, "--price", 7, "--salvage", 1).stderr


def test_prices_as_flags_on_a_stored_project(sheet, tmp_path):
    project = tmp_path / "p.lotsmith"
    first = answer("plan", sheet, *PRICES, "--aim", "profit", "--save", project)
    assert answer("plan", project)["money"] == first["money"]
    dearer = answer("plan", project, "--price", 12)
    assert (
        dearer["money"] == answer("plan", sheet, *PRICES, "--aim", "profit", "--price", 12)["money"]
    )
    assert dearer["total"] < first["total"]
    assert "needs the price" in run("plan", project, "--without", "price").stderr
    assert "is below the price" in run("plan", project, "--price", 21, "--save", project).stderr
    for term in "price", "retail":
        assert "money" not in answer("plan", project, "--without", term, "--without", "aim")
    answer("plan", project, "--retail", 30, "--price", 25, "--save", project)
    terms = answer("plan", project)["terms"]
    assert (terms["price"], terms["retail"], terms["salvage"]) == (25, 30, 3)


@pytest.mark.parametrize("aim", ["fit", "profit"])
def test_a_scenario_and_the_accepted_order_keep_their_own_prices(sheet, tmp_path, aim):
    path = tmp_path / "p.lotsmith"
    first = answer("plan", sheet, *PRICES, "--aim", aim, "--save", path)["money"]
    project = read_project(path)
    write_project(project.with_article(project.article.accepting_screen("Ours")), path)
    assert answer("plan", path, "--price", 8, "--retail", 22, "--save", path)["money"]["price"] == 8
    assert answer("plan", path)["money"] == first
    assert answer("plan", path, "--scenario", "Ours")["money"] == first
    for flags in (), ("--scenario", "Ours"):
        terms = answer("plan", path, *flags, "--price", 6)["terms"]
        assert (terms["price"], terms["retail"]) == (6, 20)
    assert "not the accepted order" in run("plan", path, "--price", 6).stderr
    answer("plan", path, "--scenario", "Ours", "--retail", 25, "--save", path)
    before = answer("plan", path, "--scenario", "Before Ours")["terms"]
    assert (before["price"], before["retail"]) == (8, 22)
