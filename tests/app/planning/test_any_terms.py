"""Random combinations of three to six of all terms, held against brute force."""

import json
import math
import random
from collections import Counter

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.lot_text import Lot
from lotsmith.demand.table import Demand
from lotsmith.demand.variants import Variant
from lotsmith.errors import InputError
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.stored_form import result_from_json, result_to_json
from lotsmith.planning.terms.declared import Terms, parse_terms
from tests.app.planning.by_the_manual import Order
from tests.effort import seeds

COLOURS, SIZES = ("Navy", "Red"), ("S", "M")
RATIOS = [(0, 1), (0, 2), (0, 3), (1, 1), (1, 2), (2, 1), (2, 2), (2, 3), (3, 2)]


def table(values):
    colours, branches, _ = values.shape
    sizes = SIZES if colours == 1 else tuple(Variant(c, s) for c in COLOURS for s in SIZES)
    return Demand(tuple("abc"[:branches]), sizes, np.hstack(list(values)).astype(float))


def random_case(seed, always=()):
    """Return the demand, the stock and the terms in the form that `Order` takes."""
    chance, numbers = random.Random(seed), np.random.default_rng(seed)
    pick, shape = chance.choice, chance.choice([(1, 2, 2), (1, 3, 2), (2, 2, 2), (2, 2, 2)])
    demand = (0.2 + numbers.gamma(2, 1.3, shape)).clip(max=6).round(pick([0, 2, 2]))
    lots, total = chance.sample(RATIOS, 3), int(demand.sum()) + 1
    low = max(total + chance.randint(-4, 3), 1)
    colours = pick([[None], [0, 1]]) if shape[0] > 1 else [None]
    packs = [
        (pick([1, 1, 2, 3]), lot, c) for c in colours for lot in chance.sample(lots, pick([1, 2]))
    ]
    money = {"aim": "profit", "price": 7, "retail": 20, "salvage": pick([0, 3])}
    options = {
        "total": max(total + chance.randint(-3, 5), 1),
        "forecast": max(total + chance.randint(-3, 3), 1),
        "tolerance": pick([0, 10, 25, 40]),
        "between": (low, low + pick([0, 1, 4])),
        "colour_min": max(total // shape[0] + chance.randint(-3, 3), 1),
        "colour_lots": "separate",
        "mix": 2,
        "type_lots": pick([(2, 99), (3, 99), (1, 3), (2, 4)]),
        "carton": tuple(sorted({sum(lots[0]), sum(lots[1])})),
        "require": [lots[0]],
        "forbid": [lots[2]],
        "pin": (pick([1, 2]), packs[0][1]),
        "offer": packs,
        "available": packs,
        "holdback": pick([10, 25, 40]),
        "on_hand": True,
        "at_least": 1,
        "max_over": pick([0, 1, 2]),
        "norm": pick([2, math.inf]),
        "short_weight": pick([0.5, 2]),
        "over_weight": pick([0.5, 2]),
        "lot_cost": 0.3,
        "loose_cost": 0.4,
        "top_up": pick([0.3, 1.5]),
        "lot_type_cost": pick([0.5, 2]),
        "objective": "worst",
        "aim": money | pick([{}, {"price_breaks": [(total, 5.5)]}]),
    }
    names = [*always, *chance.sample(list(options), chance.randint(3, 6) - len(always))]
    terms = {
        "lots": lots,
        "lot_types": pick([1, 2, 2]),
        "multiples": (pick([0, 0, 1]), pick([2, 3])),
    }
    terms |= {"tolerance": 20} if chance.random() < 0.5 and "between" not in names else {}
    terms |= {name: options[name] for name in names}
    terms |= terms.pop("aim", {})
    if "top_up" in terms and shape[0] > 1:  # brute force would take too long
        terms["multiples"] = terms["multiples"][0], 1
    stock = numbers.integers(0, 3, shape) * terms.pop("on_hand", False)
    return demand, stock, terms


def keywords_of(stock, terms):
    keywords = dict(terms, on_hand=table(stock) if stock.any() else None)
    for name in {"offer", "available"} & set(terms):
        keywords[name] = [
            (count, lot if colour is None else Lot(lot, COLOURS[colour]))
            for count, lot, colour in terms[name]
        ]
    if "pin" in terms:
        keywords["pin"] = "a={}x{}-{}".format(terms["pin"][0], *terms["pin"][1])
    return keywords


def check_first_delivery(result, order, case):
    """The reserve is taken from the whole order, and leaves each branch what the manual says."""
    first, whole = result.sent, result.outcome.plan
    assert (first.lots <= whole.lots).all(), case
    assert first.lots.any(0).all(), case
    assert (first.supply.sum(0) + result.reserve_by_size == whole.supply.sum(0)).all(), case
    fewest = max(order.get("multiples")[0], 1)
    for colour, branch in np.ndindex(order.demand.shape[:2]):
        sizes = slice(2 * colour, 2 * colour + 2)
        own = whole.lot_types[:, sizes].any(1)
        lots, sent = first.lots[branch, own].sum(), first.supply[branch, sizes]
        if lots < whole.lots[branch, own].sum():
            assert lots >= fewest, case
            assert not (branch == 0 and order.get("pin")), case
            assert order.cost(colour, branch, sent, lots, 0) < math.inf, case
    held, asked = result.reserve_by_size.sum(), order.get("holdback") / 100 * result.total
    rounding = len(order.colours) * whole.lot_types.sum(1).max(initial=0) / 2
    assert held <= asked + rounding, case
    is_noted = any("is held back, not" in note for note in result.notes)
    assert held >= asked - rounding or is_noted or not result.lot_types, case


def held_against_brute_force(seed, always=()):
    """Return how the case ended."""
    demand, stock, terms = random_case(seed, always)
    try:
        result = lotsmith.plan(table(demand), **keywords_of(stock, terms))
    except InputError:
        return "refused"
    order = Order(demand, stock, terms)
    best, case = order.best(), (seed, terms)
    assert result.status == ("optimal" if best < math.inf else "infeasible"), case
    if result.status == "infeasible":
        assert result.conflict, case
        for remedy in result.remedies:
            assert plan_terms(table(demand), remedy.terms).objective is not None, (case, remedy)
        return result.status
    value = -result.money.profit if order.for_profit else result.objective
    assert value == pytest.approx(best, abs=1e-5), case
    if not order.packs:
        ordered = result.ordered_by_size.reshape(len(demand), -1).sum(1).tolist()
        assert order.keeps_totals(ordered), case
        if order.held and "type_lots" in terms:
            fewest, most = terms["type_lots"]
            assert all(fewest <= line.lots <= most for line in result.lot_types), case
    if order.for_profit and "holdback" in terms:
        check_first_delivery(result, order, case)
    stored = json.loads(json.dumps(result_to_json(result, Terms.to_dict)))
    assert result_from_json(table(demand), stored, parse_terms).lot_types == result.lot_types, case
    again = plan_terms(table(demand), result.terms)
    assert (again.terms, again.objective) == (result.terms, pytest.approx(result.objective)), case
    return result.status


@pytest.mark.parametrize(
    "always",
    [
        (),
        ("holdback",),
        ("holdback", "aim"),
        ("colour_min",),
        ("forecast", "total"),
        ("offer",),
        ("available",),
    ],
)
@pytest.mark.parametrize("batch", seeds(2))
def test_any_terms_together_give_what_brute_force_gives(batch, always):
    first = 1000 * batch + 100 * sum(map(len, always))
    ends = Counter(held_against_brute_force(seed, always) for seed in range(first, first + 30))
    assert ends["optimal"] >= 5, ends
