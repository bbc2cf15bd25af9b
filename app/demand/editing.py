"""Changes to a demand table. Each gives a new table, or raises InputError."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .table import MOST_BRANCHES, MOST_PIECES, MOST_SIZES, Demand

EDITED = "The demand was changed by hand."


def with_cells(demand: Demand, rows: ArrayLike, columns: ArrayLike, pieces: ArrayLike) -> Demand:
    """`rows`, `columns` and `pieces` are broadcast against each other."""
    values = demand.values.copy()
    values[np.asarray(rows), np.asarray(columns)] = pieces
    if not ((values >= 0) & (values <= MOST_PIECES)).all():
        raise InputError(f"Demand is from 0 to {MOST_PIECES:,.0f} pieces.")
    return demand if np.array_equal(values, demand.values) else _edited(demand, values=values)


def with_branch(demand: Demand, name: str, like: int | None = None) -> Demand:
    """A new branch wants what branch `like` does, or else what the average one does."""
    if len(demand.branches) >= MOST_BRANCHES:
        raise InputError(f"The limit is {MOST_BRANCHES:,} branches.")
    wanted = demand.values.mean(0) if like is None else demand.values[like]
    branches = (*demand.branches, _new_name(name, demand.branches, "branch"))
    return _edited(demand, branches=branches, values=np.vstack([demand.values, wanted]))


def with_size(demand: Demand, name: str, at: int) -> Demand:
    if len(demand.sizes) >= MOST_SIZES:
        raise InputError(f"The limit is {MOST_SIZES} sizes.")
    sizes = (*demand.sizes[:at], _new_name(name, demand.sizes, "size"), *demand.sizes[at:])
    return _edited(demand, sizes=sizes, values=np.insert(demand.values, at, 0, 1))


def without_branches(demand: Demand, rows: Collection[int]) -> Demand:
    kept = _kept(len(demand.branches), rows, "branch")
    branches = tuple(demand.branches[row] for row in kept)
    return _edited(demand, branches=branches, values=demand.values[kept])


def without_sizes(demand: Demand, columns: Collection[int]) -> Demand:
    kept = _kept(len(demand.sizes), columns, "size")
    values = np.ascontiguousarray(demand.values[:, kept])
    return _edited(demand, sizes=tuple(demand.sizes[at] for at in kept), values=values)


def with_branch_name(demand: Demand, row: int, name: str) -> Demand:
    if name.strip() == demand.branches[row]:
        return demand
    names = list(demand.branches)
    names[row] = _new_name(name, names, "branch")
    return _edited(demand, branches=tuple(names))


def with_share(demand: Demand, column: int, share: float) -> Demand:
    """Give a size this share of all demand. Each branch keeps its volume and its leaning."""
    volumes, totals = demand.values.sum(1), demand.values.sum(0)
    others = np.delete(totals, column).sum()
    if not 0 <= share < 1 or not others:
        raise InputError("Type a share under 100 %, and leave some demand to the other sizes.")
    target = totals * (1 - share) * demand.total / others
    target[column] = share * demand.total
    # The trace lets a branch take up a size that it had no demand for, if nothing else will do.
    values = demand.values + 1e-9 * np.outer(volumes, target > 0)
    for _ in range(2000):
        values *= target / np.maximum(values.sum(0), 1e-300)
        values *= (volumes / np.maximum(values.sum(1), 1e-300))[:, None]
        if np.abs(values.sum(0) - target).max() < 1e-7 * demand.total:
            break
    return _edited(demand, values=values.round(6))


def _kept(count: int, dropped: Collection[int], what: str) -> list[int]:
    kept = sorted(set(range(count)).difference(dropped))
    if not kept:
        raise InputError(f"At least one {what} must stay.")
    return kept


def _new_name(name: str, taken: Sequence[str], what: str) -> str:
    name = name.strip()
    if not name:
        raise InputError(f"Type a name for the {what}.")
    if name in taken:
        raise InputError(f'There is a {what} "{name}" already. Choose another name.')
    return name


def _edited(demand: Demand, **changes: object) -> Demand:
    notes = demand.notes if EDITED in demand.notes else (*demand.notes, EDITED)
    return replace(demand.plain(), notes=notes, **changes)  # type: ignore[arg-type]
