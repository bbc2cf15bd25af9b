"""A sparse mixed-integer program to minimise, put together a family at a time."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Columns: TypeAlias = NDArray[np.int32]
"""The numbers of some variables, in any shape."""
Sum: TypeAlias = tuple[ArrayLike, Columns]
"""Coefficients times variables, added up along the last axis. The two broadcast."""
Block: TypeAlias = list[NDArray[Any]]


class Program:
    """Holds what it is given as it is, so that adding is quick; the blocks spell it out."""

    def __init__(self) -> None:
        self.variables = 0
        self._variables: list[tuple[tuple[int, ...], list[ArrayLike]]] = []
        self._constraints: list[tuple[tuple[Sum, ...], ArrayLike, ArrayLike]] = []

    def add_variables(
        self,
        *shape: int,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        integer: ArrayLike = True,
    ) -> Columns:
        """Add an array of variables, which are binary unless told otherwise, and return their
        columns.
        """
        first = self.variables
        self.variables += math.prod(shape)
        self._variables.append((shape, [cost, lower, upper, integer]))
        return np.arange(first, self.variables, dtype=np.int32).reshape(shape)

    def add_constraints(
        self, *sums: Sum, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf
    ) -> None:
        """Add lower <= the total of the sums <= upper, for each index of all axes but the last.

        No variable may occur twice in one constraint.
        """
        self._constraints.append((sums, lower, upper))

    def variable_blocks(self) -> Iterator[Block]:
        """Yield cost, lower, upper and integrality [variable] for each array of variables."""
        for shape, parts in self._variables:
            yield [_spelled_out(part, shape) for part in parts]

    def constraint_blocks(self) -> Iterator[Block]:
        """Yield lower, upper and length [constraint], and column and value [nonzero], for each
        array of constraints.
        """
        for sums, lower, upper in self._constraints:
            pairs = [np.broadcast_arrays(np.asarray(factor), columns) for factor, columns in sums]
            rows = np.broadcast_shapes(*(columns.shape[:-1] for _, columns in pairs))
            values, columns = (
                np.concatenate([np.broadcast_to(a, (*rows, a.shape[-1])) for a in side], axis=-1)
                for side in zip(*pairs, strict=True)
            )
            kept = values != 0
            ends = _spelled_out(lower, rows), _spelled_out(upper, rows)
            yield [*ends, np.ravel(kept.sum(-1)), columns[kept], values[kept].astype(np.float64)]


def _spelled_out(values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    return np.broadcast_to(np.asarray(values, np.float64), shape).ravel()
