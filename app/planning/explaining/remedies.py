"""The nearest terms under which a plan exists.

Changes are proposed freely, in series that run from the smallest change to the largest. The first
of each series that is sure to have a plan is offered, so no remedy leads to another refusal.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain

from solver_core.feasibility import totals
from solver_core.runtime.watch import Interrupted, Watch

from ...demand.lot_text import Lot
from ...errors import InputError
from ...phrases import Message, counted, phrase, with_first_letter
from ..building.brief import Brief
from ..building.feasible_brief import feasible_brief
from ..completing.lot_rules import hull, lot_sizes, per_size_term, size_ranges
from ..searching.short_searches import has_plan
from ..selecting.selection import Request
from ..terms.declared import Range, Terms, flags_between
from ..terms.parsing import MOST_PIECES
from ..terms.writing import describe_quota, from_to
from .colour_conflicts import colour_changes, lacking_size
from .limit_conflicts import Change, limit_changes, without_limits
from .reasons import usable_lot_sizes

_MOST_REMEDIES = 5
_MOST_CHANGES = 4
_SECONDS = 8.0
"""The most time for checking remedies, however long the time limit is."""


@dataclass(frozen=True)
class Remedy:
    """Terms near the ones asked for, under which a plan exists."""

    label: str
    """The change in words, short enough for a button: "Order 5,595 pieces"."""
    terms: Terms
    """The terms as asked, with the change made."""
    flags: str = ""
    """The change as it is typed on the command line, where it can be."""

    @property
    def note(self) -> str:
        """Return the sentence that offers this remedy among a result's notes."""
        return Message("This works: " + self.label + ".", flags=self.flags)


def find_remedies(request: Request, brief: Brief, watch: Watch) -> tuple[Remedy, ...]:
    """Return the remedies that were checked in time, for the request's infeasible brief."""
    remedies: dict[Terms, Remedy] = {}
    with suppress(Interrupted):
        for label, terms in _working_changes(
            request, brief, _MOST_CHANGES, watch.share(1, _SECONDS)
        ):
            remedies.setdefault(terms, Remedy(label, terms, flags_between(request.asked, terms)))
            if len(remedies) == _MOST_REMEDIES:
                break
    return tuple(remedies.values())


def _working_changes(
    request: Request, brief: Brief, changes: int, watch: Watch
) -> Iterator[Change]:
    """Yield single changes that allow a plan, or else a chain of up to so many `changes`."""
    asked = request.asked
    clash = [] if asked.given_lots else list(_rule_changes(asked, brief))
    others = (
        _offer_changes(asked, brief) if asked.given_lots else _total_changes(asked, brief, watch)
    )
    if brief.problem.limits:
        others = chain(limit_changes(asked, brief, watch), others)
    if lacking_size(brief) and asked.lots is None:  # other changes would only drop that colour
        others = iter(())
    if not asked.given_lots:
        others = chain(colour_changes(asked, brief), others)
    found = False
    for series in [[change] for change in clash] or others:
        for label, terms in series:
            with suppress(InputError):  # the change went past a limit
                if terms != asked and has_plan(request.with_terms(terms), watch):
                    found = True
                    yield label, terms
                    break
    if found or changes == 1:
        return
    if asked.limits and not clash:
        clash = [without_limits(asked)]
    for label, terms in clash:
        with suppress(InputError):
            changed = request.with_terms(terms)
            if has_plan(changed, watch):
                yield label, terms
                return
            for more, mended in _working_changes(
                changed, feasible_brief(changed, watch), changes - 1, watch
            ):
                yield label + "; " + with_first_letter(str.lower, more), mended
                return


def _rule_changes(asked: Terms, brief: Brief) -> Iterator[Change]:
    """Yield changes for rules that contradict each other, whatever the total."""
    problem = brief.problem
    held = brief.terms.held
    outside = tuple(lot for lot in held if lot.ratio not in problem.family)
    if outside:
        named = str(outside[0]) if len(outside) == 1 else f"{len(outside)} lot-types"
        if asked.lots is None or set(outside) <= set(asked.lots):
            yield f"Allow {named}", _admitting(asked, brief, outside)
        else:
            yield f"Add {named} to the list", _admitting(asked, brief, outside)
        yield (
            f"Do not require {named}",
            _requiring_only(asked, tuple(lot for lot in held if lot not in outside)),
        )
    elif (count := brief.terms.places_held) > problem.lot_types:
        yield f"Allow {count} lot-types", replace(asked, lot_types=count)
        yield (
            "Require only " + counted(problem.lot_types, "lot-type"),
            _requiring_only(asked, held[: problem.lot_types]),
        )
    elif not problem.family.count:
        if asked.forbid:
            yield "Forbid nothing", replace(asked, forbid=())
        if asked.lots is None:
            yield from _wider_rules(asked, brief)
        if asked.carton:
            yield "Allow any carton", replace(asked, carton=None)


