"""Rows of sales or deliveries, as arrays."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import IntEnum
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Floats

from ..phrases import Doubt, counted, loosely, natural, phrase
from .account import Account
from .counting import Codes, as_codes, paired, ranked, recoded, renumbered, summed
from .sizes import identity, parse_size, wearing_order

Progress: TypeAlias = Callable[[str, float], object]
"""A callback that gets the step in hand and the share of it that is done. It raises to cancel."""

MOST_ROWS = 50_000_000
NO_DAY = 0
"""The day of a row without a date, until `with_guessed_days` has given it one."""


class Grain(IntEnum):
    """What a row's `day` stands for, from the finest."""

    DAY = 0
    WEEK = 1
    """The week's Thursday, so that a week counts in the period that has most of it."""
    MONTH = 2
    """The 15th of the month."""
    ORDER = 3
    """A mere number, such as a week without its year."""
    NONE = 4


@dataclass(frozen=True, eq=False)
class Ledger:
    """Rows of sales, deliveries or stock. Each row holds places in the tuples of names."""

    branches: tuple[str, ...]
    sizes: tuple[str, ...]
    products: tuple[str, ...]
    """The products' codes, or just "" where the file has no such column."""
    branch: Codes
    """[row]: the place in `branches`. The next four arrays also have an element for each row."""
    size: Codes
    product: Codes
    day: Codes
    """The day as `date.toordinal` gives it. `grain` says what it stands for."""
    pieces: Floats
    """Negative for a return."""
    grain: Grain = Grain.DAY
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    descriptions: Mapping[str, str] = field(default_factory=dict)
    """Each product's description, by its code."""
    accounts: tuple[Account, ...] = ()
    filters: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The rows with each value of a column that could filter, such as the channel, by heading."""
    colours: tuple[str, ...] = ("",)
    colour: Codes | None = None
    """[row]: the place in `colours`. None where no row has a colour, which saves memory."""
    undated: NDArray[np.bool_] | None = None
    """[row]: whether the file gives no date, so that `day` is a guess. None if all have one."""

    @property
    def colour_codes(self) -> Codes:
        """Return each row's place in `colours`, even if the file has no colours."""
        if self.colour is None:
            return np.full(len(self.day), self.colours.index(""), np.int32)
        return self.colour

    def where(self, kept: NDArray[np.bool_]) -> "Ledger":
        """Return the ledger with only the rows for which `kept` is true."""
        if kept.all():
            return self
        names = "branch", "size", "product", "day", "pieces", "colour", "undated"
        columns = {name: getattr(self, name) for name in names}
        return replace(self, **{n: rows[kept] for n, rows in columns.items() if rows is not None})

    def rows_of(self, products: Collection[str]) -> NDArray[np.bool_]:
        """Mark the rows of these products."""
        chosen = set(products)
        return np.array([product in chosen for product in self.products], bool)[self.product]

    @cached_property
    def span(self) -> tuple[int, int]:
        """Return the first and the last day."""
        return int(self.day.min()), int(self.day.max())

    @property
    def period(self) -> tuple[date, date] | None:
        """Return the first and the last date, or None if the rows have no dates."""
        if self.grain > Grain.MONTH or not len(self.day):
            return None
        return date.fromordinal(self.span[0]), date.fromordinal(self.span[1])

    @cached_property
    def cell(self) -> Codes:
        """Return for each row its branch times the number of sizes, plus its size."""
        return as_codes(paired(self.branch, self.size, (len(self.branches), len(self.sizes))))

    def table(self) -> Floats:
        """Return the net pieces [branch, size]."""
        return summed(self.cell, self.pieces, (len(self.branches), len(self.sizes)))


def with_guessed_days(ledger: Ledger) -> Ledger:
    """Return the ledger with a day for each row that has `NO_DAY`, and with a note on those.

    The row takes the day of the dated one above it, or else below it, of its branch and product.
    Failing that, one of its branch will do, and then any. So no branch seems to be open longer.
    """
    undated = ledger.day == NO_DAY
    if not undated.any():
        return ledger
    day, shape = ledger.day.copy(), (len(ledger.branches), len(ledger.products))
    places = np.arange(len(day))
    for group in (paired(ledger.branch, ledger.product, shape), ledger.branch, np.zeros_like(day)):
        by_group = np.argsort(group, kind="stable")
        for order in (by_group, by_group[::-1]):
            nearest = order[np.maximum.accumulate(np.where(day[order] != NO_DAY, places, 0))]
            day[order] = np.where(group[nearest] == group[order], day[nearest], NO_DAY)
        if NO_DAY not in day:
            break
    note = Doubt(
        phrase(
            "No date is given for {}. Each counts on the day of a neighbouring row of its "
            "branch, but is left out if only a part of the time is chosen.",
            counted(int(undated.sum()), "sale"),
        )
    )
    return replace(ledger, day=day, undated=undated, notes=(*ledger.notes, note))


