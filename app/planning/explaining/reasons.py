"""Why no plan exists, in the buyer's numbers."""

import math
from dataclasses import replace
from itertools import chain

from solver_core.feasibility import totals
from solver_core.model.pins import pinned_pieces, without_pins
from solver_core.runtime.watch import UNWATCHED, Interrupted, Watch

from ...demand.lot_text import Lot, format_lot_type
from ...phrases import counted, phrase
from ..building.brief import Brief
from ..completing.lot_rules import lot_sizes, size_ranges
from ..searching.short_searches import short_search
from ..terms.writing import describe_quota, either, from_to
from .colour_conflicts import lacking_size, no_common_ratios
from .limit_conflicts import explain_limits, limits_named


def explain(brief: Brief, watch: Watch = UNWATCHED) -> str:
    """Give the reason for a brief that is not feasible, as far as it is found in time."""
    try:
        if brief.terms.searches_first_delivery:
            return _reason_with_reserve(brief, watch)
        return _reason(brief, watch)
    except Interrupted:
        return phrase(
            "No order of {} pieces keeps all the terms. The search for the reason was cut short.",
            from_to(brief.order.between),
        )


def _reason_with_reserve(brief: Brief, watch: Watch) -> str:
    """Tell whether the whole order, its first delivery or its reserve cannot be packed, and why."""
    if not totals.whole_lots_fill_order(brief.problem):
        return _reason(replace(brief, problem=brief.order), watch)
    first, quota = replace(brief.problem, reserve=None), brief.terms.type_lots
    held = phrase("With {:g} % held back", brief.terms.holdback)
    if brief.problem.reserve and totals.reachable(first, watch) and short_search(first, watch).plan:
        lots = phrase(", with {} lots of each lot-type", describe_quota(quota)) if quota else ""
        order = phrase("an order of {} pieces{}", from_to(brief.order.between), lots)
        return phrase("{}, no reserve of whole lots completes a first delivery to {}.", held, order)
    reason = _reason(replace(brief, problem=first), watch)
    return phrase("{}, the first delivery has no plan. {}", held, reason)


def _reason(brief: Brief, watch: Watch) -> str:
    """Return why the brief has no plan, trying the plainest kinds of conflict first."""
    terms, problem = brief.terms, brief.problem
    if reason := lacking_size(brief):
        return reason
    if problem.apart or (problem.parts and not _rules_clash(brief)):
        return _explain_colours(brief, watch)
    if terms.offer and set(terms.held) <= set(terms.lots or ()):
        lots, branches = sum(each.lots for each in terms.offer), len(problem.demand)
        whose = "available" if terms.available else "offer's"
        return phrase(
            "The {} {} cannot be shared out among {} with {} each{}{}.",
            whose,
            counted(lots, "lot"),
            counted(branches, "branch", "branches"),
            from_to(problem.multiples),
            ", beside the pins" if terms.pin else "",
            f", within {limits_named(terms)}" if terms.limits else "",
        )
    for lot in terms.held:
        if lot.ratio not in problem.family:
            how = "required" if lot in terms.require else "pinned"
            return phrase("The lot-type {} is {}, but {}.", lot, how, _broken_rule(brief, lot))
    if len(terms.held) > problem.lot_types:
        how = "required or pinned" if terms.pin else "required"
        return (
            f"{len(terms.held)} lot-types are {how}, but the plan may use only {problem.lot_types}."
        )
    if not problem.family.count:
        return _explain_no_lot_type(brief)
    if problem.limits:
        unlimited = replace(problem, limits=None)
        if problem.charges.loose is not None or totals.reachable(unlimited, watch):
            return explain_limits(brief)
        return _reason(replace(brief, problem=unlimited), watch)
    if problem.type_lots and totals.reachable(replace(problem, type_lots=None), watch):
        return _explain_quota(brief)
    return _explain_total(brief, watch)


def _rules_clash(brief: Brief) -> bool:
    """Tell whether the rules leave no lot-type, or no place for a required one."""
    problem = brief.problem
    return not (
        problem.family.count and len(brief.terms.held) == len(problem.required) <= problem.lot_types
    )


