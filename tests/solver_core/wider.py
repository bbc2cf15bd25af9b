"""Random problems with parts, mixes and single pieces, and a slow independent way to solve them."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from functools import cache, lru_cache
from operator import add

import numpy as np

from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Rules
from solver_core.model.problem import Part, Pin, Problem
from tests.solver_core.reference import all_lot_types, random_problem, with_stock


def wider_problem(seed, *, parts=1, apart=False, mix=1, top_up=False, quotas=False):
    random = np.random.default_rng([seed, 1])

    def maybe(chance, *options, otherwise=None):
        return options[random.integers(len(options))] if random.random() < chance else otherwise

    problem = random_problem(seed, most_branches=2 if quotas else 3, most_lots=6)
    fewest, (count, sizes) = (
        min(problem.multiples[0], maybe(0.5, 0, 1, otherwise=2)),
        problem.demand.shape,
    )
    demand = random.gamma(2, maybe(0.5, 0.7, 2, otherwise=1.2), (count * parts, sizes))
    demand = demand.round(maybe(0.3, 0, otherwise=2))
    charges = Charges(
        maybe(0.3, 0.0, 0.5, 3.0, otherwise=1.0),
        maybe(0.3, 0.0, 0.5, 2.0, otherwise=1.0),
        maybe(0.3, 0.3, 2.0, otherwise=0.0),
        None if top_up else maybe(0.2, 0.15, 1.0),
        maybe(0.25, 0.5, 2.0, otherwise=0.0),
        maybe(1, 0.0, 0.3, 0.5, 1.0, 2.5) if top_up else None,
    )
    lots = all_lot_types(problem.family)
    typical = max(fewest * min(map(sum, lots)) * count, 1)

    def interval(wanted):
        low = max(
            int(max(wanted, typical) * random.uniform(0.8, 1.4)) - maybe(0.3, 99, otherwise=0), 0
        )
        return low, low + maybe(0.8, 1, 3, 8, 200, otherwise=0)

    most = min(problem.multiples[1] + (mix > 1), fewest + 2)
    room = math.inf if top_up else count * most * max(map(sum, lots)) / 1.3
    ends = [interval(min(part.sum(), room)) for part in np.split(demand, parts)]
    between = tuple(map(sum, zip(*ends, strict=True)))
    if apart and seed % 2:
        between = between[0], between[0] + maybe(0.6, 2, 9, otherwise=0)
        ends = [(0, between[1])] * parts
    pins = ()
    if count > 1 and random.random() < 0.25:
        packs = [lots[at] for at in random.permutation(len(lots))[: maybe(0.5, mix, otherwise=1)]]
        pins = tuple(Pin(0, lot, 1) for lot in packs[:2]) if seed % 3 else (Pin(0, (), 0),)
    required = tuple(dict.fromkeys([*problem.required, *(pin.lot for pin in pins if pin.lot)]))
    least = int(random.integers(4))
    problem = replace(
        problem,
        demand=demand,
        lot_types=min(problem.lot_types + (mix > 1), 3),
        multiples=(fewest, most),
        between=between,
        norm=1.0 if top_up else maybe(0.3, 2.0, math.inf, otherwise=1.0),
        required=required,
        charges=charges,
        type_lots=maybe(1, (least, 99), (1, least + 2)) if quotas else None,
        pins=pins,
        mix=mix,
    )
    if random.random() < 0.35:
        problem = replace(with_stock(problem, seed), between=between)
    own = [Part(count, each, None, required if apart else ()) for each in ends]
    return replace(problem, parts=tuple(own) * (parts > 1), apart=apart)


def prepack(stores, seed=0, *, colours=4, lot_types=14):
    """Each store wants one of three size curves in each colour, or none of the later colours."""
    random = np.random.default_rng([seed, 2])
    blocks = []
    for colour in range(colours):
        pieces = random.integers(7, 17)
        curves = 1 + random.multinomial(pieces - 6, [0, 0.15, 0.3, 0.3, 0.25, 0], 3)
        takes = random.random((stores, 1)) < (0.6 if colour == colours - 1 else 1)
        blocks.append(curves[random.integers(3, size=stores)] * takes)
    wanted = np.hstack(blocks)
    over = np.isin(np.arange(6 * colours), [2, 3, 8, 9])
    family = Rules(((0, 10),) * len(over), frozenset({4, 6, 8, 10}))
    terms = {"charges": Charges(short=10.0), "limits": Limits(0 * wanted, wanted + over)}
    return Problem(
        wanted.astype(float), family, lot_types, (0, 20), (0, 10**7), mix=lot_types, **terms
    )


def uncertain(problem, seed):
    """Every fourth one gains by a piece over, where that is allowed."""
    charges, spread = problem.charges, (0.0, 0.3, 0.8)[seed % 3]
    charges = replace(charges, short=charges.short + 1)
    if seed % 4 == 0 and charges.top_up is None:
        charges = replace(charges, over=-0.25, base=20.0)
    return replace(problem, uncertainty=spread, norm=1.0, charges=charges)


@cache
def chances(mean, spread):
    """[pieces], from the textbook's formulas."""
    pieces = range(60 + int(50 * mean))
    if not mean:
        return np.ones(1)
    if not spread:
        return np.exp([k * math.log(mean) - mean - math.lgamma(k + 1) for k in pieces])
    r = spread**-2
    ways = np.array([math.lgamma(k + r) - math.lgamma(r) - math.lgamma(k + 1) for k in pieces])
    return np.exp(
        ways + r * math.log(r / (r + mean)) + np.array(pieces) * math.log(mean / (r + mean))
    )