def aligned(ledgers: Sequence[Ledger]) -> list[Ledger]:
    """Return the ledgers with the same rows, under one set of names and one grain of time.

    Between files a name may be spelled differently: 0007 and 7, or XXL and 2XL.
    """
    branches = _common([ledger.branches for ledger in ledgers], loosely, _sorted)
    sizes = _common([ledger.sizes for ledger in ledgers], identity, in_size_order)
    products = _common([ledger.products for ledger in ledgers], loosely, _sorted)
    colours = _common([ledger.colours for ledger in ledgers], loosely, _sorted)
    grain = max((each.grain for each in ledgers if each.grain < Grain.ORDER), default=Grain.DAY)
    return [
        replace(
            ledger,
            branches=branches[0],
            sizes=sizes[0],
            products=products[0],
            branch=renumbered(ledger.branch, branches[1][at]),
            size=renumbered(ledger.size, sizes[1][at]),
            product=renumbered(ledger.product, products[1][at]),
            colours=colours[0],
            colour=None if ledger.colour is None else renumbered(ledger.colour, colours[1][at]),
            day=coarsened(ledger.day, grain) if ledger.grain < grain else ledger.day,
            grain=max(ledger.grain, grain),
        )
        for at, ledger in enumerate(ledgers)
    ]


def joined(ledgers: Sequence[Ledger]) -> Ledger:
    """Return one ledger with the rows of all these, which must be `aligned`."""
    if len(ledgers) == 1:
        return ledgers[0]
    columns = "branch", "size", "product", "day", "pieces"
    rows: dict[str, Any] = {
        name: np.concatenate([getattr(ledger, name) for ledger in ledgers]) for name in columns
    }
    if any(ledger.colour is not None for ledger in ledgers):
        rows["colour"] = np.concatenate([ledger.colour_codes for ledger in ledgers])
    if any(ledger.undated is not None for ledger in ledgers):
        rows["undated"] = np.concatenate(
            [np.zeros(len(x.day), bool) if x.undated is None else x.undated for x in ledgers]
        )
    filters: dict[str, dict[str, float]] = {}
    for heading, values in (each for ledger in ledgers for each in ledger.filters.items()):
        for value, pieces in values.items():
            known = filters.setdefault(heading, {})
            known[value] = known.get(value, 0.0) + pieces
    return replace(
        ledgers[0],
        notes=tuple(dict.fromkeys(note for ledger in ledgers for note in ledger.notes)),
        sources=tuple(dict.fromkeys(name for ledger in ledgers for name in ledger.sources)),
        descriptions={k: v for ledger in ledgers for k, v in ledger.descriptions.items()},
        accounts=tuple(account for ledger in ledgers for account in ledger.accounts),
        filters=filters,
        **rows,
    )


def in_size_order(sizes: Sequence[str]) -> list[str]:
    """Sort sizes in wearing order, and unknown ones such as S1 and S2 by their names."""
    return wearing_order(sorted(sizes, key=lambda size: [] if parse_size(size) else natural(size)))


def coarsened(days: Codes, grain: Grain) -> Codes:
    """Move each day to the day that stands for its week or its month."""
    if grain is Grain.WEEK:
        return days - (days - 1) % 7 + 3
    different, place = ranked(days, int(days.max(initial=0)) + 1)
    middles = [date.fromordinal(day).replace(day=15).toordinal() for day in different.tolist()]
    return recoded(place, middles)


def _sorted(names: Sequence[str]) -> list[str]:
    return sorted(names, key=natural)


def _common(
    lists: Sequence[Sequence[str]],
    key: Callable[[str], object],
    order: Callable[[Sequence[str]], list[str]],
) -> tuple[tuple[str, ...], list[list[int]]]:
    """Return the names of all lists in order, and for each list the places of its names.

    Names with the same `key` in different lists are one name.
    """
    known: dict[str, None] = {}
    spelled = []
    for names in lists:
        own = set(names)
        alike = {key(name): name for name in known if name not in own}
        spelled.append([name if name in known else alike.get(key(name), name) for name in names])
        known |= dict.fromkeys(spelled[-1])
    place = {name: at for at, name in enumerate(order(list(known)))}
    return tuple(place), [[place[name] for name in names] for names in spelled]
