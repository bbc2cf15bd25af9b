"""An article in several colours, held to the words of the manual by arithmetic done here."""

import itertools
import json
import math
import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.lot_text import Lot
from lotsmith.demand.table import Demand
from lotsmith.demand.variants import Variant, sizes_in
from lotsmith.errors import InputError
from lotsmith.planning.building.feasible_brief import brief_for
from lotsmith.planning.completing.order_interval import colour_intervals
from lotsmith.planning.flag_overrides import amended
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.stored_form import result_from_json, result_to_json
from lotsmith.planning.selecting.colours import packed_as
from lotsmith.planning.terms.declared import Terms, parse_terms
from lotsmith.planning.terms.offers import parse_offer
from lotsmith.planning.terms.pins import Pin
from tests.solver_core.reference import chain

RULES = {"lot_types": 2, "per_size": (0, 2), "lot_size": (2, 5), "multiples": (0, 3)}


def coloured(branches=6, lacking=(), seed=0):
    navy, red = chain(branches, 3, 7, seed), chain(branches, 3, 4, seed + 1) * [2, 0.7, 0.3]
    columns = [Variant(colour, size) for colour in ("Navy", "Red") for size in "SML"]
    kept = [at for at, column in enumerate(columns) if column not in lacking]
    names = tuple(f"{n:02}" for n in range(1, branches + 1))
    return Demand(names, tuple(columns[at] for at in kept), np.hstack([navy, red])[:, kept])


def plain():
    return Demand(("01", "02", "03", "04"), ("S", "M", "L"), chain(4, 3, 12))


def ratios(result, colour):
    return {line.ratio for line in result.lot_types if line.colour == colour}


def least_by_total(wanted, lots):
    """For one colour: the least deviation of each total, with up to three lots a branch."""
    least = {0: 0.0}
    for row in wanted:
        sent = [np.multiply(lot, count) for lot in lots for count in range(4)]
        after = {}
        for (total, cost), supply in itertools.product(least.items(), sent):
            key = total + supply.sum()
            after[key] = min(after.get(key, math.inf), cost + np.abs(supply - row).sum())
        least = after
    return least


@pytest.mark.parametrize("seed", range(2))
def test_shared_and_separate_ratios_agree_with_brute_force(seed):
    demand = coloured(3, seed=seed)
    lots = [lot for lot in itertools.product(range(3), repeat=3) if 3 <= sum(lot) <= 4]
    costs = []
    for pair in itertools.combinations(lots, 2):
        costs.append([])
        for wanted in np.hsplit(demand.values, 2):
            by_total = least_by_total(wanted, pair)
            near = (c for total, c in by_total.items() if abs(total / wanted.sum() - 1) <= 0.06)
            costs[-1].append(min(near, default=math.inf))
    for way, best in ("shared", np.sum(costs, 1).min()), ("separate", np.min(costs, 0).sum()):
        result = lotsmith.plan(demand, **RULES | {"lot_size": (3, 4)}, tolerance=6, colour_lots=way)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))


def test_mixed_lots_are_those_of_a_table_without_colours():
    demand = coloured()
    rules = RULES | {"per_size": {"S": (1, 2), "M": (0, 1), "Red / L": 0, "L": (0, 2)}}
    mixed = lotsmith.plan(demand, **rules, colour_lots="mixed")
    ranges = dict(zip("abcdef", [(1, 2), (0, 1), (0, 2), (1, 2), (0, 1), 0], strict=True))
    bare = lotsmith.plan(replace(demand, sizes=tuple("abcdef")), **rules | {"per_size": ranges})
    assert mixed.objective == pytest.approx(bare.objective)
    assert [line.name for line in mixed.lot_types] == ["A", "B"]


def test_the_json_names_each_column_and_each_ratio_in_each_colour():
    plan = lotsmith.plan(plain(), colour_split="Navy=3,Red=1", total=56, **RULES).to_dict()
    assert plan["sizes"][2:4] == ["Navy / L", "Red / S"]
    assert plan["variants"][3] == {"colour": "Red", "size": "S"}
    sent = np.sum([branch["pieces"] for branch in plan["branches"]], 0)
    assert 40 <= sent[:3].sum() <= 44
    assert sent[3:].sum() == 14
    for line in plan["lot_types"]:
        zeros = [0, 0, 0]
        assert line["pieces"] == (
            line["ratio"] + zeros if line["colour"] == "Navy" else zeros + line["ratio"]
        )
    assert "variants" not in lotsmith.plan(plain()).to_dict()


