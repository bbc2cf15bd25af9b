"""Making a ledger of the rows that count: their branches, sizes, products and dates."""

from dataclasses import dataclass, replace

import numpy as np

from ....demand.account import Reason
from ....demand.counting import Codes, paired, recoded, summed
from ....demand.ledger import NO_DAY, Grain, Ledger, with_guessed_days
from ....demand.table import ONE_SIZE
from ....demand.variants import Variant, size_of
from ....phrases import Message, phrase
from ...cells.dated_sizes import looks_dated, restore_size
from ...cells.dates import Dates, parse_moment, period_in, unit_of
from ...cells.variants import size_in
from ...cells.words import is_placeholder
from ...grid import Sheet
from ...options import Reading, Role, Shape
from ...refusal import TableError
from ...roles.coded_sizes import no_size_in, split_code
from ...roles.layout import Layout
from ..body import check_branch_count
from ..names import branch_spellings, check_name, size_spellings
from ..tally import Tally
from ..totals import branch_rows
from .coded import Body, Coded
from .colours import colour_in, with_colours, with_options_in_order
from .sifting import Sieve

NONE = "(none)"
"""The branch or size of the rows that have none, if the user wants those counted."""
_MOST_SPELLINGS = 2000
_LEAST_DATED = 0.8


@dataclass(frozen=True, eq=False)
class Undated:
    """A ledger whose `day` still counts through the values of `dates`."""

    ledger: Ledger
    dates: Dates | None
    refusal: TableError | None = None
    """The refusal if the filter left no row. It is raised unless another table has some."""

    def dated(self, day_first: bool | None) -> Ledger:
        if self.dates is None:
            return self.ledger
        day = recoded(self.ledger.day, [*self.dates.ordinals(day_first), NO_DAY])
        notes = (*self.ledger.notes, *self.dates.notes)
        return with_guessed_days(replace(self.ledger, day=day, grain=self.dates.grain, notes=notes))


def columns_needed(layout: Layout, filters: dict[int, list[str]]) -> list[int]:
    used = [at for at, role in enumerate(layout.roles) if role not in (Role.IGNORE, Role.TOTAL)]
    more = *layout.date_parts, *layout.filters, *layout.other_sizes, layout.description, layout.line
    return sorted({*used, *filters, *(at for at in more if at is not None)})


def read_rows(body: Body, layout: Layout, reading: Reading) -> Undated:
    if layout.shape is Shape.WIDE:  # the codes among its headings have been split
        reading = replace(reading, size_suffix=None, size_after=None)
    tally = Tally(reading, [*body.notes, *layout.notes])
    is_stock = reading.holds == "stock"
    sieve = Sieve(with_options_in_order(body, layout) if is_stock else body, layout, tally)
    if not len(sieve.body.numbers):
        refusal = _nothing_left(body, layout, tally, sieve.rows)
        if not sieve.filtered_out:
            raise refusal
        return Undated(_empty(body.head.file, sieve, tally), None, refusal)
    body, count = sieve.body, len(sieve.body.numbers)
    across = layout.columns(Role.QUANTITY)
    nothing = Coded([""], np.zeros(count, np.int32))

    def heading_axis() -> tuple[Sheet, Coded]:
        """Return what the headings of the quantities name, and their cells for a message."""
        turned = body.head.turn([layout.header], across)
        names = [layout.headings[at] for at in across]
        cells = replace(turned, rows=[[name] for name in names])
        return cells, Coded(names, np.arange(len(across), dtype=np.int32).repeat(count))

    def each_quantity(column: Coded) -> Coded:
        return Coded(column.values, np.tile(column.codes, len(across))) if across[1:] else column

    def axis(at: int, shape: Shape) -> tuple[Sheet, Coded]:
        if layout.shape is shape:
            return heading_axis()
        return body.sheet_of_values(at), each_quantity(body.columns[at])

    names, branch = _branches(*axis(layout.key, Shape.TURNED), tally)
    at = layout.column(Role.PRODUCT)
    if at is None and is_stock and layout.mixed_sizes:  # its variants may name their products
        at = layout.size
    product = nothing if at is None else body.columns[at].mapped(str)
    if layout.shape is Shape.ONE_SIZE:
        size, colour = Coded([ONE_SIZE], nothing.codes), None
    else:
        where = layout.key if layout.shape is Shape.WIDE else layout.size
        cells, labels = axis(where, Shape.WIDE)
        size = _sizes(cells, labels, layout, tally)
        varied = layout.mixed_sizes or any(isinstance(label, Variant) for label in labels.values)
        colour = labels.mapped(colour_in) if varied else None
    if (at := layout.column(Role.COLOUR)) is not None:
        colour = each_quantity(body.columns[at])
    if reading.coded:
        product = product.mapped(lambda code: split_code(code, reading)[0])
    if layout.shape is Shape.PERIODS:
        dates, day = _periods(*heading_axis())
    else:
        dates, days = _dates(body, layout, reading) or (None, nothing)
        day = each_quantity(days).codes
    gross = np.concatenate(sieve.pieces) if across[1:] else sieve.pieces[0]
    ledger = Ledger(
        tuple(branch.values),
        tuple(size.values),
        tuple(product.values),
        branch.codes,
        size.codes,
        each_quantity(product).codes,
        day,
        gross,
        Grain.ORDER if layout.shape is Shape.PERIODS else Grain.NONE,
        sources=(body.head.file,),
        descriptions=_descriptions(body, layout, product),
        filters=sieve.filters,
    )
    ledger = with_colours(ledger, colour) if colour else ledger
    ledger = _accounted(ledger, sieve, _summing_branches(ledger, names, tally), tally)
    return Undated(
        ledger.where(ledger.pieces != 0) if across[1:] and not is_stock else ledger, dates
    )


