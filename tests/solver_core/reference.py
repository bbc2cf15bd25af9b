"""Random problems, and slow independent ways to solve and check them."""

import itertools
import math
from dataclasses import replace
from functools import lru_cache
from operator import mul

import highspy
import numpy as np

from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Listed, Rules
from solver_core.model.problem import Pin, Problem


def all_lot_types(family):
    if isinstance(family, Listed):
        return list(family.lots)
    every = itertools.product(*(range(lo, hi + 1) for lo, hi in family.per_size))
    return [
        lot
        for lot in every
        if sum(lot) and sum(lot) in family.lot_sizes and lot not in family.forbidden
    ]


def cost(problem, branch, supply):
    return float(np.linalg.norm(np.asarray(supply) - problem.demand[branch], problem.norm))


@lru_cache(maxsize=5000)
def costs_of(problem, lot, multiple):
    """For each branch."""
    supply = np.multiply(lot, multiple)
    return [cost(problem, branch, supply) for branch in range(len(problem.demand))]


def cost_by_total(problem, lots, highest=None):
    """[total]: the least cost of each total on these lot-types, by a plain dynamic program."""
    fewest, most = problem.multiples
    sent = [
        (multiple * sum(lot), costs_of(problem, tuple(lot), multiple))
        for lot, multiple in itertools.product(lots, range(fewest, most + 1))
        if highest is None or multiple * sum(lot) <= highest
    ]
    least = np.zeros(1)
    for branch in range(len(problem.demand)):
        after = np.full(len(least) + most * max(map(sum, lots)), math.inf)
        for pieces, costs in sent:
            window = after[pieces : pieces + len(least)]
            np.minimum(window, least + costs[branch], out=window)
        least = after if highest is None else after[: highest + 1]
    return least


def choices(problem):
    others = [lot for lot in all_lot_types(problem.family) if lot not in problem.required]
    places = problem.lot_types - len(problem.required)
    if places < 0 or not (others or problem.required):
        return []
    chosen = itertools.combinations(others, min(places, len(others)))
    return [(*problem.required, *lots) for lots in chosen]


def brute_force(problem):
    """The optimum over every choice of lot-types; infinity if there is no plan."""
    low, high = problem.between
    by_total = (cost_by_total(problem, lots, high) for lots in choices(problem))
    return min((least[low:].min(initial=math.inf) for least in by_total), default=math.inf)


def highs_optimum(problem):
    """The paper's strong program, written down term by term."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    lots = all_lot_types(problem.family)
    used = {lot: model.addIntegral(lb=lot in problem.required, ub=1) for lot in lots}
    multiples = range(problem.multiples[0], problem.multiples[1] + 1)
    pieces = []
    for branch in range(len(problem.demand)):
        gets = {
            (lot, m): model.addBinary(obj=cost(problem, branch, np.multiply(lot, m)))
            for lot in lots
            for m in multiples
        }
        model.addConstr(model.qsum(gets.values()) == 1)
        for lot in lots:
            model.addConstr(model.qsum(gets[lot, m] for m in multiples) <= used[lot])
        pieces += [m * sum(lot) * x for (lot, m), x in gets.items()]
    model.addConstr(problem.between[0] <= model.qsum(pieces) <= problem.between[1])
    model.addConstr(model.qsum(used.values()) <= problem.lot_types)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue()


def checked_cost(problem, plan):
    """The plan's cost, after asserting that it keeps every rule."""
    lots = [tuple(lot) for lot in plan.lot_types.tolist()]
    assert all(lot in problem.family for lot in lots)
    assert len({*lots, *problem.required}) <= problem.lot_types
    assert sorted(set(plan.choice.tolist()) - {-1}) == list(range(len(lots)))
    total, summed = 0, 0.0
    for branch, (choice, multiple) in enumerate(zip(plan.choice, plan.multiple, strict=True)):
        assert problem.multiples[0] <= multiple <= problem.multiples[1]
        assert (choice == -1) == (multiple == 0)
        supply = np.multiply(lots[choice], multiple) if multiple else 0 * problem.demand[branch]
        total, summed = total + supply.sum(), summed + cost(problem, branch, supply)
    assert problem.between[0] <= total <= problem.between[1]
    assert math.isclose(plan.objective, summed, rel_tol=1e-9, abs_tol=1e-9)
    return summed


