"""What the columns of a sales or delivery table hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from statistics import median

from ....demand.ledger import Grain
from ....demand.sizes import Likeness, fold, is_spelled, parse_size
from ....demand.table import MOST_SIZES
from ....phrases import Doubt, listed, quoted
from ...cells.dates import parse_moment, unit_of
from ...cells.numbers import parse_number
from ...cells.words import is_description, is_naming, mentions_quantity, tokens_of
from ...grid import Sheet
from ...options import Reading, Role, Shape
from ...refusal import NoTableError, TableError
from ...roles.coded_sizes import split_code
from ...roles.columns import Column, profile_columns
from ...roles.header import find_header, joined_headings
from ...roles.layout import Layout

_MONEY_TOO = {"sales", "ventes", "ventas", "vendite"}
_RETURNS = re.compile(r"return|refund|retour|storno|ruckgabe|devoluc|\bres[oi]\b|cancel")
_DELIVERED = re.compile(r"deliver|receiv|shipp|liefer|livr|entreg|consegn|lever")
_CHANNEL = {"channel", "kanal", "vertriebskanal", "canal", "canale", "kanaal"}
_DESCRIBING = {"description", "name", "bezeichnung", "designation", "descripcion", "descrizione"}


@dataclass(frozen=True)
class SalesLayout(Layout):
    """Wide, with a quantity column for each size, or long, with at most one."""

    year: int | None = None
    """The columns that complete a date which is only a week, a month or a day."""
    month: int | None = None
    description: int | None = None

    def column(self, role: Role) -> int | None:
        return next(iter(self.columns(role)), None)


def find_sales_layout(sheet: Sheet, reading: Reading, deliveries: bool = False) -> SalesLayout:
    try:
        header = find_header(sheet, reading)
    except NoTableError:
        raise _no_sales(sheet) from None
    columns = profile_columns(sheet, header, joined_headings(sheet, header), reading)
    notes: list[str] = []
    taken: dict[Column, Role] = {}

    def free(role: Role | None = None) -> list[Column]:
        """Those that the user gave the role, else those whose heading names it."""
        given = [column for column in columns if role and column.given is role]
        rest = [column for column in columns if not column.given and column not in taken]
        return given or [column for column in rest if column.role is role and column.cells]

    branches = free(Role.BRANCH)
    if not branches:
        raise _no_sales(sheet, header, columns)
    most = max(len(column.distinct) for column in branches)
    taken[next(c for c in branches if len(c.distinct) >= 0.75 * most)] = Role.BRANCH
    dates = _date_columns(free(Role.DATE), free(), deliveries)
    taken |= dict.fromkeys(dates[:1], Role.DATE) | dict.fromkeys(dates[1:], Role.IGNORE)

    coded = bool(reading.size_suffix or reading.size_after)
    sizes = [] if coded else free(Role.SIZE)[:1]
    across = [] if coded or sizes else [c for c in columns if not c.given and parse_size(c.heading)]
    if len(across) > 1:
        taken |= dict.fromkeys(across, Role.QUANTITY)
    elif not sizes and not coded:
        sizes = [
            c for c in free() if c.likeness >= Likeness.USUAL and not is_description(c.heading)
        ]
        sizes = [c for c in sizes if c.likeness is Likeness.SPELLED or _smallest(c) > 5][:1]
        notes += [Doubt(f"{c.label} was taken for the size, judging by its cells.") for c in sizes]
        if not sizes:
            raise _no_size(sheet, header, free(Role.PRODUCT))
    taken |= dict.fromkeys(sizes, Role.SIZE)

    if products := free(Role.PRODUCT):
        taken[_product(sheet, header, products, sizes, reading)] = Role.PRODUCT
    elif coded:
        problem = "no column holds product codes. Name it with --column product=HEADER."
        raise sheet.refusal(problem, header)
    if len(across) < 2:
        pieces = _quantity(sheet, header, free(Role.QUANTITY), free(), deliveries, notes)
        taken |= dict.fromkeys(pieces, Role.QUANTITY)
    rest = [column for column in columns if column not in taken]
    described = [c for c in rest if _DESCRIBING & set(tokens_of(c.heading)) and not c.is_numeric]
    described = [c for c in described if c.role is Role.PRODUCT or len(tokens_of(c.heading)) == 1]
    notes += _notes_on_rest([c for c in rest if c not in described[:1]], reading)
    units = {unit_of(column.heading): column.index for column in dates[1:]}
    return SalesLayout(
        Shape.WIDE if len(across) > 1 else Shape.LONG,
        header,
        tuple(column.heading for column in columns),
        tuple(taken.get(column, Role.IGNORE) for column in columns),
        notes=tuple(notes),
        year=units.get("year"),
        month=units.get("month"),
        description=described[0].index if described and products else None,
    )


def _no_sales(
    sheet: Sheet, header: int | None = None, columns: Sequence[Column] = ()
) -> TableError:
    headings = listed([column.label for column in columns], 12)
    return NoTableError(
        "no column is known to hold the branches. A table of sales or deliveries needs a header "
        "such as Date, Branch, Product, Size, Quantity."
        + (f" Give --column branch=HEADER with one of: {headings}." if columns else ""),
        sheet.file,
        sheet.name,
        "" if header is None else sheet.address(header, 0),
    )


def _no_size(sheet: Sheet, header: int, products: Sequence[Column]) -> TableError:
    ways = [(f'--size-after "{mark}"', Reading(size_after=mark)) for mark in "-_/. "]
    ways += [(f"--size-suffix {count}", Reading(size_suffix=count)) for count in (2, 1)]
    for column, (flag, reading) in product(products, ways):
        codes = column.distinct[:200]
        split = ((code, split_code(code, reading)[1]) for code in codes)
        sized = [(code, size) for code, size in split if _may_be_size(size)]
        if 2 * len(sized) > len(codes) and len({size for _, size in sized}) <= MOST_SIZES:
            code, size = map(quoted, sized[0])
            problem = (
                f"no column holds the size. It may be in the product code, as {size} in {code}. "
                f"Give {flag} if it is, or --column size=HEADER."
            )
            return sheet.refusal(problem, header, column.index)
    remedy = "Give --size-suffix N if the product code ends in it, or --column size=HEADER."
    return sheet.refusal(f"no column holds the size. {remedy}", header)


def _may_be_size(end: str) -> bool:
    """Any code may end in a digit."""
    return is_spelled(end) if len(end) == 1 else parse_size(end) is not None


def _smallest(column: Column) -> float:
    return min(parse_number(cell, ".") or 0 for cell in column.distinct)


def _date_columns(named: list[Column], others: list[Column], deliveries: bool) -> list[Column]:
    """The finest date, followed by the columns that it needs to be a whole one."""

    def grain(column: Column) -> Grain:
        moments = [parse_moment(cell, unit_of(column.heading)) for cell in column.cells[:200]]
        found = [moment.grain for moment in moments if moment]
        return max(set(found), key=found.count) if 2 * len(found) > len(moments) else Grain.NONE

    # A bare number under an unknown heading could be a receipt or a price.
    spelled = [c for c in others if not c.is_numeric or unit_of(c.heading) or _says_date(c)]
    found = named + [
        c for c in spelled if grain(c) < Grain.ORDER and not any(n.given for n in named)
    ]
    by_unit = {unit_of(column.heading): column for column in reversed(found)}
    found.sort(key=lambda c: (grain(c), deliveries and not _DELIVERED.search(fold(c.heading))))
    if not found or grain(found[0]) < Grain.ORDER:
        return found[:1]
    for units in ("day", "month", "year"), ("week", "year"), ("month", "year"), ("week",), ("day",):
        if all(unit in by_unit and grain(by_unit[unit]) is Grain.ORDER for unit in units):
            return [by_unit[unit] for unit in units]
    return found[:1]


def _says_date(column: Column) -> bool:
    return bool(re.search("date|datum|fecha|period", fold(column.heading)))


def _product(
    sheet: Sheet, header: int, products: list[Column], sizes: list[Column], reading: Reading
) -> Column:
    """Of style, article and bar code, the finest that still spans several sizes."""
    rows = sheet.rows[header + 1 :]

    def merit(column: Column) -> tuple[object, ...]:
        if reading.size_suffix or reading.size_after:
            ends = [split_code(code, reading)[1] for code in column.distinct]
            return 2 * sum(map(is_spelled, ends)) > len(ends), all(ends), len(ends)
        pairs = {(row[column.index], row[size.index]) for row in rows for size in sizes}
        return not sizes or len(pairs) > len({code for code, _ in pairs}), len(column.distinct)

    return max(products, key=merit)


def _quantity(
    sheet: Sheet,
    header: int,
    named: list[Column],
    others: list[Column],
    deliveries: bool,
    notes: list[str],
) -> list[Column]:
    """No column where each row is one piece."""
    if any(column.given for column in named):
        return named[:1]
    others = [c for c in others if c.is_numeric and not is_description(c.heading)]
    found = named + [column for column in others if mentions_quantity(column.heading)]
    delivered = [c for c in found + others if _DELIVERED.search(fold(c.heading))]
    found = (delivered if deliveries else []) or [c for c in found if c not in delivered] or found
    found = [c for c in found if not _RETURNS.search(fold(c.heading))]
    found = [c for c in found if not _MONEY_TOO & set(tokens_of(c.heading))] or found
    if not found:
        found = [c for c in others if not is_naming(c.heading) and _looks_like_pieces(c)]
        found = [c for c in found if not _RETURNS.search(fold(c.heading))]
        notes += [
            Doubt(f"{c.label} was taken for the pieces, judging by its cells.") for c in found
        ]
    if len(found) > 1:
        raise sheet.refusal(
            f"the pieces could be in {listed([column.label for column in found])}. "
            f"Choose one, as in --column quantity={found[0].flag}.",
            header,
            found[0].index,
        )
    if found and _MONEY_TOO & set(tokens_of(found[0].heading)) and _has_cents(found[0]):
        raise sheet.refusal(
            f"{found[0].label} looks like money. Give --column quantity={found[0].flag} if it is "
            f"pieces, or --column ignore={found[0].flag} if each row is one piece.",
            header,
            found[0].index,
        )
    if not found:
        notes.append(Doubt("No column holds quantities, so each row was taken for one piece."))
    return found


def _has_cents(column: Column) -> bool:
    return any(re.search(r"[.,](?!0+$)\d\d?$|[€$£]", cell) for cell in column.cells[:300])


def _looks_like_pieces(column: Column) -> bool:
    figures = [parse_number(cell, ".") for cell in column.cells[:300]]
    whole = [abs(figure) for figure in figures if figure is not None and not figure % 1]
    if len(whole) < 0.95 * len(figures) or column.is_counting:
        return False
    return 1 <= median(whole) <= 6 and max(set(whole), key=whole.count) <= 2


def _notes_on_rest(rest: Sequence[Column], reading: Reading) -> list[str]:
    """Point out a column by which some rows should perhaps not count."""
    notes: list[str] = []
    filtered = {fold(heading) for heading, _ in reading.where}
    for column in rest:
        if column.given or fold(column.heading) in filtered or len(column.distinct) < 2:
            continue
        values = listed([quoted(value) for value in column.distinct], 6)
        returns = len(column.distinct) < 9 and _RETURNS.search(fold(values))
        if returns or _CHANNEL & set(tokens_of(column.heading)):
            notes.append(
                Doubt(
                    f"All rows count, whatever {column.label} says: {values}. "
                    f"Keep some only with --where {column.flag}=VALUE."
                )
            )
        elif _RETURNS.search(fold(column.heading)):
            notes.append(Doubt(f"{column.label} was not read: only negative rows are returns."))
    if unread := [c.label for c in rest if c.cells and fold(c.heading) not in filtered]:
        notes.append(f"Columns not read: {listed(unread)}.")
    return notes