def _requiring_only(asked: Terms, lots: tuple[Lot, ...]) -> Terms:
    """Return the terms without the locks and pins of any other lot-types than these."""
    pins = tuple(pin for pin in asked.pin if all(each.lot.plain in lots for each in pin.packs))
    return replace(
        asked, require=tuple(lot for lot in asked.require if lot.plain in lots), pin=pins
    )


def _admitting(asked: Terms, brief: Brief, lots: tuple[Lot, ...]) -> Terms:
    """Return the terms with each stated rule widened just enough for these lot-types."""
    pieces, sizes = [lot.pieces for lot in lots], brief.demand.sizes
    terms = replace(asked, forbid=tuple(lot for lot in asked.forbid if lot.plain not in lots))
    if asked.carton:
        terms = replace(terms, carton=tuple(sorted({*asked.carton, *pieces})))
    if asked.lots is not None:
        return replace(terms, lots=tuple(dict.fromkeys(asked.lots + lots)))
    if asked.lot_size:
        terms = replace(terms, lot_size=hull(asked.lot_size, pieces))
    if asked.per_size:
        used = [ends for ends in size_ranges(brief.terms, sizes) if ends]
        wider = list(map(hull, used, zip(*(lot.ratio for lot in lots), strict=True)))
        if wider != used:
            terms = replace(terms, per_size=per_size_term(wider, sizes))
    return terms


