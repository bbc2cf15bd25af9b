"""A plan in the buyer's terms, or the reason why there is none."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver_core.model.arrays import Flags, Floats, Ints, row_sums
from solver_core.model.family import LotType
from solver_core.model.problem import Outcome, Plan, Status

from ...demand.lot_text import Lot
from ...demand.table import Demand
from ...demand.variants import columns_to_json
from ..building.brief import Brief
from ..completing.money_checks import profit_fault
from ..completing.reserve import reserve_of
from ..explaining.remedies import Remedy
from ..searching.tier_search import Break
from ..selecting.colour_stacking import Stacking
from ..selecting.selection import Selection
from ..terms.declared import SEPARATE, Terms
from ..terms.offers import Offered
from ..terms.prices import price_at
from .money import Money
from .reserved_lots import ReservedLots


@dataclass(frozen=True)
class OrderLine:
    """One lot-type of a plan."""

    name: str
    pieces: LotType
    lots: int
    branches: int
    letter: str = ""
    """The lot-type's letter. Colours with the same ratio share one, and `name` adds the colour."""
    colour: str = ""
    """The lot's colour. It is empty unless the article has several and a lot holds one."""
    ratio: LotType = ()
    """The pieces of each size in its one colour. Without a `colour` it equals `pieces`."""
    reserve: int = 0
    """How many of the `lots` stay in the warehouse."""

    @property
    def lot(self) -> Lot:
        """Return this lot-type as a term names it, with its colour if it has one."""
        return Lot(self.ratio, self.colour) if self.colour else Lot(self.pieces)

    def to_dict(self) -> dict[str, object]:
        facts = {"name": self.name, "pieces": list(self.pieces)}
        own: dict[str, object] = (
            {"colour": self.colour, "ratio": list(self.ratio)} if self.colour else {}
        )
        own |= {"reserve": self.reserve} if self.reserve else {}
        return {**facts, "lots": self.lots, "branches": self.branches, **own}


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What planning gave. Without a plan, `objective` is None and the arrays are all zero."""

    demand: Demand
    """The demand that was planned: only the chosen sizes and branches, scaled to the total."""
    terms: Terms
    """The terms that were used: what was left out is filled in, and `between` is always set."""
    outcome: Outcome
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    conflict: str = ""
    """Why no plan exists, in the buyer's numbers. It is among the notes too."""
    remedies: tuple[Remedy, ...] = ()
    usual: "Result | None" = None
    """The best plan with the usual pack alone."""
    sweep: "tuple[Result, ...]" = ()
    breaks: tuple[Break, ...] = ()
    """Under the aim profit, the best order at each price, if the order interval reaches several."""

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def objective(self) -> float | None:
        """Return what the terms minimise, or None without a plan."""
        return self.outcome.plan.objective if self.outcome.plan else None

    @property
    def bound(self) -> float:
        """Return a value that the objective of no plan under these terms is below."""
        return self.outcome.bound

    @property
    def gap(self) -> float | None:
        """Return the percent of the objective that might still be saved; None without a plan."""
        if self.objective is None:
            return None
        saving = max(self.objective - float(self.bound), 0.0)
        return 100 * saving / self.objective if self.objective else 0.0

    @cached_property
    def sent(self) -> Plan | None:
        """Return what goes to the branches now: the search's plan, less any reserve that it has."""
        plan = self.outcome.plan
        if plan and self.has_reserve and not self.terms.searches_first_delivery:
            return self._reserved_lots(plan).taken_back()
        return plan

    @cached_property
    def supply_at_once(self) -> Ints:
        """Return the pieces by [branch, size] if any reserve went out too. They earn the profit."""
        plan = self.outcome.plan
        if plan and self.terms.searches_first_delivery:
            return self._reserved_lots(plan).handed_out([line.reserve for line in self.lot_types])
        return plan.supply if plan else self.supply

    def _reserved_lots(self, plan: Plan) -> ReservedLots:
        return ReservedLots(self.selection.season, self.terms, plan, self._colours_of(plan))

    def _colours_of(self, plan: Plan) -> list[str]:
        """Return the colour of each lot-type, which is "" unless a lot holds one of several."""
        if not self.stacking:
            return [""] * len(plan.lot_types)
        places = self.stacking.by_colour(plan.lot_types).any(2).argmax(0)
        return [self.demand.colours[at] for at in places]

    @cached_property
    def supply(self) -> Ints:
        """Return the pieces that are sent, as [branch, size]."""
        plan = self.sent
        return plan.supply if plan else np.zeros(self.demand.values.shape, np.int64)

    @property
    def total(self) -> int:
        """Return the pieces of the order: those sent, and those of any reserve."""
        return int(self.ordered_by_size.sum())

    @cached_property
    def ordered_by_size(self) -> Ints:
        """Return the pieces of each size that are ordered, with any reserve."""
        return row_sums(self.supply.T) + self.reserve_by_size

    @property
    def has_reserve(self) -> bool:
        """Tell whether part of the order stays in the warehouse, to be sent later."""
        return self.terms.reserve_share > 0

    @cached_property
    def reserve_by_size(self) -> Ints:
        """Return the pieces of each size that stay in the warehouse."""
        lines = self.lot_types if self.has_reserve else ()
        held = (np.multiply(line.pieces, line.reserve) for line in lines)
        return np.asarray(sum(held, np.zeros(len(self.demand.sizes), np.int64)))

    @property
    def unshared(self) -> tuple[Offered, ...]:
        """Return the lots that were available and are sent to no branch."""
        left = {lot: lots for lots, lot in self.terms.available}
        for line in self.lot_types if left else ():
            left[line.lot if line.lot in left else line.lot.plain] -= line.lots
        return tuple(Offered(lots, lot) for lot, lots in left.items() if lots)

    @property
    def on_hand(self) -> Floats:
        """Return the pieces that are there already, as [branch, size]."""
        return self.selection.on_hand

    @cached_property
    def need(self) -> Floats:
        """Return the demand less the stock on hand, as [branch, size]. It may be negative."""
        return self.demand.values - self.on_hand

    @cached_property
    def short_by_size(self) -> Floats:
        """Return the pieces by which the branches stay below their demand, for each size."""
        return np.asarray((self.need - self.supply).clip(0).sum(0))

    @cached_property
    def over_by_size(self) -> Floats:
        """Return the pieces by which the branches end above their demand, for each size."""
        return np.asarray((self.supply - self.need).clip(0).sum(0))

    @property
    def short(self) -> float:
        """Return the pieces by which the branches stay below their demand, in all sizes."""
        return float(self.short_by_size.sum())

    @property
    def over(self) -> float:
        """Return the pieces by which the branches end above their demand, in all sizes."""
        return float(self.over_by_size.sum())

    @cached_property
    def lot_types(self) -> tuple[OrderLine, ...]:
        """Return a line for each lot-type, in the order of the columns of `sent.lots`."""
        plan = self.sent
        if plan is None:
            return ()
        ratios, colours = plan.lot_types, self._colours_of(plan)
        if self.stacking:
            ratios = self.stacking.by_colour(ratios).sum(0)
        letters: dict[LotType, str] = {}
        lines = []
        for pieces, lots, ratio, colour in zip(
            plan.lot_types.tolist(), plan.lots.T, map(tuple, ratios.tolist()), colours, strict=True
        ):
            letter = letters.setdefault(ratio, _letters(len(letters)))
            counts = int(lots.sum()), int((lots > 0).sum())
            name = f"{letter} {colour}".strip()
            lines.append(OrderLine(name, tuple(pieces), *counts, letter, colour, ratio))
        return self._with_reserve(lines) if self.has_reserve else tuple(lines)

    def _with_reserve(self, lines: list[OrderLine]) -> tuple[OrderLine, ...]:
        """Add each lot-type's reserve to the lines of the first delivery."""
        sent = np.array([line.lots for line in lines], np.int64)
        if not self.terms.searches_first_delivery:
            assert self.outcome.plan is not None
            held = self.outcome.plan.lots.sum(0) - sent
        elif reserve := reserve_of(self.selection, self.terms):
            sizes = np.array([sum(line.pieces) for line in lines], np.int64)
            colours = self.demand.colours if self.stacking else ("",)
            colour = np.array([colours.index(line.colour) for line in lines], np.int64)
            by_colour = self.stacking.by_colour(self.supply) if self.stacking else self.supply[None]
            held, _ = reserve.lots_held(sent, sizes, colour, by_colour.sum((1, 2)))
        else:
            offered = {lot: lots for lots, lot in self.terms.offer}
            held = np.array([offered[line.lot] for line in lines]) - sent
        pairs = zip(lines, held.tolist(), strict=True)
        return tuple(replace(line, lots=line.lots + lots, reserve=lots) for line, lots in pairs)

    @cached_property
    def selection(self) -> Selection:
        return Selection.of(self.demand, self.terms)

    @property
    def stacking(self) -> Stacking | None:
        """Return how the colours were stacked; None unless a lot holds one of several colours."""
        return self.selection.stacking

    @property
    def places_used(self) -> int:
        """Return how many of the places that `terms.lot_types` allows the plan takes."""
        if self.terms.colour_lots == SEPARATE:
            return max(Counter(line.colour for line in self.lot_types).values(), default=0)
        return len({line.letter for line in self.lot_types})

    def packs(self) -> list[list[tuple[OrderLine, int]]]:
        """Return for each branch the lot-types that it gets, each with its number of lots."""
        packs: list[list[tuple[OrderLine, int]]] = [[] for _ in self.demand.branches]
        if plan := self.sent:
            given = np.column_stack([*plan.lots.nonzero(), plan.lots[plan.lots > 0]])
            for branch, at, lots in given.tolist():
                packs[branch].append((self.lot_types[at], lots))
        return packs

    @cached_property
    def loose(self) -> Flags:
        """Tell for each branch whether it gets loose pieces, in place of lots or on top of them."""
        plan = self.outcome.plan
        none = np.zeros(len(self.demand.branches), bool)
        return plan.loose | plan.loose_pieces.any(1) if plan else none

    @property
    def loose_by_size(self) -> Ints:
        """Return the pieces of each size that are sent outside a lot."""
        plan = self.outcome.plan
        return np.asarray((plan.loose_pieces if plan else self.supply).sum(0))

    @property
    def in_lots(self) -> float:
        """Return the percent of the pieces ordered that are packed in lots."""
        return (
            100 * (self.total - int(self.loose_by_size.sum())) / self.total if self.total else 100.0
        )

    @cached_property
    def money(self) -> Money | None:
        """Return what the plan costs and earns, or None without a plan or without `has_prices`."""
        terms, plan = self.terms, self.outcome.plan
        if plan is None or not terms.has_prices:
            return None
        demand = self.selection.season.demand.values
        if terms.searches_first_delivery and profit_fault(terms, demand):
            return None
        charges = self._charges(plan) if terms.aim.counts_money else 0.0
        return Money(terms, demand, self.supply_at_once + self.on_hand, self.total, charges)

    def _charges(self, plan: Plan) -> float:
        """Return what the plan is charged for its lots, its lot-types and its loose pieces."""
        terms, lines = self.terms, self.lot_types
        charged = len(lines if terms.colour_lots == SEPARATE else {line.letter for line in lines})
        charges = terms.lot_cost * plan.lots.sum() + terms.lot_type_cost * charged
        return float(charges + (terms.loose_cost or terms.top_up or 0) * plan.loose_pieces.sum())

    def price_paid(self, price: float | None) -> float | None:
        """Return what a piece of this order costs, given its price before any break.

        Lots available were bought as part of an order, so their own number earns no break.
        """
        if price is None or self.terms.available:
            return price
        return price_at(self.total, price, self.terms.price_breaks)

    def plan_for(self, brief: Brief) -> Plan | None:
        """Return the plan as a start for the brief's search, or None if it is in other sizes."""
        plan = self.outcome.plan if self.demand.sizes == brief.planned.sizes else None
        if plan and brief.stacking:
            return brief.stacking.restacked(plan, brief.problem.multiples[0])
        return plan

    def to_dict(self) -> dict[str, Any]:
        """Return what `lotsmith plan --json` prints."""
        answer = {
            "status": self.status,
            "objective": self.objective,
            "bound": float(self.bound),
            "gap": self.gap,
            "short": None if self.objective is None else self.short,
            "over": None if self.objective is None else self.over,
            "total": None if self.objective is None else self.total,
            "in_lots": None if self.objective is None else self.in_lots,
            "terms": self.terms.to_dict(),
            **columns_to_json(self.demand.sizes),
            "seconds": self.seconds,
            "notes": list(self.notes),
            "lot_types": [line.to_dict() for line in self.lot_types],
            "branches": self._branches(),
        }
        if self.has_reserve:
            answer["reserve"] = self.reserve_by_size.tolist()
        if self.terms.available:
            answer["unshared"] = list(map(str, self.unshared))
        if self.money:
            breaks = {"breaks": [each._asdict() for each in self.breaks]} if self.breaks else {}
            answer["money"] = self.money.to_dict() | breaks
        if self.status == "infeasible":
            answer["remedies"] = [
                {"label": remedy.label, "flags": remedy.flags, "terms": remedy.terms.to_dict()}
                for remedy in self.remedies
            ]
        if self.usual:
            answer["usual"] = self.usual.to_dict()
        if self.terms.sweep or self.sweep:
            answer["sweep"] = [result.to_dict() for result in self.sweep]
        return answer

    def _branches(self) -> list[dict[str, object]]:
        """Return the JSON entry of each branch: its lots and its pieces."""
        plan = self.outcome.plan
        if plan is None:
            return []
        columns = plan.loose.tolist(), self.supply.tolist(), plan.loose_pieces.tolist()
        return [
            {
                "branch": name,
                "lot_type": packs[0][0].name if len(packs) == 1 else None,
                "lots": sum(lots for _, lots in packs),
                "loose": loose,
                "pieces": sent,
                "packs": [{"lot_type": line.name, "lots": lots} for line, lots in packs],
                "loose_pieces": loose_pieces,
            }
            for name, packs, loose, sent, loose_pieces in zip(
                self.demand.branches, self.packs(), *columns, strict=True
            )
        ]

    def __repr__(self) -> str:
        if self.objective is None:
            return f"<Result {self.status}{': ' if self.conflict else ''}{self.conflict}>"
        lots = ", ".join(f"{line.lots} x {line.lot}" for line in self.lot_types)
        return (
            f"<Result {self.status}: {self.total} pieces in {lots or 'no lots'}; "
            f"objective {self.objective:.3f}, bound {self.bound:.3f}>"
        )


def _letters(index: int) -> str:
    """Return the name of the lot-type at this index: A, B, ... Z, AA, AB, ..."""
    rest, last = divmod(index, 26)
    return (_letters(rest - 1) if rest else "") + chr(ord("A") + last)
