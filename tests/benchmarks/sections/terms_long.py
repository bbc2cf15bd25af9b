"""Five seconds of the search against five minutes of it and of HiGHS, where proofs are hard."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from solver_core import methods, search
from solver_core.milp.outcomes import Refused
from tests.benchmarks.measuring import verdict
from tests.benchmarks.sections.terms import hard_problems

OPT_IN = True


def by_highs(problem, start, seconds):
    with suppress(Refused):
        return methods.solve(problem, "milp-core", start=start, time_limit=seconds).plan
    return None


def measure(report):
    short, long = (0.2, 0.5) if report.quick else (5, 300)
    rows, misses = [], []
    for name, problem in hard_problems(250 if report.quick else 1119):
        search.solve(problem, time_limit=0.3)
        early = search.solve(problem, time_limit=short)
        plans = [early.plan]
        if early.status != "optimal":
            with ThreadPoolExecutor(1) as pool:  # HiGHS has a process of its own
                highs = pool.submit(by_highs, problem, early.plan, long)
                plans += [search.solve(problem, time_limit=long, seed=1).plan, highs.result()]
        values = [plan.objective for plan in plans if plan]
        misses.append(values[0] / min(values) - 1)
        late = [f"{plan.objective:,.2f}" if plan else "too large" for plan in plans[1:]] or ["", ""]
        rows.append([name, f"{values[0]:,.2f}", verdict(early), *late, f"{misses[-1]:.2%}"])
    header = ["Terms", f"After {short} s", "Its proof", f"After {long} s", "HiGHS", "From the best"]
    report.table(header, rows)
    report.goal("within 1 % of the best", f"{max(misses):.2%}", max(misses) <= 0.01)
