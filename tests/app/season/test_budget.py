import itertools
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from lotsmith.demand.table import Demand
from lotsmith.errors import InputError
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.project.details import Details
from lotsmith.project.file import read_project, write_project
from lotsmith.project.model import Article, Project
from lotsmith.season.articles import load_season
from lotsmith.season.budget import knapsack
from lotsmith.season.budget.sharing import within_budget
from lotsmith.season.reimport import imported
from lotsmith.season.runners import InThisThread
from tests.app.cli.commands import run
from tests.app.season.sheets import write_demand, write_season

LOTS = [(1, 1), (1, 2), (2, 1), (2, 2)]
here = InThisThread()


def planned(demand, price, name="A", currency="", **terms):
    details = Details(name, price=price, currency=currency)
    article = Article(demand, parse_terms({"aim": "profit", **terms}), details)
    return replace(article, plan=plan_terms(article.demand, article.terms))


def table(rng, branches, sizes=("S", "M")):
    values = rng.gamma(3, 1, (branches, len(sizes))).round(2) + 0.1
    return Demand(tuple(map(str, range(branches))), sizes, values)


def small(rng, name):
    price = float(rng.integers(3, 12))
    breaks = [(int(rng.integers(8, 22)), price * 0.8)] * int(rng.random() < 0.6)
    return planned(
        *(table(rng, 3), price, name),
        retail=price * rng.uniform(1.2, 3),
        salvage=1,
        uncertainty=0,
        per_size="1:2",
        lot_types=2,
        multiples=(int(rng.random() < 0.3), 3),
        price_breaks=breaks,
        lot_type_cost=float(rng.choice([0, 4])),
    )


def every_order(article):
    """The most profit at each cost, with Poisson sales summed up here."""
    terms, best, values = article.terms, {}, article.demand.values
    if terms.forecast:
        values = values * terms.forecast / values.sum()

    def revenue(mean, sent):
        chances = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(sent)]
        left = sum(chance * (sent - k) for k, chance in enumerate(chances))
        return terms.retail * (sent - left) + terms.salvage * left

    packs = [(lot, lots) for lot in LOTS for lots in range(terms.multiples[0], 4)]
    branches = [
        [(lot, n, sum(map(revenue, row, (n * lot[0], n * lot[1])))) for lot, n in packs]
        for row in values.tolist()
    ]
    for plan in itertools.product(*branches):
        if len(used := {lot for lot, lots, _ in plan if lots}) <= 2:
            pieces = sum(lots * sum(lot) for lot, lots, _ in plan)
            if terms.total and abs(pieces - terms.total) * 100 > terms.total * terms.tolerance:
                continue
            cost = pieces * min([terms.price, *(p for at, p in terms.price_breaks if pieces >= at)])
            profit = sum(each[2] for each in plan) - cost - terms.lot_type_cost * len(used)
            best[cost] = max(profit, best.get(cost, -math.inf))
    return np.array(list(best.items()))


def with_forecast(article, forecast, total):
    """Return it as the window asks for it: the table is a mere shape, and the order is apart."""
    demand = replace(article.demand, values=article.demand.values * 40)
    terms = replace(article.terms, forecast=forecast, total=total, tolerance=total and 60.0, near=1)
    return replace(article, demand=demand, asked=terms, plan=plan_terms(demand, terms))


