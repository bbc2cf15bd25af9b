"""Telling totals and subtotals from branches, by their labels and by the sums."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...demand.account import Reason
from ...phrases import Doubt, quoted
from ..cells.words import (
    ends_in_total,
    is_statistic,
    is_total,
    may_be_total,
    mentions_total,
    name_pattern,
)
from ..grid import Sheet
from .body import describe_rows
from .tally import Tally

Figures = NDArray[np.float64]


def branch_rows(
    sheet: Sheet,
    rows: Sequence[int],
    key: int,
    labels: Sequence[str],
    figures: Figures,
    tally: Tally,
) -> tuple[list[int], list[int]]:
    """Return the places in `rows` of the branches, and of the totals and averages among them.

    `labels` are the rows' names, and `figures` their quantities with NaN for any that is no number.
    """
    notes = tally.notes
    statistics = {i for i, label in enumerate(labels) if is_statistic(label)}
    if statistics and not tally.applies(Reason.REMARKS):
        statistics = set()
    if Reason.TOTALS in tally.reading.overruled:
        tally.applies(Reason.TOTALS)
        return [i for i in range(len(rows)) if i not in statistics], sorted(statistics)
    suspects = [i for i, x in enumerate(labels) if may_be_total(x) and i not in statistics]
    plain = np.nan_to_num(figures, posinf=0, neginf=0)
    plain[sorted(statistics)] = 0
    sums = Sums(plain)
    totals: list[int] = []
    for i in suspects:
        sums.leave_out(i)
    doubtful = []
    for i in suspects:
        certain, says_so = is_total(labels[i]), mentions_total(labels[i])
        run = sums.run_adding_to(i, figures[i])
        among_others = says_so and len(suspects) > 1
        if (
            run > 1
            or (run and (certain or among_others))
            or (says_so and np.isnan(figures[i]).all())
        ):
            totals.append(i)
        elif certain:
            totals.append(i)
            notes.append(wrong_total(sheet.row_name(rows[i]), "branches"))
        else:
            doubtful.append(i)
            sums.take_in(i)
    for i in (i for i in doubtful if mentions_total(labels[i])):
        among_subtotals = any(not is_total(labels[t]) and ends_in_total(labels[t]) for t in totals)
        if (among_subtotals and ends_in_total(labels[i])) or sums.roughly_adds_to(i, totals):
            raise sheet.refusal(
                f"{quoted(labels[i])} reads like a subtotal, but is not the sum of the rows "
                "beside it. Correct or delete it; if it is a branch, rename it.",
                rows[i],
                key,
            )
        notes.append(
            Doubt(f"{quoted(labels[i])} is no sum of other rows, and was read as a branch.")
        )
    skipped = statistics.union(totals)
    kept = [i for i in range(len(rows)) if i not in skipped]
    while unlabelled := _unlabelled_totals([labels[i] for i in kept], plain[kept]):
        totals += [kept[place] for place in unlabelled]
        kept = [i for place, i in enumerate(kept) if place not in unlabelled]
    if totals and tally.applies(Reason.TOTALS):
        notes.append(f"Skipped as totals: {describe_rows(sheet, sorted(rows[i] for i in totals))}.")
    if statistics:
        found = describe_rows(sheet, sorted(rows[i] for i in statistics))
        notes.append(f"Skipped as averages, shares or the like: {found}.")
    return kept, sorted(statistics.union(totals))


def wrong_total(place: str, parts: str) -> Doubt:
    return Doubt(
        f"The total in {place} is not the sum of the {parts}. "
        f"Check that none is missing: the {parts} were read, not the total."
    )


def rounding_unit(figures: Figures) -> float:
    """Return the last decimal place in use. A total may have been added up before rounding."""
    sample = np.nan_to_num(figures[:500], posinf=0, neginf=0)
    units = (10.0**-places for places in range(7))
    return next((u for u in units if np.allclose(sample / u, np.round(sample / u), 0, 1e-6)), 0.0)


def agree(total: Figures, added: Figures, count: int, unit: float) -> NDArray[np.bool_]:
    """Mark where a total is the sum of `count` figures but for rounding. NaN agrees with all."""
    rounding = np.minimum(unit * (0.5 + np.sqrt(count)), 0.05 * np.abs(added))
    apart: NDArray[np.bool_] = np.abs(total - added) > rounding + 1e-9 * np.abs(added) + 1e-7
    return ~apart


class Sums:
    """Finds the run of rows, just above or below a row, that adds up to it."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        self._unit = rounding_unit(figures)
        self._counted = np.ones(len(figures), dtype=bool)
        self._running: Figures | None = None

    def leave_out(self, row: int) -> None:
        self._counted[row], self._running = False, None

    def take_in(self, row: int) -> None:
        self._counted[row], self._running = True, None

    def run_adding_to(self, row: int, total: Figures) -> int:
        """Return how many rows beside this one add up to the total, or 0 if none do."""
        if self._running is None:
            self._running = _running_sums(self._figures * self._counted[:, None])
            self._level = self._running.sum(axis=1)
        running, level = self._running, self._level
        for sign, start in ((-1, row), (1, row + 1)):
            near = int(np.searchsorted(level, level[start] + sign * np.nansum(total)))
            for end in (0, len(level) - 1, near, near - 1):
                if 0 <= end < len(level) and (count := sign * (end - start)) > 0:
                    added = sign * (running[end] - running[start])
                    if agree(total, added, count, self._unit).all():
                        return int(self._counted[min(start, end) : max(start, end)].sum())
        # Sorted by name, the sum of all stands among the others.
        count = int(self._counted.sum())
        return count if agree(total, running[-1], count, self._unit).all() else 0

    def roughly_adds_to(self, row: int, totals: Sequence[int]) -> bool:
        """Tell whether a row is about the sum of those since the last total, like a stale one."""
        start = max((total + 1 for total in totals if total < row), default=0)
        run, own = self._figures[start:row].sum(axis=1), self._figures[row].sum()
        return len(run) > 1 and own > run.max() and abs(own - run.sum()) <= 0.2 * run.sum()


