"""The types of arrays. Docstrings give their shapes, as in [branch, size]."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
_Numbers = TypeVar("_Numbers", Floats, Ints)


def row_sums(array: _Numbers) -> _Numbers:
    """Return the sums along the last axis. For short rows, `sum` takes several times as long."""
    sums: _Numbers = np.einsum("...i->...", array)
    return sums