@pytest.mark.parametrize("forecasts", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_budget_is_kept_and_its_bound_is_true_by_brute_force(seed, forecasts):
    rng = np.random.default_rng(seed)
    articles = [small(rng, name) for name in "ABC"]
    if forecasts:
        articles = list(map(with_forecast, articles, (14, 20, 17), (None, None, 20)))
    one, two, three = map(every_order, articles)
    cost, profit = (one[:, None, None] + two[:, None] + three).reshape(-1, 2).T
    free = sum(each.plan.money.cost for each in articles)
    for budget in (round(free * share) for share in rng.uniform(0.1, 1.1, 3)):
        if budget < cost.min():
            with pytest.raises(InputError, match=rf"Raise it to {cost.min():g}\b"):
                within_budget(articles, budget, here)
            continue
        best = profit[cost <= budget + 1e-9].max()
        chosen, _, summary = within_budget(articles, budget, here)
        assert sum(each.plan.money.cost for each in chosen) <= budget + 1e-9
        assert summary.profit == pytest.approx(sum(each.plan.money.profit for each in chosen))
        assert best - 0.0005 * abs(best) - 1e-5 <= summary.profit <= best + 1e-5
        assert best - 1e-5 <= summary.bound <= summary.profit + 0.0005 * abs(best) + 1e-5


@pytest.mark.parametrize("most", [3, 1000])
def test_the_knapsack_has_a_true_bound_also_where_it_drops_options(most, monkeypatch):
    monkeypatch.setattr(knapsack, "_MOST_OPTIONS", most)
    monkeypatch.setattr(knapsack, "_MOST_STATES", most)
    rng = np.random.default_rng(most)
    for _ in range(60):
        costs = rng.integers(0, 50, (4, 7)).astype(float)
        profits, budget = costs + rng.normal(0, 4, costs.shape), float(rng.integers(10, 150))
        cost, profit = (sum(np.ix_(*each)) for each in (costs, profits))
        choice = knapsack.choose(list(map(knapsack.Menu, costs, profits)), budget, 0)
        assert (choice is None) == (cost.min() > budget)
        if choice:
            best, picks = profit[cost <= budget].max(), tuple(choice.picks)
            assert cost[picks] <= budget
            assert choice.profit == pytest.approx(profit[picks])
            assert choice.bound >= best - 1e-9
            assert most == 3 or choice.profit == pytest.approx(best)


def test_fixed_orders_count_and_the_chosen_ones_reopen_as_they_are(tmp_path):
    rng = np.random.default_rng(1)
    demand, terms = table(rng, 12, ("S", "M", "L")), {"retail": 30, "lot_types": 2}
    articles = [
        planned(demand, 10, "Accepted", **terms).accepting_screen(),
        planned(demand, 10, "Fit", aim="fit", **terms),
        planned(demand, 10, "Cost only", aim="fit", price_breaks="50=9"),
        planned(demand, None, "No price", aim="fit"),
        planned(demand, 10, "Free", "EUR", usual="1-1-1", multiples="1:4", **terms),
        planned(demand, 12, "Colours", colour_split="Navy=2,Red=1", multiples="0:3", **terms),
    ]
    fixed = sum(a.plan.total * price for a, price in zip(articles, (10, 10, 9), strict=False))
    with pytest.raises(InputError, match=f"cannot change cost {fixed:,} EUR, and the least"):
        within_budget(articles, fixed, here)
    with pytest.raises(InputError, match="prices are in EUR, USD"):
        within_budget([*articles, planned(demand, 10, "B", "USD", **terms)], 9000, here)
    ample = within_budget(articles, 10**6, here)
    assert (ample.articles, ample.summary.last_thousand) == (articles, 0)

    chosen, _, summary = within_budget(articles, fixed + 1600, here)
    assert chosen[:4] == articles[:4]
    assert summary.cost == fixed + sum(each.plan.money.cost for each in chosen[4:]) <= fixed + 1600
    assert [note.split('"')[1] for note in summary.notes[:-1]] == [
        each.name for each in articles[:4]
    ]
    assert summary.notes[-1].endswith("is taken to be in EUR.")
    less = within_budget(articles, fixed + 600, here).summary
    assert summary.last_thousand == pytest.approx(summary.profit - less.profit, rel=0.01)

    write_project(Project(tuple(chosen)), tmp_path / "p.lotsmith")
    reopened = read_project(tmp_path / "p.lotsmith").articles
    for free, own, again in list(zip(articles, chosen, reopened, strict=True))[4:]:
        assert own.plan.total < free.plan.total
        assert (again.plan.status, again.plan.packs()) == ("optimal", own.plan.packs())
        anew = plan_terms(again.demand, again.terms)
        assert anew.money.profit == pytest.approx(own.plan.money.profit)
        assert (again.own_terms, again.lifted().terms, again.scenarios) == (*[free.terms] * 2, ())
        assert again.lifted().plan.packs() == free.plan.packs()


def test_a_sheet_that_is_imported_again_tells_the_price_once_and_lifts_a_stale_budget(tmp_path):
    write_demand(tmp_path / "d.csv", 1, 8)

    def rows(**cells):
        row = {"article": "A", "demand": "d.csv", "total": 90, **cells}
        return load_season(write_season(tmp_path / "s.csv", [row]), lambda *_: None)[0]

    (article,) = rows(price=7)
    own = Project((article.asking(article.demand, replace(article.terms, retail=20)),))
    project, said = imported(own, rows(price=8, price_breaks="99=7"))
    assert (project.article.terms.price, project.article.terms.retail) == (8, 20)
    assert said == [
        "A: The sheet changes the price breaks from none to 99=7. The price goes from 7.0 to 8.0. "
        "It keeps what you set for the retail price."
    ]
    project, said = imported(own, rows(price=25))
    assert project.article.terms.retail is None
    assert "loses what you set for the retail price." in said[0]

    cells = {"retail": 20, "aim": "profit"}
    (article,) = rows(price=7, **cells)
    article = replace(article, plan=plan_terms(article.demand, article.terms))
    held = Project(tuple(within_budget([article], 500, here).articles))
    project, said = imported(held, rows(price=7, **cells))
    assert (project.article.plan, said) == (held.article.plan, [])
    project, said = imported(held, rows(price=8, **cells))
    assert (project.article.terms.between, project.article.scenarios) == (None, ())
    assert "The budget no longer holds" in said[0]


def test_a_batch_shares_a_budget_beside_a_bad_row_and_goes_on_only_if_nothing_changed(
    tmp_path,
):
    write_demand(tmp_path / "d.csv", 1, 6)
    row = {"demand": "d.csv", "lot_types": 1, "aim": "profit", "price": "7 EUR", "retail": 20}
    rows = [row | {"article": "A", "price_breaks": "30=6"}, row | {"article": "B"}]
    rows.append(row | {"article": "Bad", "retail": 5})
    season, out = write_season(tmp_path / "s.csv", rows), tmp_path / "out"

    def batch(*flags):
        done = run("batch", season, "--out", out, "--json", *flags)
        said = json.loads(done.stdout)
        assert (done.exit_code, said["articles"][2]["status"]) == (1, "error")
        return said["articles"][:2], said.get("budget")

    def reused(*flags):
        return [each["reused"] for each in batch(*flags)[0]]

    free, _ = batch()
    (a, b), budget = batch("--budget", 600)
    assert 570 < budget["cost"] == 6 * a["total"] + 7 * b["total"] <= 600
    assert budget["profit"] == pytest.approx(a["money"]["profit"] + b["money"]["profit"])
    assert list(openpyxl.load_workbook(out / "A.xlsx")["Order"].values)[-1][-1] == a["total"]
    overview = list(openpyxl.load_workbook(out / "overview.xlsx")["Overview"].values)
    assert overview[-1][4:6] == (budget["cost"], pytest.approx(budget["profit"]))
    assert "of a budget of 600 EUR" in str(overview)
    assert "in eight seasons of ten" in str(overview)
    assert batch("--budget", 600) == ([a | {"reused": True}, b | {"reused": True}], budget)
    write_season(season, [rows[0] | {"retail": 30}, *rows[1:]])
    assert reused("--budget", 600) == reused("--budget", 500) == [False, False]
    assert batch()[0][1] == free[1]

    write_season(season, [rows[0] | {"multiples": "1:3"}])
    before, done = (out / "A.xlsx").read_bytes(), run("batch", season, "--out", out, "--budget", 5)
    assert (done.exit_code, (out / "A.xlsx").read_bytes()) == (2, before)
    assert "A budget of 5 EUR is too small" in done.stderr


@pytest.mark.parametrize("flags", [(), ("--budget", 2700)])
def test_articles_with_a_reserve_count_in_the_total_profit_and_in_a_budget(tmp_path, flags):
    write_demand(tmp_path / "d.csv", 1, 12)
    row = {"demand": "d.csv", "lot_types": 1, "carton": 6, "multiples": "1:6"}
    row |= {"price": "7 EUR", "retail": 20}

    def batch(name, held):
        rows = [row | {"article": "A", "aim": "profit", "holdback": held, "price_breaks": "150=6"}]
        rows += [row | {"article": "B", "aim": "profit"}, row | {"article": "C", "holdback": 25}]
        season, saved = write_season(tmp_path / "s.csv", rows), tmp_path / f"{name}.lotsmith"
        done = run("batch", season, "--out", tmp_path / name, "--json", "--save", saved, *flags)
        assert done.exit_code == 0
        profits = [each["money"]["profit"] for each in json.loads(done.stdout)["articles"]]
        return profits, read_project(saved).articles[0].order.plan

    profits, plan = batch("held", 20)
    assert profits == pytest.approx(batch("sent", 0)[0])
    assert plan.money.profit == pytest.approx(profits[0])
    assert plan.reserve_by_size.sum() == pytest.approx(plan.total / 5, abs=3)
    overview = list(openpyxl.load_workbook(tmp_path / "held" / "overview.xlsx")["Overview"].values)
    assert overview[-1][5] == pytest.approx(sum(profits))
    assert "A reserve counts as if it went out with the first delivery." in str(overview)
