"""Planning for profit at the paper's size, and the chart of profit by quantity."""

from dataclasses import replace

from lotsmith.demand.table import Demand
from lotsmith.planning.other_totals import plans_for_other_totals
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.aims import Fit, Profit
from lotsmith.planning.terms.declared import Terms
from tests.benchmarks.measuring import timed, verdict
from tests.benchmarks.report import duration, figure
from tests.benchmarks.yardstick import yardstick
from tests.solver_core.reference import chain

PAPER = Terms(3, per_size=(1, 3), multiples=(1, 5), price=7, retail=20, salvage=3, aim=Profit())
POINT_SECONDS = 3.0


def planned(demand, terms):
    """The seconds and the result, then the seconds and the points of its chart."""
    plan_terms(demand, replace(terms, time_limit=0.2))  # loads the kernels
    seconds, result = timed(lambda: plan_terms(demand, terms))
    chart = timed(
        lambda: list(plans_for_other_totals(demand, terms, result, POINT_SECONDS, lambda: False))
    )
    return seconds, result, *chart


def measure(report):
    branches = 20 if report.quick else 1119
    sizes = ("S", "M", "L", "XL", "XXL")
    demand = Demand(tuple(map(str, range(branches))), sizes, chain(branches, 5, 10))
    breaks = ((round(1.2 * demand.total), 6.7), (round(1.6 * demand.total), 6.4))
    cases = {
        "Aim `profit`": PAPER,
        "Aim `profit`, two price breaks": replace(PAPER, price_breaks=breaks),
        "Aim `fit`": replace(PAPER, aim=Fit()),
    }
    runs = [planned(demand, terms) for terms in cases.values()]
    rows = []
    for name, (seconds, result, chart, points) in zip(cases, runs, strict=True):
        proved = sum(point.result.status == "optimal" for point in points)
        figures = duration(seconds), verdict(result.outcome), duration(chart)
        rows.append([name, *figures, f"{proved} of {len(points)}"])
    report.table(["Terms", "Plan", "Result", "Chart", "Points proved"], rows)
    seconds, result, chart, _ = runs[0]
    proof, wait = seconds / yardstick(), chart / yardstick()
    report.goal(
        "the aim `profit` proved within 3 y", f"{figure(proof)} y", result.gap == 0 and proof <= 3
    )
    report.goal("its chart within 30 y", f"{figure(wait)} y", wait <= 30)
