"""Money, held against a simulation, against brute force and against HiGHS."""

import itertools
import json
import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import lotsmith
from lotsmith import Demand, InputError
from lotsmith.planning.building.price_tiers import tier_for
from lotsmith.planning.building.problem import problem_of
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.money import describe_uncertainty
from lotsmith.planning.results.stored_form import result_from_json, result_to_json
from lotsmith.planning.results.wording import describe_price
from lotsmith.planning.terms.declared import Terms, parse_terms
from tests.app.planning.test_colours import any_terms, coloured, plain
from tests.effort import seeds

PRICES = {"price": 7, "retail": 20, "salvage": 3}
FOR_PROFIT = PRICES | {"aim": "profit"}
LOTS = [(1, 1), (1, 2), (3, 1)]
FEW = {"lots": LOTS, "lot_types": 2, "multiples": (0, 3)}


def small(seed):
    values = np.random.default_rng(seed).uniform(0, 5, (3, 2)).round(1)
    return Demand(("a", "b", "c"), ("S", "M"), values)


@cache
def expected_sales(mean, stock, spread):
    """Term by term, from the negative binomial's formula."""
    if not mean:
        return 0.0

    def log_chance(k):
        if not spread:
            return k * math.log(mean) - mean - math.lgamma(k + 1)
        r = spread**-2
        ways = math.lgamma(k + r) - math.lgamma(r) - math.lgamma(k + 1)
        return ways + r * math.log(r / (r + mean)) + k * math.log(mean / (r + mean))

    return stock - sum((stock - k) * math.exp(log_chance(k)) for k in range(math.ceil(stock)))


def earned(terms, demand, stock, pieces):
    """Before any charges."""
    cells = zip(demand.ravel().tolist(), stock.ravel().tolist(), strict=True)
    sold = sum(expected_sales(mean, held, terms.uncertainty / 100) for mean, held in cells)
    price = [terms.price, *(lower for start, lower in terms.price_breaks if pieces >= start)][-1]
    return terms.retail * sold + terms.salvage * (stock.sum() - sold) - price * pieces


def best_by_total(demand, terms):
    """Every plan of `FEW`, tried."""
    best, packs = {}, list(itertools.product(LOTS, range(4)))
    for plan in itertools.product(packs, repeat=len(demand.branches)):
        supply = np.array([[lots * n for n in lot] for lot, lots in plan])
        used, total = len({lot for lot, lots in plan if lots}), int(supply.sum())
        if used <= 2 and terms.between[0] <= total <= terms.between[1]:
            charges = terms.lot_cost * sum(lots for _, lots in plan) + terms.lot_type_cost * used
            profit = earned(terms, demand.values, supply, total) - charges
            best[total] = max(best.get(total, -math.inf), profit)
    return best


def reopened(demand, result):
    stored = json.loads(json.dumps(result_to_json(result, Terms.to_dict)))
    return result_from_json(demand, stored, parse_terms)


@pytest.mark.parametrize("stock", [None, 1.0, 0.6], ids=["no stock", "stock", "fractional stock"])
@pytest.mark.parametrize("uncertainty", [0, 30, 100])
def test_the_figures_are_those_of_simulated_seasons(chain, uncertainty, stock):
    demand, chance = chain(12), np.random.default_rng(0)
    on_hand = stock and replace(demand, values=(demand.values / 3).round() * stock)
    result = lotsmith.plan(
        demand, **PRICES, uncertainty=uncertainty, on_hand=on_hand, lots=[(1, 2, 2, 1)]
    )
    held, seasons = result.supply + (on_hand.values if stock else 0), 20_000
    bend = (uncertainty / 100) ** 2
    success = chance.gamma(1 / bend, bend, seasons) if bend else np.ones(seasons)
    wanted = chance.poisson(success[:, None, None] * demand.values)
    sold = np.minimum(wanted, held).sum((1, 2))
    revenue = 20 * sold + 3 * (held.sum() - sold)
    money, profit = result.money, revenue - 7 * result.total
    for figure, outcomes in (
        (money.profit, profit),
        (money.revenue, revenue),
        (money.sold, sold),
        (money.left_over, held.sum() - sold),
        (money.lost_sales, wanted.sum((1, 2)) - sold),
        (money.sell_through, 100 * sold / held.sum()),
    ):
        assert figure == pytest.approx(outcomes.mean(), abs=4 * outcomes.std() / seasons**0.5)
    assert money.cost == 7 * result.total
    ends = np.percentile(profit, [10, 90])
    assert money.profit_range == pytest.approx(ends, abs=17 + 0.01 * np.ptp(ends))  # 17: one sale


