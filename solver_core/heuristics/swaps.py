"""Good choices of rows from a cost table, fast and without proof."""

import numpy as np

from ..bounds.costs import Table
from ..model.arrays import Floats
from ..runtime.watch import Watch


def value(table: Table, chosen: list[int]) -> float:
    """Return the priced cost when every branch takes the best of the chosen rows."""
    return table.value(_held(table, chosen)) + float(table.fixed[chosen].sum())


def fill(table: Table, chosen: list[int], slots: int, watch: Watch) -> list[int]:
    """Add the row that saves most, until the slots are full or nothing is saved."""
    chosen = list(chosen)
    while len(chosen) < slots:
        watch.check()
        change = _changes(table, chosen)
        if chosen and change.min() >= 0:
            break
        chosen.append(int(change.argmin()))
    return chosen


def swap(table: Table, chosen: list[int], fixed: int, watch: Watch) -> list[int]:
    """Replace one row at a time by the best against the others, or drop it, while that helps.

    The first `fixed` rows stay.
    """
    chosen, place, unchanged = list(chosen), 0, 0
    while unchanged < len(chosen) - fixed:
        watch.check()
        index = fixed + place % (len(chosen) - fixed)
        change = _changes(table, chosen[:index] + chosen[index + 1 :])
        best, own = int(change.argmin()), change[chosen[index]]
        if len(chosen) > 1 and own > 0 and change[best] >= 0:
            del chosen[index]
            unchanged = 0
            continue
        if change[best] < own - 1e-12 * (abs(own) + 1):
            chosen[index], unchanged = best, 0
        place, unchanged = place + 1, unchanged + 1
    return chosen


def improve(table: Table, chosen: list[int], fixed: int, slots: int, watch: Watch) -> list[int]:
    """Return the chosen rows once no row can be added, dropped or replaced with gain."""
    chosen = swap(table, fill(table, chosen, slots, watch), fixed, watch)
    while len(more := fill(table, chosen, slots, watch)) > len(chosen):
        before, chosen = value(table, chosen), swap(table, more, fixed, watch)
        if value(table, chosen) >= before - 1e-12 * abs(before):
            break
    return chosen


def shaken(chosen: list[int], fixed: int, rows: int, random: np.random.Generator) -> list[int]:
    """Return the chosen rows with a few of the free ones replaced by chance."""
    chosen = list(chosen)
    if len(chosen) > fixed:
        for _ in range(random.integers(1, 2 + min(len(chosen) - fixed, 5))):
            if (row := int(random.integers(rows))) not in chosen:
                chosen[random.integers(fixed, len(chosen))] = row
    return chosen


def _changes(table: Table, chosen: list[int]) -> Floats:
    """Return what each row adds to the value of the chosen rows, or its own if there are none."""
    return table.changes(_held(table, chosen)) if chosen else table.alone()


def _held(table: Table, chosen: list[int]) -> Floats:
    """Return each branch's least cost in the chosen rows, or its greatest in any if none is."""
    if not chosen:
        return np.asarray(table.values.max(0))
    held: Floats = table.values[chosen[0]]
    for row in chosen[1:]:
        held = np.minimum(held, table.values[row])
    return held
