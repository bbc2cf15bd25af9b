"""Handing a program to HiGHS."""

import math
from collections.abc import Iterable, Mapping

import highspy
import numpy as np

from ..model.arrays import Floats
from .program import Block

_LARGEST_OBJECTIVE = 1e7
"""The tolerances of HiGHS are absolute, and it takes 1e20 for infinity: more is scaled down."""


def loaded(
    variables: Iterable[Block],
    constraints: Iterable[Block],
    start: Floats | None,
    options: Mapping[str, bool | int | float | str],
) -> tuple[highspy.Highs, float]:
    """Return a silent solver with the program, and what one unit of its objective stands for."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        _must(highs.setOptionValue(name, value), f"the option {name}")
    cost, lower, upper, integer = map(np.concatenate, zip(*variables, strict=True))
    row_lower, row_upper, lengths, columns, values = map(
        np.concatenate, zip(*constraints, strict=True)
    )
    magnitude = np.abs(cost).max() if start is None else np.abs(cost * start).sum()
    unit = 2.0 ** math.ceil(math.log2(max(magnitude / _LARGEST_OBJECTIVE, 1)))
    status = highs.passModel(
        len(cost),
        len(lengths),
        len(values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost / unit,
        lower,
        upper,
        row_lower,
        row_upper,
        (np.cumsum(lengths) - lengths).astype(np.int32),
        columns,
        values,
        integer.astype(np.int32),
    )
    _must(status, "the model")
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start
        _must(highs.setSolution(solution), "the start")
    return highs, unit


def _must(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")
