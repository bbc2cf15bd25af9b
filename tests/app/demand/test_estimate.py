import gzip
import json
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import lotsmith
from lotsmith.cli.main import lotsmith as command
from lotsmith.resources import generate_history
from lotsmith.sample import sample_history
from tests.app.demand.shops import SIZES, error, saved, simulate


@pytest.fixture
def estimate(tmp_path):
    def run(sales, deliveries=None, **keywords):
        sent = None if deliveries is None else saved(deliveries, tmp_path / "deliveries.csv")
        return lotsmith.estimate(saved(sales, tmp_path / "sales.csv"), deliveries=sent, **keywords)

    return run


def equation_1(sales, deliveries, percent):
    """As printed, a term at a time."""
    shares = defaultdict(list)
    for product, sold in sales.astype({"date": str}).groupby("product", observed=True):
        if deliveries is None:
            carried = {(b, s) for b in sold[sold.quantity > 0].branch for s in SIZES}
        else:
            sent = deliveries[deliveries["product"] == product]
            carried = set(zip(sent.branch, sent["size"], strict=True))
            running = sold.groupby("date").quantity.sum().cumsum()
            reached = running.index[running >= percent / 100 * sent.quantity.sum()]
            sold = sold[sold.date <= reached[0]] if len(reached) else sold
        tau = sold.groupby(["branch", "size"], observed=True).quantity.sum()
        for cell in carried:
            shares[cell].append(tau.get(cell, 0) * len(carried) / tau.sum())
    return {cell: np.mean(terms) for cell, terms in shares.items()}


@pytest.mark.parametrize(("percent", "delivered"), [(30, 1), (50, 1), (100, 1), (50, 0)])
def test_the_papers_method_is_equation_1(estimate, percent, delivered):
    _, sales, deliveries = simulate(25, 4, percent)
    deliveries = deliveries if delivered else None
    expected = equation_1(sales, deliveries, percent)
    got = estimate(sales, deliveries, method="paper", sell_through=percent, total=1000)
    scale = 1000 / sum(expected.values())
    table = [[expected.get((b, s), 0) * scale for s in got.sizes] for b in got.branches]
    assert got.values == pytest.approx(np.array(table))


def test_separable_is_volume_times_own_mix(estimate):
    rows = [("A", "P", "S", 1), ("A", "P", "M", 3), ("B", "P", "S", 2), ("B", "P", "M", 2)]
    rows += [("A", "Q", "S", 30), ("A", "Q", "M", 0), ("B", "Q", "M", 10)]
    sales = pd.DataFrame(rows, columns=["branch", "product", "size", "quantity"])
    got = estimate(sales, method="separable", total=80)
    # A has a half of P and three quarters of Q, so five eighths of 80.
    assert got.values == pytest.approx(np.array([[50 * 31 / 34, 50 * 3 / 34], [30 / 7, 180 / 7]]))


@pytest.mark.parametrize("seed", range(4))
def test_pooled_beats_the_paper_and_finds_the_curve_behind_the_sell_outs(estimate, seed):
    truth, sales, deliveries = simulate(seed=seed, products=4 + 4 * seed)
    pooled, paper = (estimate(sales, deliveries, method=name) for name in ("pooled", "paper"))
    assert error(pooled, truth) < 0.8 * error(paper, truth)
    true, sizes = 100 * truth[:, 2].sum() / truth.sum(), pooled.by_size()
    assert abs(sizes[2]["estimated"] - true) < 1.5 < 3 < true - sizes[2]["sold"]
    assert sizes[2]["sold_out"] > sizes[0]["sold_out"]
    assert sizes[2]["left"] < sizes[0]["left"]


def test_branches_keep_their_own_curves_only_where_they_truly_differ(estimate):
    alike, apart = (estimate(simulate(lean=lean, supply=9)[1]) for lean in (0, 0.4))
    assert alike.own_weight.mean() < 0.25 < 0.6 < apart.own_weight.mean()
    own, drawn = (table / table.sum(1, keepdims=True) for table in (apart.sold, apart.values))
    way, gone = own - own.mean(0), drawn - drawn.mean(0)
    assert apart.own_weight.mean() == pytest.approx((way * gone).sum() / (way**2).sum(), abs=0.1)


def test_without_deliveries_it_still_beats_the_paper_and_says_what_it_cannot_know(estimate):
    truth, sales, _ = simulate(supply=9)
    pooled = estimate(sales)
    assert error(pooled, truth) < 0.85 * error(estimate(sales, method="paper"), truth)
    assert any("cannot be known" in note for note in pooled.notes)