def test_the_assumption_in_plain_words():
    words = "sales between {} % and {} % of the forecast in eight seasons of ten"
    assert describe_uncertainty(30) == words.format(64, 140)
    assert describe_uncertainty(100) == words.format(11, 230)  # -ln 0.9 and -ln 0.1
    assert describe_uncertainty(0).startswith("sales as forecast")


@pytest.mark.parametrize(
    ("seed", "more"),
    [
        *enumerate(
            [
                {},
                {"uncertainty": 0, "price_breaks": "14=6.9,34=6.8"},
                {"uncertainty": 100, "lot_cost": 2, "lot_type_cost": 5},
                {"between": (17, 27)},
                {
                    "salvage": 6,
                    "between": (0, 30),
                },  # at the first break's price, above the second's
                {"salvage": 9, "between": (5, 26)},
                {"price_breaks": "35=6,36=4"},
            ]
        )
    ],
)
def test_the_best_break_is_that_of_brute_force(seed, more):
    demand, terms = small(seed), FOR_PROFIT | FEW | {"price_breaks": "18=6,25=5.5"} | more
    heard = []
    result = plan_terms(demand, parse_terms(terms), on_progress=heard.append)
    best = best_by_total(demand, result.terms)
    assert result.status == "optimal"
    assert result.money.profit == pytest.approx(max(best.values()))
    ends = [each.start for each in result.breaks[1:]] + [math.inf]
    for each, end in zip(result.breaks, ends, strict=True):
        own = max((best[total] for total in best if each.start <= total < end), default=None)
        assert (each.profit, each.proved) == (pytest.approx(own), True)
    assert heard
    for early in heard:
        assert early.bound <= result.objective + 1e-6
        if early.money:
            behind = result.money.profit - early.money.profit
            assert early.objective - result.objective == pytest.approx(behind, abs=1e-6)
    again = reopened(demand, result)
    assert (again.to_dict()["money"], again.terms) == (result.to_dict()["money"], result.terms)


def test_which_break_to_take_and_what_the_other_price_costs():
    def said(breaks):
        result = lotsmith.plan(small(0), **FOR_PROFIT, **FEW, price_breaks=breaks)
        one, other = (each.profit for each in result.breaks)
        return describe_price(result), f"earns {abs(one - other):.0f} less."

    (advice, other), less = said("18=5")
    assert advice == "Take the break at 18 pieces, for 5.00 a piece."
    assert other.startswith("At 7.00, the best order has")
    assert other.endswith(less)
    (advice, other), less = said("30=6.9")
    assert advice == "Stay at 7.00 a piece: no break pays."
    assert other == f"At 6.90 from 30 pieces, the best order has 30 pieces and {less}"


@pytest.mark.parametrize("method", ["milp", "milp-core"])
def test_highs_agrees(chain, method):
    terms = FOR_PROFIT | {"price_breaks": "95=6.5", "per_size": (1, 2), "lot_cost": 0.5}
    ours, theirs = (lotsmith.plan(chain(7), **terms, method=each) for each in ("auto", method))
    assert theirs.status == "optimal"
    assert [b.profit for b in theirs.breaks] == pytest.approx([b.profit for b in ours.breaks])


def test_under_the_aim_fit_prices_change_no_plan_and_charges_are_not_money(chain):
    terms = {"lot_cost": 0.5, "per_size": (1, 2)}
    bare = lotsmith.plan(chain(9), **terms)
    priced = lotsmith.plan(chain(9), **terms, **PRICES, price_breaks="50=6")
    assert bare.money is None
    assert (bare.supply == priced.supply).all()
    assert priced.money.profit == priced.money.revenue - 6 * priced.total


def check_the_books(demand, result):
    """The profit by arithmetic, and the objective as what it lacks of a perfect supply's."""
    terms, plan = result.terms, result.outcome.plan
    names = {
        line.name if terms.colour_lots == "separate" else line.letter for line in result.lot_types
    }
    charges = terms.lot_cost * plan.lots.sum() + terms.lot_type_cost * len(names)
    charges += (terms.loose_cost or terms.top_up or 0) * plan.loose_pieces.sum()
    stock = result.supply + result.on_hand
    profit = earned(terms, result.demand.values, stock, result.total) - charges
    assert result.money.profit == pytest.approx(profit, abs=1e-5)
    perfect = tier_for(problem_of(result.selection, terms), terms, result.total).perfect
    assert profit == pytest.approx(perfect - result.objective, abs=1e-5)
    assert 0 <= result.bound <= result.objective + 1e-9
    assert terms.between[0] <= result.total <= terms.between[1]
    assert reopened(demand, result).money.profit == result.money.profit


