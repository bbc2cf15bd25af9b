"""Random problems, and slow independent ways to solve and check them."""

import itertools
import math

import highspy
import numpy as np

from solver_core.family import Listed, Rules
from solver_core.problem import Problem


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


def cost_by_total(problem, lots):
    """[total]: the least cost of each total on these lot-types, by a plain dynamic program."""
    fewest, most = problem.multiples
    least = np.zeros(1)
    for branch in range(len(problem.demand)):
        after = np.full(len(least) + most * max(map(sum, lots)), math.inf)
        for lot, multiple in itertools.product(lots, range(fewest, most + 1)):
            window = after[multiple * sum(lot) :][: len(least)]
            sent = cost(problem, branch, np.multiply(lot, multiple))
            np.minimum(window, least + sent, out=window)
        least = after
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
    return min(
        (
            cost_by_total(problem, lots)[low : high + 1].min(initial=math.inf)
            for lots in choices(problem)
        ),
        default=math.inf,
    )


def highs_optimum(problem):
    """The paper's strong program, written down term by term."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    model.setOptionValue("threads", 1)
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
