"""What the search is given and what it answers.

In the symbols of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median problem with
cardinalities": `demand` is eta, `family` is L, `lot_types` is kappa, `multiples` is M, and
`between` is the interval of condition (2).
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..runtime.watch import Ending as Ending
from .arrays import Flags, Floats, Ints, row_sums
from .cost import Charges, CostModel, Limits
from .family import Family, LotType
from .features import Feature, Features, features_of_norm, refuse_clashes
from .reserve import Reserve

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]

Multiplier: TypeAlias = float | tuple[float, ...]
"""The Lagrangian price of a piece, for the total or for each part's. One number holds for all."""

LOOSE = -1
"""In place of a multiple: the branch gets its loose supply. Only a `Plan` spells that out."""


def pieces_sent(lot_size: Ints, multiple: NDArray[np.integer], loose_pieces: Ints | int) -> Ints:
    """Return multiple x lot_size, or loose_pieces where the multiple is LOOSE. The three
    broadcast.
    """
    return np.where(multiple == LOOSE, loose_pieces, multiple * lot_size)


def _is_amounts(values: Floats) -> bool:
    """Tell whether all values are finite and not negative."""
    return bool(values.min() >= 0 and values.max() < math.inf)


class Pin(NamedTuple):
    """So many lots of one lot-type, which a branch must get. One with several pins gets all."""

    branch: int
    lot: LotType
    """Empty, with the multiple 0, for a branch that gets nothing."""
    multiple: int


@dataclass(frozen=True, eq=False)
class Pinned:
    """What pinned branches leave behind when they are taken out of a problem."""

    costs: Floats = field(default_factory=lambda: np.zeros(0))
    lots: Mapping[LotType, int] = field(default_factory=dict)
    """The lots of each lot-type that the pinned branches get."""