def test_an_order_interval_binds_only_the_whole():
    whole = lotsmith.plan(coloured(), **RULES, between=(65, 65))
    assert whole.total == 65
    assert whole.terms.tolerance is None


@pytest.mark.parametrize("seed", range(20))
def test_the_colours_intervals_add_up_within_the_whole(seed):
    chance = random.Random(seed)
    wanted, tolerance = [chance.uniform(0, 40) for _ in range(4)], chance.choice([0, 1, 5])
    total = round(sum(wanted))
    whole = math.ceil(total * (1 - tolerance / 100)), math.floor(total * (1 + tolerance / 100))
    lows, highs = zip(*colour_intervals(wanted, tolerance, whole), strict=True)
    assert whole[0] <= sum(lows) <= sum(highs) <= whole[1]
    assert all(
        low - 1.5 <= each <= high + 1.5 for low, each, high in zip(lows, wanted, highs, strict=True)
    )


@pytest.mark.parametrize("way", ["shared", "separate"])
def test_a_colour_gets_no_size_that_it_lacks(way):
    result = lotsmith.plan(coloured(lacking=["Red / L"]), colour_lots=way, tolerance=10)
    assert result.status == "optimal"
    assert {ratio[2] for ratio in ratios(result, "Red")} == {0}
    assert any(ratio[2] for ratio in ratios(result, "Navy"))


def test_ratios_that_must_hold_a_size_that_a_colour_lacks_are_explained():
    result = lotsmith.plan(coloured(lacking=["Red / L"]), per_size=(1, 3), tolerance=10)
    assert result.conflict == "Red does not come in size L, but every ratio must hold that size."
    assert [remedy.label for remedy in result.remedies] == [
        "Give each colour its own ratios",
        "Allow ratios without the sizes that a colour lacks",
    ]


def test_a_size_that_no_colour_gets_is_named_once():
    demand = replace(coloured(), values=3 * coloured().values)
    assert lotsmith.plan(demand, lots=[[1, 1, 0]]).notes[-1].startswith("Size L gets nothing")


def test_a_colour_that_cannot_be_packed_is_named():
    result = lotsmith.plan(coloured(), carton=[6], multiples=(1, 3))
    assert result.conflict.startswith("Red: 6 branches with at least one lot of 6 need 36 pieces")
    assert result.remedies


def test_with_separate_ratios_a_lock_and_a_ban_may_name_a_colour():
    free = lotsmith.plan(coloured(), **RULES, colour_lots="separate")
    banned = next(line for line in free.lot_types if line.colour == "Red")
    terms = {"require": ["red:0-0-2", "Red:2-0-0"], "colour_lots": "separate", "tolerance": 10}
    assert ratios(lotsmith.plan(coloured(), **RULES, **terms), "Red") <= {(0, 0, 2), (2, 0, 0)}
    result = lotsmith.plan(coloured(), **RULES, colour_lots="separate", forbid=[banned.pieces])
    assert banned.ratio not in ratios(result, "Red")
    assert ratios(result, "Navy") == ratios(free, "Navy")


