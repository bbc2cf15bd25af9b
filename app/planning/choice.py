"""The part of a demand that is planned: chosen sizes and branches, scaled to the total."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from solver_core.model.arrays import Floats

from ..demand.sizes import find_size
from ..demand.table import Demand
from ..errors import InputError
from ..phrases import loosely
from .terms.declared import Terms
from .terms.parsing import MOST_PIECES
from .terms.pinning import parse_pins


def choose(demand: Demand, terms: Terms) -> tuple[Demand, Terms]:
    """The demand to plan, and the terms with every name spelled as the demand spells it."""
    values = _checked_values(demand)
    sizes, branches, notes = demand.sizes, demand.branches, demand.notes
    if terms.sizes is not None:
        columns = _positions(terms.sizes, lambda name: _size(name, demand.sizes))
        if isinstance(columns, str):
            raise InputError(f"--sizes: {_no_such_size(columns, sizes)}")
        kept = sorted(columns)
        values, sizes = values[:, kept], tuple(sizes[column] for column in kept)
        if kept != columns:
            notes += (f"Sizes keep the table's order, also in lot-types: {', '.join(sizes)}.",)
        terms = replace(terms, sizes=sizes)
    if terms.exclude:
        rows = _positions(terms.exclude, _branch_finder(branches))
        if isinstance(rows, str):
            raise InputError(f"--exclude: {_no_such_branch(rows, branches)}")
        if len(rows) == len(branches):
            raise InputError("--exclude: no branch is left. Keep at least one.")
        terms = replace(terms, exclude=tuple(branches[row] for row in rows))
        values = np.delete(values, rows, axis=0)
        branches = tuple(np.delete(np.array(branches, object), rows))
    if terms.pin:
        terms = _name_pins(terms, demand.branches, len(branches))
    values = np.ascontiguousarray(_scaled(values, terms.total))
    planned = Demand(branches, sizes, values, notes, demand.source)
    return planned, _name_ranges(terms, demand.sizes, sizes)


def _checked_values(demand: Demand) -> Floats:
    """A script may build its own `Demand`, which no reader has checked."""
    values = np.asarray(demand.values, np.float64)
    if values.shape != (len(demand.branches), len(demand.sizes)) or not values.size:
        raise InputError("The demand needs a row for each branch and a column for each size.")
    if not (values.min() >= 0 and values.max() < np.inf):
        row, column = np.argwhere(~(np.isfinite(values) & (values >= 0)))[0]
        raise InputError(
            f'The demand of branch "{demand.branches[row]}" in size "{demand.sizes[column]}" is '
            f"{values[row, column]}. It must be a number of at least 0."
        )
    return values


def _scaled(values: Floats, total: int | None) -> Floats:
    with np.errstate(over="ignore"):
        own = float(values.sum())
    if own == np.inf or (total is None and own > MOST_PIECES):
        raise InputError(
            f"The demand adds up to {own:.3g} pieces; the limit is {MOST_PIECES:,}. "
            "Check the file, or scale it with --total."
        )
    if total is None:
        return values
    if own < 1e-290:
        raise InputError(
            f"--total: the demand is zero everywhere, so it cannot be scaled to {total:,} pieces. "
            "Check the file and the chosen sizes and branches."
        )
    return values * (total / own)


def _name_pins(terms: Terms, branches: Sequence[str], planned: int) -> Terms:
    find, pins, left_out = _branch_finder(branches), [], set(terms.exclude)
    for pin in terms.pin:
        if (row := find(pin.branch)) is None:
            raise InputError(f"--pin: {_no_such_branch(pin.branch, branches)}")
        if branches[row] in left_out:
            raise InputError(f'--pin: branch "{branches[row]}" is also left out. Choose one.')
        pins.append(pin._replace(branch=branches[row]))
    if len(pins) >= planned:
        raise InputError("--pin: every branch is pinned. Leave at least one to be planned.")
    return replace(terms, pin=parse_pins(pins))


def _no_such_branch(name: str, branches: Sequence[str]) -> str:
    near = get_close_matches(name, branches, 1)
    hint = f'Did you mean "{near[0]}"?' if near else f'The first is "{branches[0]}".'
    return f'there is no branch "{name}". {hint}'


def _name_ranges(terms: Terms, every: Sequence[str], planned: Sequence[str]) -> Terms:
    """A range for a size that is not planned is dropped, so that `sizes` can change alone."""
    if terms.per_size is None:
        return terms
    ranges = {}
    for entry in terms.per_size:
        if isinstance(entry, int):
            return terms
        name, ends = entry
        column = _size(name, every)
        if column is None:
            raise InputError(f"--per-size: {_no_such_size(name, every)}")
        if every[column] in ranges:
            raise InputError(f'--per-size: size "{every[column]}" is named twice. Keep one range.')
        ranges[every[column]] = ends
    kept = tuple((size, ranges[size]) for size in planned if size in ranges)
    return replace(terms, per_size=kept or None)


def _positions(texts: Iterable[str], find: Callable[[str], int | None]) -> list[int] | str:
    """Where the names stand, without repeats; or the first name that is not there.

    Commas part names, but may also stand within one ("Berlin, Mitte"): the longest match wins.
    """
    found = []
    for text in texts:
        parts = text.split(",")
        while parts:
            for length in (len(parts), *range(min(len(parts) - 1, 4), 0, -1)):
                position = find(",".join(parts[:length]))
                if position is not None:
                    found.append(position)
                    break
            else:
                if parts[0].strip() or not found:
                    return parts[0].strip()
                length = 1
            del parts[:length]
    return list(dict.fromkeys(found))


def _size(name: str, sizes: Sequence[str]) -> int | None:
    return sizes.index(name) if name in sizes else find_size(name, sizes)


def _branch_finder(branches: Sequence[str]) -> Callable[[str], int | None]:
    rows = dict(zip(branches, range(len(branches)), strict=True))

    def find(name: str) -> int | None:
        if name in rows or name.strip() in rows:
            return rows.get(name, rows.get(name.strip()))
        alike = [row for branch, row in rows.items() if loosely(branch) == loosely(name)]
        return alike[0] if len(alike) == 1 else None

    return find


def _no_such_size(name: str, sizes: Sequence[str]) -> str:
    return f'there is no size "{name}". The sizes are {", ".join(sizes)}.'
