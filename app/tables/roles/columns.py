"""What can be told of a column from its heading and cells."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ...demand.sizes import Likeness, fold, likeness, parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...demand.variants import Variant, size_of
from ...phrases import Message, listed, quoted
from ..cells.numbers import is_figure, is_none, parse_number
from ..cells.variants import size_in
from ..cells.words import WORDS, heading_role, is_placeholder, is_remark, mentions_total
from ..grid import Sheet, letters
from ..options import Reading, Role

_SAMPLE = 300


class Column:
    """A column under its heading. Each fact is worked out when first asked for."""

    def __init__(
        self, sheet: Sheet, header: int, index: int, heading: str, body: Sequence[int]
    ) -> None:
        self.index = index
        self.heading = size_of(heading)
        self.colour = heading.colour if isinstance(heading, Variant) else ""
        """The colour that the header gives the column beside its size."""
        self.holds_variants = False
        """Whether its cells are a colour and a size."""
        self.given: Role | None = None
        """The role that the user gave it."""
        self.known: Role | None = None
        """Its role in the usual export that the file is."""
        self._sheet, self._header, self._body = sheet, header, body

    @property
    def stated(self) -> Role | None:
        return self.given or self.known

    @property
    def role(self) -> Role | None:
        return self.stated or heading_role(self.heading)

    @property
    def title(self) -> str:
        """The column's heading, with its colour if it has one."""
        return Variant(self.colour, self.heading) if self.colour else self.heading

    @property
    def label(self) -> str:
        """The name by which a message calls the column."""
        return quoted(self.title) if self.heading else self._sheet.column_name(self.index)

    @property
    def name(self) -> str:
        """The name by which a reading knows the column: its heading, or else its place."""
        if self.colour:
            return str(self.title)
        unique = list(self._sheet.rows[self._header]).count(self.heading) <= 1
        number = self._sheet.column_numbers[self.index]
        return self.heading if self.heading and unique else _place_name(number)

    @property
    def flag(self) -> str:
        """The column's name as it is typed after --column."""
        return self.name if self.name.isalnum() else quoted(self.name)

    @cached_property
    def cells(self) -> list[str]:
        """The column's cells that hold anything."""
        rows, index = self._sheet.rows, self.index
        return [cell for row in self._body if not is_none(cell := rows[row][index])]

    @cached_property
    def distinct(self) -> list[str]:
        """Its different values in order, but for totals and footers."""
        values = list(dict.fromkeys(self.cells))
        if len(values) > _SAMPLE:
            return values
        remarks = set(filter(is_remark, values))
        if remarks:
            remarks -= self._in_full_rows()
        return [value for value in values if not mentions_total(value) and value not in remarks]

    def _in_full_rows(self) -> set[str]:
        """Return its cells in the rows that are filled as data is. There, "*Red" is no footnote."""
        rows = [self._sheet.rows[row] for row in self._body]
        usual = min(median(row.count("") for row in rows), self._sheet.width - 3)
        full = (row for row in rows if row.count("") <= usual and any(map(is_figure, row)))
        return {row[self.index] for row in full}

    @cached_property
    def repeats(self) -> bool:
        return bool(self.cells) and len(set(self.cells)) <= 0.7 * len(self.cells)

    @property
    def is_full(self) -> bool:
        return len(self.cells) == len(self._sheet.rows) - self._header - 1

    @cached_property
    def figures(self) -> list[float]:
        """The numbers among its first cells."""
        return [figure for cell in self.cells[:_SAMPLE] if (figure := _figure(cell)) is not None]

    @cached_property
    def sample(self) -> NDArray[np.float64]:
        """A number for each of the first rows, with 0 for a cell that has none."""
        rows = self._sheet.rows
        return np.array([_figure(rows[row][self.index]) or 0.0 for row in self._body[:60]])

    def figures_beside(self, other: "Column") -> list[tuple[float, float]]:
        """Return the numbers of both columns, in the first rows where this one has a cell."""
        pairs = self.beside(other, _SAMPLE)
        return [(_figure(own) or 0.0, _figure(theirs) or 0.0) for own, theirs in pairs]

    @cached_property
    def is_whole(self) -> bool:
        return not any(figure % 1 for figure in self.figures)

    @property
    def are_few(self) -> bool:
        """Whether the cells are the small whole numbers that the lines of a receipt have."""
        whole = [abs(figure) for figure in self.figures if not figure % 1]
        if not whole or len(whole) < 0.95 * len(self.cells[:_SAMPLE]) or self.is_counting:
            return False
        return 1 <= median(whole) <= 6 and max(set(whole), key=whole.count) <= 4

    @property
    def runs(self) -> int:
        """The number of stretches in which the cells stay the same."""
        return sum(1 for _ in groupby(self.cells))

    @property
    def has_leading_zeros(self) -> bool:
        return any(re.fullmatch(r"0\d+", cell) for cell in self.cells[:_SAMPLE])

    @property
    def are_genders(self) -> bool:
        return {value.casefold() for value in self.distinct} <= WORDS["genders"]

    @property
    def has_usual_value(self) -> bool:
        """Whether about two of three rows have the same cell."""
        return max(Counter(self.cells).values(), default=0) >= 0.65 * len(self.cells)

    def counts_for(self, amounts: "Column") -> bool:
        """Tell whether the other column is these figures times one of a few prices."""
        if not (self.is_numeric and amounts.is_numeric and self.is_whole and all(self.figures)):
            return False
        if max(map(abs, self.figures), default=0) < 1.1 * min(map(abs, self.figures), default=0):
            return False  # codes such as 251 and 252 divide anything alike
        pairs = {(count, money) for count, money in self.figures_beside(amounts) if count}
        prices = {round(abs(money / count), 2) for count, money in pairs}
        return len(prices) <= 0.7 * len(pairs) and len(pairs) > 2 and min(prices) > 3

    def follows(self, other: "Column") -> bool:
        """Tell whether each value of the other column has one value here, beyond chance."""
        rows = (self._sheet.rows[row] for row in self._body[: 10 * _SAMPLE])
        pairs = [(row[self.index], row[other.index]) for row in rows if row[other.index]]
        if other is self or not pairs or len(set(pairs)) > len({key for _, key in pairs}):
            return False
        usual = Counter(cell for cell, _ in pairs).most_common(1)[0][0]
        rare = [key for cell, key in pairs if cell != usual]
        return len(rare) - len(set(rare)) >= 2

    @cached_property
    def size_share(self) -> float:
        """The share of the first cells that are a size, or name a variant with one."""
        sample = [cell for cell in self.cells[:_SAMPLE] if not is_placeholder(cell, of_size=True)]
        sized = {cell for cell in set(sample) if size_in(cell)}
        return sum(cell in sized for cell in sample) / max(len(sample), 1)

    def beside(self, other: "Column", most: int | None = None) -> list[tuple[str, str]]:
        """Return the cells of both columns, in the rows where this one has any."""
        rows = (self._sheet.rows[row] for row in self._body[:most])
        return [(row[self.index], row[other.index]) for row in rows if row[self.index]]

    def count_pairs(self, other: "Column") -> int:
        return len(set(self.beside(other)))

    def count_with(self, others: Sequence["Column"]) -> int:
        """Count the different rows that it makes with the others. A blank is the name above."""
        return len(set(self._keys(others)))

    def count_rows(self) -> int:
        """Count the column's rows that are no totals."""
        return len(self._keys([]))

    def repeats_with(self, others: Sequence["Column"]) -> bool:
        """Tell whether many rows still come again when these other columns tell them apart."""
        if not others:
            return self.repeats
        keys = self._keys(others)
        return len(set(keys)) <= 0.7 * len(keys)

    def _keys(self, others: Sequence["Column"]) -> list[tuple[str, ...]]:
        names = (
            filled([self._sheet.rows[r][c.index] for r in self._body]) for c in (self, *others)
        )
        return [key for key in zip(*names, strict=True) if not any(map(mentions_total, key))]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether half its cells or more are numbers: a typo does not make it a text column."""
        sample = self.cells[:_SAMPLE]
        return bool(sample) and 2 * sum(map(is_figure, sample)) >= len(sample)

    @cached_property
    def is_counting(self) -> bool:
        """Whether it merely numbers the rows."""
        return any(
            all(cell == str(number) for number, cell in enumerate(self.cells, first))
            for first in (0, 1)
        )

    @cached_property
    def likeness(self) -> Likeness:
        """How surely its values are sizes."""
        if len(self.distinct) > 4 * MOST_SIZES:
            return Likeness.NONE
        return likeness(
            wearing_order([v for v in self.distinct if not is_placeholder(v, of_size=True)])
        )


def _figure(cell: str) -> float | None:
    return point if (point := parse_number(cell, ".")) is not None else parse_number(cell, ",")


def filled(cells: Sequence[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]


def profile_columns(
    sheet: Sheet, header: int, headings: Sequence[str], reading: Reading
) -> list[Column]:
    given = {
        locate(sheet, headings, heading, "--column"): role for role, heading in reading.columns
    }
    for role in (Role.BRANCH, Role.SIZE, Role.SECOND_SIZE, Role.COLOUR):
        if list(given.values()).count(role) > 1:
            raise sheet.refusal(f"--column {role} is given for several columns. Keep one.")
    # Titles and footers fill one cell; counted in, they would pass for names or sizes.
    body = [
        row
        for row in range(header + 1, len(sheet.rows))
        if sheet.rows[row].count("") < sheet.width - 1 and sheet.rows[row] != sheet.rows[header]
    ] or range(header + 1, len(sheet.rows))
    columns = [Column(sheet, header, at, heading, body) for at, heading in enumerate(headings)]
    for at, role in given.items():
        columns[at].given = role
    return columns


def _place_name(number: int) -> str:
    """Return a column's letter, or its number as "#12" if the letter could be a size."""
    return f"#{number}" if parse_size(letters(number)) else letters(number)


def locate(sheet: Sheet, headings: Sequence[str], wanted: str, flag: str) -> int:
    """Return the column with the heading `wanted`, or failing that with this letter or #number."""
    for spelling in (str, fold):
        found = [i for i, heading in enumerate(headings) if spelling(heading) == spelling(wanted)]
        if len(found) > 1:
            places = listed([_place_name(sheet.column_numbers[at]) for at in found])
            raise sheet.refusal(
                Message(
                    f"several columns are headed {quoted(wanted)}.",
                    by_flag=f"Give {flag} one of: {places}.",
                )
            )
        if found:
            return found[0]
    if re.fullmatch(r"#\d{1,5}", wanted) and int(wanted[1:]) in sheet.column_numbers:
        return sheet.column_numbers.index(int(wanted[1:]))
    # A missing size L must not be answered with column L.
    if re.fullmatch("[A-Z]{1,3}", wanted) and not parse_size(wanted):
        for index, number in enumerate(sheet.column_numbers):
            if letters(number) == wanted:
                return index
    choices = listed([quoted(heading) for heading in headings if heading], 20)
    raise sheet.refusal(f"no column is headed {quoted(wanted)}. Give {flag} one of: {choices}.")