@lru_cache(maxsize=5000)
def missed(problem, branch, size, sent):
    charges, wanted, chance = problem.charges, problem.demand[branch, size], 1.0
    if problem.uncertainty is not None:
        chance = chances(wanted, problem.uncertainty)
        wanted = np.arange(len(chance))
    excess = sent + (0 if problem.on_hand is None else problem.on_hand[branch, size]) - wanted
    off = np.where(excess < 0, -charges.short, charges.over) * excess
    return float(np.sum(chance * off)) + charges.base


def cost_of(problem, branch, supply, lots, singles):
    """Infinite past a limit."""
    charges = problem.charges
    if problem.limits and supply.any():
        least, most = (ends[branch] for ends in problem.limits)
        if (supply < least).any() or (supply > most).any():
            return math.inf
    off = [missed(problem, branch, size, pieces) for size, pieces in enumerate(supply)]
    single = charges.loose or charges.top_up or 0
    return float(np.linalg.norm(off, problem.norm)) + charges.lot * lots + single * singles


def _topped_up(problem, branch, supply, lots, most):
    """[singles]: the least cost, by a dynamic program over the sizes."""
    charges = problem.charges
    least = np.array([0.0] + [math.inf] * most)
    for size, in_lots in enumerate(supply):
        sent = in_lots + np.arange(most + 1)
        own = np.array([missed(problem, branch, size, pieces) for pieces in sent.tolist()])
        if problem.limits:
            low, high = (ends[branch, size] for ends in problem.limits)
            own[(sent < low) | (sent > high)] = math.inf
        here = np.subtract.outer(np.arange(most + 1), np.arange(most + 1))  # [in all, before]
        least = np.where(here >= 0, least + own[here], math.inf).min(1)
    least += charges.top_up * np.arange(most + 1) + charges.lot * lots
    least[0] = cost_of(problem, branch, supply, lots, 0)
    return least


@lru_cache(maxsize=5000)
def _by_singles(problem, branch, supply, lots, pinned):
    """[singles]: the least cost, where that many may be added to the supply in lots."""
    supply = np.array(supply)
    if problem.charges.top_up is None or pinned:
        return [cost_of(problem, branch, supply, lots, 0)]
    room = max(problem.between[0], int(problem.demand[branch].sum()) + 4 * len(supply))
    room = room if problem.uncertainty is None else min(3 * room, problem.between[1])
    return _topped_up(problem, branch, supply, lots, room).tolist()