def test_the_default_multiples_allow_for_a_lot_size_that_one_colour_may_not_have():
    demand = Demand(tuple("1234"), ("S", "M"), np.full((4, 2), 12.0))
    terms = {"colour_split": {"Navy": 1, "Red": 1}, "colour_lots": "separate", "per_size": (1, 2)}
    assert lotsmith.plan(demand, **terms).terms.multiples == (1, 12 // 4)
    assert lotsmith.plan(demand, **terms, forbid=["Red:2-2"]).terms.multiples == (1, 12 // 3)


@pytest.mark.parametrize("way", ["shared", "separate", "mixed"])
def test_a_pin_gives_a_branch_exactly_its_lots(way):
    terms = RULES | {"lot_types": 3, "tolerance": 20, "colour_lots": way}
    result = lotsmith.plan(coloured(), **terms, pin=["2=2xNavy:1-1-0+1xRed:2-0-1", "3=0"])
    assert result.supply[1:3].tolist() == [[2, 2, 0, 2, 0, 1], [0] * 6]


def test_a_ratio_without_a_colour_pins_every_colour():
    assert lotsmith.plan(coloured(), **RULES, pin="2=1x1-1-0").supply[1].tolist() == [1, 1, 0] * 2


@pytest.mark.parametrize("name", ["Stripe: 2+1", "Black+White", "A, B: 3; C", "1:2"])
def test_a_pin_in_any_colour_is_read_back_from_its_text(name):
    packs = [(2, Lot((1, 2, 1), name)), (1, Lot((1, 1, 1), "Red"))]
    terms = Terms(pin=(Pin.of("7", parse_offer(packs)),), offer=parse_offer(packs))
    assert parse_terms(terms.to_dict()) == terms


def test_the_usual_pack_goes_without_a_size_that_a_colour_lacks():
    result = lotsmith.plan(coloured(lacking=["Red / L"]), usual="1-1-1", tolerance=15)
    assert {line.colour: line.ratio for line in result.usual.lot_types} == {
        "Navy": (1, 1, 1),
        "Red": (1, 1, 0),
    }


def test_a_larger_order_as_a_remedy_keeps_the_colours_shares():
    terms = {"colour_split": "Navy=4,Red=1", "carton": [4], "multiples": (1, 9), "total": 40}
    remedy = next(
        each for each in lotsmith.plan(plain(), **terms).remedies if "Order" in each.label
    )
    assert remedy.label == "Order 80 pieces"
    assert plan_terms(plain(), remedy.terms).supply[:, 3:].sum() == 16


def test_default_rules_for_mixed_lots_rule_no_wanted_column_out():
    columns = tuple(Variant(colour, str(size)) for colour in "ABCD" for size in range(8))
    demand = Demand(tuple(map(str, range(30))), columns, np.tile(chain(30, 8, 6), 4))
    family = brief_for(demand, Terms(colour_lots="mixed")).problem.family
    assert all(most for _, most in family.per_size)


def test_an_offer_is_shared_out_by_colour_or_among_the_colours():
    named = lotsmith.plan(coloured(), offer="7xNavy:1-2-1, 3xNavy:1-1-1, 6xRed:2-1-0")
    assert {(line.colour, line.ratio): line.lots for line in named.lot_types} == {
        ("Navy", (1, 2, 1)): 7, ("Navy", (1, 1, 1)): 3, ("Red", (2, 1, 0)): 6,
    }  # fmt: skip
    assert sum(line.lots for line in lotsmith.plan(coloured(), offer="15x1-2-1").lot_types) == 15


def test_stock_is_matched_by_colour_and_size():
    stock = Demand(("2",), (Variant("RED", "Small"), Variant("Navy", "L")), np.array([[9.0, 1.0]]))
    result = lotsmith.plan(coloured(), **RULES, on_hand=stock, max_over={"S": 0}, tolerance=20)
    assert result.on_hand[1].tolist() == [0, 0, 1, 9, 0, 0]
    assert result.supply[1, 3] == 0


def test_sizes_and_colours_can_be_chosen():
    def columns(*names):
        return lotsmith.plan(coloured(), sizes=names, tolerance=30).demand.sizes

    assert columns("Small,M") == ("Navy / S", "Navy / M", "Red / S", "Red / M")
    assert columns("red") == ("Red / S", "Red / M", "Red / L")
    assert columns("Red", "S", "Navy/L") == ("Navy / L", "Red / S")


@pytest.mark.parametrize("way", ["shared", "separate", "mixed"])
def test_the_usual_pack_is_compared_as_lots_of_one_colour(way):
    usual = lotsmith.plan(coloured(), usual="1-1-1", colour_lots=way, tolerance=10).usual
    assert [(line.colour, line.ratio) for line in usual.lot_types] == [
        ("Navy", (1, 1, 1)),
        ("Red", (1, 1, 1)),
    ]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"colour_split": "A=1,B=1"}, "has its own colours: Navy"),
        ({"objective": "worst"}, "ranks no whole branch"),
        ({"method": "sfa"}, "keeps one total"),
        ({"per_size": "Red / S=1:2"}, "Name the size alone"),
        ({"require": "Blue:1-1-1"}, 'no colour "Blue"'),
        ({"require": "1-1-1-1-1-1"}, "holds several colours"),
        ({"require": "1-1"}, "each of these 3: S, M, L"),
        ({"offer": "4xNavy:1-1-1"}, "no lots in Red"),
        ({"offer": "4xNavy:1-1-1, 4x1-1-1"}, "every pack, or of none"),
        ({"on_hand": plain()}, "the stock names no colours"),
    ],
)
def test_what_cannot_work_with_colours_is_refused_with_the_reason(terms, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(coloured(), **terms)


@pytest.mark.parametrize(
    ("split", "words"),
    [
        ("Navy=5", "at least two"),
        ("Navy=5,navy=1", "named twice"),
        ("Navy=5,Red=0", "orders nothing"),
        ({f"C{n}": 1 for n in range(41)}, "123 columns; the limit is 120"),
    ],
)
def test_a_split_that_cannot_be_is_refused(split, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(plain(), colour_split=split)


def test_sizes_keep_their_order_where_colours_lack_some():
    columns = [Variant("A", size) for size in ("M", "L", "XL")] + [Variant("B", s) for s in "SM"]
    assert sizes_in(columns) == ("S", "M", "L", "XL")


def test_colours_reach_another_process():
    terms = parse_terms({"require": "Red:1-1-1"})
    demand, again = pickle.loads(pickle.dumps((coloured(), terms)))
    assert (demand.colours, again) == (("Navy", "Red"), terms)


def test_the_terms_that_shape_a_lot_do_not_pass_to_mixed_lots():
    terms = parse_terms(RULES | {"require": "1-1-1", "carton": "6"})
    assert packed_as(terms, "separate") == replace(terms, colour_lots="separate")
    mixed = Terms(lot_types=2, carton=(6,), colour_lots="mixed")
    assert (
        packed_as(terms, "mixed") == amended(coloured(), terms, {"colour_lots": "mixed"}) == mixed
    )


def any_terms(chance, demand):
    options = {
        "colour_lots": ["shared", "separate", "separate", "mixed"],
        "lot_types": [1, 2],
        "total": [40, 90],
        "tolerance": [0, 2, 15],
        "between": [(61, 61), (50, 80), (500, 510)],
        "multiples": [(1, 2), (0, 3)],
        "per_size": [(1, 2), {"M": (1, 1)}],
        "carton": [[4], [3, 6]],
        "require": [["Red:1-1-0"], ["Navy:1-1-1", "Red:2-1-0"]],
        "forbid": [["Red:1-1-0"], ["Navy:1-1-1"]],
        "pin": [["1=1xNavy:1-1-1"], ["2=0"]],
        "offer": ["9xNavy:1-2-1+6xRed:2-1-0"],
        "usual": ["1-1-1"],
        "exclude": ["3"],
        "on_hand": [replace(demand, values=(demand.values / 2).round())],
        "at_least": [1, {"S": 2}],
        "max_over": [0, 2],
        "loose_cost": [0.4],
        "top_up": [0.5],
        "lot_type_cost": [3],
        "type_lots": ["5:", ":6"],
        "mix": [2],
        "sweep": [(1, 2)],
    }
    names = ["colour_lots", *chance.sample(list(options), chance.randint(1, 5))]
    names = [name for name in names if name != "loose_cost" or "top_up" not in names]
    return {name: chance.choice(options[name]) for name in names} | {"time_limit": 0.5}


def holds_together(seed):
    demand = coloured(5, ["Red / L"] * (seed % 3 == 0), seed)
    result = lotsmith.plan(demand, **any_terms(random.Random(seed), demand))
    if result.status == "infeasible":
        assert result.conflict
        for remedy in result.remedies[:2]:
            assert plan_terms(demand, remedy.terms.alone()).status != "infeasible", remedy.label
    elif result.objective is not None:
        plan = json.loads(json.dumps(result.to_dict()))
        lots = {line["name"]: np.array(line["pieces"]) for line in plan["lot_types"]}
        for branch in plan["branches"]:
            in_lots = sum(pack["lots"] * lots[pack["lot_type"]] for pack in branch["packs"])
            assert (in_lots + np.array(branch["loose_pieces"])).tolist() == branch["pieces"]
        assert result.terms.between[0] <= result.total <= result.terms.between[1]
        assert result.places_used <= result.terms.lot_types
        stored = json.loads(json.dumps(result_to_json(result, Terms.to_dict)))
        assert (result_from_json(demand, stored, parse_terms).supply == result.supply).all()
        again = plan_terms(demand, result.terms.alone(), start=result)
        assert again.objective <= result.objective + 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_colours_work_with_any_other_terms(seed):
    holds_together(seed)