def chain(branches, sizes, pieces=10.0, seed=0):
    """Demand like a real chain's: branches differ in volume, and a little in their size curves."""
    random = np.random.default_rng(seed)
    place = np.linspace(-1, 1, sizes)
    curves = np.exp(-0.6 * place**2 + random.normal(0, 0.2, (branches, 1)) * place)
    curves *= random.lognormal(0, 0.2, (branches, sizes))
    demand = curves / curves.sum(1, keepdims=True) * random.lognormal(0, 0.42, (branches, 1))
    return (demand * pieces / demand.sum(1).mean()).round(3)


def chain_problem(branches, lot_types, sizes=5, per_size=(1, 3), lot_size=(4, 15), seed=0):
    demand = chain(branches, sizes, 2.0 * sizes, seed)
    family = Rules((per_size,) * sizes, frozenset(range(lot_size[0], lot_size[1] + 1)))
    between = math.ceil(0.95 * demand.sum()), math.floor(1.05 * demand.sum())
    return Problem(demand, family, lot_types, (1, 3), between)


def random_problem(seed, most_branches=7, most_lots=9):
    """A small problem, more often awkward than not."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    branches, sizes = random.integers(1, most_branches + 1), random.integers(1, 5)
    fewest = pick(0, 1, 1, 1, 2)
    most = fewest + pick(0, 1, 2, 2, 3, 36)
    demand = random.gamma(2, pick(0.2, 1, 2, most / 2 + 0.1), (branches, sizes))
    demand = pick(demand, demand, demand.round(), demand.round(1), demand[[0] * branches])
    demand = demand * (random.random((branches, sizes)) < pick(0, 0.6, *[1] * 10))
    while True:
        starts = random.integers(0, 3, sizes).tolist()
        per_size = tuple((start, start + int(random.integers(4))) for start in starts)
        lot_sizes = frozenset(np.flatnonzero(random.random(21) < pick(0.2, 0.5, 1)).tolist())
        lots = all_lot_types(Rules(per_size, lot_sizes))
        if 0 < len(lots) <= most_lots:
            break
    lots = [lots[index] for index in random.permutation(len(lots))]
    banned = min(pick(0, 0, 1, 2), len(lots) - 1)
    family = pick(
        Rules(per_size, lot_sizes, frozenset(lots[:banned])), Listed(tuple(lots[banned:]))
    )
    required = tuple(lots[banned:][: pick(0, 0, 0, 1, 2)])
    reach = branches * fewest * min(map(sum, lots)), branches * most * max(map(sum, lots))
    near = int(np.clip(demand.sum() * random.uniform(0.7, 1.3), *reach))
    low = pick(near, near, int(random.integers(reach[0], reach[1] + 2)))
    between = low, low + pick(0, 0, 1, 3, 10, 1000)
    norm = pick(1.0, 1.0, 1.0, 2.0, math.inf, 3.0, 0.5, 1.5)
    return Problem(
        demand, family, pick(1, 2, 2, 3, 3, 4, 12), (fewest, most), between, norm, required
    )


def with_more_terms(problem, seed):
    """The problem with some of the buyer's costs, a quota of lots, an ordered objective or pins."""
    random, branches = np.random.default_rng(seed), len(problem.demand)

    def maybe(chance, *options, otherwise=None):
        return options[random.integers(len(options))] if random.random() < chance else otherwise

    charges = Charges(
        maybe(0.3, 0.0, 0.5, 2.0, 3.0, otherwise=1.0),
        maybe(0.3, 0.0, 0.5, 2.5, otherwise=1.0),
        maybe(0.3, 0.3, 2.0, otherwise=0.0),
        maybe(0.35, 0.0, 0.15, 1.0),
        maybe(0.35, 0.5, 2.0, 9.0, otherwise=0.0),
    )
    fewest = int(random.integers(0, 2 * branches))
    quota = maybe(0.35, (fewest, 999), (1, fewest + 1), (fewest, fewest + 2))
    rank, cut = np.arange(branches), random.integers(branches)
    orders = (
        rank >= cut,
        rank <= cut,
        np.where(rank < branches - 1, 0.2, 1),
        random.random(branches),
    )
    order = maybe(0.35, *(weights.astype(float) for weights in orders))
    lots, pins = all_lot_types(problem.family), {}
    for branch in random.permutation(branches)[: min(maybe(0.3, 1, 2) or 0, branches - 1)]:
        count, lot = int(random.integers(4)), lots[random.integers(len(lots))]
        pins[branch] = Pin(int(branch), lot if count else (), count)
    required = tuple(dict.fromkeys([*problem.required, *(p.lot for p in pins.values() if p.lot)]))
    multiples = problem.multiples[0], min(problem.multiples[1], problem.multiples[0] + 2)
    low, high = problem.between
    low = low if multiples == problem.multiples else int(problem.demand.sum() / 9)
    return replace(
        problem,
        multiples=multiples,
        between=(max(low - maybe(0.5, 9, otherwise=0), 0), low + high - problem.between[0]),
        required=required,
        charges=charges,
        type_lots=quota,
        order=order,
        pins=tuple(pins.values()),
    )


