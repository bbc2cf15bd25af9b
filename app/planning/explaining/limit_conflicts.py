"""Why a display minimum or a cap on pieces over leaves no plan, and what might help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from solver_core.feasibility import totals
from solver_core.model.pins import past_limits, pinned_pieces, without_pins
from solver_core.runtime.watch import Watch

from ...phrases import counted, phrase, quoted
from ..building.brief import Brief
from ..completing.lot_rules import hull
from ..searching.short_searches import short_search
from ..terms.declared import TERMS, SizeCounts, Terms
from ..terms.writing import from_to

Change: TypeAlias = tuple[str, Terms]

_MINIMUM, _CAP = TERMS["at_least"].name, TERMS["max_over"].name
_LACKING = "the sizes that each colour comes in"


def limits_named(terms: Terms) -> str:
    """Return the words for the limits that the terms set, as they stand in a sentence."""
    return " and ".join(TERMS[keyword].name for keyword in terms.limits) or _LACKING


def explain_limits(brief: Brief) -> str:
    """Return the reason why the display minimum or the cap on pieces over leaves no plan."""
    problem, limits = brief.problem, limits_named(brief.terms)
    if reason := _pin_past_a_limit(brief) or _unservable(brief):
        return reason
    (low, high), (fewest, most) = problem.between, totals.extremes(problem)
    if most < low:
        return phrase(
            "With {}, the branches can take at most {}, but the order must have at least {:,}.",
            limits,
            counted(most, "piece"),
            low,
        )
    if fewest > high:
        return phrase(
            "With {}, the branches need at least {}, but the order may have at most {:,}.",
            limits,
            counted(fewest, "piece"),
            high,
        )
    return phrase(
        "With {} and {} lots per branch, no order of {} pieces keeps {}.",
        counted(problem.lot_types, "lot-type"),
        from_to(problem.multiples),
        from_to(problem.between),
        limits,
    )


def _pin_past_a_limit(brief: Brief) -> str:
    """Return the reason if a pin breaks the display minimum or the cap, or else ""."""
    assert brief.problem.limits is not None
    for pin in past_limits(brief.problem):
        least, most = (ends[pin.branch] for ends in brief.problem.limits)
        sent = pin.multiple * np.array(pin.lot)
        at = int(((sent < least) | (sent > most)).argmax())
        limit = phrase("{} allows {:,}", _CAP, most[at])
        if sent[at] < least[at]:
            limit = phrase("{} takes {:,}", _MINIMUM, least[at])
        elif brief.terms.max_over is None:
            limit = "the colour does not come in that size"
        return phrase(
            "Branch {} is pinned to {} of size {}, but {}.",
            quoted(brief.demand.branches[pin.branch]),
            counted(sent[at], "piece"),
            brief.demand.sizes[at],
            limit,
        )
    return ""


def _unservable(brief: Brief) -> str:
    """Return the reason if the limits bar a branch that must get lots, or all branches; else ""."""
    problem, sizes = without_pins(brief.problem), brief.demand.sizes
    assert problem.limits is not None
    smallest, largest = totals.deliveries(problem)
    if (barred := smallest > largest).any():
        lead = phrase("Every branch must get a lot, but {:,} cannot.", int(barred.sum()))
    elif problem.between[0] and not largest.any():
        lead = "No branch can be sent anything."
    else:
        return ""
    pinned, row = {pin.branch for pin in brief.problem.pins}, int(barred.argmax())
    name = quoted([each for at, each in enumerate(brief.demand.branches) if at not in pinned][row])
    least, most = (ends[row] for ends in problem.limits)
    low, high = np.array(problem.family.per_size).T
    fewest, reach = low * max(problem.multiples[0], 1), high * problem.multiples[1]
    needs, allows = f"needs {{}} of size {{}} for {_MINIMUM}", f"{_CAP} allows {{:,}}"
    for clash, pieces, problem_in_words, limit in (
        (least > most, least, f"{needs}, and {allows}", most),
        (least > reach, least, f"{needs}, and its lots can hold at most {{:,}}", reach),
        (fewest > most, fewest, f"would get at least {{}} of size {{}}, and {allows}", most),
    ):
        if clash.any():
            at = int(clash.argmax())
            said = phrase(problem_in_words, counted(pieces[at], "piece"), sizes[at], limit[at])
            return phrase("{} Branch {} {}.", lead, name, said)
    return phrase("{} For branch {}, no lot-type keeps {}.", lead, name, limits_named(brief.terms))


def limit_changes(asked: Terms, brief: Brief, watch: Watch) -> Iterator[Iterable[Change]]:
    """Yield series of changes that may let a plan keep the limits, each from small to large."""
    problem = brief.problem
    names = brief.planned.branches
    if past := {names[pin.branch % len(names)] for pin in past_limits(problem)}:
        pins = tuple(pin for pin in brief.terms.pin if pin.branch not in past)
        yield [("Release " + counted(len(past), "pin"), replace(asked, pin=pins))]
    if problem.multiples[0]:
        yield [("Let branches go without", replace(asked, multiples=(0, problem.multiples[1])))]
    if not (asked.given_lots or asked.searches_first_delivery or past):
        most = totals.extremes(problem)[1]
        whole = replace(problem, between=(1, max(most, 1)), parts=(), apart=False)
        plan = short_search(without_pins(whole), watch, gap=2.0).plan
        if plan is not None:
            ends = hull(problem.between, [int(plan.supply.sum()) + pinned_pieces(whole)])
            wider = replace(asked, tolerance=None, between=ends)
            yield [(phrase("Order {} pieces", from_to(ends)), wider)]
    if asked.at_least:
        yield _eased(asked, "at_least", f"Lower {_MINIMUM}", (-1, -2, -4))
    if asked.max_over is not None:
        yield _eased(asked, "max_over", f"Raise {_CAP}", (1, 2, 4))


def without_limits(asked: Terms) -> Change:
    """Return the change that drops the display minimum and the cap on pieces over."""
    return f"Drop {limits_named(asked)}", replace(asked, at_least=None, max_over=None)


def _eased(asked: Terms, keyword: str, verb: str, steps: Iterable[int]) -> Iterator[Change]:
    """Yield the limit of this keyword moved by each step in turn, and at last dropped."""
    counts: int | SizeCounts = getattr(asked, keyword)
    for step in steps:
        if not isinstance(counts, int):
            eased = tuple((size, max(pieces + step, 0)) for size, pieces in counts)
            yield f"{verb} by {abs(step)}", asked.but(keyword, eased)
        elif counts + step > 0:
            yield phrase("{} to {:,}", verb, counts + step), asked.but(keyword, counts + step)
    yield f"Drop {TERMS[keyword].name}", asked.but(keyword, None)
