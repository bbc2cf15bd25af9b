"""Good choices of rows from a cost table, fast and without proof."""

from .costs import Table
from .problem import Floats
from .watch import Watch


def value(table: Table, chosen: list[int]) -> float:
    """The priced cost when every branch takes the best of the chosen rows."""
    return float(table.values[chosen].min(0).sum())


def fill(table: Table, chosen: list[int], places: int, watch: Watch) -> list[int]:
    """Add the row that saves most, until the places are full or nothing is saved."""
    chosen = list(chosen)
    while len(chosen) < places:
        watch.check()
        saving = _savings(table, chosen)
        if chosen and saving.min() == 0:
            break
        chosen.append(int(saving.argmin()))
    return chosen


def swap(table: Table, chosen: list[int], fixed: int, watch: Watch) -> list[int]:
    """Replace one row at a time by the best against the others, while that helps.

    The first `fixed` rows stay.
    """
    chosen, free = list(chosen), len(chosen) - fixed
    place, unchanged = 0, 0
    while unchanged < free:
        watch.check()
        index = fixed + place % free
        saving = _savings(table, chosen[:index] + chosen[index + 1 :])
        best = int(saving.argmin())
        if saving[best] < saving[chosen[index]] * (1 + 1e-12) - 1e-12:
            chosen[index], unchanged = best, 0
        place, unchanged = place + 1, unchanged + 1
    return chosen


def _savings(table: Table, others: list[int]) -> Floats:
    """[row]: the change in priced cost when the row joins the others, up to a constant."""
    held = table.values[others].min(0) if others else table.values.max(0)
    return table.worths(held)
