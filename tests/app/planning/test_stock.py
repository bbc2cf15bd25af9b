"""Stock on hand, the display minimum and the cap on pieces over."""

import json
import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import lotsmith
from lotsmith import Demand, InputError
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.selecting.table_changes import carried_over
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.planning.terms.refusal import TermError

SIZES = ("S", "M", "L")


def table(rows, branches="ABCDE", sizes=SIZES):
    return Demand(tuple(branches[: len(rows)]), tuple(sizes), np.array(rows, float))


DEMAND = table([[2, 4, 2], [1, 3, 2], [3, 5, 4], [0.4, 1, 0.5]])
STOCK = table([[1, 0, 0], [0, 5, 0], [1, 1, 1], [0, 0, 0]])
RULES = {"lot_types": 2, "per_size": (0, 2), "lot_size": (2, 4)}


def per_size(value, unnamed):
    if isinstance(value, dict):
        return [value.get(size, unnamed) for size in SIZES]
    return [unnamed if value is None else value] * len(SIZES)


def cost_of(sent, wanted, held, terms):
    """In the words of the manual. Infinite if the delivery is not allowed."""
    least, over = per_size(terms["at_least"], 0), per_size(terms["max_over"], math.inf)
    for s, w, h, low, high in zip(sent, wanted, held, least, over, strict=True):
        if (any(sent) and s + h < low) or (s and s + h > math.ceil(w) + high):
            return math.inf
    misses = [s + h - w for s, w, h in zip(sent, wanted, held, strict=True)]
    return sum(max(miss, -miss * terms["short_weight"]) for miss in misses)


def brute_force(demand, stock, terms):
    family = [lot for lot in product(range(3), repeat=3) if 2 <= sum(lot) <= 4]
    (fewest, most), (low, high), best = terms["multiples"], terms["between"], math.inf
    for lots in combinations(family, terms["lot_types"]):
        supplies = {tuple(m * n for n in lot) for lot in lots for m in range(fewest, most + 1)}
        by_total = {0: 0.0}
        for wanted, held in zip(demand.tolist(), stock.tolist(), strict=True):
            before, by_total = by_total, {}
            for sent in supplies:
                cost = cost_of(sent, wanted, held, terms)
                for total, so_far in before.items() if cost < math.inf else ():
                    after = total + sum(sent)
                    by_total[after] = min(by_total.get(after, math.inf), so_far + cost)
        best = min([best, *(cost for total, cost in by_total.items() if low <= total <= high)])
    return best


@pytest.mark.parametrize("seed", range(40))
def test_plans_and_conflicts_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    demand = rng.uniform(0, 6, (5, 3)).round(1)
    stock = rng.integers(0, 7, (5, 3)) / 2 * (rng.random((5, 3)) < 0.6)
    low = int(rng.integers(12, 36))
    terms = RULES | {
        "lot_types": int(rng.integers(1, 3)),
        "multiples": (int(rng.random() < 0.25), 3),
        "between": (low, low + int(rng.integers(0, 8))),
        "short_weight": int(rng.integers(1, 3)),
        "at_least": [None, 1, 2, {"S": 1, "L": 3}][rng.integers(4)],
        "max_over": [None, 0, 2, {"M": 0, "L": 1}][rng.integers(4)],
    }
    method = "milp" if seed % 20 == 3 else "auto"
    result = lotsmith.plan(table(demand), on_hand=table(stock), method=method, **terms)
    best = brute_force(demand, stock, terms)
    if best == math.inf:
        assert result.status == "infeasible"
        assert result.conflict in result.notes
        assert result.remedies
        for remedy in result.remedies:
            assert (
                plan_terms(table(demand), replace(remedy.terms, method="auto")).status == "optimal"
            )
        return
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    rows = zip(result.supply.tolist(), demand, stock, strict=True)
    assert sum(cost_of(*row, terms) for row in rows) == pytest.approx(best)
    assert terms["short_weight"] * result.short + result.over == pytest.approx(best)