def _nothing_left(body: Body, layout: Layout, tally: Tally, rows: int) -> TableError:
    account = tally.account(body.head.file, rows, 0, 0)
    problem = f"no row is left to read ({account}). Check how the file is read."
    if not rows:
        problem = "the table is empty: no rows follow its header."
    elif tally.reading.coded and Reason.NO_SIZE in account.open_to:
        problem = no_size_in(max(body.columns[layout.size].values, key=len), tally.reading)
    return body.head.refusal(problem, layout.header, layout.key)


def _empty(file: str, sieve: Sieve, tally: Tally) -> Ledger:
    none, account = np.zeros(0, np.int32), tally.account(file, sieve.rows, 0, 0)
    return Ledger(
        (), (), (), none, none, none, none, np.zeros(0), Grain.NONE, (account.note,), (file,),
        accounts=(account,), filters=sieve.filters,
    )  # fmt: skip


def _summing_branches(ledger: Ledger, names: Sheet, tally: Tally) -> list[int]:
    """Return the branches that are only the sum of others, as "All locations" is."""
    shape = len(ledger.branches), len(ledger.sizes)
    table = summed(paired(ledger.branch, ledger.size, shape), ledger.pieces, shape)
    order = np.argsort(names.row_numbers, kind="stable").tolist()
    labels = [ledger.branches[at] for at in order]
    return [order[at] for at in branch_rows(names, order, 0, labels, table[order], tally)[1]]


def _accounted(ledger: Ledger, sieve: Sieve, sums: list[int], tally: Tally) -> Ledger:
    """Return the ledger less the branches that are `sums` and the returns, with its account."""
    used, returned = len(sieve.body.numbers), sieve.returned

    def rows_of(cells: np.ndarray) -> int:
        """Count the rows of the file whose pieces are all among these cells."""
        rest = (ledger.pieces != 0) & ~cells
        whole = cells.reshape(-1, used).any(0) & ~rest.reshape(-1, used).any(0)
        return int(np.count_nonzero(whole))

    dropped, rows = np.isin(ledger.branch, sums) if sums else None, 0
    if dropped is not None:
        tally.add(Reason.TOTALS, rows := rows_of(dropped), ledger.pieces[dropped].sum())
    negative = ledger.pieces < 0 if dropped is None else (ledger.pieces < 0) & ~dropped
    back = (
        0.0
        if returned is None
        else float(returned[slice(None) if dropped is None else ~dropped].sum())
    )
    minus = float(ledger.pieces[negative].sum())
    pieces = (
        float(ledger.pieces.sum() if dropped is None else ledger.pieces[~dropped].sum()) - minus
    )
    if back or (minus and tally.reading.holds != "stock"):  # negative stock is no return
        taking, alone = tally.applies(Reason.RETURNS), rows_of(negative)
        tally.add(Reason.RETURNS, alone, (minus - back) * (1 if taking else -1))
        rows += alone
        if not taking:
            dropped = negative if dropped is None else dropped | negative
        elif returned is not None:
            ledger = replace(ledger, pieces=ledger.pieces - returned)
    if dropped is not None:
        ledger = ledger.where(~dropped)
        branch = Coded(ledger.branches, ledger.branch).only(np.ones(len(ledger.branch), bool))
        ledger = replace(ledger, branches=tuple(branch.values), branch=branch.codes)
    account = tally.account(ledger.sources[0], sieve.rows, used - rows, pieces)
    return replace(ledger, notes=(account.note, *tally.notes), accounts=(account,))