@pytest.mark.parametrize(
    "terms",
    [
        {"lot_cost": 0.7, "lot_type_cost": 4},
        {"loose_cost": 0.4},
        {"top_up": 0.5},
        {"mix": 2},
        {"pin": ["01=3x1-1-1", "02=0"]},
        {"offer": "9x1-2-1"},
        {"type_lots": "3:4"},
        {"on_hand": replace(plain(), values=plain().values * [0.3, 1.5, 0])},
        {"at_least": 3, "max_over": 2},
        {"total": 60, "tolerance": 20},
    ],
    ids=" ".join,
)
def test_the_books_balance_with_other_terms(terms):
    result = lotsmith.plan(plain(), **FOR_PROFIT, **terms, per_size=(1, 2), price_breaks="55=6.5")
    assert result.status == "optimal"
    check_the_books(plain(), result)


@pytest.mark.parametrize("packing", ["shared", "separate", "mixed"])
def test_the_books_balance_in_colours(packing):
    demand, terms = coloured(4, ["Red / L"]), {"lot_type_cost": 3, "price_breaks": "60=6.5"}
    result = lotsmith.plan(demand, **FOR_PROFIT, **terms, colour_lots=packing, per_size=(0, 2))
    assert result.status == "optimal"
    check_the_books(demand, result)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"price": 21}, "20.00 is below the price of 21.00, so every sale would lose"),
        ({"salvage": 20}, "20.00 is not below the retail price"),
        ({"salvage": 7}, "costs only 7.00, so no order is too large"),
        ({"price_breaks": "50=3"}, "costs only 3.00, so no order is too large"),
        ({"salvage": 8, "between": (0, 90), "top_up": 0.1}, "single pieces have no end"),
        ({"price": None}, "a profit needs the price of a piece"),
        ({"retail": None}, "a profit needs the retail price"),
        ({"price_breaks": "50=7"}, "is not below the price of 7.00. A break lowers it"),
        ({"price_breaks": "90=6,50=5"}, "the break at 50 pieces follows that at 90"),
        ({"price_breaks": "50=5,90=6"}, "Each break must lower the price"),
        ({"price_breaks": "50"}, "as in 5000=3.90,9000=3.70"),
        ({"price_breaks": [(n, 6 - n / 10) for n in range(1, 12)]}, "the limit is 10"),
        ({"norm": 2}, "the prices say what a miss costs"),
        ({"short_weight": 2}, "the prices say what a miss costs"),
        ({"objective": "worst"}, "the prices say what a miss costs"),
        ({"method": "sfa"}, "this method cannot plan for profit"),
        ({"method": "milp", "top_up": 1}, "cannot plan single pieces for profit"),
        ({"total": 5_000_000}, "too large to work out its profit"),
        (
            {"colour_split": "A=1,B=1", "total": 50, "tolerance": 10, "price_breaks": "50=6"},
            "the break at 50 pieces lies within the tolerance",
        ),
    ],
)
def test_what_makes_no_sense_is_refused(terms, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(plain(), **FOR_PROFIT | terms)


def holds_together(seed):
    chance = random.Random(seed)
    demand = coloured(4, ["Red / L"] * (seed % 3 == 0), seed)
    terms = FOR_PROFIT | any_terms(chance, demand)
    terms["uncertainty"], terms["lot_cost"] = chance.choice([0, 30, 100]), chance.choice([0, 0.6])
    terms["price_breaks"] = chance.choice([None, "62=6.5", "30=6.8,75=5"])
    terms["salvage"] = chance.choice([0, 3, 3, 6.5, 8] if "between" in terms else [0, 3])
    try:
        result = lotsmith.plan(demand, **terms)
    except InputError as error:
        if not any(words in str(error) for words in ("within the tolerance", "have no end")):
            raise
        return
    if result.status == "infeasible":
        assert result.conflict
        for remedy in result.remedies[:2]:
            assert plan_terms(demand, remedy.terms.alone()).status != "infeasible", remedy.label
    for each in result, result.usual, *result.sweep:
        if each and each.money:
            json.dumps(each.to_dict(), allow_nan=False)
            check_the_books(demand, each)
    if result.money:
        again = plan_terms(demand, result.terms.alone(), start=result)
        assert result.bound - 1e-6 <= again.objective <= result.objective + 1e-6


@pytest.mark.parametrize("seed", seeds(6))
def test_money_works_with_any_other_terms(seed):
    holds_together(seed)