@dataclass(frozen=True, eq=False)
class Part:
    """A run of branches with a total of its own, such as a chain's branches in one colour."""

    branches: int
    between: tuple[int, int]
    family: Family | None = None
    required: tuple[LotType, ...] = ()
    offered: Mapping[LotType, int] = field(default_factory=dict)
    """`family`, `required` and `offered` take the place of the problem's if parts are `apart`."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Give each branch whole lots of a few lot-types, as near to its demand as the terms allow.

    Minimise the sum of the branches' costs (`cost`), or their sum weighted by rank (`order`), plus
    `charges.lot_type` for each lot-type that is used, subject to:

    - Each branch gets a number of lots within `multiples`, of at most `mix` members of `family`. If
      `charges.loose` is set, it may get its loose supply in their place. If `charges.top_up` is
      set, it may get any single pieces on top.
    - At most `lot_types` members are used or `required`.
    - The pieces sent add up to a total within `between`, and those of each part within its own.
    - A branch that gets anything gets pieces within its `limits` in each size.
    - Each lot-type that is used has lots within `type_lots`, and one `offered` exactly its lots,
      or at most those if some `may_stay`.
    - A branch among the `pins` gets exactly its pin.
    - With a `reserve`, whole lots of the lot-types sent can complete the plan to the whole order.

    A problem cannot be made with features that clash (`features.CLASHES`). The conditions that its
    fields state are held by `check`, with which every solve begins.
    """

    demand: Floats
    """[branch, size]: finite and not negative, with at least one branch and one size."""
    family: Family
    lot_types: int
    multiples: tuple[int, int]
    between: tuple[int, int]
    norm: float = 1.0
    required: tuple[LotType, ...] = ()
    """Distinct members of `family`. Each takes one of the `lot_types` slots, used or not."""
    charges: Charges = field(default_factory=Charges)
    type_lots: tuple[int, int] | None = None
    """The fewest and most lots of each lot-type that is used."""
    offered: Mapping[LotType, int] = field(default_factory=dict)
    """Required lot-types of which exactly so many lots are ordered, within `type_lots`."""
    order: Floats | None = None
    """Weights, none negative, for the branches' costs in ascending order. None is their sum."""
    pins: tuple[Pin, ...] = ()
    """Some but not all branches have one. A pinned member of `family` is among the `required`."""
    pinned: Pinned = field(default_factory=Pinned)
    on_hand: Floats | None = None
    """[branch, size]: the stock, which counts toward the demand, but not toward the total."""
    limits: Limits | None = None
    parts: tuple[Part, ...] = ()
    """None, or all branches in turn. Unless they are `apart`, the totals that they allow all lie
    `between`."""
    apart: bool = False
    """Whether each part has `lot_types` of its own, with their charges and quotas."""
    mix: int = 1
    """The most lot-types that one branch may get."""
    uncertainty: float | None = None
    """The spread of a demand around `demand`, whose expected costs then count."""
    penalty: float | None = None
    """The cost of a piece past a limit, where a part takes it over from the whole problem."""
    may_stay: bool = False
    """Whether lots that are `offered` may go to no branch."""
    reserve: Reserve | None = None
    """The share that is held back, which makes the plan a first delivery."""
    combinations: Ints | None = None
    """[combination, lot-type]: while given lot-types are fitted, the only ones to try. Getting
    nothing comes first, if it is allowed."""

    def __post_init__(self) -> None:
        refuse_clashes(self.features)

    @property
    def features(self) -> Features:
        """Return the ways in which this problem goes beyond the plain one."""
        charges, found = self.charges, features_of_norm(self.norm)
        if self.mix > 1 and self.most_mixed > 1:
            found.append(Feature.MIXES)
        if charges.loose is not None:
            found.append(Feature.LOOSE)
        if charges.top_up is not None:
            found.append(Feature.TOP_UP)
        if charges.lot_type:
            found.append(Feature.LOT_TYPE_CHARGE)
        if charges.over < 0:
            found.append(Feature.GAINFUL_EXCESS)
        if self.type_lots is not None:
            found.append(Feature.QUOTAS)
        if self.order is not None:
            found.append(Feature.RANKS)
            if not self.order[-1]:
                found.append(Feature.WORST_IGNORED)
        if self.limits:
            found.append(Feature.LIMITS)
        if self.uncertainty is not None:
            found.append(Feature.UNCERTAINTY)
        if self.reserve:
            found.append(Feature.RESERVE)
        if self.parts:
            found.append(Feature.PARTS)
            if not self.apart:
                found += Feature.SHARED_LOT_TYPES, Feature.JOINT_TOTALS
        return frozenset(found)

    def check(self) -> None:
        """Raise ValueError if a field breaks its condition.

        This reads whole arrays, and problems that serve only to cost some branches or to explain a
        conflict need not pass it. So it is done once for a search, and not for each copy.
        """
        if fault := next(self._faults(), None):
            raise ValueError(f"A problem needs {fault}.")

    def _faults(self) -> Iterator[str]:
        """Yield each condition that is broken. A later one may rely on the earlier ones."""
        demand, charges, order = self.demand, self.charges, self.order
        if demand.ndim != 2 or not demand.size or not _is_amounts(demand):
            yield "a demand by branch and size that is finite and not negative"
        for cells in (self.on_hand, *(self.limits or ())):
            if cells is not None and (cells.shape != demand.shape or not np.isfinite(cells).all()):
                yield "finite stock and limits in the shape of its demand"
        if not (self.norm > 0 and self.mix >= 1 and 0 <= self.multiples[0] <= self.multiples[1]):
            yield "a norm above 0, a mix of at least 1, and multiples that ascend from 0 or more"
        over = charges.over if self.uncertainty is None else abs(charges.over)
        rates = charges.short, over, charges.lot, charges.single, charges.lot_type, self.uncertainty
        if not all(0 <= (rate or 0) < math.inf for rate in rates):
            yield "charges and an uncertainty that are finite and not negative"
        ranks = len(demand) + len(self.pinned.costs)
        if order is not None and (order.shape != (ranks,) or not _is_amounts(order)):
            yield "a weight for each rank that is finite and not negative"
        if self.runs[-1].stop != len(demand) or (self.apart and not self.parts):
            yield "parts that cover its branches"
        pinned = {pin.branch for pin in self.pins}
        if len(pinned) >= len(demand) or not all(0 <= at < len(demand) for at in pinned):
            yield "pins of some but not all of its branches"
        if self.apart:  # each part is checked as a problem of its own
            return
        fewest, most = map(sum, zip(*self.intervals, strict=True))
        if fewest < self.between[0] or most > self.between[1]:
            yield "an interval that holds every total that its parts allow"
        required = set(self.required)
        if len(required) < len(self.required) or not all(lot in self.family for lot in required):
            yield "required lot-types that are distinct members of its family"
        named = {*self.offered, *(pin.lot for pin in self.pins if pin.multiple)}
        if any(lot in self.family for lot in named - required):
            yield "the lot-types of its pins and its offer among the required"
        if self.offered and self.type_lots is None:
            yield "`type_lots` beside an offer"

    @property
    def needs_an_outsider(self) -> bool:
        """Tell whether a pin or an offer needs a lot-type outside `family`, so no plan exists."""
        needed = [*self.surely_used, *(pin.lot for pin in self.pins if pin.multiple)]
        return not self.apart and any(lot not in self.family for lot in needed)

    @cached_property
    def cost(self) -> CostModel:
        need = self.demand if self.on_hand is None else self.demand - self.on_hand
        uncertain = None if self.uncertainty is None else (self.demand, self.uncertainty)
        cost = CostModel(need, self.norm, self.charges, uncertain=uncertain)
        if not self.limits:
            return cost
        top = 1.0 if self.order is None else self.order[-1]
        penalty = self.penalty or math.ceil(2 * self._ceiling_under(cost) / top) + 1
        return replace(cost, limits=self.limits, penalty=float(penalty))

    @cached_property
    def ceiling(self) -> float:
        """Return the objective below which a plan keeps the `limits`.

        One that breaks them is far above.
        """
        return self.most_of_a_plan if self.limits else math.inf

    @property
    def most_of_a_plan(self) -> float:
        """Return a value above the objective of any plan that keeps the rules."""
        return self._ceiling_under(self.cost)

    def _ceiling_under(self, cost: CostModel) -> float:
        heaviest = 1.0 if self.order is None else float(self.order.max())
        costs = cost.most_in_all(max(self.between[1], 0)) + float(self.pinned.costs.sum())
        return heaviest * costs + self.charges.lot_type * self.lot_types * len(self.runs) + 1

    def of_branches(self, rows: Ints | Flags | slice) -> "Problem":
        """Return the problem for only these branches, without pins, parts and a reserve."""
        return replace(
            self,
            demand=self.demand[rows],
            on_hand=None if self.on_hand is None else self.on_hand[rows],
            limits=self.limits and Limits(*(ends[rows] for ends in self.limits)),
            pins=(),
            parts=(),
            apart=False,
            reserve=None,
        )

    def whole_order(self) -> "Problem":
        """Return the problem in which the reserve is sent to the branches too."""
        assert self.reserve is not None
        intervals, growth = self.reserve.intervals, 1 / (1 - self.reserve.share)
        between = sum(low for low, _ in intervals), sum(high for _, high in intervals)
        if len(intervals) != len(self.parts):
            intervals = ((0, between[1]),) * len(self.parts)
        limits = self.limits and Limits(
            self.limits.least, np.ceil(self.limits.most * growth).astype(np.int64)
        )
        return replace(
            self,
            demand=self.demand + self.cost.lacking * (growth - 1),
            multiples=(self.multiples[0], math.ceil(self.multiples[1] * growth)),
            between=between,
            type_lots=self.reserve.type_lots,
            limits=limits,
            parts=tuple(replace(p, between=e) for p, e in zip(self.parts, intervals, strict=True)),
            reserve=None,
        )

    @cached_property
    def runs(self) -> tuple[slice, ...]:
        """Return the branches of each part, or all as one."""
        ends = [0, *accumulate(part.branches for part in self.parts)]
        return tuple(starmap(slice, pairwise(ends))) or (slice(0, len(self.demand)),)

    @cached_property
    def intervals(self) -> tuple[tuple[int, int], ...]:
        """Return the fewest and most pieces of each of the `runs`."""
        return tuple(part.between for part in self.parts) or (self.between,)

    @cached_property
    def split(self) -> tuple["Problem", ...]:
        """Return each part as a problem of its own."""
        problems = []
        for part, run in zip(self.parts, self.runs, strict=False):
            pins = (pin._replace(branch=pin.branch - run.start) for pin in self.pins)
            own = replace(
                self.of_branches(run),
                between=part.between,
                pins=tuple(pin for pin in pins if 0 <= pin.branch < part.branches),
                pinned=Pinned(),
                penalty=None if self.apart else self.cost.penalty,
            )
            if self.apart:
                family = part.family or self.family
                own = replace(own, family=family, required=part.required, offered=part.offered)
            problems.append(own)
        return tuple(problems)

    def by_run(self, multiplier: Multiplier) -> tuple[float, ...]:
        return multiplier if isinstance(multiplier, tuple) else (multiplier,) * len(self.runs)

    def by_branch(self, multiplier: Multiplier) -> Floats | float:
        if isinstance(multiplier, tuple):
            return np.repeat(multiplier, [run.stop - run.start for run in self.runs])
        return multiplier

    def as_multiplier(self, by_run: Iterable[float]) -> Multiplier:
        values = tuple(map(float, by_run))
        return values if self.parts else values[0]

    @property
    def most_mixed(self) -> int:
        """Return the most lot-types that a branch can in fact get."""
        return min(self.mix, self.lot_types, self.multiples[1])

    def fixed(self, lots: Ints) -> Floats:
        """Return [lot-type]: what using it adds, beyond what the pinned branches have paid."""
        if not self.charges.lot_type:
            return np.zeros(len(lots))
        charge = np.full(len(lots), float(self.charges.lot_type))
        for lot in self.pinned.lots:
            charge[(lots == lot).all(1)] = 0
        return charge

    def quota(self, lot: LotType) -> tuple[int, int]:
        """Return the fewest and most lots that the branches may still get of a lot-type, if it is
        used.
        """
        if self.type_lots is None:
            return 0, len(self.demand) * self.multiples[1]
        fewest, most = (self.offered[lot],) * 2 if lot in self.offered else self.type_lots
        fewest *= not self.may_stay if lot in self.offered else fewest > 1
        ordered = self.pinned.lots.get(lot, 0)
        return max(fewest - ordered, 0), most - ordered

    def quotas(self, lots: Ints) -> Ints:
        """Return the `quota` of each of these lot-types, as [row, fewest or most]."""
        limits = np.tile(self.quota(()), (len(lots), 1))
        for lot in (*self.pinned.lots, *self.offered):
            limits[(lots == lot).all(1)] = self.quota(lot)
        return limits

    @property
    def surely_used(self) -> tuple[LotType, ...]:
        return tuple(self.pinned.lots if self.may_stay else {**self.pinned.lots, **self.offered})

    @property
    def fewer_may_win(self) -> bool:
        """Tell whether one more lot-type can make a plan worse, or impossible."""
        return self.charges.lot_type > 0 or (self.type_lots or (0,))[0] > 1

    @cached_property
    def paid(self) -> float:
        """Return the charge for the lot-types of the pinned branches."""
        return self.charges.lot_type * len(self.pinned.lots)

    def value(self, costs: Floats) -> float:
        """Return the objective of these branch costs, without the charge for further lot-types."""
        if self.order is None:
            return float(costs.sum()) + float(self.pinned.costs.sum()) + self.paid
        return float(np.sort(np.append(costs, self.pinned.costs)) @ self.order) + self.paid


