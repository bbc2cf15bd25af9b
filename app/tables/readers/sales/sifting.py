"""Which rows of a table of sales count, and with which sign. The rest is set aside, by reason."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Floats

from ....demand.account import Reason
from ....demand.counting import summed
from ....demand.table import MOST_PIECES
from ....phrases import Doubt, counted, listed, phrase, quoted
from ...cells.kinds import WANTED, Kind, kinds_of
from ...cells.numbers import read_figures, refuse_figure
from ...cells.variants import size_in
from ...cells.words import (
    ends_in_total,
    heading_role,
    is_placeholder,
    is_total,
    is_total_of_products,
    mentions_total,
)
from ...grid import letters
from ...options import Choice, Meaning, Role, Shape
from ...roles.coded_sizes import split_code
from ...roles.layout import Layout
from ..body import matching_cells, wanted_values
from ..tally import Tally
from .coded import Body, Coded

Mask = NDArray[np.bool_]
_LABELS = (Role.BRANCH, Role.SIZE, Role.PRODUCT, Role.DATE)
_COUNTING = (Kind.PLAIN, Kind.SALE, Kind.PENDING, Kind.UNKNOWN)


def _is_blank(cell: str) -> bool:
    return not cell


class Sieve:
    """Sifts rows as it is made. Then `body` has those that count, and `pieces` their quantities."""

    def __init__(self, body: Body, layout: Layout, tally: Tally) -> None:
        self.body, self._layout, self._tally = body, layout, tally
        self._quantities = layout.columns(Role.QUANTITY)
        self._labels = [at for at, role in enumerate(layout.roles) if role in _LABELS]
        self._nothing: Mask = np.zeros(len(body.numbers), bool)
        self.pieces = [self._figures(at) for at in self._quantities] or [np.ones(len(body.numbers))]
        """The pieces of each row, for each column of quantities."""
        for at in layout.columns(Role.PACK):
            self.pieces = [each * np.maximum(self._figures(at), 1) for each in self.pieces]
        self.filters: dict[str, dict[str, float]] = {}
        self._kept = self._having([*self._labels, *self._quantities], bool).copy()
        self.rows = int(np.count_nonzero(self._kept))
        self._sift_lines()
        self._offer_filters()
        self._filter()
        self.filtered_out = bool(tally.reading.where and self.rows and not self._kept.any())
        returns = self._sift_kinds()
        self._sift_names()
        for at, pieces in zip(self._quantities, self.pieces, strict=False):
            self._check(at, pieces)
        self.returned = self._sign(returns)
        """The pieces of each row that a column of returns takes off, if there is one."""
        if not self._kept.all():
            self.body = self.body.only(self._kept)
            self.pieces = [column[self._kept] for column in self.pieces]
            self.returned = None if self.returned is None else self.returned[self._kept]

    def _figures(self, column: int) -> Floats:
        """Return a column's numbers. Any other cell gives NaN, refused if its row counts."""
        values, reading = self.body.sheet_of_values(column), self._tally.reading
        figures = read_figures(
            values, range(len(values.rows)), [0], reading.decimal, self._tally.notes
        )
        return np.asarray(figures[:, 0][self.body.columns[column].codes])

    def _having(self, columns: Iterable[int], test: Callable[[str], object]) -> Mask:
        """Mark the rows in which any of these columns passes the test."""
        rows = self._nothing
        for at in columns:
            found = self.body.columns[at].rows_where(test)
            rows = rows | found if found.strides[0] or found[:1].any() else rows
        return rows

    def _set_aside(self, rows: Mask, reason: Reason, what: str, note: type[str] = str) -> None:
        if rows is self._nothing or not (rows := rows & self._kept).any():
            return
        if self._tally.applies(reason):
            numbers = self.body.numbers[rows]
            self._tally.add(
                reason, len(numbers), sum(np.nansum(each[rows]) for each in self.pieces)
            )
            self._kept &= ~rows
            shown = ", ".join(map(str, numbers[:5].tolist()))
            more = phrase(" and {:,} more", len(numbers) - 5) if len(numbers) > 5 else ""
            if what:
                self._tally.notes.append(
                    note(
                        phrase(
                            "Set aside {} {}: {}{}.",
                            counted(len(numbers), "row"),
                            what,
                            shown,
                            more,
                        )
                    )
                )

    def _sift_lines(self) -> None:
        """Set aside repeats of the header, totals and remarks, and carry names down."""
        self._sift_headers()
        self._merge_options()
        self._set_aside(self._totals(), Reason.TOTALS, "of totals")
        counting = [*self._quantities, *self._layout.columns(Role.RETURNS)]
        blank = lone = self._nothing
        if self._having(self._quantities, _is_blank).any():
            blank = ~self._having(counting, bool)
        if self._labels[1:] and self._having(self._labels, _is_blank).any():
            named = np.sum([self._having([at], bool) for at in self._labels], 0, np.int8)
            wordy = np.logical_and.reduce([np.isnan(each) for each in self.pieces])
            lone = (named == 1) & (blank | wordy | (not counting))
        if self._layout.carried and self._tally.applies(Reason.CARRIED):
            self._carry_down()
        self._set_aside(lone, Reason.REMARKS, "of remarks")
        note = str if self._quantities[1:] else Doubt
        self._set_aside(blank, Reason.NO_QUANTITY, "without a quantity", note)

    def _totals(self) -> Mask:
        """Mark the totals. "Total" is one anywhere, and "Total Sports" beside a blank label."""
        layout, products = self._layout, self._layout.columns(Role.PRODUCT)
        totals = self._having([at for at in self._labels if at not in products], is_total)
        totals = totals | self._having(products, is_total_of_products)
        totals = totals | self._having(layout.columns(Role.COLOUR), ends_in_total)
        gappy = self._having([at for at in self._labels if at not in layout.carried], _is_blank)
        if not gappy.any():
            return totals
        nameless = ~self._having(self._labels, bool)
        return totals | nameless | gappy & self._having(self._labels, mentions_total)

    def _sift_headers(self) -> None:
        columns, header = self.body.columns, self.body.head.rows[self._layout.header]
        read = [*self._labels, *self._quantities]
        headings = set(filter(None, header))

        def is_heading(cell: str) -> bool:
            return cell in headings or (
                len(cell) < 30 and cell[:1].isalpha() and bool(heading_role(cell))
            )

        # Only a row with no figure in its first column of quantities can be a header.
        telling = self._quantities[:1] or self._labels
        suspects = self._having(telling, lambda cell: cell in headings or cell[:1].isalpha())
        if not self._quantities:
            suspects = self._having(telling, headings.__contains__)
        repeats = self._nothing.copy()
        for row in np.flatnonzero(suspects)[:100_000].tolist():
            cells = {at: columns[at].values[columns[at].codes[row]] for at in read}
            if all(cell == header[at] for at, cell in cells.items()):
                repeats[row] = True
            elif sum(is_heading(cells[at]) for at in read if not cells[at].isdecimal()) > 1:
                problem = (
                    "a second header begins here, whose columns differ from the first one's. "
                    "Move its table to a file of its own, and give both files."
                )
                raise self.body.refusal(problem, row, read[0])
        self._set_aside(repeats, Reason.HEADERS, "repeating the header")

    def _merge_options(self) -> None:
        """Take each row's size from the option that has it, where products differ in that."""
        for other in self._layout.other_sizes:
            own, theirs = self.body.columns[self._layout.size], self.body.columns[other]
            merged = own.replaced(~own.rows_where(size_in) & theirs.rows_where(size_in), theirs)
            self.body = replace(self.body, columns={**self.body.columns, self._layout.size: merged})

    def _carry_down(self) -> None:
        columns, places = dict(self.body.columns), np.arange(len(self._kept))
        receipt, starts = self._layout.column(Role.RECEIPT), self._nothing
        if receipt is not None:
            codes = columns[receipt].codes
            starts = self._having([receipt], bool) & np.append(True, codes[1:] != codes[:-1])
        for at in self._layout.carried:
            sources = (self._having([at], bool) | starts) & self._kept
            above = np.maximum.accumulate(np.where(sources, places, 0))
            codes = np.where(self._kept, columns[at].codes[above], columns[at].codes)
            columns[at] = Coded(columns[at].values, codes).only(~self._nothing)
        self.body = replace(self.body, columns=columns)
        names = listed([quoted(self._layout.headings[at]) for at in self._layout.carried])
        self._tally.notes.append(f"Blanks were filled from the row above, carried down in {names}.")

    def _offer_filters(self) -> None:
        filtered = wanted_values(self.body.head, self._layout, self._tally.reading)
        for at in self._layout.filters:
            heading, values = self._layout.headings[at], self._rows_by_value(at)
            if 1 < len(values) <= 50:
                self.filters[heading] = dict(values)
                if at not in filtered:
                    kinds = kinds_of(heading, values, self._tally.reading)
                    is_kind = self._layout.roles[at] is Role.KIND
                    counting = [v for v in values if not is_kind or kinds[v] in _COUNTING]
                    flag = heading if heading.isalnum() else quoted(heading)
                    self._tally.notes.append(
                        Doubt(
                            f"Rows count whether {quoted(heading)} says "
                            f"{listed(list(map(quoted, counting)), 6)}.",
                            by_flag=f"Keep some only with --where {flag}=VALUE.",
                        )
                    )

    def _filter(self) -> None:
        head, layout = self.body.head, self._layout
        for at, values in wanted_values(head, layout, self._tally.reading).items():
            matching = matching_cells(values, self.body.columns[at].values)
            self._set_aside(~self._having([at], matching.__contains__), Reason.FILTERED, "")
            wanted = " or ".join(map(quoted, values))
            self._tally.notes.append(
                f"Kept the rows where {quoted(layout.headings[at])} is {wanted}."
            )

    def _sift_kinds(self) -> Mask:
        """Set aside the rows of other kinds than the wanted, and return those marked as returns."""
        kinds = {at: self._kinds_in(at) for at in self._layout.columns(Role.KIND)}

        def marked(*wanted: Kind) -> Mask:
            rows = self._nothing
            for at, of in kinds.items():
                if cells := {cell for cell, kind in of.items() if kind in wanted}:
                    rows = rows | self._having([at], cells.__contains__)
            return rows

        self._set_aside(marked(Kind.SUM), Reason.PARTS, "that sum up a receipt")
        wanted, others = WANTED[self._tally.reading.holds], {Kind.NEITHER}
        if marked(wanted).any():  # a stock ledger, or rows of several measures
            others |= {Kind.SALE, Kind.INFLOW, Kind.STOCK} - {wanted}
            others |= {Kind.RETURN} if wanted is not Kind.SALE else set()
            others |= {Kind.CORRECTION} if wanted is not Kind.INFLOW else set()
        note = Doubt if wanted is Kind.SALE else str
        what = f"that are no {self._tally.reading.holds}"
        self._set_aside(marked(*others), Reason.MOVEMENTS, what, note)
        returns, void = marked(Kind.RETURN), marked(Kind.VOID)
        self._turn_signs(self._kept & ~returns & ~void if kinds else self._kept)
        # Void lines that are all negative take back sales that still stand among the others.
        if void.any() and (self.pieces[0][void] > 0).any():
            self._set_aside(void, Reason.VOIDED, "voided, cancelled or refunded in full")
        self._set_aside(
            self._repeating(marked(Kind.PARENT)),
            Reason.PARTS,
            "that a parent or child line repeats",
        )
        return returns

    def _kinds_in(self, at: int) -> dict[str, Kind]:
        """Return what each value of a column of types means, or ask if one is unknown.

        Where no value is known as a sale, one that most rows have is taken for it.
        """
        column, heading = self.body.columns[at], self._layout.headings[at]
        reading, rows = self._tally.reading, self._rows_by_value(at)
        kinds, wanted = kinds_of(heading, column.values, reading), WANTED[reading.holds]
        unknown = {value: count for value, count in rows.items() if kinds[value] is Kind.UNKNOWN}
        usual = next(iter(rows), "")
        if (
            wanted not in kinds.values()
            and usual in unknown
            and 2 * rows[usual] > sum(rows.values())
        ):
            del unknown[usual]
        elif not {wanted, Kind.PLAIN, Kind.PENDING} & set(kinds.values()) and rows:
            is_till = wanted is Kind.SALE and kinds[usual] is Kind.INFLOW  # "Purchase" is a sale
            if not is_till and {Kind.STOCK, Kind.SALE} & set(kinds.values()):
                unknown = rows
        if not unknown:
            return kinds
        value = list(unknown)[-1]
        labels = f"counts as {reading.holds}", "marks returns", "marks rows that do not count"
        choices = [
            Choice(f"{quoted(value)} {label}", {"means": [(value, meaning)]})
            for meaning, label in zip(Meaning, labels, strict=True)
        ]
        name = heading or letters(self.body.head.column_numbers[at])
        choices.append(Choice("all rows count alike", {"column": [(Role.IGNORE, name)]}))
        values = listed(
            [phrase("{} in {}", quoted(value), counted(n, "row")) for value, n in rows.items()], 8
        )
        asked = phrase(
            "{} could say which rows are {}. It has {}.", quoted(name), reading.holds, values
        )
        question = self.body.head.question(asked, choices, self._layout.header, at)
        question.values = unknown
        raise question

    def _rows_by_value(self, at: int) -> dict[str, int]:
        """Return how many of the rows that still count have each value, the commonest first."""
        column, rows = self.body.columns[at], Counter[str]()
        counts = summed(column.codes, self._kept, len(column.values)).tolist()
        for value, count in zip(column.values, counts, strict=True):
            rows[str(value)] += int(count)
        return dict((+rows).most_common())

    def _turn_signs(self, plain: Mask) -> None:
        """Turn the signs if most of the `plain` rows are negative, as in a stock ledger."""
        less, more = (
            sum(np.count_nonzero(plain & side(each, 0)) for each in self.pieces)
            for side in (np.less, np.greater)
        )
        if less > 2 * more and self._tally.applies(Reason.SIGNS):
            self.pieces = [0.0 - each for each in self.pieces]
            note = "Most quantities are negative, as in a stock ledger, so their signs were turned."
            self._tally.notes.append(Doubt(note))

    def _repeating(self, parents: Mask) -> Mask:
        """Mark child lines whose parent has a size, or else parents that child lines follow."""
        layout, columns = self._layout, self.body.columns
        if (at := layout.column(Role.PARENT)) is not None and layout.line is not None:
            lines = columns[layout.line].only(~self._sizeless())
            return self._having([at], set(filter(None, lines.values)).__contains__)
        if not parents.any() or parents[-1] or (parents[1:] & parents[:-1]).any():
            return self._nothing
        return parents

    def _sizeless(self) -> Mask:
        layout, reading = self._layout, self._tally.reading
        if layout.shape in (Shape.WIDE, Shape.ONE_SIZE):
            return self._nothing

        def has_none(cell: str) -> bool:
            if reading.coded:
                return not cell.startswith("#") and not split_code(cell, reading)[1]
            return is_placeholder(cell, of_size=True) or (
                layout.mixed_sizes and not size_in(cell) and not cell.startswith("#")
            )

        return self._having([layout.size], has_none)

    def _sift_names(self) -> None:
        self._set_aside(self._sizeless(), Reason.NO_SIZE, "without a size", Doubt)
        nameless = self._having(self._layout.columns(Role.BRANCH), is_placeholder)
        self._set_aside(nameless, Reason.NO_BRANCH, "without a branch", Doubt)

    def _check(self, at: int, pieces: Floats) -> None:
        if len(pieces) and pieces.min() >= -MOST_PIECES and pieces.max() <= MOST_PIECES:
            return
        for row in np.flatnonzero(self._kept & ~(np.abs(pieces) <= MOST_PIECES))[:1].tolist():
            cell = self.body.only(np.arange(len(pieces)) == row).sheet_of_values(at)
            raise refuse_figure(cell, 0, 0, abs(pieces[row]), "the quantity")

    def _sign(self, returns: Mask) -> Floats | None:
        if returns.any():
            self.pieces = [np.where(returns, -np.abs(each), each) for each in self.pieces]
        returned = None
        for at in self._layout.columns(Role.RETURNS):
            self._check(at, figures := self._figures(at))
            back = np.abs(figures)
            if returned is not None:  # a piece that is returned and refunded comes back only once
                both, sold = returned + back, self.pieces[0]
                back = np.where(np.maximum(returned, back) <= sold, np.minimum(both, sold), both)
            returned = back
        return returned
