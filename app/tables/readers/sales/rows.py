"""From one table's columns to its rows of sales: what is skipped, and what is refused."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver_core.problem import Floats

from ....demand.counting import Codes, recoded
from ....demand.ledger import Grain, Ledger
from ....demand.sizes import identity
from ....demand.table import MOST_PIECES
from ....phrases import Doubt, counted, listed
from ...cells.dated_sizes import looks_dated, restore_size
from ...cells.dates import Dates, unit_of
from ...cells.numbers import cell_fault, is_none, read_figures, refuse_figure
from ...cells.words import is_total, mentions_total
from ...options import Reading, Role, Shape
from ...roles.coded_sizes import no_size_in, split_code
from ..body import check_branch_count, matching_cells, wanted_values
from ..long import note_near_names
from ..wide import check_name
from .coded import Body, Coded
from .layout import SalesLayout

_MOST_SPELLINGS = 2000


@dataclass(frozen=True, eq=False)
class Undated:
    """A ledger whose `day` still counts through the values of `dates`."""

    ledger: Ledger
    dates: Dates | None

    def dated(self, day_first: bool | None) -> Ledger:
        if self.dates is None:
            return self.ledger
        day = recoded(self.ledger.day, self.dates.ordinals(day_first))
        notes = (*self.ledger.notes, *self.dates.notes)
        return replace(self.ledger, day=day, grain=self.dates.grain, notes=notes)


def columns_needed(layout: SalesLayout, filters: dict[int, list[str]]) -> list[int]:
    used = [at for at, role in enumerate(layout.roles) if role is not Role.IGNORE]
    more = layout.year, layout.month, layout.description
    return sorted({*used, *filters, *(at for at in more if at is not None)})


def read_rows(body: Body, layout: SalesLayout, reading: Reading) -> Undated:
    notes = [*body.notes, *layout.notes]
    body = _filtered(_data_rows(body, layout, notes), layout, reading, notes)
    if not len(body.numbers):
        problem = "the table is empty: no rows follow its header."
        raise body.head.refusal(problem, layout.header, layout.key)
    names = body.sheet_of_values(layout.key)
    for row, (name,) in enumerate(names.rows):
        check_name(names, row, 0, name, "branch name")
    branch = body.columns[layout.key].mapped(str)
    check_branch_count(body.head, len(branch.values))
    note_near_names(branch.values, notes)
    nothing = Coded([""], np.zeros(len(body.numbers), np.int32))
    at = layout.column(Role.PRODUCT)
    product = nothing if at is None else body.columns[at].mapped(str)
    dates, day = _dates(body, layout) or (None, nothing.codes)
    pieces = [_pieces(body, at, reading, notes) for at in layout.columns(Role.QUANTITY)]
    if layout.shape is Shape.WIDE:
        sizes = [str(layout.headings[at]) for at in layout.columns(Role.QUANTITY)]
        size = Coded(sizes, np.arange(len(sizes), dtype=np.int32).repeat(len(day)))
    elif at is not None and (reading.size_suffix or reading.size_after):
        product, size = _split(body, at, product, reading)
    else:
        size = _sizes(body, layout.columns(Role.SIZE)[0], notes)
    size = _one_spelling(size, notes)
    descriptions = {}
    if layout.description is not None:
        texts = body.columns[layout.description]
        firsts = texts.codes[product.first_rows()].tolist()
        descriptions = {
            p: str(texts.values[i]) for p, i in zip(product.values, firsts, strict=True)
        }

    def each_size(codes: Codes) -> Codes:
        return np.tile(codes, len(pieces)) if len(pieces) > 1 else codes

    sold = pieces or [np.ones(len(day))]
    ledger = Ledger(
        tuple(branch.values),
        tuple(size.values),
        tuple(product.values),
        each_size(branch.codes),
        size.codes,
        each_size(product.codes),
        each_size(day),
        np.concatenate(sold) if len(sold) > 1 else sold[0],
        Grain.NONE,
        tuple(notes),
        (body.head.file,),
        descriptions,
    )
    return Undated(ledger.where(ledger.pieces != 0) if len(pieces) > 1 else ledger, dates)


def _data_rows(body: Body, layout: SalesLayout, notes: list[str]) -> Body:
    """Without blank lines, repeats of the header, totals, footers and rows that have no size."""
    roles = Role.BRANCH, Role.SIZE, Role.PRODUCT, Role.DATE
    labels = [at for at, role in enumerate(layout.roles) if role in roles]
    pieces = layout.columns(Role.QUANTITY)

    def count(columns: list[int], test: Callable[[str], object]) -> NDArray[np.int8]:
        total = np.zeros(len(body.numbers), np.int8)
        for at in columns:
            total += body.columns[at].rows_where(test)
        return total

    named, figures = count(labels, bool), count(pieces, bool)
    kept = named + figures > 0

    def skip(rows: NDArray[np.bool_], why: str, kind: type[str] = str) -> None:
        if (numbers := body.numbers[rows & kept]).size:
            shown = listed([*map(str, numbers[:5].tolist()), *[""] * (len(numbers) - 5)], 5)
            notes.append(kind(f"Skipped {counted(len(numbers), 'row')} {why}: {shown}."))
            kept[rows] = False

    heading = layout.headings[layout.key]
    skip(body.columns[layout.key].rows_where(heading.__eq__), "repeating the header")
    gappy = named < len(labels)
    # A bare "Total" is one wherever it stands; "Total Sports" only in a row that lacks a label.
    totals = count(labels, is_total) > 0
    if gappy.any():
        totals |= gappy & (count(labels, mentions_total) > 0) | (named == 0)
    skip(totals, "of totals")
    skip((named == 1) & gappy & (figures == 0), "of remarks")
    if len(pieces) == 1:
        skip(figures == 0, "without a quantity", Doubt)
    for at in layout.columns(Role.SIZE):
        skip(body.columns[at].rows_where(is_none), "without a size", Doubt)
    return body if kept.all() else body.only(kept)


def _filtered(body: Body, layout: SalesLayout, reading: Reading, notes: list[str]) -> Body:
    for at, values in wanted_values(body.head, layout, reading).items():
        column = body.columns[at]
        matching = matching_cells(body.head, layout, at, values, column.values)
        kept = column.rows_where(matching.__contains__)
        notes.append(
            f"Kept the {int(kept.sum()):,} of {len(kept):,} rows where "
            f'"{layout.headings[at]}" is {" or ".join(values)}.'
        )
        body = body.only(kept)
    return body


def _pieces(body: Body, column: int, reading: Reading, notes: list[str]) -> Floats:
    values = body.sheet_of_values(column)
    figures = read_figures(values, range(len(values.rows)), [0], reading.decimal, notes)[:, 0]
    for row in np.flatnonzero(~(np.abs(figures) <= MOST_PIECES))[:1].tolist():
        raise refuse_figure(values, row, 0, abs(figures[row]), "the quantity")
    return np.asarray(figures[body.columns[column].codes])


def _dates(body: Body, layout: SalesLayout) -> tuple[Dates, Codes] | None:
    at = layout.column(Role.DATE)
    if at is None:
        return None
    column, heading = body.columns[at], layout.headings[at]
    for more in (layout.month, layout.year):
        if more is not None:  # "2025" and "14" become "2025-14", which the heading explains
            before, count = body.columns[more], len(column.values)
            pairs, codes = np.unique(before.codes * count + column.codes, return_inverse=True)
            texts = [f"{before.values[p // count]}-{column.values[p % count]}" for p in pairs]
            column, heading = Coded(texts, codes), unit_of(heading) or ""
    return Dates(replace(body, columns={at: column}).sheet_of_values(at), heading), column.codes


def _split(body: Body, at: int, codes: Coded, reading: Reading) -> tuple[Coded, Coded]:
    for value, code in enumerate(codes.values):
        if fault := cell_fault(code):
            raise body.refusal(f"the product code {fault}", codes.first_rows()[value], at)
        if not split_code(code, reading)[1]:
            raise body.refusal(no_size_in(code, reading), codes.first_rows()[value], at)
    return (
        codes.mapped(lambda code: split_code(code, reading)[0]),
        codes.mapped(lambda code: split_code(code, reading)[1]),
    )


def _sizes(body: Body, at: int, notes: list[str]) -> Coded:
    values, labels = body.sheet_of_values(at), body.columns[at].values
    if len(labels) > _MOST_SPELLINGS:
        raise values.refusal(
            f"this column has {len(labels):,} different sizes, and the limit is "
            f"{_MOST_SPELLINGS:,}. Name the right one with --column size=HEADER.",
            0,
        )
    restored = {}
    for row, label in enumerate(labels):
        check_name(values, row, 0, label, "size")
        if looks_dated(label):
            restored[label] = restore_size(values, row, 0, labels, notes)
    return body.columns[at].mapped(lambda label: restored.get(label, label))


def _one_spelling(sizes: Coded, notes: list[str]) -> Coded:
    first: dict[object, str] = {}
    spelled = {size: first.setdefault(identity(size), size) for size in sizes.values}
    notes += [f'Size "{old}" was read as "{new}".' for old, new in spelled.items() if old != new]
    return sizes if len(first) == len(spelled) else sizes.mapped(spelled.__getitem__)
