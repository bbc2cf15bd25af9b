"""Drafts of a plan, which may break rules at a price, and how one is annealed."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..bounds.costs import Costs
from ..model.arrays import Floats
from ..model.family import Listed
from ..model.problem import Multiplier
from .annealing import Rough, Weight, find_steps, move_lots, move_pieces

_WORK_PER_CALL = 10_000_000
_NO_CAP = 1e10
_MISFIT = 0.05
"""For each branch, the fault of a lot that has one piece too many or too few."""
_BEND = 0.12
_COLD = 0.02
_THRIFT = 0.2
"""A charge for each lot, as a share of the heat. It keeps lots from being split for nothing."""


@dataclass(frozen=True, eq=False)
class Draft:
    lots: Rough
    """[lot-type, size], the required ones first. Only their lot sizes may be wrong."""
    given: Rough
    """[branch, lot-type]"""

    @classmethod
    def of(cls, lots: ArrayLike, given: ArrayLike) -> "Draft":
        """Return a draft that holds copies of these arrays."""
        return cls(*(np.array(each, np.float32, order="C") for each in (lots, given)))


class Verdict(NamedTuple):
    off: Floats
    """[branch]: how badly it is served."""
    value: float
    """The priced cost."""
    faults: float


class Annealer:
    """Anneals a draft, alternating between the branches' lots and the lots' contents.

    Its costs are in units of the dearer miss, and it knows the total only by its multiplier.
    """

    def __init__(self, costs: Costs, random: np.random.Generator) -> None:
        self._problem = problem = costs.problem
        self._watch, self._random = costs.watch, random
        charges, need, limits = problem.charges, problem.cost.need, problem.limits
        if charges.top_up is not None:  # singles make up for whatever the lots lack
            charges = replace(charges, short=min(charges.short, charges.top_up))
            limits = limits and limits._replace(least=0 * limits.least)
        self._cost = replace(problem.cost, charges=charges, limits=limits)
        if problem.uncertainty is not None:  # moves aim at the best stock, as if that were certain
            need = problem.cost.best_level(0.0, 0).astype(float)
        self._unit = max(charges.short, charges.over) or 1.0
        ends = limits or (0, _NO_CAP)
        self._cells = np.array([each - need for each in (0, *ends)], np.float32, order="C")
        listed = isinstance(problem.family, Listed)
        self._fixed = problem.lot_types if listed else len(problem.required)
        """So many lots cannot change by single pieces."""
        self._cells_by_size = np.ascontiguousarray(self._cells.transpose(0, 2, 1))
        self._ranges = np.array(problem.family.per_size, float)
        allowed, pieces = (
            np.array([*problem.family.counts]),
            np.arange(self._ranges[:, 1].sum() + 1),
        )
        at = np.searchsorted(allowed, pieces)
        apart = np.abs(allowed[np.clip([at - 1, at], 0, len(allowed) - 1)] - pieces).min(0)
        self._misfit = _MISFIT * len(need) * apart**4
        self.strictness = 1.0
        """What a fault costs."""
        self.price_at(0.0)

    def price_at(self, multiplier: Multiplier) -> None:
        self.multiplier = multiplier
        price = self._problem.by_branch(multiplier)
        self._price = np.zeros(len(self._cost.need)) + price / self._unit

    def judge(self, draft: Draft) -> Verdict:
        problem, cost = self._problem, self._cost
        supply, used = (draft.given @ draft.lots).astype(np.int64), draft.given.any(0)
        lots, breaches = draft.lots[used].astype(np.int64), cost.breaches(supply)
        off = cost.joined(cost.misses(supply))
        value = off.sum() + cost.charges.lot * draft.given.sum()
        faults = breaches.sum() + self._misfit[lots.sum(1)].sum()
        if not faults:
            banned = sum(tuple(lot) not in problem.family for lot in lots.tolist())
            faults = _MISFIT * len(off) * banned
        value = (value + problem.fixed(lots).sum()) / self._unit + self._price @ supply.sum(1)
        return Verdict(off / self._unit + breaches, float(value), float(faults))

    def anneal(self, draft: Draft, heat: float, sweeps: int) -> None:
        """Anneal the draft for so many hot sweeps and a cold one.

        While it is hot, large misses count more, which smooths the way.
        """
        charges, plain = self._cost.charges, self._problem.norm == 1
        weights = np.empty(len(Weight), np.float32)
        weights[Weight.SHORT] = charges.short / self._unit
        weights[Weight.OVER] = charges.over / self._unit
        weights[Weight.BREACH] = self.strictness
        for sweep in range(sweeps + 1):
            hot = sweep < sweeps
            weights[Weight.BEND] = _BEND * hot if plain else 1
            if sweep % 2 == 0:  # steps stay good for a while
                for_lots = self._steps(draft.lots)
            self._move_lots(draft, for_lots, weights, heat if hot else _COLD)
            if len(draft.lots) > self._fixed:
                if sweep % 2 == 0:
                    for_pieces = self._steps(draft.given.T[self._fixed :])
                self._move_pieces(draft, for_pieces, weights, heat if hot else _COLD)

    def _seed(self) -> int:
        return int(2**31 * self._random.random())

    def _steps(self, rows: Rough) -> Rough:
        steps = np.empty((len(rows) * (len(rows) + 9) // 2 + 40, len(rows)), np.float32)
        basis = np.eye(len(rows), dtype=np.float32)
        return steps[
            self._random.permutation(find_steps(rows @ rows.T, self._seed(), basis, steps))
        ]

    def _move_lots(self, draft: Draft, steps: Rough, weights: Rough, heat: float) -> None:
        problem, steps = self._problem, np.concatenate([steps, -steps])
        effects, facts = steps @ draft.lots, np.empty((len(steps), 3), np.int64)
        facts[:, 0], facts[:, 1] = steps.sum(1), effects.sum(1)
        idle_weights = weights.copy()
        idle_weights[Weight.BREACH] = 0  # getting nothing breaks no limit
        per_lot = problem.charges.lot / self._unit + _THRIFT * heat
        rules = *problem.multiples, problem.mix
        at_once = max(_WORK_PER_CALL // (effects.size + steps.size), 1)
        for first in range(0, len(draft.given), at_once):
            self._watch.check()
            some = slice(first, first + at_once)
            cells, given = self._cells[:, some].copy(), draft.given[some]
            cells[0] += given @ draft.lots
            own = given, self._price[some], heat, self._seed()
            move_lots(cells, weights, steps, effects, *own, idle_weights, facts, rules, per_lot)

    def _move_pieces(self, draft: Draft, steps: Rough, weights: Rough, heat: float) -> None:
        given, lots = draft.given.T[self._fixed :], draft.lots[self._fixed :].T.copy()
        cells = self._cells_by_size.copy()
        cells[0] += draft.lots.T @ draft.given.T
        at_once = max(_WORK_PER_CALL // cells.size, 1)
        rules = self._ranges, self._misfit * self.strictness
        for first in range(0, len(steps), at_once):
            self._watch.check()
            effects = (some := steps[first : first + at_once]) @ given
            own = lots, effects @ self._price
            move_pieces(cells, weights, some, effects, *own, heat, self._seed(), *rules)
        draft.lots[self._fixed :] = lots.T