def with_stock(problem, seed):
    """The problem with stock on hand, with limits to each delivery, or with both."""
    random, shape = np.random.default_rng(seed), problem.demand.shape
    on_hand = random.integers(0, 4, shape) * (random.random(shape) < 0.5) * random.choice([1, 0.7])
    least = (random.integers(0, 4, shape[1]) - on_hand).clip(0) * (random.random() < 0.6)
    most = (np.ceil(problem.demand) + random.choice([0, 1, 3, 5, 999]) - on_hand).clip(0)
    limits = Limits(np.ceil(least).astype(np.int64), np.floor(most).astype(np.int64))
    if seed % 4 == 0 or problem.norm < 1 or (problem.order is not None and not problem.order[-1]):
        limits = None
    low, high = problem.between
    return replace(
        problem,
        on_hand=on_hand if seed % 4 != 1 else None,
        limits=limits,
        multiples=(problem.multiples[0] * (seed % 3 == 0), problem.multiples[1]),
        between=(max(low - int(random.choice([0, 6, 30])), 0), high),
    )


def deliveries(problem, branch):
    """Each (lot-type or None, lots, pieces by size, cost) that the branch may get."""
    wanted, charges, (fewest, most) = problem.demand[branch], problem.charges, problem.multiples
    wanted = wanted if problem.on_hand is None else wanted - problem.on_hand[branch]
    least, highest = [ends[branch] for ends in problem.limits] if problem.limits else (0, math.inf)
    sent = [
        (lot, m) for lot in all_lot_types(problem.family) for m in range(max(fewest, 1), most + 1)
    ]
    sent += [(None, 0)] * (fewest == 0)
    pinned = [(pin.lot or None, pin.multiple) for pin in problem.pins if pin.branch == branch]
    choices = [
        (lot, m, np.multiply(lot or 0 * wanted, m), charges.lot * m) for lot, m in pinned or sent
    ]
    if charges.loose is not None and not pinned:
        pieces = np.floor(wanted.clip(0) + 0.5)
        pieces = np.minimum(np.maximum(pieces, least), highest) if pieces.any() else pieces
        choices.append((None, 0, pieces, charges.loose * pieces.sum()))
    for lot, m, pieces, charge in choices:
        if pieces.any() and ((pieces < least) | (pieces > highest)).any():
            continue
        off = (pieces - wanted) * np.where(pieces < wanted, charges.short, charges.over)
        yield lot, m, pieces.tolist(), charge + float(np.linalg.norm(off, problem.norm))


def judged(problem, chosen):
    """The objective and the sum of costs of one delivery for each branch; None if it breaks a
    rule."""
    ordered, total, (fewest, most) = {}, 0, problem.type_lots or (0, math.inf)
    for lot, m, pieces, _ in chosen:
        total += sum(pieces)
        if m:
            ordered[lot] = ordered.get(lot, 0) + m
    if (
        not problem.between[0] <= total <= problem.between[1]
        or len({*ordered, *problem.required}) > problem.lot_types
        or not all(fewest <= count <= most for count in ordered.values())
    ):
        return None
    costs = sorted(delivery[3] for delivery in chosen)
    value = sum(costs if problem.order is None else map(mul, costs, problem.order.tolist()))
    return round(value + problem.charges.lot_type * len(ordered), 8), sum(costs)


def best_of_all_assignments(problem):
    """`judged` of the best plan, or None."""
    every = itertools.product(*(list(deliveries(problem, b)) for b in range(len(problem.demand))))
    return min(filter(None, (judged(problem, chosen) for chosen in every)), default=None)


def judged_plan(problem, plan):
    lots, chosen = [*map(tuple, plan.lot_types.tolist()), None], []
    for b, supply in enumerate(plan.supply.tolist()):
        got = lots[plan.choice[b]], plan.multiple[b], supply
        fitting = [d for d in deliveries(problem, b) if d[:3] == got]
        chosen.append(fitting[-1 if plan.loose[b] else 0])
    return judged(problem, chosen)
