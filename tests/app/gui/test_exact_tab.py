import math
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lotsmith.planning import highs_models, planner
from tests.app.gui.buyer import CTRL, PATIENCE_MS

WHOLE, DIRECT = "All lot-types", "All lot-types, another way"


def open_tab(buyer):
    tabs = buyer.window.tabs
    at = [tabs.tabText(index) for index in range(tabs.count())].index("Exact check")
    QTest.mouseClick(
        tabs.tabBar(), Qt.MouseButton.LeftButton, pos=tabs.tabBar().tabRect(at).center()
    )
    return tabs.currentWidget().content


def choose(buyer, model):
    buyer.find(model).setFocus()
    buyer.press(Qt.Key.Key_Space)


def start(buyer, model="The shortlist"):
    tab = open_tab(buyer)
    choose(buyer, model)
    buyer.wait(lambda: tab.models.fits(tab.models.method))
    buyer.click("Start the check")
    return tab


def claiming(result, **changes):
    return replace(result, outcome=replace(result.outcome, **changes))


@pytest.fixture
def highs(buyer, monkeypatch):
    """A stand-in that streams the best plan with a bound 2 % below, until stopped or `answer`ed."""
    plan_terms = planner.plan_terms
    state = SimpleNamespace(answer=None, running=False, weak_search=False, asked=None)

    def solve(demand, terms, *, start=None, shown=None, stop=None, on_progress=None):
        if terms.method == "sfa" or (terms.method == "auto" and state.weak_search):
            worse = plan_terms(demand, replace(terms, method="auto", lot_types=1))
            return claiming(worse, status="feasible", bound=1.0, ending="stop")
        best = plan_terms(demand, replace(terms, method="auto"))
        if terms.method == "auto":
            return best
        so_far = claiming(best, status="feasible", bound=best.objective * 0.9801, ending="running")
        state.running, state.asked = True, (terms, start)
        on_progress(so_far)
        while not (stop() or state.answer):
            time.sleep(0.002)
        state.running = False
        return state.answer(best) if state.answer else claiming(so_far, ending="stop")

    monkeypatch.setattr(planner, "plan_terms", solve)
    return state


@pytest.mark.parametrize(
    ("model", "reliance"),
    [
        ("The shortlist", "trusts Lotsmith"),
        (WHOLE, "nothing on trust"),
        (DIRECT, "nothing on trust"),
    ],
)
def test_highs_confirms_the_plan(newcomer, tmp_path, model, reliance):
    path = tmp_path / "few.csv"
    path.write_text("Branch,S,M,L\na,1.2,2.1,0.8\nb,2.2,3.9,2.1\nc,2.4,1.1,1\nd,0.9,1.7,2.2\n")
    newcomer.window.opener.open(path)
    newcomer.result()
    newcomer.window.workspace.change("rules", per_size=(1, 2), lot_types=2, multiples=(1, 2))
    ours = newcomer.result()
    tab = start(newcomer, model)
    newcomer.wait(lambda: not tab.check.running, PATIENCE_MS)
    assert tab.title.text() == "✓ Confirmed"
    assert reliance in tab.text.text()
    assert newcomer.sees("8 lot-types\n")
    assert tab.check.findings.highs.result.bound == pytest.approx(ours.objective)
    assert tab.check.findings.heuristic.result.objective >= ours.objective - 1e-9
    assert newcomer.window.live.current is ours


@pytest.mark.parametrize("by_key", [False, True])
@pytest.mark.painted
def test_a_running_check_shows_its_bound_and_stops(buyer, highs, by_key):
    ours, tab = buyer.result(), start(buyer, WHOLE)
    buyer.wait(lambda: buyer.sees("at most 2.0 % from the best"))
    terms, first = highs.asked
    assert (terms.method, terms.time_limit, first) == ("milp", math.inf, ours)
    plot = buyer.find("Plan and bound over time").accessibleDescription()
    assert f"plan {ours.objective:.3f}; bound {ours.objective * 0.9801:.3f}" in plot
    if by_key:
        buyer.press(Qt.Key.Key_Escape)
    else:
        buyer.click("Stop")
    buyer.wait(lambda: not tab.check.running)
    assert tab.title.text() == "Not yet confirmed"
    assert buyer.sees("ended without a proof")