@pytest.mark.parametrize("delivered", [True, False])
def test_a_branch_is_judged_by_the_time_that_it_was_open(estimate, delivered):
    truth, sales, deliveries = simulate(60, 12, supply=9, pieces=40)
    late = (sales.branch == "0001") & (sales.date.astype(str) < "2025-05-10")
    gone = (sales.branch == "0002") & (sales.date.astype(str) > "2025-04-20")
    got = estimate(sales[~late & ~gone], deliveries if delivered else None, total=truth.sum())
    assert got.values[:2].sum(1) == pytest.approx(truth[:2].sum(1), rel=0.25)
    assert [note.split(": ")[1][:5] for note in got.notes if "judged" in note] == ["0001.", "0002."]


@pytest.mark.parametrize("delivered", [True, False])
@pytest.mark.parametrize("method", ["pooled", "paper"])
def test_a_shop_that_still_sells_other_products_is_neither_closed_nor_new(
    estimate, delivered, method
):
    _, sales, deliveries = simulate(30, 6, supply=9, pieces=200)
    day, chosen = sales.date.astype(str), sales["product"].isin(["P00", "P01"])
    dropped = (sales.branch == "0001") & chosen & (day > "2025-03-25")
    taken_up = (sales.branch == "0003") & chosen & (day < "2025-04-05")
    shut = (sales.branch == "0002") & (day > "2025-03-25")
    sales, deliveries = sales[~(dropped | taken_up | shut)], deliveries if delivered else None
    got = estimate(sales, deliveries, products="P00,P01", method=method)
    assert got.closed == ("0002",)
    assert [note.split(": ")[1][:5] for note in got.notes if "closed" in note] == ["0002."]
    assert not [note for note in got.notes if "Opened" in note]
    if method == "pooled":
        assert "Stopped selling these products, and judged until then: 0001, 0002." in got.notes
        assert any("these products late" in note and "0003" in note for note in got.notes)
    assert not estimate(sales, deliveries, where="product=P00").closed
    assert "closed" not in " ".join(estimate(sales, deliveries, exclude="0002").notes)


def test_a_closure_shows_in_sales_outside_the_chosen_period_and_a_pause_is_none(estimate):
    days = pd.date_range("2024-01-01", "2025-06-30").strftime("%Y-%m-%d")
    away = {"Open": [], "Shut": days[-28:], "Holiday": days[-10:], "Rebuilt": days[40:120]}
    rows = [
        (day, shop, product, size, 1)
        for shop, silent in away.items()
        for day in days.difference(silent)
        for product, size in ("PS", "PM", "QS", "QM")
    ]
    sales = pd.DataFrame(rows, columns=["date", "branch", "product", "size", "quantity"])
    assert estimate(sales, products="P", until="2024-03-31").closed == ("Shut",)


def test_a_shop_that_sold_out_is_not_closed(estimate):
    _, sales, deliveries = simulate(30, 3, supply=9, pieces=200)
    sales = sales[(sales.branch != "0001") | (sales.date.astype(str) < "2025-03-25")]
    assert estimate(sales, deliveries).closed == ("0001",)
    just_enough = sales[sales.branch == "0001"].assign(date="2025-03-03")
    deliveries = pd.concat([deliveries[deliveries.branch != "0001"], just_enough])
    assert estimate(sales, deliveries).closed == ()


def test_codes_of_one_size_each_are_pooled_with_a_note(estimate):
    truth, sales, _ = simulate(supply=9)
    sales["product"] = sales["product"].astype(str) + "x" + sales["size"].astype(str) + "-"
    sales["product"] += sales.pop("size").astype(str)
    for method in ("pooled", "paper", "separable"):
        got = estimate(sales, size_after="-", method=method)
        assert any("cannot be linked" in note for note in got.notes)
        assert error(got, truth) < 0.3


def test_stock_from_before_the_period_counts_and_other_products_do_not(estimate):
    truth, sales, deliveries = simulate(400, 3)
    got = estimate(sales, deliveries, from_="2025-03-20", until="2025-04-30", products="P0[01]")
    dates = sales.date.astype(str)
    used = sales[dates.between("2025-03-20", "2025-04-30") & (sales["product"] != "P02")]
    assert got.sold.sum() == len(used)
    assert not any("no stock" in note for note in got.notes)
    assert got.by_size()[2]["estimated"] == pytest.approx(
        100 * truth[:, 2].sum() / truth.sum(), abs=3
    )


