"""Every step of planning counts toward one time limit, on a clock that ticks at each look."""

from dataclasses import replace

import pytest

import lotsmith
from lotsmith.errors import InputError
from lotsmith.planning.planner import plan_terms
from solver_core.runtime import compiling, watch

TICK = 0.001
RULES = {"per_size": (1, 3), "lot_size": (4, 12), "multiples": (1, 3), "lot_types": 2}
COLOURS = {"colour_split": "Navy=50,Red=30,White=20"}
CASES = {
    "a usual pack": {"usual": "1-2-2-1", "top_up": 0.5, "lot_types": 6, "per_size": (0, 4)},
    "price breaks": {"aim": "profit", "price": 4, "retail": 9, "price_breaks": "380=3.9,420=3.8"},
    "separate colours": {**COLOURS, "colour_lots": "separate", "between": 399, "usual": "1-1-1-1"},
    "widened defaults": {"between": 41, "lot_types": 1, "type_lots": (1, 50)},
    "too few pieces": {**RULES, "total": 100},
    "tight limits": {**COLOURS, "carton": (8, 12), "mix": 2, "at_least": 2, "max_over": 0},
}


class Clock:
    now = 0.0

    def perf_counter(self):
        self.now += TICK
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(watch, "time", fake := Clock())
    return fake


@pytest.mark.parametrize("ticks", [1, 10, 60, 300])
@pytest.mark.parametrize("case", CASES)
def test_all_steps_together_keep_the_limit(chain, clock, case, ticks):
    result = lotsmith.plan(chain(), **CASES[case], time_limit=ticks * TICK)
    assert clock.now <= (ticks + 60) * TICK  # each step that is left looks once or twice
    if case in ("too few pieces", "tight limits"):
        assert result.status in ("infeasible", "unknown")
    else:
        assert result.status != "infeasible"


@pytest.mark.parametrize("looks", [0, 5, 40])
@pytest.mark.parametrize("case", CASES)
def test_no_step_goes_on_after_a_stop(chain, case, looks):
    asked = []

    def stop():
        asked.append(True)
        return len(asked) > looks

    lotsmith.plan(chain(), **CASES[case], stop=stop)
    assert len(asked) <= looks + 15


def test_only_remedies_that_were_checked_in_time_are_offered(chain, clock):
    terms = CASES["too few pieces"]
    every = lotsmith.plan(chain(), **terms).remedies
    hurried = [lotsmith.plan(chain(), **terms, time_limit=n * TICK) for n in range(1, 80, 3)]
    assert {result.status for result in hurried} == {"infeasible"}
    assert {0, 1, len(every)} <= {len(result.remedies) for result in hurried}
    for result in hurried:
        assert any("before it found a change" in n for n in result.notes) == (not result.remedies)
        for remedy in result.remedies:
            assert plan_terms(chain(), replace(remedy.terms, time_limit=60, gap=100)).total


def test_defaults_that_there_was_no_time_to_widen_do_not_prove_that_no_plan_exists(chain):
    terms = {"between": 41, "lot_types": 1}
    assert lotsmith.plan(chain(), **terms).total == 41
    stopped = lotsmith.plan(chain(), **terms, stop=lambda: True)
    assert (stopped.status, stopped.outcome.ending) == ("unknown", "stop")


def test_compiling_counts_toward_no_limit(clock, monkeypatch):
    class Slow:
        def __init__(self, _):
            clock.now += 100

        def disable_compile(self):
            pass

    monkeypatch.setattr(compiling.Kernel, "_through_cache", lambda kernel: Slow(kernel))
    whole = watch.Watch(seconds=10)
    half = whole.share(0.5)
    compiling.kernel("i8(i8)")(abs).load()
    assert clock.now > 100
    assert (whole.left, half.left) == pytest.approx((10, 5), abs=0.1)


def test_an_order_that_no_lots_can_carry_is_refused_with_the_limit(chain):
    with pytest.raises(InputError, match=r"3 branches.*at most 1,000 lots.*allow no mixes"):
        lotsmith.plan(chain(3), total=10**8, mix=2)
    with pytest.raises(InputError, match=r"at most 100,000 lots of 1,000.*order fewer pieces\."):
        lotsmith.plan(chain(3), total=10**9)
    assert lotsmith.plan(chain(3), total=10**8, gap=100).total >= 0.95 * 10**8
    assert lotsmith.plan(chain(3), total=10**9, **RULES).status == "infeasible"
