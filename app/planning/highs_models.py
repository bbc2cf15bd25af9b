"""The models that HiGHS is given: their size, and in words why one is refused or went unsolved."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from solver_core import methods
from solver_core.heuristics.greedy import Greedy
from solver_core.milp.outcomes import Failure, NoCore, Refused
from solver_core.milp.size import ModelSize as ModelSize
from solver_core.model.pins import free_part, without_pins
from solver_core.model.problem import Outcome, Problem
from solver_core.runtime.watch import Watch

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import counted, phrase
from .building.brief import Brief
from .explaining.reasons import explain
from .results.result import Result
from .results.wording import describe_guarantees
from .searching.short_searches import workable_brief
from .selecting.selection import select
from .terms.declared import Terms, parse_terms
from .terms.refusal import TermError

CORE = "milp-core"
_PAST_COUNTING = 10**40


def model_size(
    demand: Demand,
    terms: Terms,
    *,
    start: Result | None = None,
    stop: Callable[[], bool] | None = None,
) -> ModelSize:
    """Return the size of the model for `terms.method`, without building it. A core takes a search.

    Raises `InputError` where there is no such model.
    """
    brief = workable_brief(
        select(demand, parse_terms(vars(terms))), watch := Watch(stop, terms.time_limit)
    )
    problem, method = brief.problem, brief.terms.method
    if method not in methods.HIGHS_METHODS:
        raise TermError("method", f"{method} builds no model.")
    if not brief.feasible:
        raise InputError(explain(brief, watch))
    if method != CORE:
        return _largest_size(_modelled(problem), method)
    from solver_core import search

    methods.load(method)
    plan, cores = start.plan_for(brief) if start and not problem.apart else None, []
    for part in _modelled(problem):
        _, core = search.core(
            part,
            start=free_part(problem, plan) if plan and problem.pins else plan,
            stop=stop,
            time_limit=watch.left,
            seed=brief.terms.seed,
        )
        if core is None:
            raise InputError("The search did not narrow the lot-types down to a core.")
        cores.append(replace(part, family=core))
    return _largest_size(cores, method)


def admit_whole_model(brief: Brief) -> ModelSize | None:
    """Return the size of the whole model, or None if the method builds none.

    Raises InputError, before any work is done, if the model cannot be built.
    """
    method = brief.terms.method
    if method not in methods.HIGHS_METHODS or method == CORE:
        return None
    size = _largest_size(_modelled(brief.problem), method)
    if not size.fits:
        raise _too_large(size, method)
    return size


@contextmanager
def refusals_in_words(method: str) -> Iterator[None]:
    """Turn the solver's refusal to build this method's model into an InputError with a remedy."""
    try:
        yield
    except Refused as refusal:
        raise _too_large(refusal.size, method) from None


def describe_size(size: ModelSize) -> str:
    """Return sentences on the model's size and the memory that it needs."""
    if size.variables > _PAST_COUNTING:
        return "The model has more variables than any computer could hold."
    return phrase(
        "The model has {}, {:,} variables, {:,} constraints and {:,} nonzeros. It needs "
        "about {} of memory, and {} can be had.",
        counted(size.lot_types, "lot-type"),
        size.variables,
        size.constraints,
        size.nonzeros,
        _memory_text(size.bytes),
        _memory_text(size.available),
    )


def notes_on(outcome: Outcome) -> tuple[str, ...]:
    """Return notes on why HiGHS gave no answer, or on what the greedy method guarantees."""
    if isinstance(outcome, Greedy) and outcome.a_priori is not None:
        return (describe_guarantees(outcome.a_priori, outcome.a_posteriori or 0.0),)
    kept = " The best plan so far is kept." if outcome.plan else ""
    if isinstance(outcome, Failure):
        return (f"HiGHS failed: {outcome.cause.rstrip('.')}.{kept}",)
    if isinstance(outcome, NoCore):
        return (f"The search ended before it had a core, so HiGHS did not run.{kept}",)
    return ()


def _modelled(problem: Problem) -> list[Problem]:
    """Return the problems that get a model: the whole, or each colour with separate ratios."""
    return list(map(without_pins, problem.split if problem.apart else [problem]))


def _largest_size(problems: list[Problem], method: str) -> ModelSize:
    """Return the size of the largest model among these problems."""
    from solver_core.by_highs import size_of

    return max((size_of(each, method) for each in problems), key=lambda size: size.bytes)


def _too_large(size: ModelSize, method: str) -> InputError:
    """Return the error for a model that does not fit in memory, with the method to use instead."""
    way_out = (
        "Use --method auto, which builds no model."
        if method == CORE
        else "Use --method milp-core, which takes only the lot-types that the bound leaves."
    )
    return InputError(
        phrase("--method {} will not fit. {} {}", method, describe_size(size), way_out)
    )


def _memory_text(size: int) -> str:
    """Return so many bytes as text in MB, GB or TB."""
    if size < 10**9:
        return f"{size / 1e6:.0f} MB"
    return phrase("{:.1f} GB", size / 1e9) if size < 10**12 else phrase("{:,.0f} TB", size / 1e12)
