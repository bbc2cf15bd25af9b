"""Finding the demand table on a sheet: its header, its shape and the role of each column."""

from collections.abc import Sequence
from itertools import permutations

from ...demand.sizes import Likeness, Scale, fold, likeness, parse_size
from ...phrases import Doubt, listed
from ..cells.words import is_description, is_naming, mentions_quantity, mentions_total
from ..grid import Sheet
from ..options import Reading, Role, Shape
from ..refusal import NoTableError
from .columns import Column, branch_column, profile_columns
from .header import find_header, joined_headings, no_table
from .layout import Layout
from .size_columns import wide_layout

_VAGUE = ("value", "values", "count", "wert", "valeur", "valor", "valore", "waarde")


def find_layout(sheet: Sheet, reading: Reading) -> Layout:
    """The layout of the sheet's table. Raises NoTableError if nothing on it looks like demand."""
    header = find_header(sheet, reading)
    columns = profile_columns(sheet, header, joined_headings(sheet, header), reading)
    if header == len(sheet.rows) - 1:
        problem = "the table is empty: no rows follow its header. Add a row for each branch."
        raise NoTableError(problem, sheet.file, sheet.name, sheet.address(header, 0))
    if reading.shape in (None, Shape.LONG):
        if keys := _long_keys(sheet, header, columns, forced=reading.shape is Shape.LONG):
            return _long_layout(sheet, header, columns, *keys)
        if reading.shape:
            raise sheet.refusal("name its columns with --column branch=HEADER and size=HEADER.")
    branch = branch_column(columns)
    sizes = [column for column in columns if column.role is Role.SIZE]
    size = next((column for column in sizes if column.given), next(iter(sizes), None))
    key = size if size and (size.given or not branch or branch.role is not Role.BRANCH) else branch
    if key is None:
        raise no_table(sheet, "no column names the branches")
    if reading.shape is Shape.TURNED or (
        not reading.shape and _is_turned(sheet, header, columns, key)
    ):
        return _turned_layout(header, columns, key)
    return wide_layout(sheet, header, columns, branch or key)


def _sizes_across(columns: Sequence[Column]) -> list[str]:
    return [c.heading for c in columns if not c.given and parse_size(c.heading)]


def _long_keys(
    sheet: Sheet, header: int, columns: Sequence[Column], forced: bool
) -> tuple[Column, Column] | None:
    """The branch and size columns, if the table has a row for each branch and size."""
    given = {column.given for column in columns}
    named = {column.role for column in columns}
    forced = forced or {Role.BRANCH, Role.SIZE} <= given
    if not forced and len(_sizes_across(columns)) > 1 and Role.SIZE not in given:
        return None

    def candidates(role: Role) -> list[Column]:
        if role in given:
            return [column for column in columns if column.given is role]
        if role in named:
            return [column for column in columns if column.role is role]
        return [c for c in columns[:12] if c.role is None and c.cells and c.repeats]

    branches, sizes = candidates(Role.BRANCH), candidates(Role.SIZE)
    if Role.SIZE not in named:
        if len(columns) > 12 and not forced:
            return None
        sizes = [c for c in sizes if c.likeness and not is_description(c.heading)]
        branches = [c for c in branches if c.repeats or forced]
    if Role.BRANCH not in named:
        if Role.QUANTITY in named:  # pivot tables name each branch once
            branches = [c for c in columns[:12] if c.role is None and c.cells]
        elif not forced:
            sizes = [column for column in sizes if column.repeats]
    most = max((len(column.distinct) for column in branches), default=0)
    if Role.BRANCH in named:
        branches = [column for column in branches if len(column.distinct) >= 0.75 * most][:1]
    if Role.SIZE in named:
        sizes = sizes[:1]
    pairs = [(branch, size) for branch in branches for size in sizes if branch is not size]
    if len(pairs) < 2:
        return next(iter(pairs), None)

    def merit(pair: tuple[Column, Column]) -> tuple[object, ...]:
        # Branch and size together tell the rows apart, and between them fill the table.
        branch, size = pair
        keys = [(row[branch.index], row[size.index]) for row in sheet.rows[header + 1 :]]
        apart = len(set(keys)) / len(keys)
        fill = min(1, len(set(keys)) / max(1, len(branch.distinct) * len(size.distinct)))
        spelled = size.likeness is Likeness.SPELLED
        return spelled, apart > 0.95, round(apart * fill, 1), size.likeness

    merits = {pair: merit(pair) for pair in pairs}
    best = max(merits.values())
    winners = [pair for pair in pairs if merits[pair] == best]
    if any(one[1] is not other[1] for one, other in permutations(winners, 2)):
        raise sheet.refusal(
            "it is not clear which column holds the branches and which the sizes. "
            "Give --column branch=HEADER and --column size=HEADER.",
            header,
            winners[0][0].index,
        )
    return winners[0]