def test_stock_is_matched_by_name_and_never_scaled():
    demand = table(DEMAND.values, ["007", "008", "009", "010"])
    stock = table([[1, 2, 9], [3, 4, 9], [5, 5, 9]], ["9", "007", "99"], ["Large", "s", "XXL"])
    result = lotsmith.plan(demand, on_hand=stock, total=100, sizes="S,L", exclude="008")
    assert result.on_hand.tolist() == [[4, 3], [2, 1], [0, 0]]
    assert result.demand.total == pytest.approx(100)
    notes = " ".join(result.notes)
    assert "1 branch that the demand lacks is not counted: 99." in notes
    assert "1 size that the demand lacks is not counted: XXL." in notes
    assert "No stock is listed for 1 branch, so none is counted: 010." in notes


def test_the_defaults_follow_what_is_lacking():
    stock = table([[0, 40, 0]] * 4 + [[9, 40, 9]])
    result = lotsmith.plan(table([[5, 30, 5]] * 5), on_hand=stock)
    assert (result.terms.between, result.terms.multiples[0]) == ((38, 42), 0)
    assert result.supply.tolist() == [[5, 0, 5]] * 4 + [[0, 0, 0]]


def test_default_lots_reach_the_display_minimum_of_a_size_that_nobody_wants():
    result = lotsmith.plan(table([[0, 10, 10]] * 4), at_least=1)
    assert result.status == "optimal"
    assert result.supply.min() == 1


def test_scaling_does_not_lift_the_cap():
    demand = table([[0.1, 0.1, 0.1]])
    terms = {"lots": [[1, 1, 1]], "multiples": (0, 20), "between": (0, 99), "max_over": 0}
    for total in range(3, 46, 3):
        assert lotsmith.plan(demand, total=total, over_weight=0, **terms).total == total
        beyond = terms | {"between": (total + 1, 99)}
        assert lotsmith.plan(demand, total=total, **beyond).status == "infeasible"


def test_a_frame_and_the_json_give_the_same_plan():
    frame = pd.DataFrame(STOCK.values, index=list(STOCK.branches), columns=SIZES)
    first = lotsmith.plan(DEMAND, on_hand=frame, at_least="S=1, M=2", max_over={"L": 1})
    terms = json.loads(json.dumps(first.to_dict()))["terms"]
    assert (terms["at_least"], terms["max_over"]) == ({"S": 1, "M": 2}, {"L": 1})
    again = lotsmith.plan(DEMAND, **terms)
    assert first.on_hand.tolist() == again.on_hand.tolist() == STOCK.values.tolist()
    assert again.objective == first.objective is not None


def test_pieces_are_the_packs_and_the_loose_ones():
    plan = lotsmith.plan(DEMAND, on_hand=STOCK, lots=[[1, 4, 2]], loose_cost=0.2).to_dict()
    holds = {line["name"]: np.array(line["pieces"]) for line in plan["lot_types"]}
    for branch in plan["branches"]:
        packed = sum(pack["lots"] * holds[pack["lot_type"]] for pack in branch["packs"])
        assert (packed + np.array(branch["loose_pieces"])).tolist() == branch["pieces"]
    assert plan["branches"][0]["packs"] == [{"lot_type": "A", "lots": 1}]
    assert plan["branches"][1]["loose_pieces"] == [1, 0, 2]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        (
            {"at_least": 2, "max_over": 0, "multiples": (1, 3)},
            'Branch "B" needs 2 pieces of size S for the display minimum, and the cap on pieces '
            "over allows 1.",
        ),
        ({"at_least": 9, "multiples": (0, 2)}, "and its lots can hold at most 4."),
        ({"max_over": 0, "between": (40, 44)}, "but the order must have at least 40."),
        ({"at_least": 3, "multiples": (1, 3), "between": (9, 20)}, "need at least 29 pieces"),
        (
            {"max_over": 0, "pin": "B=1x1-1-1"},
            "1 piece of size M, but the cap on pieces over allows 0",
        ),
        (
            {"max_over": 0, "lot_types": 1, "between": (21, 21)},
            "no order of 21 pieces keeps the cap",
        ),
        ({"max_over": 0, "offer": "6x1-1-1"}, "within the cap on pieces over."),
    ],
)
def test_a_conflict_is_told_in_numbers_and_its_remedies_give_plans(terms, reason):
    result = lotsmith.plan(DEMAND, on_hand=STOCK, **RULES | terms)
    assert result.status == "infeasible"
    assert reason in result.conflict
    assert {plan_terms(DEMAND, each.terms).status for each in result.remedies} == {"optimal"}


