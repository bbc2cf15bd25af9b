import json
import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest

import lotsmith
from lotsmith.demand.lot_text import Lot
from lotsmith.planning.planner import plan_terms, sweep
from lotsmith.planning.results import wording
from lotsmith.planning.terms.declared import Terms

RULES = {"per_size": (1, 3), "multiples": (1, 3), "lot_types": 2}


@pytest.mark.parametrize("norm", [0.5, 1, 2, "inf"])
def test_the_json_is_strict_and_holds_the_best_plan(chain, norm):
    demand = chain(3, 2, mean=5)
    terms = {"per_size": (0, 2), "multiples": (0, 2), "lot_types": 2, "between": (13, 14)}
    result = lotsmith.plan(demand, **terms, norm=norm, time_limit=math.inf)
    answer = json.loads(json.dumps(result.to_dict(), allow_nan=False))

    def cost(sent):
        return np.linalg.norm(np.array(sent) - demand.values, float(norm), axis=1).sum()

    options = list(product(product(range(3), repeat=2), range(3)))
    best = min(
        cost([(m * a, m * b) for (a, b), m in plan])
        for plan in product(options, repeat=3)
        if 13 <= sum(m * sum(lot) for lot, m in plan) <= 14
        and len({lot for lot, m in plan if m and any(lot)}) <= 2
    )
    sent = [branch["pieces"] for branch in answer["branches"]]
    assert answer["status"] == "optimal"
    assert [answer["objective"], answer["bound"], cost(sent)] == pytest.approx([best] * 3)
    assert answer["total"] == np.sum(sent)
    assert answer["over"] - answer["short"] == pytest.approx(answer["total"] - 15)
    lots = {line["name"]: line["pieces"] for line in answer["lot_types"]} | {None: [0, 0]}
    assert sent == [[b["lots"] * n for n in lots[b["lot_type"]]] for b in answer["branches"]]


def test_the_smallest_norm_allowed_gives_finite_costs(chain):
    assert math.isfinite(lotsmith.plan(chain(5), **RULES, norm=0.031, gap=100).objective)


def test_a_branch_without_lots_has_no_lot_type(chain):
    demand = chain()
    demand.values[0] = 0
    first = lotsmith.plan(demand).to_dict()["branches"][0]
    assert (first["branch"], first["lot_type"], first["lots"]) == ("0001", None, 0)


def test_each_better_plan_is_streamed_once(chain):
    seen = []
    result = lotsmith.plan(chain(200), lot_types=4, on_plan=seen.append)
    assert all(a.objective > b.objective for a, b in pairwise(seen))
    assert seen[-1].objective == result.objective
    assert "optimal" in repr(result)


def test_a_stop_keeps_the_plan_so_far_and_claims_no_proof(chain):
    seen = []
    result = lotsmith.plan(chain(200), lot_types=4, on_plan=seen.append, stop=lambda: bool(seen))
    assert result.status == "feasible"
    assert wording.describe_status(result).endswith("(stopped)")


def test_a_start_for_other_sizes_or_branches_does_no_harm(chain):
    start = plan_terms(chain(), Terms())
    for terms in (Terms(sizes=("S", "M")), Terms(exclude=("0001",)), Terms(total=900)):
        started = plan_terms(chain(), terms, start=start)
        assert started.objective == pytest.approx(plan_terms(chain(), terms).objective)


def test_a_frame_and_a_file_of_lots_plan_like_a_demand_and_a_list(chain, tmp_path):
    demand, path = chain(), tmp_path / "lots.csv"
    path.write_text("S,M,L,XL\n1,2,2,1\n1,1,1,1\n")
    frame = pd.DataFrame(demand.values, demand.branches, demand.sizes)
    listed = lotsmith.plan(demand, lots=[[1, 2, 2, 1], [1, 1, 1, 1]]).to_dict()
    assert lotsmith.plan(frame, lots=path).to_dict()["branches"] == listed["branches"]


def test_a_sweep_equals_planning_each_number_alone(chain):
    terms = Terms(require=(Lot((1, 1, 1, 1)), Lot((1, 2, 2, 1))), sweep=(1, 4))
    results = plan_terms(chain(), terms).sweep
    assert [r.status for r in results] == ["infeasible", "optimal", "optimal", "optimal"]
    for count, result in enumerate(results[1:], 2):
        alone = plan_terms(chain(), replace(terms, lot_types=count, sweep=None))
        assert result.objective == pytest.approx(alone.objective)


def test_a_stopped_sweep_begins_nothing_more(chain):
    done = []
    for result in sweep(chain(), Terms(), range(1, 6), stop=lambda: len(done) == 2):
        done.append(result.terms.lot_types)
    assert done == [1, 2]


def test_the_usual_pack_is_planned_alone_whatever_the_rules_say(chain):
    result = lotsmith.plan(chain(), **RULES, usual="0-4-2-1", forbid="0-4-2-1")
    alone = lotsmith.plan(chain(), lots=["0-4-2-1"], multiples=(1, 3))
    assert result.objective == lotsmith.plan(chain(), **RULES).objective
    assert result.to_dict()["usual"]["objective"] == pytest.approx(alone.objective)
    saved = 100 * (alone.objective - result.objective) / alone.objective
    assert wording.closer_than_usual(result) == pytest.approx(saved)


def test_default_multiples_do_not_hold_a_small_usual_pack_back(chain):
    result = lotsmith.plan(chain(mean=60), usual="1-1-1-1")
    free = lotsmith.plan(chain(mean=60), lots=["1-1-1-1"], multiples=(1, 200))
    assert result.usual.objective == pytest.approx(free.objective)


def test_a_usual_pack_that_misses_by_rounding_is_compared_at_the_nearest_total(chain):
    result = lotsmith.plan(chain(), **RULES, total=401, tolerance=0, usual="1-2-2-1")
    assert (result.total, result.usual.total) == (401, 402)
    assert "compared at 402" in result.notes[-1]


def test_a_usual_pack_that_is_far_off_is_not_compared(chain):
    result = lotsmith.plan(chain(), **RULES, usual="5-5-5-5")
    assert (result.status, wording.closer_than_usual(result)) == ("optimal", None)
    assert "need 800 pieces" in result.notes[-1]


def test_the_gap_shown_is_rounded_up(chain):
    result = lotsmith.plan(chain(), **RULES)
    for share, shown in ((0.99689, "0.4"), (0.9999999, "0.01")):
        outcome = replace(result.outcome, status="feasible", bound=share * result.objective)
        status = wording.describe_status(replace(result, outcome=outcome))
        assert status == f"At most {shown} % from the best"


def test_the_terms_used_are_described(chain):
    lines = dict(wording.describe_terms(lotsmith.plan(chain(), total=2000, carton=(6, 12))))
    assert lines["Order"] == "1,900 to 2,100 pieces (± 5 %)"
    assert (lines["Carton"], lines["Lot-types"]) == ("6 or 12 pieces", "at most 3")