def _long_layout(
    sheet: Sheet, header: int, columns: Sequence[Column], branch: Column, size: Column
) -> Layout:
    rest = [column for column in columns if column not in (branch, size)]
    free = [column for column in rest if not column.given and not is_description(column.heading)]
    numeric = [c for c in free if c.is_numeric and c.role is None and not is_naming(c.heading)]
    counted = [column for column in numeric if mentions_quantity(column.heading)]
    quantities = (
        [column for column in rest if column.given is Role.QUANTITY]
        or [c for c in free if c.role is Role.QUANTITY or c in counted]
        or [column for column in numeric if column.heading or not column.is_counting]
    )
    # "Value" may be money, so it is the last resort; it is also what pandas calls melted figures.
    quantities = quantities or [c for c in rest if not c.given and fold(c.heading) in _VAGUE]
    if not quantities:
        raise sheet.refusal(
            "the table has branches and sizes, but no column of quantities. "
            "Add one, or name it with --column quantity=HEADER.",
            header,
            size.index,
        )
    if len(quantities) > 1:
        raise sheet.refusal(
            f"the demand could be in {listed([column.label for column in quantities])}. "
            f"Choose one, as in --column quantity={quantities[0].flag}.",
            header,
            quantities[0].index,
        )
    chosen = {branch: Role.BRANCH, size: Role.SIZE, quantities[0]: Role.QUANTITY}
    notes: list[str] = [
        Doubt(f"{column.label} was taken for the {role}, judging by its cells.")
        for column, role in chosen.items()
        if column.role is not role
    ]
    roles = tuple(chosen.get(column) or _side_role(column) for column in columns)
    headings = tuple(column.heading for column in columns)
    return Layout(Shape.LONG, header, headings, roles, notes=tuple(notes))


def _side_role(column: Column) -> Role:
    return column.role if column.role in (Role.PRODUCT, Role.DATE) else Role.IGNORE


def _is_turned(sheet: Sheet, header: int, columns: Sequence[Column], key: Column) -> bool:
    """Whether `key` lists sizes. The corner cell is a hint only: it may label either axis."""
    if key.given:
        return key.given is Role.SIZE
    others = [column for column in columns if column is not key]
    across, down = likeness(_sizes_across(others)), key.likeness
    if _lettered(key.distinct) and not _lettered(_sizes_across(others)):
        return True
    if across is Likeness.SPELLED and (down < across or key.role is not Role.SIZE):
        return False
    if key.role is Role.SIZE:
        return bool(down) or across < Likeness.USUAL
    if key.role is Role.BRANCH:
        if across or down < Likeness.USUAL:
            return False
        if down is Likeness.SPELLED or any(c.heading.startswith("0") for c in others):
            return True
    elif down != across or not down:
        return down > across and down >= Likeness.USUAL
    elif key.heading and not is_naming(key.heading) and down is Likeness.POSSIBLE:
        return False
    raise sheet.refusal(
        "the sizes could run across the top or down the side. Give "
        f"--column branch={key.flag} if this column lists branches, or "
        f"--column size={key.flag} if it lists sizes.",
        header,
        key.index,
    )


def _lettered(labels: Sequence[str]) -> bool:
    sizes = map(parse_size, labels[:200])
    count = sum(size is not None and size.scale is Scale.LETTER for size in sizes)
    return count > 0 and 2 * count >= len(labels)


def _turned_layout(header: int, columns: Sequence[Column], key: Column) -> Layout:
    def role(column: Column) -> Role:
        if column is key:
            return Role.SIZE
        if column.given:
            return column.given
        one_word = column.heading.isalpha()
        if column.index < key.index or not (column.heading or column.is_numeric):
            return _side_role(column)
        if column.role in (Role.PRODUCT, Role.DATE, Role.SIZE):
            return _side_role(column)
        if one_word and is_description(column.heading) and not mentions_total(column.heading):
            return Role.IGNORE
        # Text with no digit at all describes the size; anything else is a branch, typos and all.
        if column.cells and not any(c.isdigit() or c in "#=/" for c in "".join(column.cells)):
            return Role.IGNORE
        return Role.QUANTITY

    headings = tuple(column.heading for column in columns)
    note = "The sizes run down the side, and the branches across the top."
    known = key.role is Role.SIZE or key.likeness >= Likeness.USUAL
    return Layout(Shape.TURNED, header, headings, tuple(map(role, columns)), known, (note,))