def _explain_colours(brief: Brief, watch: Watch) -> str:
    """Give the reason of a colour that has one on its own, or else that of all together."""
    problem, colours = brief.problem, list(brief.in_colours(watch))
    if problem.type_lots and not problem.apart:  # a quota counts a ratio's lots in all colours
        if totals.reachable(free := replace(problem, type_lots=None, limits=None), watch):
            return _explain_quota(brief)
        return _reason(replace(brief, problem=free), watch)
    plainly = (each for each in colours if not each[1].feasible)  # these take no search
    by_search = (
        (colour, own)
        for colour, own in colours
        if not totals.is_decided(own.problem)
        and short_search(own.problem, watch).status == "infeasible"
    )
    for colour, own in chain(plainly, by_search):
        return phrase("{}: {}", colour, _reason(own, watch))
    if not problem.apart:
        return no_common_ratios(brief)
    fewest, most = totals.extremes(problem)
    made = phrase("come to {} pieces in whole lots", from_to((fewest, most)))
    return phrase("The colours {}, and no order adds up to {}.", made, from_to(problem.between))


def _explain_quota(brief: Brief) -> str:
    """Return the reason why the least and the most lots of a lot-type leave no plan."""
    problem, pieces = brief.problem, usable_lot_sizes(brief)
    assert problem.type_lots is not None
    (least, capacity), (fewest, most), (low, high) = (
        problem.type_lots,
        problem.multiples,
        problem.between,
    )
    branches, types = len(problem.demand), min(problem.lot_types, problem.family.count)
    made = phrase("{} of at most {}", counted(types, "lot-type"), counted(capacity, "lot"))
    for lot, ordered in without_pins(problem).pinned.lots.items():
        if ordered > capacity:
            return phrase(
                "Pins order {:,} lots of {}, but the most is {:,}.",
                ordered,
                format_lot_type(lot),
                capacity,
            )
    if problem.charges.loose is None and types * capacity < branches * fewest:
        return phrase(
            "With {} there are {:,} lots, but the branches need {:,}.",
            made,
            types * capacity,
            branches * fewest,
        )
    if not brief.terms.allows_loose and types * capacity * pieces[-1] < low:
        return phrase(
            "With {} of {:,} there are {:,} pieces, but the order must have at least {:,}.",
            made,
            pieces[-1],
            types * capacity * pieces[-1],
            low,
        )
    if least * pieces[0] > high:
        return phrase(
            "At least {:,} lots of {:,} are {:,} pieces, but the order may have at most {:,}.",
            least,
            pieces[0],
            least * pieces[0],
            high,
        )
    if least > branches * most:
        return phrase(
            "A lot-type needs {:,} lots, but the branches take at most {:,}.",
            least,
            branches * most,
        )
    return phrase(
        "With {} lots of each of at most {}, no order adds up to {} pieces.",
        describe_quota(problem.type_lots),
        counted(types, "lot-type"),
        from_to(problem.between),
    )


def usable_lot_sizes(brief: Brief) -> list[int]:
    """Return the pieces that a lot of a plan can have, in ascending order.

    Where the required lot-types take every place, only theirs count.
    """
    problem = brief.problem
    if len(problem.required) == problem.lot_types:
        return sorted(set(map(sum, problem.required)))
    return list(problem.family.counts)


def _broken_rule(brief: Brief, lot: Lot) -> str:
    """Return the clause that says which rule a required lot-type breaks."""
    terms, sizes = brief.terms, brief.demand.sizes
    if lot in terms.forbid:
        return "it is also forbidden"
    if terms.lots is not None and lot not in terms.lots:
        return "it is not in the list of lot-types"
    for size, pieces, ends in zip(sizes, lot.ratio, size_ranges(terms, sizes), strict=True):
        if ends and not ends[0] <= pieces <= ends[1]:
            held = counted(pieces, "piece")
            return phrase(
                "it holds {} of size {}, where the terms allow {}", held, size, from_to(ends)
            )
    held = "it holds " + counted(lot.pieces, "piece")
    if terms.carton and lot.pieces not in terms.carton:
        return phrase("{}, and a carton holds {}", held, either(terms.carton))
    if terms.lot_size is None or terms.lot_size[0] <= lot.pieces <= terms.lot_size[1]:
        return "it holds a size that this colour lacks"
    return phrase("{}, and a lot must hold {}", held, from_to(terms.lot_size))