def test_a_sweep_and_the_usual_pack_say_what_only_the_search_proves():
    terms = RULES | {"max_over": 0, "between": (15, 17), "lot_types": 3, "multiples": (0, 3)}
    result = lotsmith.plan(DEMAND, on_hand=STOCK, sweep="1:3", usual="1-1-1", **terms)
    assert [step.status for step in result.sweep][::2] == ["infeasible", "optimal"]
    assert result.sweep[0].conflict
    assert result.usual.status == "infeasible"
    assert any("so it is not compared" in note for note in result.notes)


@pytest.mark.parametrize(
    ("terms", "keyword", "problem"),
    [
        ({"at_least": 1, "norm": 0.5}, "at_least", "under a norm below 1"),
        ({"max_over": 0, "objective": "trimmed:0:1"}, "max_over", "worst-served branch does not"),
        ({"at_least": {"XL": 1}}, "at_least", 'there is no size "XL"'),
        ({"max_over": -1}, "max_over", "is not between 0"),
        ({"on_hand": 3}, "on_hand", "give a file"),
        ({"on_hand": table([[1, -2, 0]])}, "on_hand", 'branch "A" in size "M" is -2'),
    ],
)
def test_an_error_carries_its_term(terms, keyword, problem):
    with pytest.raises(TermError) as refusal:
        lotsmith.plan(DEMAND, **terms)
    assert refusal.value.keyword == keyword
    assert problem in refusal.value.problem
    assert "--" not in refusal.value.problem


def test_a_bad_stock_file_is_refused_at_its_cell(tmp_path):
    (tmp_path / "stock.csv").write_text("Branch,S,M,L\nA,1,2,3\nB,1,many,3\nC,1,2,3\n")
    with pytest.raises(InputError, match=r"--on-hand: stock.csv, cell C3"):
        lotsmith.plan(DEMAND, on_hand=tmp_path / "stock.csv")


def test_stock_follows_a_renaming_but_not_another_table():
    terms = parse_terms({"on_hand": STOCK, "at_least": {"S": 1, "L": 2}})
    renamed = table(DEMAND.values, "AXCD", ("S", "M", "Big"))
    result = plan_terms(renamed, carried_over(terms, DEMAND, renamed))
    assert result.on_hand.tolist() == STOCK.values.tolist()
    assert result.terms.at_least == (("S", 1), ("Big", 2))
    other = table(DEMAND.values[:, :2] + 1, "AXCD", SIZES[:2])
    result = plan_terms(other, carried_over(terms, DEMAND, other))
    assert result.on_hand.tolist() == [[1, 0], [0, 0], [1, 1], [0, 0]]
    assert result.terms.at_least == (("S", 1),)


def test_default_lots_shrink_where_only_the_search_shows_that_the_usual_ones_pass_the_cap():
    demand = table([[6, 6, 6]] * 3 + [[1, 0, 0], [0, 0, 1]])
    result = lotsmith.plan(demand, max_over=0, tolerance=0)
    assert result.objective == 0
    assert any("widened" in note for note in result.notes)