def _deliveries(problem, branch, lots):
    """(lots of each, pieces, cost)"""
    rows, (fewest, most) = np.reshape(lots, (len(lots), problem.demand.shape[1])), problem.multiples
    if pins := [pin for pin in problem.pins if pin.branch == branch]:
        pinned = +Counter({pin.lot: pin.multiple for pin in pins})
        ways = [tuple(pinned[lot] for lot in lots)] * (set(pinned) <= set(lots))
    else:
        ways = itertools.product(range(most + 1), repeat=len(lots))
        ways = [w for w in ways if fewest <= sum(w) <= most and np.count_nonzero(w) <= problem.mix]
    for way in ways:
        supply = tuple((np.array(way, int) @ rows.astype(int)).tolist())
        costs = _by_singles(problem, branch, supply, sum(way), bool(pins))
        for pieces, cost in enumerate(costs, sum(supply)):
            yield way, pieces, cost
    if problem.charges.loose is not None and not pins:
        wanted = problem.demand[branch] - (
            0 if problem.on_hand is None else problem.on_hand[branch]
        )
        supply = np.floor(wanted.clip(0) + 0.5)
        if problem.limits and supply.any():
            supply = supply.clip(*(ends[branch] for ends in problem.limits))
        yield (0,) * len(lots), int(supply.sum()), cost_of(problem, branch, supply, 0, supply.sum())


def _merged(one, other):
    """From two mappings of (lots of each, pieces) to the least cost."""
    both = {}
    for ((lots, pieces), cost), ((more, others), theirs) in itertools.product(
        one.items(), other.items()
    ):
        key = lots and tuple(map(add, lots, more)), pieces + others
        if cost + theirs < both.get(key, math.inf):
            both[key] = cost + theirs
    return both


def _by_total(problem, runs):
    """The least objective of each total, where these runs share their lot-types."""
    best, counted = {}, problem.type_lots is not None
    every = all_lot_types(problem.family)
    for size in range(problem.lot_types + 1):
        for lots in itertools.combinations(every, size):
            if len({*lots, *problem.required}) > problem.lot_types:
                continue
            nothing = {((0,) * size * counted, 0): 0.0}
            whole = nothing
            for run, (low, high) in runs:
                states = nothing
                for branch in range(run.start, run.stop):
                    own = {}
                    for way, pieces, cost in _deliveries(problem, branch, lots):
                        if (
                            cost < own.get(key := (way * counted, pieces), math.inf)
                            and pieces <= high
                        ):
                            own[key] = cost
                    states = _merged(states, own)
                whole = _merged(
                    whole, {k: cost for k, cost in states.items() if low <= k[1] <= high}
                )
            for (ordered, pieces), cost in whole.items():
                if all(problem.type_lots[0] <= count <= problem.type_lots[1] for count in ordered):
                    cost += problem.charges.lot_type * size
                    best[(), pieces] = min(best.get(((), pieces), math.inf), cost)
    return best


def optimum(problem):
    """Infinity if there is no plan."""
    ends = np.cumsum([0, *(part.branches for part in problem.parts)]).tolist()
    runs = [
        (slice(a, b), p.between) for a, b, p in zip(ends, ends[1:], problem.parts, strict=False)
    ]
    runs = runs or [(slice(0, len(problem.demand)), problem.between)]
    totals = {((), 0): 0.0}
    for together in [[run] for run in runs] if problem.apart else [runs]:
        totals = _merged(totals, _by_total(problem, together))
    low, high = problem.between
    return min(
        (cost for (_, total), cost in totals.items() if low <= total <= high), default=math.inf
    )


def checked_objective(problem, plan):
    """After asserting that the plan keeps the rules on lots and totals."""
    supply, value, first = plan.lots @ plan.lot_types + plan.loose_pieces, 0.0, 0
    pinned = {pin.branch for pin in problem.pins}
    for branch, lots in enumerate(plan.lots):
        value += cost_of(
            problem, branch, supply[branch], lots.sum(), plan.loose_pieces[branch].sum()
        )
        if branch not in pinned and not plan.loose[branch]:
            assert problem.multiples[0] <= lots.sum() <= problem.multiples[1]
            assert np.count_nonzero(lots) <= problem.mix
    assert problem.between[0] <= supply.sum() <= problem.between[1]
    used = []
    for part in problem.parts:
        run, first = slice(first, first + part.branches), first + part.branches
        assert part.between[0] <= supply[run].sum() <= part.between[1]
        used.append(plan.lots[run].any(0).sum())
    used = used if problem.apart else [len(plan.lot_types)]
    assert max(used) <= problem.lot_types
    return value + problem.charges.lot_type * sum(used)
