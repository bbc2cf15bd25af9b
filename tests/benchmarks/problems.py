"""The generated problems that the sections share."""

import math

from solver_core.model.family import Rules
from solver_core.model.problem import Problem
from tests.solver_core.reference import chain


def generated(
    branches, lot_types, *, sizes=5, per_size=(1, 3), lot_size=None, between=None, seed=0
):
    """Without `between`, two pieces a size and branch, give or take 5 %."""
    total = sum(between) / 2 if between else 2 * sizes * branches
    fewest, most = lot_size or (sizes * per_size[0], sizes * per_size[1])
    return Problem(
        chain(branches, sizes, total / branches, seed),
        Rules((per_size,) * sizes, frozenset(range(fewest, most + 1))),
        lot_types,
        (1, 3),
        between or (math.ceil(0.95 * total), math.floor(1.05 * total)),
    )


def billion(branches, lot_types=3):
    return generated(branches, lot_types, sizes=12, per_size=(0, 5), lot_size=(12, 30))


def variants(branches, lot_types=3):
    """Three colours in eight sizes."""
    return generated(branches, lot_types, sizes=24, per_size=(0, 5), lot_size=(24, 60))