def _explain_no_lot_type(brief: Brief) -> str:
    """Return the reason why the rules or the list leave no lot-type at all."""
    terms = brief.terms
    if terms.lots is not None:
        held = sorted({lot.pieces for lot in terms.lots})
        if terms.carton and not set(held) & set(terms.carton):
            return phrase(
                "No lot-type in the list fills a carton of {}: they hold {} pieces.",
                either(terms.carton),
                either(held),
            )
        return "Every lot-type that the list offers is forbidden."
    allowed = lot_sizes(terms)
    if terms.carton and terms.lot_size and not allowed:
        return phrase(
            "A carton holds {} pieces, but a lot must hold {}.",
            either(terms.carton),
            from_to(terms.lot_size),
        )
    ranges = [ends for ends in size_ranges(terms, brief.demand.sizes) if ends]
    fewest, most = sum(ends[0] for ends in ranges), sum(ends[1] for ends in ranges)
    if any(fewest <= pieces <= most for pieces in allowed):
        return "Every lot-type that the rules allow is forbidden."
    made = phrase("at least {:,}", fewest) if fewest > allowed[-1] else from_to((fewest, most))
    return phrase(
        "The pieces per size make lots of {} pieces, but a lot must hold {}.", made, either(allowed)
    )


def _explain_total(brief: Brief, watch: Watch) -> str:
    """Return the reason why whole lots cannot add up to the order interval."""
    problem = replace(brief.problem, type_lots=None)
    (low, high), (fewest_lots, most_lots) = problem.between, problem.multiples
    branches = counted(len(problem.demand), "branch", "branches")
    one = len(problem.demand) == 1
    pieces = usable_lot_sizes(brief)
    fewest, most = totals.extremes(problem)
    if problem.pins or problem.charges.loose is not None:
        given = (
            phrase("the {} of the pins", counted(pinned_pieces(problem), "piece"))
            if problem.pins
            else "loose pieces"
        )
        if fewest > high or most < low:
            return phrase(
                "With {}, the order comes to {} pieces, but it must have {}.",
                given,
                from_to((fewest, most)),
                from_to(problem.between),
            )
        return phrase("With {}, no order adds up to {} pieces.", given, from_to(problem.between))
    if fewest > high:
        return phrase(
            "{} with at least {} of {:,} {} {}, but the order may have at most {:,}.",
            branches,
            _lots(fewest_lots),
            pieces[0],
            "needs" if one else "need",
            counted(fewest, "piece"),
            high,
        )
    if most < low:
        return phrase(
            "{} with at most {} of {:,} {} only {}, but the order must have at least {:,}.",
            branches,
            _lots(most_lots),
            pieces[-1],
            "takes" if one else "take",
            counted(most, "piece"),
            low,
        )
    wanted, step = from_to(problem.between), math.gcd(*pieces)
    nearest = [total for total in totals.nearest_totals(problem, watch) if total is not None]
    near = (
        phrase(" The nearest order that can be packed is {}.", either(nearest)) if nearest else ""
    )
    dividing = [size for size in pieces if high // size * size >= low]
    if not dividing and (problem.lot_types == 1 or len(pieces) == 1):
        total = wanted if low == high else "a total of " + wanted
        single = "With one lot-type the order" if len(pieces) > 1 else "The order"
        return phrase(
            "{} is a whole number of lots of {} pieces, and no lot size divides {}.{}",
            single,
            either(pieces),
            total,
            near,
        )
    if high // step * step < low:
        return phrase(
            "Lots of {} pieces always add up to a multiple of {}, never to {}.{}",
            either(pieces),
            step,
            wanted,
            near,
        )
    return phrase(
        "With {} of {} pieces, and {} {} each for {}, no order adds up to {} pieces.{}",
        counted(problem.lot_types, "lot-type"),
        either(pieces),
        from_to(problem.multiples),
        "lot" if most_lots == 1 else "lots",
        branches,
        wanted,
        near,
    )


def _lots(count: int) -> str:
    return "one lot" if count == 1 else phrase("{:,} lots", count)
