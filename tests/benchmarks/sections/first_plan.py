"""The wait for a first plan, under seeded random combinations of ordinary terms."""

import random
import statistics
import time
from dataclasses import replace

import numpy as np

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.demand.variants import Variant
from tests.benchmarks.report import duration
from tests.benchmarks.yardstick import yardstick
from tests.solver_core.reference import chain

COMBINATIONS = 200
TIME_LIMIT = 60
"""The default, since some steps take a share of the limit."""
PATIENCE = 5.0
"""The seconds after which a search without a plan is stopped."""


def article(branches, colours, sizes, pieces, seed):
    """Return a demand of about so many pieces for each branch, colour and size."""
    generator, curves = np.random.default_rng(seed), chain(branches, sizes, pieces * sizes, seed)
    values = [
        curves * (1.2 - 0.15 * colour) * generator.lognormal(0, 0.15, curves.shape)
        for colour in range(colours)
    ]
    columns = names = tuple(str(36 + 2 * size) for size in range(sizes))
    if colours > 1:
        palette = ("Navy", "White", "Red", "Olive")[:colours]
        columns = tuple(Variant(colour, name) for colour in palette for name in names)
    return Demand(tuple(map(str, range(branches))), columns, np.hstack(values).round(3))


def combination(seed, branches=1100):
    """Return a demand and terms, in which each kind of term is present by chance."""
    dice = random.Random(seed)
    colours, sizes = dice.choice([1, 1, 2, 3, 4]), dice.choice([4, 5, 6, 8])
    demand = article(branches, colours, sizes, dice.choice([1.5, 2.5, 4]), seed)
    terms = {"lot_types": dice.randint(2, 5)}

    def sometimes(chance, *choices):
        if dice.random() < chance:
            terms.update(dice.choice(choices))

    if colours > 1:
        terms["colour_lots"] = dice.choice(["shared", "separate", "mixed"])
    stock = np.random.default_rng(seed).poisson(0.25 * demand.values).astype(float)
    sometimes(0.3, {"per_size": (1, 3)}, {"per_size": (0, 4)})
    sometimes(0.3, {"multiples": (0, 6)}, {"multiples": (1, 5)})
    sometimes(0.35, {"mix": 2}, {"mix": 2}, {"mix": 3})
    sometimes(0.35, {"on_hand": replace(demand, values=stock)})
    sometimes(0.3, {"at_least": 1})
    sometimes(0.1, {"max_over": 3})
    sometimes(0.2, {"top_up": 0.5}, {"loose_cost": 0.3})
    sometimes(0.15, {"type_lots": "100:"})
    sometimes(0.15, {"holdback": 20})
    sometimes(0.15, {"lot_cost": 0.3}, {"lot_type_cost": 50})
    money = {"aim": "profit", "price": 7, "retail": 20, "salvage": 3}
    prices = {0.9: 6.8, 1.2: 6.6, 1.5: 6.4}
    breaks = ",".join(f"{round(share * demand.total)}={price}" for share, price in prices.items())
    sometimes(0.35, money, money | {"price_breaks": breaks})
    if "aim" not in terms:
        sometimes(0.3, {"tolerance": 1}, {"short_weight": 2}, {"norm": 2})
    return demand, terms


def first_answer(demand, terms, clock=time.perf_counter):
    """Return the seconds until the first plan, or until the end if none comes, and the result."""
    arrivals, began = [], clock()
    result = lotsmith.plan(
        demand,
        **terms,
        time_limit=TIME_LIMIT,
        on_plan=lambda _: arrivals.append(clock()),
        stop=lambda: bool(arrivals) or clock() > began + PATIENCE,
    )
    return (arrivals[0] if arrivals else clock()) - began, result


def described(demand, terms):
    """Return the article's shape and its terms in a few words."""
    colours = len(demand.colours) or 1
    words = [
        keyword if keyword in ("on_hand", "price_breaks") else f"{keyword}={value}"
        for keyword, value in terms.items()
        if keyword not in ("price", "retail", "salvage")
    ]
    return f"{colours} × {len(demand.sizes) // colours}, `{' '.join(words)}`"


def measure(report):
    count, branches = (5, 100) if report.quick else (COMBINATIONS, 1100)
    waits, refused, impossible, late = {}, 0, 0, 0
    for seed in range(count):
        demand, terms = combination(seed, branches)
        try:
            seconds, result = first_answer(demand, terms)
        except lotsmith.InputError:
            refused += 1
            continue
        if result.status == "infeasible":
            impossible += 1
            continue
        if seconds > 5 * yardstick():  # a kernel may have been loaded meanwhile
            seconds, result = first_answer(demand, terms)
        late += result.objective is None
        waits[seed] = seconds
    slowest = sorted(waits, key=waits.get, reverse=True)
    report.say(
        f"Of {count} combinations, {refused} are refused and {impossible} are proved to have no "
        f"plan. The others wait a median of {duration(statistics.median(waits.values()))}, and "
        f"{late} still have no plan after {PATIENCE:g} s. These are the slowest:"
    )
    report.table(
        ["Colours × sizes, terms", "Seed", "Wait"],
        [[described(*combination(n, branches)), n, duration(waits[n])] for n in slowest[:5]],
    )
    timely = sum(seconds <= 10 * yardstick() for seconds in waits.values())
    found = f"{timely} of {len(waits)}, and at worst {duration(waits[slowest[0]])}"
    report.goal("every first plan within 10 y", found, timely == len(waits))
