"""What can be told of a column from its heading and cells."""

import re
from collections.abc import Sequence
from functools import cached_property

from ...demand.sizes import Likeness, fold, likeness, parse_size, wearing_order
from ...demand.table import MOST_SIZES
from ...phrases import listed, quoted
from ..cells.numbers import is_figure, is_none
from ..cells.words import heading_role, is_description, is_naming, is_remark, mentions_total
from ..grid import Sheet, letters
from ..options import Reading, Role

_SAMPLE = 300


class Column:
    """A column under its heading. Each fact is worked out when first asked for."""

    def __init__(
        self, sheet: Sheet, index: int, heading: str, body: Sequence[int], given: Role | None
    ) -> None:
        self.index = index
        self.heading = heading
        self.given = given
        """The role that the user gave it."""
        self._sheet = sheet
        self._body = body

    @property
    def role(self) -> Role | None:
        return self.given or heading_role(self.heading)

    @property
    def label(self) -> str:
        """What a message calls it."""
        return quoted(self.heading) if self.heading else self._sheet.column_name(self.index)

    @property
    def flag(self) -> str:
        """How --column names it."""
        if not self.heading:
            return letters(self._sheet.column_numbers[self.index])
        return self.heading if self.heading.isalnum() else quoted(self.heading)

    @cached_property
    def cells(self) -> list[str]:
        """Those that hold anything."""
        rows, index = self._sheet.rows, self.index
        return [cell for row in self._body if not is_none(cell := rows[row][index])]

    @cached_property
    def distinct(self) -> list[str]:
        """Its different values in order, but for totals and footers."""
        values = list(dict.fromkeys(self.cells))
        if len(values) > _SAMPLE:
            return values
        return [value for value in values if not mentions_total(value) and not is_remark(value)]

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) <= 0.7 * len(self.cells)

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
        return likeness(wearing_order(self.distinct))


def profile_columns(
    sheet: Sheet, header: int, headings: Sequence[str], reading: Reading
) -> list[Column]:
    given = {
        locate(sheet, headings, heading, "--column"): role for role, heading in reading.columns
    }
    for role in (Role.BRANCH, Role.SIZE):
        if list(given.values()).count(role) > 1:
            raise sheet.refusal(f"--column {role} is given for several columns. Keep one.")
    # Titles and footers fill one cell; counted in, they would pass for names or sizes.
    body = [
        row
        for row in range(header + 1, len(sheet.rows))
        if sheet.rows[row].count("") < sheet.width - 1 and sheet.rows[row] != sheet.rows[header]
    ] or range(header + 1, len(sheet.rows))
    return [Column(sheet, i, heading, body, given.get(i)) for i, heading in enumerate(headings)]


def locate(sheet: Sheet, headings: Sequence[str], wanted: str, flag: str) -> int:
    """The column with the heading `wanted`, or failing that with this letter or #number."""
    for spelling in (str, fold):
        found = [i for i, heading in enumerate(headings) if spelling(heading) == spelling(wanted)]
        if len(found) > 1:
            raise sheet.refusal(
                f"several columns are headed {quoted(wanted)}. Give {flag} the column's letter."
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


def branch_column(columns: Sequence[Column]) -> Column | None:
    """The column that most likely names the branches."""
    for column in columns:
        if column.given is Role.BRANCH:
            return column
    free = [column for column in columns if column.given is None]
    candidates = [column for column in free if column.role is Role.BRANCH]
    if not candidates:
        first_size = next((c.index for c in free if parse_size(c.heading)), None)
        unsized = [c for c in free if not parse_size(c.heading) and not mentions_total(c.heading)]
        if first_size is None:
            unsized = unsized[:1] + [c for c in unsized[1:8] if not c.is_numeric]
        before = [c for c in unsized if first_size is None or c.index < first_size]
        unsized = [c for c in before or [c for c in unsized if not c.is_numeric] if c.cells]
        candidates = [
            c for c in unsized if not is_description(c.heading) and c.role in (None, Role.SIZE)
        ] or unsized
        candidates.sort(key=lambda c: (c.is_counting, not is_naming(c.heading)))
    if len(candidates) < 2:
        return next(iter(candidates), None)
    # Nearly all different is enough: a branch listed twice must be refused, not read by another
    # column's names.
    most = max(len(column.distinct) for column in candidates)
    return next(column for column in candidates if len(column.distinct) >= 0.75 * most)
