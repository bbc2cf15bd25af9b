"""Plan an order: the way from demand and terms to a result, for every front and for scripts."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeAlias

import numpy as np

from solver_core import methods
from solver_core.feasibility import totals
from solver_core.model.problem import Outcome, Plan
from solver_core.runtime.watch import Interrupted, Watch

from ..demand.lot_text import Lot
from ..demand.table import Demand
from ..errors import InputError
from ..phrases import phrase
from .building.brief import Brief
from .building.feasible_brief import feasible_brief
from .building.price_tiers import tiers_of
from .building.problem import holds_all
from .explaining.reasons import explain
from .explaining.remedies import find_remedies
from .explaining.vast_orders import refuse_vast_order
from .highs_models import ModelSize, admit_whole_model, notes_on, refusals_in_words
from .results.result import Result
from .results.shown_plan import preferring_shown, still_valid
from .results.unserved_sizes import unserved_sizes
from .results.wording import describe_cover, describe_unserved, describe_what_stays, fewest_to_cover
from .searching.short_searches import workable_brief
from .searching.solver import Stop as Stop
from .searching.solver import solve
from .searching.tier_search import Break, search_tiers
from .selecting.selection import Request, Selection, select
from .terms.declared import SEPARATE, SHARED, Terms, parse_terms

Observer: TypeAlias = Callable[[Result], object]

_MOST_TO_COVER = 12
_NO_PLAN = Outcome("infeasible", None, 0.0, "proof")
_NOT_TRIED = Outcome("unknown", None, 0.0, "effort")
_USUAL_UNPROVED = "The search for the usual pack was cut short, so it is not compared."
_NO_REMEDY_IN_TIME = "The search was cut short before it found a change that allows a plan."


def plan_terms(
    demand: Demand,
    terms: Terms,
    *,
    start: Result | None = None,
    shown: Result | None = None,
    stop: Stop | None = None,
    on_plan: Observer | None = None,
    on_progress: Observer | None = None,
    on_model: Callable[[ModelSize], object] | None = None,
) -> Result:
    """Return the best plan for these terms, or the reason why there is none.

    `on_plan` gets each better plan; `on_progress` gets those and each better bound. The plan of
    `start` is never made worse if it keeps the terms, and is a hint otherwise. `on_model` gets the
    size of the model that HiGHS is about to be given; one that will not fit raises `InputError`.
    The plan of `shown` does not steer the search, but is the answer unless a better one is found.

    Every step counts toward the one time limit, but each result of a sweep has a limit of its own.
    """
    terms = parse_terms(vars(terms))
    watch = Watch(stop, terms.time_limit)
    request = select(demand, terms)
    brief = completed = workable_brief(request, watch)
    result = None
    if brief.feasible:
        admit_whole_model(brief)
        # The usual pack comes first: it is quick, and each streamed plan can be compared with it.
        usual = _plan_usual(request, brief, watch.share(0.5)) if brief.terms.usual else None
        if usual:
            late = () if usual.status in ("optimal", "infeasible") else (_USUAL_UNPROVED,)
            brief = replace(brief, notes=brief.notes + (late or usual.notes))
        result = _search(brief, start, watch, usual, on_plan, on_progress, on_model, shown)
        if unserved := unserved_sizes(result):
            result = replace(result, notes=(*result.notes, describe_unserved(unserved, result)))
        result = replace(result, notes=(*result.notes, *describe_what_stays(result)))
    if result is None or result.status == "infeasible":
        refuse_vast_order(terms, completed)
        result = _refusal(request, completed, watch, result.conflict if result else None)
    if terms.sweep or terms.cover is not None:
        first, last = terms.sweep or (1, _MOST_TO_COVER)
        steps: list[Result] = []
        for step in _sweep(brief, range(first, last + 1), stop, result):
            steps.append(step)
            if not terms.sweep and fewest_to_cover(steps, terms.cover):
                break
        notes = () if terms.cover is None else (describe_cover(steps, terms.cover),)
        result = replace(result, sweep=tuple(steps), notes=result.notes + notes)
    return result


def sweep(
    demand: Demand, terms: Terms, counts: Iterable[int], *, stop: Stop | None = None
) -> Iterator[Result]:
    """Yield a result for each number of lot-types, with all other terms completed just once.

    Each has the whole time limit. Once `stop` says so, no further result is begun.
    """
    request = select(demand, parse_terms(vars(terms)))
    return _sweep(workable_brief(request, Watch(stop, terms.time_limit)), counts, stop, None)


def _sweep(
    brief: Brief, counts: Iterable[int], stop: Stop | None, known: Result | None
) -> Iterator[Result]:
    """Yield a result for each number of lot-types. The `known` one is not searched for again."""
    best: Result | None = None
    for count in counts:
        if stop and stop():
            return
        problem = replace(brief.problem, lot_types=count)
        terms = replace(brief.terms.alone(), lot_types=count)
        watch = Watch(stop, terms.time_limit)
        feasible = holds_all(problem, terms, brief.planned.colours)
        with suppress(Interrupted):  # the search then ends at once, and says why
            feasible = feasible and totals.reachable(problem, watch)
        step = Brief(brief.selection, terms, problem, (), feasible)
        if not feasible:
            conflict = explain(step, watch)
            yield Result(step.planned, terms, _NO_PLAN, notes=(conflict,), conflict=conflict)
            continue
        if known and known.terms.lot_types == count and _no_worse(known, best):
            result = Result(
                step.planned, terms, known.outcome, known.seconds, notes_on(known.outcome)
            )
        else:
            result = _sweep_step(step, best, watch)
        best = result if result.outcome.plan else best
        yield result


def _sweep_step(step: Brief, before: Result | None, watch: Watch) -> Result:
    """Return the result for one number of lot-types, starting from the best plan `before` it."""
    if step.terms.method not in methods.HIGHS_METHODS:
        return _search(step, before, watch)
    try:
        # Given no start, HiGHS gets the search's plan, which is far better than the one before.
        return _search(step, None, watch)
    except InputError as refusal:  # one core that is too large must not cost the other results
        return Result(step.planned, step.terms, _NOT_TRIED, notes=(str(refusal),))


def _no_worse(result: Result, other: Result | None) -> bool:
    """Tell whether the result has a plan, and the other has no better one."""
    if result.objective is None:
        return False
    return other is None or other.objective is None or result.objective <= other.objective


def _search(
    brief: Brief,
    start: Result | None,
    watch: Watch,
    usual: Result | None = None,
    on_plan: Observer | None = None,
    on_progress: Observer | None = None,
    on_model: Callable[[ModelSize], object] | None = None,
    shown: Result | None = None,
) -> Result:
    """Search the brief and return its result, with the reason if there is no plan.

    `usual` is the result to compare with. The other arguments are those of `plan_terms`.
    """
    methods.load(brief.terms.method)  # before the clock starts
    began = time.perf_counter()
    last: Plan | None = None
    stacking = brief.stacking
    laid_out = lru_cache(maxsize=1)(stacking.laid_out) if stacking else None
    incumbent = still_valid(shown, brief)

    def result_of(outcome: Outcome, breaks: tuple[Break, ...] = ()) -> Result:
        seconds = time.perf_counter() - began
        notes = brief.notes + notes_on(outcome)
        if laid_out and outcome.plan:
            outcome = replace(outcome, plan=laid_out(outcome.plan))
        outcome = preferring_shown(incumbent, outcome)
        return Result(
            brief.planned, brief.terms, outcome, seconds, notes, usual=usual, breaks=breaks
        )

    def report(outcome: Outcome) -> None:
        nonlocal last
        result = result_of(outcome)
        if on_plan and outcome.plan is not None and outcome.plan is not last:
            on_plan(result)
        last = outcome.plan
        if on_progress:
            on_progress(result)

    search = partial(
        solve,
        terms=brief.terms,
        start=start.plan_for(brief) if start else None,
        stop=watch.stop,
        on_model=on_model,
    )
    tiers, observer = (
        tiers_of(brief.problem, brief.terms),
        report if on_plan or on_progress else None,
    )
    with refusals_in_words(brief.terms.method):
        result = result_of(*search_tiers(tiers, search, watch.left, observer))
    if result.status != "infeasible":
        return result
    if brief.cut_short:  # wider defaults might have had a plan
        return result_of(Outcome("unknown", None, 0.0, brief.cut_short))
    conflict = explain(brief, watch.share(0.5))
    return replace(result, conflict=conflict, notes=(*result.notes, conflict))


def _refusal(request: Request, brief: Brief, watch: Watch, conflict: str | None) -> Result:
    """Return the result without a plan. `conflict` is the reason, if the search has given it."""
    began = time.perf_counter()
    conflict = conflict or explain(brief, watch.share(0.5))
    remedies = find_remedies(request, brief, watch)
    notes = (*brief.notes, conflict, *(remedy.note for remedy in remedies))
    if not remedies and watch.is_over():
        notes += (_NO_REMEDY_IN_TIME,)
    seconds = time.perf_counter() - began
    return Result(brief.planned, brief.terms, _NO_PLAN, seconds, notes, conflict, remedies)


def _plan_usual(request: Request, main: Brief, watch: Watch) -> Result:
    """Return the best plan with the usual pack alone, for the demand and interval of `main`.

    Its notes are meant for the main result.
    """

    def brief_under(terms: Terms) -> Brief:
        return feasible_brief(request.with_terms(terms), watch)

    asked = request.asked
    assert asked.usual is not None
    assert main.terms.usual is not None
    assert main.terms.multiples is not None
    alone = replace(
        main.terms.alone(),
        lot_types=1,
        lots=(main.terms.usual,),
        per_size=None,
        lot_size=None,
        carton=None,
        require=(),
        forbid=(),
        pin=(),
        offer=(),
        type_lots=None,
        method="auto",
        gap=0.0,
    )
    if len(main.terms.usual.ratio) != len(main.planned.sizes):  # a ratio, for lots of one colour
        alone = replace(alone, colour_lots=SHARED if main.stacking is None else alone.colour_lots)
    stacking, said = Selection.of(main.planned, alone).stacking, tuple[str, ...]()
    if stacking and (np.array(main.terms.usual.ratio) * ~stacking.made).any():
        own = zip(stacking.made * main.terms.usual.ratio, main.planned.colours, strict=True)
        packs = tuple(Lot(tuple(lot.tolist()), colour) for lot, colour in own if lot.any())
        lots = tuple(dict.fromkeys(lot.plain for lot in packs))
        alone = replace(alone, colour_lots=SEPARATE, lots=lots or alone.lots, require=packs)
        said = ("The usual pack is compared without the sizes that a colour lacks.",)
    if asked.multiples is None or (alone.colour_lots != main.terms.colour_lots):
        # Multiples that were chosen for other lots must not hold the usual pack back.
        low, high = main.terms.multiples
        own_low, own_high = brief_under(replace(alone, multiples=None)).problem.multiples
        alone = replace(alone, multiples=(min(low, own_low), max(high, own_high)))
    brief = replace(brief_under(alone), notes=said)
    if brief.feasible and (result := _search(brief, None, watch)).status != "infeasible":
        return result

    pack = f"The usual pack {asked.usual} cannot meet the order interval"
    low, high = brief.order.between
    reached = []
    with suppress(Interrupted):
        reached = [each for each in totals.nearest_totals(brief.order, watch) if each is not None]
    nearest = min(reached, key=lambda total: max(low - total, total - high), default=None)
    # Missing the interval by part of one lot is rounding; any more is a different order.
    is_near = nearest is not None and max(low - nearest, nearest - high) < asked.usual.pieces
    if nearest is not None and is_near and not asked.colour_min:
        rounded = brief_under(replace(alone, tolerance=None, between=(nearest, nearest)))
        note = phrase("{} in whole lots, so it is compared at {:,} pieces.", pack, nearest)
        result = _search(replace(rounded, notes=(*said, note)), None, watch)
        if result.status != "infeasible":
            return result
    conflict = explain(brief, watch)
    note = phrase("{}, so it is not compared. {}", pack, conflict)
    return Result(brief.planned, brief.terms, _NO_PLAN, notes=(note,), conflict=conflict)
