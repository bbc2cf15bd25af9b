import datetime
import math
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

from lotsmith.reorder.policy import Conditions, StockModel
from tests.app.cli.commands import answer, run

COSTS = ("--lead-days", 25, "--order-cost", 30, "--holding-cost", 60)
THESIS = ("reorder", "--annual-demand", 500, "--daily-sd", 2, *COSTS, "--service", 97)
MONDAY = datetime.date(2025, 1, 6)


def test_the_example_of_the_thesis():
    got = answer(*THESIS)
    assert [round(got["classic"][key], 2) for key in ("quantity", "reorder_point")] == [
        22.36,
        45.36,
    ]
    assert [round(value, 2) for value in got["optimal"].values()] == [28.24, 44.16, 1973.09]
    later = next(each for each in got["sensitivity"] if each["value"] == 50)
    assert later["cost"] == answer(*THESIS, "--lead-days", 50)["optimal"]["cost"]


def expected_short(point, mu, sigma):
    z = (point - mu) / sigma
    return sigma * (NormalDist().pdf(z) - z * (1 - NormalDist().cdf(z)))


@pytest.mark.parametrize("seed", range(30))
def test_no_policy_on_a_fine_grid_beats_the_optimal_one(seed):
    rng = np.random.default_rng(seed)
    annual, sd, days, ordering, holding = 10 ** rng.uniform([1, -2, 0, -1, -1], [6, 2, 2, 3, 2])
    short = rng.choice([0.001, 0.03, 0.2, 0.45, 0.499])
    conditions = Conditions(days, ordering, holding, 100 - 100 * short)
    best = StockModel(np.array([annual]), np.array([sd]), conditions).optimal()
    (quantity,), (point,), (cost,) = vars(best).values()
    mu, sigma = annual * days / 365, sd * math.sqrt(days)
    assert expected_short(point, mu, sigma) / quantity == pytest.approx(short, rel=1e-6)
    for other in point + (sigma + short * quantity) * np.linspace(-3, 3, 601):
        least = max(
            expected_short(other, mu, sigma) / short, math.sqrt(2 * annual * ordering / holding)
        )
        assert ordering * annual / least + holding * (least / 2 + other - mu) >= cost - 1e-7 * abs(
            cost
        )


def test_sales_that_never_vary_give_the_classic_answer_with_planned_shortage():
    got = answer(*THESIS, "--daily-sd", 0)["optimal"]
    assert got["quantity"] == pytest.approx(math.sqrt(500 / 0.94))
    assert got["reorder_point"] == pytest.approx(500 * 25 / 365 - 0.03 * got["quantity"])


def served(rng, daily, lead_days, quantity, point):
    """Piece by piece: the shares of pieces from stock, and of deliveries before any is missing."""
    moments = rng.exponential(1 / daily, 400_000).cumsum().tolist()
    stock = position = point + quantity
    due, arrived, missed, late = [], 0, 0, 0
    for moment in moments:
        while arrived < len(due) and due[arrived] <= moment:
            late, stock, arrived = late + (stock < 0), stock + quantity, arrived + 1
        missed, stock, position = missed + (stock <= 0), stock - 1, position - 1
        if position <= point:
            position += quantity
            due.append(moment + lead_days)
    return {"fill-rate": 1 - missed / len(moments), "no-stock-out": 1 - late / arrived}


