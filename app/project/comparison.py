"""Plans side by side: their figures, their lots, the terms that differ, and the branches."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..planning.lot_text import format_lot_type
from ..planning.result import Result
from ..planning.wording import counts_pieces, describe_status, describe_terms

Cell = str | int | float


@dataclass(frozen=True)
class Line:
    label: str
    cells: tuple[Cell, ...]
    """One for each plan."""
    decimals: int = 0

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


def side_by_side(plans: Sequence[Result], price: float | None) -> dict[str, list[Line]]:
    """By group: the fit, the lots of each lot-type, and the terms that are not the same in all."""

    def line(label: str, cells: Sequence[Cell], decimals: int = 0) -> Line:
        return Line(label, tuple(cells), decimals)

    fit = [line("Pieces", [plan.total for plan in plans])]
    if price is not None:
        fit.append(line("Value", [plan.total * price for plan in plans], 2))
    fit += [
        line("Pieces off demand", [plan.short + plan.over for plan in plans], 1),
        line("Short", [plan.short for plan in plans], 1),
        line("Over", [plan.over for plan in plans], 1),
    ]
    if not all(counts_pieces(plan.terms) for plan in plans):
        fit.append(line("Objective, by its own terms", [p.objective or 0.0 for p in plans], 1))
    fit.append(line("Status", list(map(describe_status, plans))))
    ordered = [{_pack(plan, each.pieces): each.lots for each in plan.lot_types} for plan in plans]
    packs = dict.fromkeys(pack for lots in ordered for pack in lots)
    lots = [line(f"Lots of {pack}", [each.get(pack, "–") for each in ordered]) for pack in packs]
    if any(plan.loose.any() for plan in plans):
        lots.append(line("Loose pieces", [int(plan.loose_by_size.sum()) for plan in plans]))
    terms = [dict(describe_terms(plan)) for plan in plans]
    for stated, plan in zip(terms, plans, strict=True):
        stated["Demand"] = f"{plan.demand.total:,.0f} pieces from {plan.demand.source}"
    labels = dict.fromkeys(label for stated in terms for label in stated)
    every = (line(label, [stated.get(label, "–") for stated in terms]) for label in labels)
    return {"Fit": fit, "Lots": lots, "Terms that differ": [each for each in every if each.differs]}


def changed_branches(plans: Sequence[Result]) -> list[tuple[str, ...]]:
    """The branches that do not get the same in all plans, with what each plan gives them."""
    given = list(map(_deliveries, plans))
    names = dict.fromkeys(name for each in given for name in each)
    rows = ((name, *(each.get(name, "left out") for each in given)) for name in names)
    return [row for row in rows if len(set(row[1:])) > 1]


def _pack(plan: Result, pieces: Sequence[int]) -> str:
    sizes = f" ({', '.join(plan.terms.sizes)})" if plan.terms.sizes else ""
    return format_lot_type(pieces) + sizes


def _deliveries(result: Result) -> dict[str, str]:
    plan, packs = result.outcome.plan, [format_lot_type(line.pieces) for line in result.lot_types]
    assert plan is not None
    columns = plan.choice.tolist(), plan.multiple.tolist(), plan.loose.tolist()
    return {
        name: f"{lots} × {packs[choice]}" if lots else "loose" if loose else "nothing"
        for name, choice, lots, loose in zip(result.demand.branches, *columns, strict=True)
    }
