"""The search's bound under quotas of lots.

A lot-type's worth is what it saves the branches against their prices. Under a quota it may serve
only so many lots, and must serve so many. A levy on each of its lots stands in for that: at any
levy the worth is a lower bound, and the best levy is sought only for lot-types in the running.
"""

import math

import numpy as np

from ..compiling import kernel
from ..costs import Costs, Table
from ..problem import Floats, Ints, Problem
from ..volume import Ascent
from .options import quotas

_MOST_CELLS = 12_000_000
_CELLS_PER_CALL = 1_000_000


def suits(problem: Problem) -> bool:
    """Whether every multiple of a useful number of lot-types can be held in a table."""
    cells = len(problem.demand) * (problem.multiples[1] - problem.multiples[0] + 1)
    return problem.type_lots is not None and cells * (2 * problem.lot_types + 30) <= _MOST_CELLS


class QuotaCosts(Costs):
    def prepare(self) -> None:
        fewest, most = self.problem.multiples
        self._counts = range(max(fewest, 1), most + 1)
        self._row_cells = len(self.problem.demand) * max(len(self._counts), 1)
        self.rows_held = min(self.rows_held, _MOST_CELLS // self._row_cells)
        self.watch.wait_for(weigh.load)

    def every_multiple(self, lots: Ints, price: float) -> Floats:
        """[row, multiple, branch]: priced costs."""
        options = np.empty((len(lots), len(self._counts), len(self.problem.demand)))
        for at, count in enumerate(self._counts):
            options[:, at] = self.lots_table(lots, price, (count, count)).values
        return options

    def weigher(self, lots: Ints, price: float) -> tuple[Floats, int, Floats, Ints, Floats, Ints]:
        """The first arguments of `weigh`."""
        problem, first = self.problem, self._counts.start
        idle = np.zeros(len(problem.demand)) + self.without_a_lot(price)
        options = self.every_multiple(lots, price)
        return options, first, idle, quotas(problem, lots), problem.fixed(lots), lots.sum(1)

    def worths(self, lots: Ints, price: float, prices: Floats) -> Floats:
        worth, step = np.empty(len(lots)), max(1, _CELLS_PER_CALL // self._row_cells)
        for first in range(0, len(lots), step):
            part = lots[first : first + step]
            levy, chosen, served = np.zeros(len(part)), np.zeros(len(part)), np.zeros(len(prices))
            facts, own = self.weigher(part, price), worth[first : first + step]
            weigh(*facts, prices, len(part), len(part), levy, own, chosen, served)
        return worth


class QuotaAscent(Ascent):
    """The steps of `volume.climb`, on the worths under quotas."""

    def __init__(self, costs: QuotaCosts, prices: Floats, scale: Floats, rows: int) -> None:
        super().__init__(prices, scale, rows)
        self._costs, self._levies = costs, dict[bytes, float]()

    def __deepcopy__(self, memo: object) -> "QuotaAscent":
        twin = QuotaAscent(self._costs, self.prices, self._scale, 0)
        twin.shares, twin._unserved = self.shares.copy(), self._unserved.copy()
        twin._state, twin._levies = self._state.copy(), self._levies
        return twin

    def climb(self, table: Table, opened: int, places: int, goal: float, steps: int) -> Floats:
        facts, rows = self._costs.weigher(table.lots, table.price), len(table.lots)
        levy = np.array([self._levies.get(bytes(lot), 0.0) for lot in table.lots])
        worth, chosen, served = np.empty(rows), np.empty(rows), np.empty(len(self.prices))
        state, unserved, scale = self._state, self._unserved, self._scale
        best, length = -math.inf, 0.0
        state[1] = state[1] if state[0] else 0.5
        for _ in range(steps):
            self._costs.watch.check()
            trial = self.prices + length * scale * unserved
            pieces = weigh(*facts, trial, opened, places, levy, worth, chosen, served)
            bound = float(trial.sum() + worth @ chosen)
            state[0] += 1
            blend = max(1 / state[0], 0.1)
            agrees = (scale * (1 - served)) @ unserved > 0
            self.shares += blend * (chosen - self.shares)
            state[2] += blend * (pieces - state[2])
            unserved += blend * (1 - served - unserved)
            if bound > best:
                if length > 0:
                    state[3], state[1] = 0, state[1] * (1.2 if agrees and state[1] < 2 else 1)
                best, self.prices = bound, trial
            else:
                state[3], state[1] = (0, 0.66 * state[1]) if state[3] else (1, state[1])
            square = float((scale * unserved) @ unserved)
            if best >= goal or square < 1e-18:
                break
            length = state[1] * (goal - best) / square
        weigh(*facts, self.prices, rows, rows, levy, worth, chosen, served)
        self._levies = dict(zip(map(bytes, table.lots), levy.tolist(), strict=True))
        return worth


@kernel(
    "f8(f8[:, :, ::1], i8, f8[::1], i8[:, ::1], f8[::1], i8[::1], f8[::1], i8, i8, f8[::1],"
    " f8[::1], f8[::1], f8[::1])"
)
def weigh(
    options: Floats,
    first: int,
    idle: Floats,
    limits: Ints,
    fixed: Floats,
    lot_sizes: Ints,
    prices: Floats,
    opened: int,
    places: int,
    levy: Floats,
    worth: Floats,
    chosen: Floats,
    served: Floats,
) -> float:
    """Fill worth and chosen [row], and how often each branch is served. Returns the pieces in lots.

    options [row, multiple, branch] start at the multiple `first`; idle [branch] is the cost of
    going without a lot. The first `opened` rows are chosen, and at most `places` in all.
    """
    rows, multiples, branches = options.shape
    gain, count = np.empty(branches), np.empty(branches)
    ends = np.zeros((rows, 3))  # a levy on either side of the best, and the weight of the first

    def at_levy(row: int, charge: float) -> tuple[float, float]:
        for b in range(branches):
            gain[b], count[b] = min(idle[b] - prices[b], 0.0), 0.0
        for m in range(multiples):
            costs, lots = options[row, m], float(first + m)
            for b in range(branches):
                value, held, held_count = costs[b] - prices[b] + charge * lots, gain[b], count[b]
                gain[b] = value if value < held else held
                count[b] = lots if value < held else held_count
        saved, used = fixed[row] - charge * limits[row, 1 if charge > 0 else 0], 0.0
        for b in range(branches):
            saved += gain[b]
            used += count[b]
        return saved, used

    for row in range(rows):
        worth[row], chosen[row] = at_levy(row, levy[row])[0] if row >= opened else 0.0, 0.0
    for b in range(branches):
        served[b] = 0.0
    is_best, pieces, taken = np.zeros(rows, np.bool_), 0.0, 0
    while taken < min(places, rows):
        row = taken if taken < opened else -1
        for other in range(opened if taken >= opened else rows, rows):
            if not chosen[other] and (row < 0 or worth[other] < worth[row]):
                row = other
        if taken >= opened and worth[row] >= 0:
            break
        if is_best[row]:
            chosen[row], taken = 1.0, taken + 1
            for side in range(2):
                weight = ends[row, 2] if side == 0 else 1 - ends[row, 2]
                if weight > 0:
                    pieces += weight * at_levy(row, ends[row, side])[1] * lot_sizes[row]
                    for b in range(branches):
                        served[b] += weight if gain[b] < 0 else 0.0
            continue
        is_best[row] = True
        near, far = 0.0, 0.0
        near_value, used = at_levy(row, 0.0)
        edge = min(max(used, float(limits[row, 0])), float(limits[row, 1]))
        near_slope, far_slope, far_value = used - edge, 0.0, near_value
        trial = math.copysign(max(abs(levy[row]), 1e-2), near_slope)
        worth[row], levy[row] = near_value, 0.0
        for _ in range(24 if near_slope else 0):
            value, used = at_levy(row, trial)
            if value > worth[row]:
                worth[row], levy[row] = value, trial
            if (used - edge) * near_slope > 0:
                near, near_value, near_slope = trial, value, used - edge
            else:
                far, far_value, far_slope = trial, value, used - edge
                if not far_slope:
                    break
            if not far:
                trial *= 2
            else:
                trial = (far_value - near_value + near_slope * near - far_slope * far) / (
                    near_slope - far_slope
                )
                if near_value + near_slope * (trial - near) <= worth[row] + 1e-6 * abs(worth[row]):
                    break
        ends[row, 0], ends[row, 1] = near, far
        ends[row, 2] = far_slope / (far_slope - near_slope) if far else 1.0
    return pieces