def _wider_rules(asked: Terms, brief: Brief) -> Iterator[Change]:
    """Yield changes for ranges per size, lot sizes and cartons that leave no lot-type."""
    allowed = lot_sizes(brief.terms)
    ranges = [ends for ends in size_ranges(brief.terms, brief.demand.sizes) if ends]
    fewest, most = sum(ends[0] for ends in ranges), sum(ends[1] for ends in ranges)
    if asked.lot_size:
        wanted = asked.carton or [fewest if fewest > asked.lot_size[1] else most]
        yield _allowing_lot_size(asked, hull(asked.lot_size, wanted))
    if asked.per_size and allowed:
        low = min(min(ends[0] for ends in ranges), allowed[-1] // len(ranges))
        high = max(max(ends[1] for ends in ranges), -(-allowed[0] // len(ranges)))
        yield _allowing_per_size(asked, (low, high))


def _total_changes(asked: Terms, brief: Brief, watch: Watch) -> Iterator[Iterable[Change]]:
    """Yield series of changes for rules that agree, but cannot make up the total."""
    problem = replace(brief.order, type_lots=None, parts=(), apart=False)
    low, high = problem.between
    if asked.colour_min:
        yield [("Drop the minimum for each colour", replace(asked, colour_min=None))]
    if asked.type_lots:
        yield from _quota_changes(asked, brief)
    nearest = sorted(
        (total for total in totals.nearest_totals(problem, watch) if total),
        key=lambda total: max(low - total, total - high),
    )
    if asked.searches_first_delivery:
        if totals.whole_lots_fill_order(brief.problem):  # the first delivery is at fault
            sent = filter(
                None, totals.nearest_totals(replace(brief.problem, type_lots=None), watch)
            )
            nearest = [_whole_order(total, brief) for total in sent]
        yield [("Hold nothing back", replace(asked, holdback=0.0))]
    if brief.stacking and brief.terms.tolerance is not None:  # each colour has its own total
        whole = replace(asked, tolerance=None)
        for total in nearest:
            label = phrase("Order {}, without keeping the colours’ shares", counted(total, "piece"))
            yield [(label, replace(whole, between=(total, total)))]
        nearest = []
    for total in nearest:
        yield _order_changes(asked, total)
    if nearest and asked.between is None and (centre := brief.centre):
        tenths = math.ceil(1000 * abs(nearest[0] / Fraction(centre) - 1))
        if tenths <= 250:
            tolerance = tenths / 10
            yield [(phrase("Allow ± {:g} %", tolerance), replace(asked, tolerance=tolerance))]
    if asked.lot_types or asked.limits:
        counts = range(problem.lot_types + 1, problem.lot_types + 4)
        yield ((f"Allow {count} lot-types", replace(asked, lot_types=count)) for count in counts)
    if asked.multiples:
        yield _multiples_changes(asked, brief)
    if asked.lots is None:
        yield _lot_size_changes(asked, brief)
    if asked.carton:
        yield [("Allow any carton", replace(asked, carton=None))]
    if asked.pin:
        yield [("Pin no branch", replace(asked, pin=()))]
    if asked.require:
        yield [("Require no lot-type", replace(asked, require=()))]
    if asked.forbid:
        yield [("Forbid nothing", replace(asked, forbid=()))]


def _whole_order(first_delivery: int, brief: Brief) -> int:
    """Return the order that has this first delivery, and a reserve of the smallest lots."""
    lot, share = usable_lot_sizes(brief)[0], brief.terms.reserve_share
    return first_delivery + lot * round(first_delivery * share / (1 - share) / lot)


def _offer_changes(asked: Terms, brief: Brief) -> Iterator[Iterable[Change]]:
    """Yield series of changes for an offer or a delivery that cannot be shared out."""
    lots, branches = sum(each.lots for each in asked.given_lots), len(brief.problem.demand)
    low, high = brief.problem.multiples
    ends = min(low, lots // branches), max(high, -(-lots // branches))
    series = (ends, (ends[0], ends[1] + 1), (0, 2 * ends[1]))
    yield (
        (phrase("Allow {} lots per branch", from_to(e)), replace(asked, multiples=e))
        for e in series
    )
    if asked.pin:
        yield [("Pin no branch", replace(asked, pin=()))]
    if asked.searches_first_delivery:
        yield [("Hold nothing back", replace(asked, holdback=0.0))]
    if not asked.available:
        yield [("Drop the offer", replace(asked, offer=()))]


def _quota_changes(asked: Terms, brief: Brief) -> Iterator[Iterable[Change]]:
    """Yield series of changes that ease the least and the most lots of a lot-type."""
    assert asked.type_lots is not None
    problem, pieces, (least, capacity) = brief.order, usable_lot_sizes(brief), asked.type_lots
    branches, (fewest, most) = len(problem.demand), problem.multiples
    needed = max(branches * fewest, -(-problem.between[0] // pieces[-1]))
    possible = min(branches * most, problem.between[1] // pieces[0])
    ends = min(least, possible), max(capacity, -(-needed // problem.lot_types))
    series = (ends, (ends[0] * 9 // 10, ends[1] * 11 // 10 + 1), (ends[0] // 2, 2 * ends[1]))
    yield (
        (phrase("Allow {} lots of a lot-type", describe_quota(e)), replace(asked, type_lots=e))
        for e in ((low, min(high, MOST_PIECES)) for low, high in series)
    )
    count = -(-needed // capacity)
    if count > problem.lot_types:
        yield ((f"Allow {n} lot-types", replace(asked, lot_types=n)) for n in (count, count + 1))
    yield [("Allow any number of lots", replace(asked, type_lots=None))]


def _order_changes(asked: Terms, total: int) -> Iterator[Change]:
    """Yield the ways to change the terms so that an order of this total is allowed."""
    label = "Order " + counted(total, "piece")
    if asked.between is None:
        if asked.on_hand is None or asked.forecast:  # else it would shrink the demand twice
            yield label, replace(asked, total=total)
        # A new total brings new defaults, which on rare occasions miss it.
        yield label, replace(asked, tolerance=None, between=(total, total))
    elif asked.between[0] == asked.between[1]:
        yield label, replace(asked, between=(total, total))
    else:
        yield label, replace(asked, between=hull(asked.between, [total]))


def _multiples_changes(asked: Terms, brief: Brief) -> Iterator[Change]:
    """Yield ever wider ranges of lots per branch."""
    problem, pieces = brief.problem, usable_lot_sizes(brief)
    (low, high), branches = problem.multiples, len(problem.demand)
    fewer = min(low, problem.between[1] // (branches * pieces[0]))
    more = max(high, -(-problem.between[0] // (branches * pieces[-1])))
    for ends in ((fewer, more), (fewer, more + 1), (max(fewer - 1, 0), more), (0, 2 * more)):
        label = phrase("Allow {} lots per branch", from_to(ends))
        if ends == (0, high):
            label = "Let branches go without"
        yield label, replace(asked, multiples=ends)


def _lot_size_changes(asked: Terms, brief: Brief) -> Iterator[Change]:
    """Yield changes to smaller or larger lots: by the lot size, the ranges per size, or both."""
    problem, sizes = brief.problem, brief.demand.sizes
    (low, high), branches = problem.multiples, len(problem.demand)
    pieces = usable_lot_sizes(brief)
    smaller = min(pieces[0], problem.between[1] // (branches * low)) if low else pieces[0]
    larger = max(pieces[-1], -(-problem.between[0] // (branches * high)))
    ranges = [ends for ends in size_ranges(brief.terms, sizes) if ends]
    stated = min(ends[0] for ends in ranges), max(ends[1] for ends in ranges)
    for fewest, most in ((smaller, larger), (smaller, larger + 1), (smaller - 1, larger + 1)):
        if fewest < 1:
            return
        terms = asked
        if asked.lot_size:
            label, terms = _allowing_lot_size(asked, hull(asked.lot_size, [fewest, most]))
            yield label, terms
        if asked.per_size:
            ends = hull(stated, [fewest // len(sizes), -(-most // len(sizes))])
            yield _allowing_per_size(asked, ends)
            if asked.lot_size:
                yield (
                    phrase("{}, {} of a size", label, from_to(ends)),
                    replace(terms, per_size=ends),
                )


def _allowing_lot_size(asked: Terms, ends: Range) -> Change:
    """Return the change that allows this range of pieces in a lot."""
    return phrase("Allow lots of {} pieces", from_to(ends)), replace(asked, lot_size=ends)


def _allowing_per_size(asked: Terms, ends: Range) -> Change:
    """Return the change that allows this range of pieces of each size."""
    return phrase("Allow {} pieces of a size", from_to(ends)), replace(asked, per_size=ends)
