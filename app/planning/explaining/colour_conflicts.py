"""Why colours leave no plan, and what might help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from solver_core.feasibility import totals

from ...phrases import counted, joined, phrase
from ..building.brief import Brief
from ..completing.lot_rules import per_size_term, size_ranges
from ..terms.declared import SEPARATE, SHARED, Terms
from ..terms.writing import from_to
from .limit_conflicts import Change

_TOLERANCES = (1, 2, 3, 5, 8, 10, 15, 20, 25)


def lacking_size(brief: Brief) -> str:
    """Return the reason if every shared ratio holds a size that a colour lacks, or else ""."""
    if brief.stacking is None or brief.problem.apart or not brief.problem.family.count:
        return ""
    for colour, made in zip(brief.planned.colours, brief.stacking.made, strict=True):
        ranges = zip(brief.demand.sizes, brief.problem.family.per_size, made, strict=True)
        for size, (fewest, _), is_made in ranges:
            if fewest and not is_made:
                return (
                    f"{colour} does not come in size {size}, but every ratio must hold that size."
                )
    return ""


def no_common_ratios(brief: Brief) -> str:
    """Return the reason for colours that could each be packed alone, but not in shared ratios."""
    totals = zip(brief.planned.colours, brief.problem.intervals, strict=True)
    wanted = joined(", ", (phrase("{} in {}", from_to(ends), colour) for colour, ends in totals))
    ratios = counted(brief.problem.lot_types, "ratio")
    return phrase("With {} for all colours, no order has these pieces: {}.", ratios, wanted)


def _totals_in_proportion(asked: Terms, brief: Brief) -> Iterator[Change]:
    """Yield ever farther totals at which every colour could keep its share."""
    factors = [1.0]
    for part in brief.problem.split:
        if wanted := float(part.cost.lacking.sum()):
            fewest, most = totals.extremes(part)
            factors += [min(max(wanted, fewest), most) / wanted]
    factor = max(factors) if max(factors) > 1 else min(factors)
    for further in (1, 1.02, 1.05, 1.1) if factor != 1 and asked.on_hand is None else ():
        total = brief.centre * (factor * further if factor > 1 else factor / further)
        total = int(float(f"{total:.3g}"))
        yield "Order " + counted(total, "piece"), replace(asked, total=total, between=None)


def colour_changes(asked: Terms, brief: Brief) -> Iterator[Iterable[Change]]:
    """Yield series of changes that ease what binds the colours, each from small to large."""
    if (stacking := brief.stacking) is None:
        return
    sizes, ranges = stacking.sizes, size_ranges(brief.terms, stacking.sizes)
    if asked.colour_lots == SHARED:
        yield [("Give each colour its own ratios", replace(asked, colour_lots=SEPARATE))]
    if lacking_size(brief) and asked.lots is None:
        named = zip(sizes, ranges, strict=True)
        wider = [(0, ends[1]) if size in stacking.lacked else ends for size, ends in named if ends]
        label = "Allow ratios without the sizes that a colour lacks"
        yield [(label, replace(asked, per_size=per_size_term(wider, sizes)))]
        return
    if (used := brief.terms.tolerance) is not None:
        yield _totals_in_proportion(asked, brief)
        wider_ones = (each for each in _TOLERANCES if each > used)
        yield (
            (f"Allow ± {each} %", replace(asked, tolerance=float(each), between=None))
            for each in wider_ones
        )
        whole = replace(asked, tolerance=None, between=brief.terms.between)
        yield [("Keep only the total of all colours", whole)]
