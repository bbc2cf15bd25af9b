"""Changes to a demand table. Each gives a new table, or raises InputError."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..phrases import phrase
from .table import MOST_BRANCHES, MOST_PIECES, MOST_SIZES, Demand
from .variants import MOST_COLUMNS, Variant, size_of, sizes_in

EDITED = "The demand was changed by hand."


def with_cells(demand: Demand, rows: ArrayLike, columns: ArrayLike, pieces: ArrayLike) -> Demand:
    """Set these cells to `pieces`. Rows, columns and pieces are broadcast against each other."""
    values = demand.values.copy()
    values[np.asarray(rows), np.asarray(columns)] = pieces
    if not ((values >= 0) & (values <= MOST_PIECES)).all():
        raise InputError(phrase("Demand is from 0 to {:,.0f} pieces.", MOST_PIECES))
    return demand if np.array_equal(values, demand.values) else _edited(demand, values=values)


def with_branch(demand: Demand, name: str, like: int | None = None) -> Demand:
    """Add a branch with the demand of the one in row `like`, or else of the average one."""
    if len(demand.branches) >= MOST_BRANCHES:
        raise InputError(phrase("The limit is {:,} branches.", MOST_BRANCHES))
    wanted = demand.values.mean(0) if like is None else demand.values[like]
    branches = (*demand.branches, _new_name(name, demand.branches, "branch"))
    return _edited(demand, branches=branches, values=np.vstack([demand.values, wanted]))


def columns_by_colour(demand: Demand) -> dict[str, list[int]]:
    """Map each colour to its columns, also where the table has only one colour left."""
    columns: dict[str, list[int]] = {}
    for at, label in enumerate(demand.sizes):
        if isinstance(label, Variant):
            columns.setdefault(label.colour, []).append(at)
    return columns


def with_size(demand: Demand, name: str, at: int, colour: str = "") -> Demand:
    """Add a size without demand before column `at`.

    In a table with colours it is added to `colour`, or else to all that lack it. It follows the
    size of column `at - 1`, unless another colour has it already and so fixes its place.
    """
    colours, order = columns_by_colour(demand), list(sizes_in(demand.sizes))
    if not colours:
        if len(demand.sizes) >= MOST_SIZES:
            raise InputError(f"The limit is {MOST_SIZES} sizes.")
        return _inserted(demand, [at], [_new_name(name, demand.sizes, "size")], 0)
    name = _new_name(name, (), "size")
    if name not in order:
        order.insert(order.index(size_of(demand.sizes[at - 1])) + 1 if at else 0, name)
    labels = [Variant(each, name) for each in ([colour] if colour else colours)]
    if not (labels := [label for label in labels if label not in demand.sizes]):
        raise InputError(f'There is a size "{name}" already. Choose another name.')
    earlier, places = order[: order.index(name)], []
    for label in labels:
        own = colours[label.colour]
        before = [column for column in own if size_of(demand.sizes[column]) in earlier]
        places.append(before[-1] + 1 if before else own[0])
    return _inserted(demand, places, labels, 0)


def with_colour(demand: Demand, name: str, like: str = "") -> Demand:
    """Add a colour with the sizes and the demand of the colour `like`, or of the average one."""
    colours = columns_by_colour(demand)
    name = _new_name(name, (), "colour")
    if name.casefold() in map(str.casefold, colours):
        raise InputError(f'There is a colour "{name}" already. Choose another name.')
    models = colours[like] if like else list(range(len(demand.sizes)))
    sizes = sizes_in([demand.sizes[at] for at in models])
    same_size = ([at for at in models if size_of(demand.sizes[at]) == size] for size in sizes)
    wanted = np.column_stack([demand.values[:, columns].mean(1) for columns in same_size])
    labels = [Variant(name, size) for size in sizes]
    return _inserted(demand, [len(demand.sizes)] * len(labels), labels, wanted)


def _inserted(
    demand: Demand, places: list[int], labels: Sequence[str], wanted: ArrayLike
) -> Demand:
    """Insert a column for each label, before the column that now has its entry of `places`."""
    if (count := len(demand.sizes) + len(labels)) > MOST_COLUMNS:
        raise InputError(
            f"That would make {count} columns; the limit is {MOST_COLUMNS}. "
            "Plan some colours as another article."
        )
    every, old = (*demand.sizes, *labels), np.arange(len(demand.sizes))
    order = np.insert(old, places, len(old) + np.arange(len(labels)))
    new = np.broadcast_to(wanted, (len(demand.branches), len(labels)))
    values = np.ascontiguousarray(np.hstack([demand.values, new])[:, order])
    return _edited(demand, sizes=tuple(every[at] for at in order), values=values)


def without_branches(demand: Demand, rows: Collection[int]) -> Demand:
    kept = _kept(len(demand.branches), rows, "branch")
    branches = tuple(demand.branches[row] for row in kept)
    return _edited(demand, branches=branches, values=demand.values[kept])


def without_sizes(demand: Demand, columns: Collection[int]) -> Demand:
    kept = _kept(len(demand.sizes), columns, "size")
    values = np.ascontiguousarray(demand.values[:, kept])
    return _edited(demand, sizes=tuple(demand.sizes[at] for at in kept), values=values)


def without_colours(demand: Demand, names: Collection[str]) -> Demand:
    colours = columns_by_colour(demand)
    if set(colours) <= set(names):
        raise InputError("At least one colour must stay.")
    return without_sizes(demand, [at for name in names for at in colours[name]])


def with_branch_name(demand: Demand, row: int, name: str) -> Demand:
    if name.strip() == demand.branches[row]:
        return demand
    names = list(demand.branches)
    names[row] = _new_name(name, names, "branch")
    return _edited(demand, branches=tuple(names))


def with_share(demand: Demand, column: int, share: float) -> Demand:
    """Give a size this share of all demand, or of its colour's.

    Each branch keeps its volume in each colour, and its leaning toward small or large sizes.
    """
    own = next((each for each in columns_by_colour(demand).values() if column in each), None)
    own = own or list(range(len(demand.sizes)))
    values = demand.values.copy()
    values[:, own] = _reshared(values[:, own], own.index(column), share)
    return _edited(demand, values=values)


def _reshared(wanted: NDArray[np.float64], column: int, share: float) -> NDArray[np.float64]:
    """Scale rows and columns in turn, until the column has its share and each row its old sum."""
    volumes, totals, total = wanted.sum(1), wanted.sum(0), wanted.sum()
    others = np.delete(totals, column).sum()
    if not 0 <= share < 1 or not others:
        raise InputError("Type a share under 100 %, and leave some demand to the other sizes.")
    target = totals * (1 - share) * total / others
    target[column] = share * total
    # The trace lets a branch take up a size that it had no demand for, if nothing else will do.
    values = wanted + 1e-9 * np.outer(volumes, target > 0)
    for _ in range(2000):
        values *= target / np.maximum(values.sum(0), 1e-300)
        values *= (volumes / np.maximum(values.sum(1), 1e-300))[:, None]
        if np.abs(values.sum(0) - target).max() < 1e-7 * total:
            break
    return np.asarray(values.round(6))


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