def write_sales(path, daily, *, weekly=False):
    """`daily` gives the pieces of each day by branch and size."""
    lines = ["Store,Product,Size,Date,Quantity"]
    for (branch, size), pieces in daily.items():
        for day in np.flatnonzero(pieces).tolist():
            date = MONDAY + datetime.timedelta(day)
            when = "{}-W{:02}".format(*date.isocalendar()[:2]) if weekly else date
            lines.append(f"{branch},Tee,{size},{when},{pieces[day]}")
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize(
    ("measure", "service"), [("fill-rate", 97), ("fill-rate", 90), ("no-stock-out", 95)]
)
def test_a_simulated_stock_reaches_the_promised_service(tmp_path, measure, service):
    rng, rates = np.random.default_rng(8), {("007", "S"): 1.4, ("007", "M"): 6.0}
    sales = write_sales(
        tmp_path / "s.csv", {key: rng.poisson(r, 7 * 1500) for key, r in rates.items()}
    )
    got = answer(
        "reorder", sales, *COSTS, "--service", service, "--measure", measure, "--carton", 6
    )
    assert len(got["stocks"]) == 2
    for stock in got["stocks"]:
        assert (stock["quantity"] % 6, stock["warning"]) == (0, "")
        policy = stock["quantity"], stock["reorder_point"]
        reached = served(rng, rates[stock["branch"], stock["size"]], 25, *policy)[measure]
        assert service - 0.6 <= 100 * reached <= service + 3


@pytest.mark.parametrize("weekly", [False, True])
def test_rates_count_only_the_time_of_trading_and_thin_sales_are_marked(tmp_path, weekly):
    steady = np.tile([3, 3, 3, 3, 3, 13, 0], 30)
    steady[70:84] = 0  # two weeks are missing from the file
    late, rare = steady * (np.arange(210) >= 140), (np.arange(210) % 50 == 0).astype(int)
    daily = {
        ("=A", "S"): steady,
        ("=A", "M"): rare,
        ("B", "S"): late,
        ("C", "S"): steady,
        ("D", "S"): steady,
    }
    sales = write_sales(tmp_path / "s.csv", daily, weekly=weekly)
    got = answer("reorder", sales, *COSTS, "--service", 97, "--out", tmp_path / "r.xlsx")
    stocks = {(each["branch"], each["size"]): each for each in got["stocks"]}
    for key in (("=A", "S"), ("B", "S")):
        assert (stocks[key]["annual_demand"], stocks[key]["daily_sd"]) == (
            pytest.approx(4 * 365),
            0,
        )
    assert stocks["=A", "M"]["warning"] == "thin sales"
    written = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Reorder"].values)[-5:]
    keys = ("branch", "size", "quantity", "reorder_point")
    assert [(*row[:2], *row[4:6]) for row in written] == [
        tuple(map(each.get, keys)) for each in got["stocks"]
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--service", 0.97), "--service: give a percentage above 50"),
        (("--service", 100), "below 100"),
        (("--holding-cost", 0), "--holding-cost"),
        (("--annual-demand", 0), "--annual-demand"),
        (("--daily-sd", -1), "--daily-sd"),
        (("sales.csv",), "Give either"),
    ],
)
def test_figures_that_cannot_hold_are_refused(words, message):
    done = run(*THESIS, *words)
    assert done.exit_code == 2
    assert message in done.stderr


@pytest.mark.parametrize("weekly", [False, True])
def test_weeks_that_a_gap_cuts_short_do_not_lower_the_rate(tmp_path, weekly):
    steady = np.full(210, 4)
    steady[59:96] = 0  # from a Thursday to a Friday
    daily = {(f"B{number}", "S"): steady for number in range(30)}
    sales = write_sales(tmp_path / "s.csv", daily, weekly=weekly)
    got = answer("reorder", sales, *COSTS, "--service", 97)
    stock = got["stocks"][0]
    assert (stock["annual_demand"], stock["daily_sd"]) == (pytest.approx(4 * 365), 0)
    assert "Weeks or months that seem cut short, and were left out: 2." in got["notes"]


def test_colours_are_not_added_up_in_silence(tmp_path):
    rows = (f"2025-W{w},7,{colour},M,{w}" for w in range(10, 14) for colour in ("Navy", "Red"))
    (sales := tmp_path / "sales.csv").write_text("\n".join(["Week,Branch,Colour,Size,Qty", *rows]))
    for only, warned in (((), True), (("--where", "Colour=Navy"), False)):
        notes = answer("reorder", sales, *COSTS, "--service", 97, *only)["notes"]
        assert any("2 colours are added up" in note for note in notes) == warned