@dataclass(frozen=True, eq=False)
class Plan:
    """Each branch's lots by lot-type, and its loose pieces."""

    lot_types: Ints
    """[lot-type, size]: those that some branch gets, smallest lot first."""
    lots: Ints
    """[branch, lot-type]"""
    loose_pieces: Ints
    """[branch, size]"""
    loose: Flags
    """[branch]: whether it is supplied loose, if only with no piece."""
    costs: Floats
    """[branch]: the deviation from its demand, and the charge for its lots or loose pieces."""
    objective: float

    @cached_property
    def supply(self) -> Ints:
        """Return [branch, size]: the pieces sent."""
        in_lots = self.lots.astype(np.float64) @ self.lot_types  # exact, and quicker than integers
        return in_lots.astype(np.int64) + self.loose_pieces

    @cached_property
    def pieces(self) -> Ints:
        """Return the pieces that each branch is sent in all."""
        return row_sums(self.supply)

    @cached_property
    def multiple(self) -> Ints:
        """Return [branch]: its lots in all."""
        return np.asarray(self.lots.sum(1))

    @cached_property
    def choice(self) -> Ints:
        """Return [branch]: its last lot-type, or -1 where it has no lot."""
        return np.asarray(
            ((self.lots > 0) * np.arange(1, len(self.lot_types) + 1)).max(1, initial=0) - 1
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """The state of a search: its best plan, a true lower bound, and why it ended."""

    status: Status
    plan: Plan | None
    bound: float
    """Always finite; 0 where nothing better is known or no plan exists."""
    ending: Ending
    nodes: int = 0
