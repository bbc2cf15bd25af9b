"""Why colours leave no plan, and what might help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...phrases import counted
from ..brief import Brief
from ..rules import per_size_term, size_ranges
from ..terms.declared import SEPARATE, SHARED, Terms
from ..terms.writing import from_to
from .limits import Change

_TOLERANCES = (1, 2, 3, 5, 8, 10, 15, 20, 25)


def lacking_size(brief: Brief) -> str:
    """Where every shared ratio holds a size that some colour lacks."""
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
    """Where each colour could be packed on its own."""
    totals = zip(brief.planned.colours, brief.problem.intervals, strict=True)
    wanted = ", ".join(f"{from_to(ends)} in {colour}" for colour, ends in totals)
    ratios = counted(brief.problem.lot_types, "ratio")
    return f"With {ratios} for all colours, no order has these pieces: {wanted}."


def colour_changes(asked: Terms, brief: Brief) -> Iterator[Iterable[Change]]:
    if (stacking := brief.stacking) is None:
        return
    sizes, ranges = stacking.sizes, size_ranges(brief.terms, stacking.sizes)
    if asked.colour_lots == SHARED:
        yield [("Give each colour its own ratios", replace(asked, colour_lots=SEPARATE))]
    if lacking_size(brief) and asked.lots is None:
        named = zip(sizes, ranges, strict=True)
        wider = [(ends[0] * (size not in stacking.lacked), ends[1]) for size, ends in named if ends]
        label = "Allow ratios without the sizes that a colour lacks"
        yield [(label, replace(asked, per_size=per_size_term(wider, sizes)))]
        return
    if (used := brief.terms.tolerance) is not None:
        wider_ones = (each for each in _TOLERANCES if each > used)
        yield (
            (f"Allow ± {each} %", replace(asked, tolerance=float(each), between=None))
            for each in wider_ones
        )
        whole = replace(asked, tolerance=None, between=brief.terms.between)
        yield [("Keep only the total of all colours", whole)]
