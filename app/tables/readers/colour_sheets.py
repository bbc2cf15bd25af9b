"""A workbook with a sheet for each colour."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...demand.table import Demand
from ...demand.variants import Variant, size_of
from ...phrases import Doubt, led_by, listed, phrase, quoted
from ..cells.colours import is_colour, may_be_colour
from ..cells.words import mentions_total
from ..grid import Sheet
from ..options import Choice, Reading, Role
from ..refusal import TableError
from ..roles.layout import Layout
from .body import check_branch_count
from .colours import side_by_side
from .names import branch_spellings
from .tally import Tally

LaidOut = tuple[Sheet, Layout]
Found = Mapping[str, LaidOut | TableError]
"""The table on each sheet or what is wrong with it, by the sheet's name."""


def named_colours(names: Sequence[str], reading: Reading) -> tuple[list[str], Reading]:
    """Return the sheets that the user has called colours, and the reading without that answer."""
    named = [name for name in names if (Role.COLOUR, name) in reading.columns]
    if len(named) < 2:
        return [], reading
    rest = (pair for pair in reading.columns if pair[0] is not Role.COLOUR or pair[1] not in named)
    return named, replace(reading, columns=tuple(rest))


def evident_colours(found: Found) -> list[str]:
    """Return the sheets but for one of totals, if each is named as a colour and nothing else."""
    names = [name for name in found if not mentions_total(name)]
    sure = names[1:] and all(map(is_colour, names)) and names == _possible(found)
    return names if sure else []


def as_colours(found: Found) -> list[Choice]:
    """Return the answer that the sheets are colours, if they can be."""
    names = _possible(found)
    label = f"{listed([quoted(name) for name in names], 12)} are the colours of one article"
    return [Choice(label, {"column": [(Role.COLOUR, name) for name in names]})] if names[1:] else []


def _possible(found: Found) -> list[str]:
    def has_colours(layout: Layout) -> bool:
        across = any(isinstance(heading, Variant) for heading in layout.headings)
        return across or layout.mixed_sizes or Role.COLOUR in layout.roles

    return [
        name
        for name, table in found.items()
        if may_be_colour(name) and (isinstance(table, TableError) or not has_colours(table[1]))
    ]


def joined_sheets(
    parts: Sequence[tuple[Sheet, Demand]], reading: Reading, notes: list[str]
) -> Demand:
    """Join the demands of several sheets into one, in which each sheet's name is a colour."""
    tally, book = Tally(reading, notes), replace(parts[0][0], name="")
    every = list(dict.fromkeys(name for _, demand in parts for name in demand.branches))
    spelled, tables = branch_spellings(every, tally), []
    count = len(set(spelled.values()))
    check_branch_count(book, count)
    for sheet, demand in parts:
        if demand.colours:
            raise sheet.refusal("this sheet has colours of its own, so it is not one colour.")
        names = [spelled[name] for name in demand.branches]
        tally.notes += [led_by(f"{sheet.name}: ", note) for note in demand.notes]
        if lacking := count - len(set(names)):
            note = phrase(
                "{}: Branches not listed have no {} in it ({:,}).",
                sheet.name,
                reading.holds,
                lacking,
            )
            tally.notes.append(Doubt(note) if 2 * lacking >= count else note)
        columns = [Variant(sheet.name, size_of(size)) for size in demand.sizes]
        tables.append((names, columns, demand.values))
    branches, sizes, values = side_by_side(book, tables)
    accounts = tuple(
        replace(account, file=f"{sheet.file}, {sheet.name}")
        for sheet, demand in parts
        for account in demand.accounts
    )
    return Demand(tuple(branches), tuple(sizes), values, tuple(tally.notes), book.file, accounts)
