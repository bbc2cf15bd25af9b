"""Adding up and ranking millions of rows, in single passes and without large temporary arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver_core.model.arrays import Floats
from solver_core.runtime.compiling import kernel

Codes: TypeAlias = NDArray[np.signedinteger[Any]]


def as_codes(values: NDArray[Any]) -> Codes:
    return np.require(values, np.int32, ["C", "W"])


def summed(cells: Codes, weights: NDArray[Any] | None, shape: int | tuple[int, ...]) -> Floats:
    """Add up the weights, or count the rows, into an array of this shape by their flat `cells`."""
    sums = np.zeros(shape)
    amounts = np.zeros(0) if weights is None else np.require(weights, np.float64, ["C", "W"])
    _add_up(as_codes(cells), amounts, sums.reshape(-1))
    return sums


def present(codes: Codes, count: int) -> NDArray[np.bool_]:
    """Tell for each of `count` codes whether any row has it."""
    marks = np.zeros(count, bool)
    _mark(as_codes(codes), marks)
    return marks


def recoded(codes: Codes, new: ArrayLike) -> Codes:
    """Return new[codes], without first widening all the codes to 64 bits as NumPy would."""
    result = np.empty(len(codes), np.int32)
    _look_up(as_codes(codes), as_codes(np.asarray(new)), result)
    return result


def renumbered(codes: Codes, new: ArrayLike) -> Codes:
    """Return new[codes], which is the same array if no code changes: do not write to it."""
    return codes if np.array_equal(new, np.arange(np.size(new))) else recoded(codes, new)


def ranked(keys: Codes, space: int) -> tuple[Codes, Codes]:
    """Return the different keys in order, and each row's rank. Keys are below `space`."""
    if space > 4 * len(keys) + 1_000_000:
        return np.unique(keys, return_inverse=True)
    marks = present(keys, space)
    return np.flatnonzero(marks), recoded(keys, marks.cumsum(dtype=np.int32) - 1)


def paired(first: Codes, second: Codes, shape: tuple[int, int], offset: int = 0) -> Codes:
    """Return the flat index of each pair (first, second - offset) in an array of this shape."""
    keys = first * (np.int32 if shape[0] * shape[1] + offset < 2**31 else np.int64)(shape[1])
    keys += second
    keys -= offset
    return np.asarray(keys)


def grouped(codes: Codes, count: int) -> tuple[Codes, Codes]:
    """Return the rows in the order of their codes, and where each code's rows begin."""
    starts = np.append(0, summed(codes, None, count).cumsum()).astype(np.int64)
    order = np.empty(len(codes), np.int32)
    _deal(as_codes(codes), starts.copy(), order)
    return order, starts


@kernel("void(i4[::1], f8[::1], f8[::1])")
def _add_up(cells: Codes, weights: Floats, sums: Floats) -> None:
    weighted = len(weights) > 0
    for row in range(len(cells)):
        sums[cells[row]] += weights[row] if weighted else 1.0


@kernel("void(i4[::1], i8[::1], i4[::1])")
def _deal(codes: Codes, places: Codes, order: Codes) -> None:
    for row in range(len(codes)):
        order[places[codes[row]]] = row
        places[codes[row]] += 1


@kernel("void(i4[::1], b1[::1])")
def _mark(codes: Codes, marks: NDArray[np.bool_]) -> None:
    for row in range(len(codes)):
        marks[codes[row]] = True


@kernel("void(i4[::1], i4[::1], i4[::1])")
def _look_up(codes: Codes, new: Codes, result: Codes) -> None:
    for row in range(len(codes)):
        result[row] = new[codes[row]]