def _branches(cells: Sheet, column: Coded, tally: Tally) -> tuple[Sheet, Coded]:
    """Return the first cell of each branch, and the column with one spelling for each."""
    names = [NONE if is_placeholder(name) else name for name in column.values]
    for row, name in enumerate(names):
        check_name(cells, row, 0, name, "branch name")
    spelled = branch_spellings(map(str, names), tally)
    branch = Coded(names, column.codes).mapped(lambda name: spelled[name])
    check_branch_count(cells, len(branch.values))
    firsts = {
        spelled[name]: n for name, n in reversed(list(zip(names, cells.row_numbers, strict=True)))
    }
    rows, numbers = [[name] for name in branch.values], [firsts[name] for name in branch.values]
    return replace(cells, rows=rows, row_numbers=numbers), branch


def _sizes(cells: Sheet, column: Coded, layout: Layout, tally: Tally) -> Coded:
    reading, labels = tally.reading, []
    for row, cell in enumerate(map(size_of, column.values)):
        check_name(cells, row, 0, cell or NONE, "product code" if reading.coded else "size")
        if reading.coded:
            cell = split_code(cell, reading)[1]
        elif layout.mixed_sizes:
            cell = size_in(cell)
        elif looks_dated(cell):
            cell = restore_size(cells, row, 0, column.values, tally.notes)
        labels.append(NONE if is_placeholder(cell, of_size=True) else str(cell))
    if len(different := list(dict.fromkeys(labels))) > _MOST_SPELLINGS:
        raise cells.refusal(
            Message(
                phrase(
                    "this column has {:,} different sizes, and the limit is {:,}.",
                    len(different),
                    _MOST_SPELLINGS,
                ),
                by_flag="Name the right one with --column size=HEADER.",
            ),
            0,
        )
    if layout.mixed_sizes and (
        parted := [p for p in zip(column.values, labels, strict=True) if p[0] != p[1]]
    ):
        tally.notes.append(
            f'Each size was taken from its variant, as "{parted[0][1]}" from "{parted[0][0]}".'
        )
    return Coded(labels, column.codes).mapped(size_spellings(different, tally).__getitem__)


def _periods(cells: Sheet, column: Coded) -> tuple[Dates | None, Codes]:
    """Return the dates of the periods and each row's code. Without a year, only order is known."""
    texts = [period_in(heading) for heading in column.values]
    moments = [parse_moment(text) for text in texts]
    if all(moment and moment.grain < Grain.ORDER for moment in moments):
        weekly = "week" if any(unit_of(heading) == "week" for heading in column.values) else ""
        return Dates(replace(cells, rows=[[text] for text in texts]), weekly), column.codes
    return None, column.codes + 1


def _dates(body: Body, layout: Layout, reading: Reading) -> tuple[Dates, Coded] | None:
    """Return the dates and their column. A sale without one gets the code after the last."""
    at = layout.column(Role.DATE)
    if at is None:
        return None
    column, heading = body.columns[at], layout.headings[at]
    dated = ~column.rows_where(lambda cell: is_placeholder(cell) or cell.startswith("0000-00-00"))
    for more in layout.date_parts:  # "2025" and "14" become "2025-14", which the heading explains
        before, count = body.columns[more], len(column.values)
        pairs, codes = np.unique(before.codes * count + column.codes, return_inverse=True)
        texts = [f"{before.values[p // count]}-{column.values[p % count]}" for p in pairs]
        column, heading = Coded(texts, codes), unit_of(heading) or ""
    body = replace(body, columns={at: column})
    if reading.holds == "sales" and not dated.all() and dated.mean() >= _LEAST_DATED:
        body = body.only(dated)
        column = Coded(body.columns[at].values, np.full(len(dated), len(body.columns[at].values)))
        column.codes[dated] = body.columns[at].codes
    return Dates(body.sheet_of_values(at), heading), column


def _descriptions(body: Body, layout: Layout, product: Coded) -> dict[str, str]:
    if layout.description is None:
        return {}
    texts = body.columns[layout.description]
    firsts = texts.codes[product.first_rows()].tolist()
    return {p: str(texts.values[i]) for p, i in zip(product.values, firsts, strict=True)}
