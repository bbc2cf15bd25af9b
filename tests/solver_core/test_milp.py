import math
import subprocess
import sys
import threading
from dataclasses import replace

import psutil
import pytest

from solver_core import methods
from solver_core.milp import size
from solver_core.milp.models import DIRECT_NORMS, Direct, Strong
from solver_core.milp.outcomes import Failure, Refused
from solver_core.model.features import Unsupported
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.processes import descendants, wait_for
from tests.solver_core.reference import brute_force, chain_problem, checked_cost, random_problem


def children():
    """HiGHS's own process comes last: in a virtual environment, Windows starts it by another."""
    return descendants("solver_core.milp.child")


@pytest.mark.parametrize("method", methods.HIGHS_METHODS)
@pytest.mark.parametrize("seed", seeds(10))
def test_every_exact_method_agrees_with_brute_force_and_streams_true_bounds(method, seed):
    problem, seen = random_problem(seed + 100 * len(method), most_branches=5), []
    if method == "milp-direct" and problem.norm not in DIRECT_NORMS:
        with pytest.raises(Unsupported):
            methods.solve(problem, method)
        problem = replace(problem, norm=math.inf)
    optimum, outcome = brute_force(problem), methods.solve(problem, method, on_progress=seen.append)
    assert outcome.status == ("infeasible" if optimum == math.inf else "optimal")
    assert all(step.bound <= optimum + 1e-5 for step in seen)
    if outcome.plan:
        assert checked_cost(problem, outcome.plan) == pytest.approx(optimum, abs=1e-5)
    assert not children()


def test_highs_improves_on_a_poor_start():
    problem = chain_problem(12, 2, sizes=3, lot_size=(3, 9))
    poor = methods.solve(replace(problem, lot_types=1)).plan
    outcome = methods.solve(problem, "milp", start=poor)
    assert outcome.plan.objective == pytest.approx(brute_force(problem))
    assert outcome.plan.objective < poor.objective - 1


@pytest.mark.parametrize("model", [Strong, Direct])
@pytest.mark.parametrize("seed", range(8))
def test_the_stated_size_is_that_of_the_model(model, seed):
    problem = replace(random_problem(seed), norm=DIRECT_NORMS[seed % 2])
    program, stated = model(problem, Watch()).program, size.measure(problem, direct=model is Direct)
    blocks = list(program.constraint_blocks())
    assert stated.variables == program.variables
    assert stated.constraints == sum(len(block[0]) for block in blocks)
    assert stated.nonzeros == sum(len(block[-1]) for block in blocks)


def test_a_model_that_will_not_fit_is_refused_unbuilt_while_its_core_is_solved():
    problem = chain_problem(20, 2, sizes=12, per_size=(0, 5), lot_size=(12, 30))
    with pytest.raises(Refused) as refusal:
        methods.solve(problem, "milp")
    assert refusal.value.size.lot_types == 1_159_533_584
    assert methods.solve(replace(problem, lot_types=1), "milp-core").status == "optimal"


def test_stop_ends_the_child_and_keeps_the_plan():
    outcome = methods.solve(chain_problem(200, 3), "milp", stop=lambda: bool(children()))
    assert (outcome.status, outcome.ending) == ("feasible", "stop")
    assert not children()


def test_a_child_that_dies_costs_no_plan():
    problem = chain_problem(200, 3)
    killer = threading.Thread(target=lambda: wait_for(children)[-1].kill())
    killer.start()
    outcome = methods.solve(problem, "milp")
    killer.join()
    assert isinstance(outcome, Failure)
    assert outcome.plan.objective == pytest.approx(methods.solve(problem).plan.objective)


def test_the_child_does_not_outlive_a_parent_that_is_killed():
    script = (
        "import sys; sys.path.insert(0, '');"
        "from solver_core import methods; from tests.solver_core.reference import chain_problem;"
        "methods.solve(chain_problem(300, 3), 'milp')"
    )
    with subprocess.Popen([sys.executable, "-c", script]) as parent:
        # With so much time spent, it has its model and is solving.
        (child,) = wait_for(lambda: [one for one in children() if sum(one.cpu_times()[:2]) > 0.7])
        parent.kill()
    wait_for(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)
    assert parent.returncode != 0