def test_returns_cancel_sales_and_sales_without_stock_are_set_aside(estimate):
    _, sales, deliveries = simulate(40, 3)
    twice = sales.iloc[::5]
    returned = pd.concat([sales, twice, twice.assign(quantity=-1)])
    assert estimate(returned, deliveries).values == pytest.approx(
        estimate(sales, deliveries).values
    )
    lacking = deliveries[deliveries["product"] != "P01"]
    unexplained = (sales["product"] == "P01").sum()
    assert f"{unexplained} of {len(sales):,} pieces" in " ".join(estimate(sales, lacking).notes)


@pytest.mark.parametrize("dropped", [["date"], ["product"], ["date", "product"], ["quantity"]])
@pytest.mark.parametrize("method", ["pooled", "paper", "separable"])
def test_any_column_but_branch_and_size_may_be_missing(estimate, dropped, method):
    truth, sales, deliveries = simulate(60, 6, supply=3)
    got = estimate(sales.drop(columns=dropped), deliveries, method=method, back_test=True)
    assert error(got, truth) < 0.4
    assert bool(got.back_test) == (len(dropped) == 1)


def test_the_new_articles_sizes_and_branches(estimate):
    _, sales, _ = simulate(10, 3)
    like = {"New": "3", "Newer": "chain"}
    got = estimate(sales, sizes="2XL,M,3XL", like=like, exclude="0001", total=500)
    wanted = dict(zip(got.branches, got.values, strict=True))
    assert (got.sizes, got.total) == (("M", "XXL", "3XL"), pytest.approx(500))
    assert "0001" not in wanted
    assert (wanted["New"] == wanted["0003"]).all()
    assert wanted["Newer"][:2].all()
    assert not got.values[:, 2].any()


def test_the_back_test_ranks_the_methods_on_sales_that_they_did_not_see(estimate):
    _, sales, deliveries = simulate(products=10)
    errors = estimate(sales, deliveries, back_test=True).back_test
    assert errors["pooled"][1] < min(errors["paper"][1], errors["separable"][1])
    assert errors["pooled"][0] > 10  # a method that had seen them would be far nearer


def test_a_misplaced_piece_counts_once_for_people_and_twice_in_the_json(tmp_path):
    rows = [("2025-03-03", "S", 90), ("2025-03-03", "M", 10)]
    rows += [("2025-03-04", "S", 4), ("2025-03-04", "M", 36)]
    sales = pd.DataFrame(rows, columns=["date", "size", "quantity"]).assign(branch="Ulm")
    words = ["estimate", str(saved(sales, tmp_path / "s.csv")), "--back-test"]
    # Of the 40 later pieces, 4 were foretold in M and 36 sold there, so 32 were misplaced.
    shown = CliRunner().invoke(command, words).stdout
    assert ["paper", "80.0", "%", "80.0", "%"] in map(str.split, shown.splitlines())
    answer = json.loads(CliRunner().invoke(command, [*words, "--json"]).stdout)
    assert answer["back_test"]["paper"] == pytest.approx({"sizes": 160, "branches_and_sizes": 160})


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"products": "jeans"}, 'none matches "jeans"'),
        ({"sizes": "44"}, "There are S, M, L"),
        ({"until": "2020-01-01"}, "They run from 2025-03-03"),
        ({"until": "3/4/2025"}, "no clear date"),
        ({"method": "best"}, "pooled, paper, separable"),
        ({"sell_through": 0}, "--sell-through"),
        ({"like": "9=Rome"}, 'no branch "Rome"'),
    ],
)
def test_a_choice_that_cannot_be_used_is_named(estimate, keywords, words):
    with pytest.raises(lotsmith.InputError, match=words):
        estimate(simulate(5, 2)[1], **keywords)


def test_the_command_goes_from_the_sample_history_to_a_sheet_that_plans(tmp_path):
    out = tmp_path / "demand.xlsx"
    words = ["estimate", "--sample", "--products", "polo", "--total", "3000", "--back-test"]
    answer = json.loads(CliRunner().invoke(command, [*words, "--json", "--out", str(out)]).stdout)
    demand = lotsmith.read_demand(out)
    assert demand.values == pytest.approx(np.array(list(answer["demand"].values())))
    assert "Chosen: 5 products of 10." in answer["notes"]
    assert lotsmith.plan(demand).status == "optimal"
    assert all(text in CliRunner().invoke(command, words).stdout for text in ("Sold out", "paper"))


def test_the_sample_history_is_what_its_generator_makes():
    stored = {path.name: gzip.decompress(path.read_bytes()).decode() for path in sample_history()}
    assert stored == generate_history.generate()