def _running_sums(figures: Figures) -> Figures:
    return np.vstack([np.zeros(figures.shape[1]), figures.cumsum(axis=0)])


def _unlabelled_totals(names: Sequence[str], figures: Figures) -> set[int]:
    """Return the rows that cut the whole table into groups and each add up their own.

    That is how a pivot table shows its groups, and how totals look in an unknown language.
    """
    top = int(figures.sum(axis=1).argmax()) if len(figures) else 0
    others = int(figures.any(axis=1).sum()) - 1
    exact = others > 1 and np.allclose(2 * figures[top], figures.sum(axis=0), 1e-9, 1e-7)
    telling = exact and np.count_nonzero(figures[top]) > 2 and figures[top].sum() >= 20
    if telling and "9" not in name_pattern(names[top]):  # the sum of all, wherever it stands
        return {top}
    for order in (np.arange(len(names))[::-1], np.arange(len(names))):
        groups = _groups(figures[order])
        heads = {int(order[head]) for head, _ in groups}
        if not heads:
            continue
        members = [int(figures[order[h + 1 : end]].any(axis=1).sum()) for h, end in groups]
        codes = {name_pattern(name) for i, name in enumerate(names[:500]) if i not in heads}
        patterns = {name_pattern(names[head]) for head in heads}
        if any("9" in pattern for pattern in patterns & codes):
            continue
        # Small whole numbers add up by chance, so it takes several sums of several rows.
        evidence = sum(count - 1 for count in members) * int(figures.any(axis=0).sum())
        if evidence >= (6 if patterns & codes else 2) and max(members) > 1:
            return heads
    return set()


def _groups(figures: Figures) -> list[tuple[int, int]]:
    """Return each head row with the end of the rows that add up to it, if all rows are grouped."""
    running = _running_sums(figures)
    level, unit = running.sum(axis=1), rounding_unit(figures)
    groups, head = [], 0
    while head < len(figures):
        wanted = level[head + 1] + figures[head].sum()
        near = int(np.searchsorted(level, wanted + 1e-9 * abs(wanted), side="right"))
        for end in (near - 1, near, len(figures)):
            if head + 1 < end <= len(figures) and figures[head].any():
                added = running[end] - running[head + 1]
                # Whole numbers that are only nearly a sum prove nothing, unless there are many.
                slack = unit if unit < 1 or end - head > 10 else 0
                if agree(figures[head], added, end - head, slack).all():
                    break
        else:
            return []
        groups.append((head, end))
        head = end
    return groups
