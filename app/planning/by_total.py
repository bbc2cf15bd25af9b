"""What it costs to order more or fewer pieces for the same demand."""

from collections.abc import Iterator
from dataclasses import replace

from ..demand.table import Demand
from .planner import Stop, plan_terms
from .result import Result
from .terms.declared import Terms

_STEP = 0.05
_STEPS = (-1, 1, -2, 2, -3, 3)


def ordering_about(terms: Terms, total: int) -> Terms:
    """Not exactly, or the fit would jump with whatever happens to divide the total."""
    slack = min(max(total // 400, 5), total // 40)
    lots = terms.carton or terms.lot_size or [sum(lot) for lot in terms.lots or ()]
    slack = min(max(slack, min(lots, default=0) // 2), total - 1)  # so that whole lots can reach it
    return replace(terms, between=(total - slack, total + slack), tolerance=None)


def by_total(demand: Demand, terms: Terms, around: int, stop: Stop) -> Iterator[tuple[int, Result]]:
    """Plans for round totals near this one, the nearest first."""
    step = max(1, round(_STEP * around))
    terms = terms.alone()
    for steps in _STEPS:
        total = round(around + steps * step, min(0, 2 - len(str(step))))
        if total > 0 and not stop():
            yield total, plan_terms(demand, ordering_about(terms, total), stop=stop)
