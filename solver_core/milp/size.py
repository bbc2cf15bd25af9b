"""How large a model would be, without listing its lot-types, and whether it fits in memory."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..model import combinations
from ..model.family import Family, Listed
from ..model.problem import Problem

_BYTES_TO_START = 150_000_000
_BYTES_PER_VARIABLE = 5_000
_BYTES_PER_CONSTRAINT = 2_000
_BYTES_PER_NONZERO = 800
_MOST_NONZEROS = 2**31 - 1
"""HiGHS counts in 32 bits."""
_MOST_BITS = 2_000
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class ModelSize:
    lot_types: int
    variables: int
    constraints: int
    nonzeros: int
    bytes: int
    """An estimate of the most that HiGHS will hold."""
    available: int
    fits: bool


def measure(problem: Problem, *, direct: bool = False) -> ModelSize:
    """Return the size of `models.Strong`, or of `models.Direct`.

    Terms beyond the paper's may leave out some of the nonzeros.
    """
    (branches, sizes), fewest = problem.demand.shape, problem.multiples[0]
    lots, cells = problem.family.count, branches * sizes
    # A larger mix of so large a family would give a number that is too long to write down.
    ways = min(problem.most_mixed, _MOST_BITS // max(lots.bit_length(), 1) + 1), problem.multiples
    sending = branches * (combinations.count(lots, *ways) - (fewest == 0))
    holding = branches * lots * _with_one_lot_type(lots, *ways)
    topped = problem.charges.top_up is not None
    loose = problem.charges.loose is not None
    options = sending + branches * ((fewest == 0) * (1 + topped) + loose)
    variables = options + lots + 1
    constraints = branches + len(problem.runs) + branches * lots + 1
    nonzeros = options + sending + (holding + branches * lots) + lots - len(problem.required)
    nonzeros += branches * loose
    if problem.type_lots is not None:
        constraints, nonzeros = constraints + 2 * lots, nonzeros + 2 * (holding + lots)
    if topped:
        rows = 3 * (not direct) + 2 * bool(problem.limits)
        variables, constraints = variables + cells * (2 - direct), constraints + rows * cells
        nonzeros += 2 * cells + rows * (options * sizes + 2 * cells)
    if direct:
        variables += cells + (cells if problem.norm == 1 else branches)
        constraints += 3 * cells
        nonzeros += holding // max(lots, 1) * _filled_sizes(problem.family) + (5 + loose) * cells
    if problem.order is not None:
        count, steps = len(problem.order), np.diff(problem.order)
        rising, falling = int((steps > 0).sum()), int((steps < 0).sum())
        variables += count + 1 + rising * (count + 1) + 2 * falling * count
        constraints += branches + 1 + rising * count + falling * (2 * count + 1)
        nonzeros += (
            options + branches * (1 + sizes * direct) + count * (1 + 3 * rising + 6 * falling) + 1
        )
    return sized(lots, variables, constraints, nonzeros)


def _with_one_lot_type(lots: int, mix: int, multiples: tuple[int, int]) -> int:
    """Return how many of a branch's combinations hold a given lot-type."""
    return combinations.count(lots, mix, multiples) - combinations.count(
        max(lots - 1, 0), mix, multiples
    )


def sized(lots: int, variables: int, constraints: int, nonzeros: int) -> ModelSize:
    needed = (
        _BYTES_TO_START
        + _BYTES_PER_VARIABLE * variables
        + _BYTES_PER_CONSTRAINT * constraints
        + _BYTES_PER_NONZERO * nonzeros
    )
    available = available_memory()
    fits = needed <= available and nonzeros <= _MOST_NONZEROS
    return ModelSize(lots, variables, constraints, nonzeros, needed, available, fits)


def available_memory() -> int:
    """Return the bytes that can be had without swapping, and in a container no more than its
    limit.
    """
    import psutil

    available = int(psutil.virtual_memory().available)
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no such file, or the word "max"
            available = min(available, int(Path(limit).read_bytes()))
    return available


def _filled_sizes(family: Family) -> int:
    """Return how many entries of all the lot-types are not 0."""
    if isinstance(family, Listed):
        return sum(len(lot) - lot.count(0) for lot in family.lots)
    ranges, filled = family.per_size, family.count * len(family.per_size)
    for size, (fewest, _) in enumerate(ranges):
        if fewest == 0:
            filled -= replace(family, per_size=(*ranges[:size], (0, 0), *ranges[size + 1 :])).count
    return filled
