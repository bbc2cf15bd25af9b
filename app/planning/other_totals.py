"""What it costs or earns to order more or fewer pieces for the same demand."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver_core.runtime.watch import UNWATCHED

from ..demand.table import Demand
from .building.brief import Brief
from .building.feasible_brief import feasible_brief
from .completing.defaults import newsvendor_factor
from .planner import Stop, plan_terms
from .results.result import Result
from .selecting.selection import select
from .terms.declared import Terms
from .terms.refusal import TermError

_STEP, _PROFIT_STEP = 0.05, 0.15
_STEPS = (-1, 1, -2, 2, -3, 3)
_PEAK_TRIES = 3
_FARTHEST_BREAK = 4
"""No break is planned for that takes more than this many times the likely best order."""


class PlanForTotal(NamedTuple):
    """The plan for one total, as a point on the curve of fit or profit by quantity."""

    total: int
    """The round total that was asked for. Where there is a profit, the pieces of the plan."""
    terms: Terms
    """The terms to ask for, to get this plan again."""
    result: Result


def ordering_about(terms: Terms, total: int, side: int = 0) -> Terms:
    """Return the terms with a narrow order interval around this total.

    An exact total would make the fit jump with whatever happens to divide it. With a `side` of 1
    the order has at least the total, and with -1 at most.
    """
    slack = min(max(total // 400, 5), total // 40)
    lots = terms.carton or terms.lot_size or [lot.pieces for lot in terms.lots or ()]
    slack = min(max(slack, min(lots, default=0) // 2), total - 1)  # so that whole lots can reach it
    middle = total + side * slack
    return replace(terms, between=(max(middle - slack, 0), middle + slack), tolerance=None)


def plans_for_other_totals(
    demand: Demand, terms: Terms, known: Result, seconds: float, stop: Stop
) -> Iterator[PlanForTotal]:
    """Yield plans for other totals than the `known` plan's, each searched for so many seconds."""

    request = select(demand, terms)

    def brief_under(asked: Terms) -> Brief:
        return feasible_brief(request.with_terms(asked), UNWATCHED)

    def plan(asked: Terms) -> Result:
        limited = replace(asked.alone(), time_limit=min(asked.time_limit, seconds))
        return plan_terms(demand, limited, stop=stop)

    def is_allowed(asked: Terms) -> bool:
        """Tell whether the colours' minimum goes with the order interval of these terms."""
        with suppress(TermError):
            return not terms.colour_min or bool(brief_under(asked))
        return False

    if known.money is None:
        for total in _round_totals(known.total, _STEP, _STEPS):
            if not stop() and is_allowed(asked := ordering_about(terms, total)):
                yield PlanForTotal(total, asked, plan(asked))
        return
    found: list[Result] = []
    for asked in _terms_for_profit_curve(terms, known, found):
        if stop():
            return
        if is_allowed(asked) and brief_under(asked).feasible:
            result = known if asked == terms else plan(asked)
            if result.money:
                found.append(result)
                _ = result.money.profit_range  # here, and not where it is drawn
                yield PlanForTotal(result.total, asked, result)


def _round_totals(around: int, share: float, steps: tuple[int, ...]) -> list[int]:
    """Return round totals that lie so many `steps` from `around`. A step is `share` of it."""
    step = max(1, round(share * around))
    totals = (round(around + each * step, min(0, 2 - len(str(step)))) for each in steps)
    return [total for total in totals if total > 0]


def _terms_for_profit_curve(terms: Terms, known: Result, found: list[Result]) -> Iterator[Terms]:
    """Yield terms for round totals, both sides of each break, and the total that earns most.

    The caller adds each plan to `found`, which guides the search for that total. The other totals
    follow from the forecast alone, so they stay the same when one of them is chosen.
    """
    wanted = known.selection.season.lacking
    likely = round(wanted.sum() * newsvendor_factor(wanted, terms))
    if terms.aim.chooses_quantity:
        total = None if terms.forecast else terms.total  # beside a forecast it binds the order
        yield replace(terms, total=total, between=None, tolerance=None)
    starts = [start for start, _ in terms.price_breaks if 1 < start <= _FARTHEST_BREAK * likely]
    for start in starts:
        yield ordering_about(terms, start, 1)
        yield ordering_about(terms, start - 1, -1)
    totals = _round_totals(likely, _PROFIT_STEP, (0, *_STEPS))
    if starts and starts[-1] + _STEP * likely >= max(totals, default=0):
        totals += _round_totals(starts[-1], _PROFIT_STEP, (1,))  # or the last price has no line
    for total in totals:
        if all(abs(total - start) > _STEP * likely for start in starts):
            yield ordering_about(terms, total)
    if terms.aim.chooses_quantity:  # the first plan has found the best total
        return
    for _ in range(_PEAK_TRIES):
        before = len(found)
        if peak := _peak(found):
            yield ordering_about(terms, peak)
        if len(found) == before:
            return


def _peak(results: list[Result]) -> int | None:
    """Return a total that may earn more than the best of these plans and is not close to one.

    It lies beyond them if the best is the first or the last, and else at the top of a parabola.
    """
    sums = [result.money for result in results if result.money]
    if not sums:
        return None
    best = max(sums, key=lambda each: each.profit)
    if best.pieces == max(each.pieces for each in sums):
        return round(1.2 * best.pieces)
    if best.pieces == min(each.pieces for each in sums):
        return round(0.6 * best.pieces)
    alike = {each.pieces: each.profit for each in sums if each.price == best.price}
    near = sorted(alike, key=lambda pieces: abs(pieces - best.pieces))[:3]
    if len(near) < 3:
        return None
    bend, slope, _ = np.polyfit(np.array(near) - best.pieces, [alike[each] for each in near], 2)
    peak = best.pieces - slope / (2 * bend) if bend < 0 else best.pieces
    apart = min(abs(peak - each) for each in near) > 0.03 * best.pieces
    return round(peak) if apart and min(alike) < peak < max(alike) else None