def test_an_edit_ends_the_check_and_its_answer_never_shows(buyer, highs):
    tab = start(buyer, WHOLE)
    buyer.wait(lambda: buyer.sees("from the best"))
    buyer.click("At most 2 lot-types")
    buyer.wait(lambda: not highs.running)
    buyer.result()
    assert tab.title.text() == "Not checked"
    assert buyer.sees("The terms changed")
    assert not buyer.sees("Side by side")


def test_closing_the_window_ends_the_check(buyer, highs):
    start(buyer, WHOLE)
    buyer.wait(lambda: highs.running)
    buyer.window.close()
    buyer.wait(lambda: not highs.running)


def test_a_solver_that_dies_loses_nothing(buyer, highs):
    highs.answer = lambda best: replace(
        claiming(best, status="feasible", bound=0.0, ending="failure"), notes=("HiGHS died.",)
    )
    ours, tab = buyer.result(), start(buyer, WHOLE)
    buyer.wait(lambda: not tab.check.running)
    assert tab.title.text() == "The check broke off"
    assert buyer.sees("HiGHS died.")
    assert buyer.window.live.current is ours
    assert buyer.find("Start the check").isEnabled()


def test_a_better_plan_is_adopted_exported_and_kept_through_undo(buyer, highs, tmp_path):
    highs.weak_search, highs.answer = True, lambda best: best
    buyer.click("At most 2 lot-types")
    weak, tab = buyer.result(), start(buyer, WHOLE)
    buyer.wait(lambda: not tab.check.running)
    assert tab.title.text() == "A better plan"
    buyer.click("Adopt the better plan")
    adopted = buyer.result()
    assert adopted.objective < weak.objective
    assert (adopted.status, adopted.terms.method) == ("optimal", "auto")
    assert buyer.window.plan.shown is adopted
    assert f"✓ Exported {adopted.total} pieces" in buyer.export(tmp_path / "order.xlsx")
    buyer.click("At most 4 lot-types")
    buyer.result()
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert buyer.result() is adopted


@pytest.mark.parametrize(
    "answer",
    [
        lambda best: claiming(best, status="infeasible", plan=None, bound=0.0),
        lambda best: claiming(best, bound=best.objective + 0.01),
        lambda best: claiming(
            best,
            plan=replace(best.outcome.plan, objective=best.objective * 0.999),
            bound=best.objective * 0.999,
        ),
    ],
    ids=["no plan", "a bound above our plan", "a plan below our bound"],
)
def test_contradicting_claims_are_a_disagreement(buyer, highs, answer):
    highs.answer = answer
    tab = start(buyer, WHOLE)
    buyer.wait(lambda: not tab.check.running)
    assert tab.title.text() == "✗ Disagrees"


def test_a_model_too_large_is_refused_and_the_core_offered(buyer, highs, monkeypatch):
    model_size = highs_models.model_size

    def size(demand, terms, **more):
        real = model_size(demand, terms, **more)
        huge = {"bytes": 3 * 10**12, "available": 8 * 10**9, "fits": False}
        return real if terms.method == "milp-core" else SimpleNamespace(**vars(real) | huge)

    monkeypatch.setattr(highs_models, "model_size", size)
    tab = open_tab(buyer)
    choose(buyer, WHOLE)
    buyer.wait(
        lambda: buyer.sees("about 3.0 TB of memory, and 8.0 GB is free. The shortlist fits.")
    )
    assert not tab.check.running
    buyer.click("Check the shortlist instead")
    buyer.wait(lambda: highs.running)
    assert highs.asked[0].method == "milp-core"


def test_terms_without_a_plan_leave_nothing_to_check(buyer):
    tab = open_tab(buyer)
    buyer.window.workspace.change("total", total=10, multiples=(1, 2))
    assert buyer.result().status == "infeasible"
    assert tab.title.text() == "Nothing to check"
    assert not buyer.find("Start the check").isEnabled()


def test_a_check_is_of_the_one_plan_and_says_why_the_heuristic_stays_out(buyer):
    buyer.window.workspace.change("terms", loose_cost=0.3, cover=99.0)
    buyer.result()
    tab = start(buyer)
    buyer.wait(lambda: not tab.check.running, PATIENCE_MS)
    assert buyer.sees("✓ Confirmed")
    assert tab.check.findings.highs.result.sweep == ()
    assert buyer.sees("did not run. This method has no place for the term loose cost.")
