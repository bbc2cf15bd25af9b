"""Tables with the sizes, or the branches, across the top."""

from collections.abc import Sequence

from ...demand.sizes import Likeness, Scale, likeness, parse_size
from ...phrases import listed, quoted
from ..cells.colours import is_colour
from ..cells.words import is_description, is_known, is_measure, is_naming, mentions_total
from ..grid import Sheet
from ..options import DIVIDING, Choice, Reading, Role, Shape
from .choosing import role_choices
from .columns import Column
from .header import no_table
from .layout import Layout
from .scores import branch_score, size_score
from .size_columns import wide_layout


def across_layout(
    sheet: Sheet, header: int, columns: Sequence[Column], reading: Reading, size: Column | None
) -> Layout:
    """Return the layout of a wide or turned table. `size` is a column that seems to list sizes."""
    branch, shape = _branch_column(columns), reading.shape
    if size and (reading.coded or not (sizes_across(columns) or size_score(size) or size.stated)):
        shape = shape or (None if branch and branch_score(branch) else Shape.TURNED)
    else:
        sizes = [column for column in columns if column.role is Role.SIZE]
        sizes = sizes or [column for column in columns if column.holds_variants]
        sizes = sizes or [c for c in columns[:12] if not c.given and size_score(c)]
        size = next((column for column in sizes if column.given), next(iter(sizes), None))
    named = branch and branch.role is Role.BRANCH and shape is not Shape.TURNED
    if named and branch and size and size.likeness is Likeness.SPELLED and branch.is_numeric:
        named = bool(branch.given or sizes_across(columns))  # a branch may be called "Outlet"
    key = size if size and (size.given or not named) else branch
    if key is None:
        raise no_table(sheet, "no column names the branches")
    if shape is Shape.TURNED or (not shape and _is_turned(sheet, header, columns, key)):
        turned = _turned_layout(header, columns, key)
        if Role.QUANTITY not in turned.roles:
            problem = "the table has sizes, but no column of quantities. Add one for each branch."
            raise sheet.refusal(problem, header, key.index)
        names = [turned.headings[at] for at in turned.columns(Role.QUANTITY)]
        names = [name for name in names if not mentions_total(name)]
        colours = [quoted(name) for name in names if is_colour(name)]
        if not shape and 2 * len(colours) >= len(names) > 0:
            asked = (
                f"colours stand where the branches should: {listed(colours)}. "
                'Add a column headed "Branch", with a row for each branch and size.'
            )
            choice = Choice("they are the names of branches", {"layout": Shape.TURNED})
            raise sheet.question(asked, [choice], header, turned.columns(Role.QUANTITY)[0])
        return turned
    return wide_layout(sheet, header, columns, branch or key)


def sizes_across(columns: Sequence[Column]) -> list[str]:
    return [c.heading for c in columns if not c.stated and parse_size(c.heading)]


def _branch_column(columns: Sequence[Column]) -> Column | None:
    """Return the column that most likely names the branches."""
    for column in columns:
        if column.given is Role.BRANCH:
            return column
    free = [column for column in columns if column.given is None and column.role not in DIVIDING]
    candidates = [column for column in free if column.role is Role.BRANCH]
    candidates = candidates or [c for c in free if branch_score(c)]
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


def _is_turned(sheet: Sheet, header: int, columns: Sequence[Column], key: Column) -> bool:
    """Tell whether `key` lists sizes. The corner cell is a hint only: it may label either axis."""
    if key.given:
        return key.given is Role.SIZE
    if key.holds_variants:
        return True
    others = [column for column in columns if column is not key]
    across, down = likeness(sizes_across(others)), key.likeness
    if _lettered(key.distinct) and not _lettered(sizes_across(others)):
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
    ways = {Role.BRANCH: "this column lists branches", Role.SIZE: "this column lists sizes"}
    asked = "the sizes could run across the top or down the side."
    raise sheet.question(asked, role_choices(key, ways), header, key.index)


def _lettered(labels: Sequence[str]) -> bool:
    sizes = map(parse_size, labels[:200])
    count = sum(size is not None and size.scale is Scale.LETTER for size in sizes)
    return count > 0 and 2 * count >= len(labels)


def _turned_layout(header: int, columns: Sequence[Column], key: Column) -> Layout:
    figures = [column for column in columns[key.index + 1 :] if column.is_numeric]
    names = [c.index for c in figures if not (is_measure(c.heading) or mentions_total(c.heading))]

    def role(column: Column) -> Role:
        if column is key:
            return Role.SIZE
        if column.given or column.known in DIVIDING:
            return column.given or column.known or Role.IGNORE
        if column.role in (Role.PRODUCT, Role.DATE):
            return column.role
        is_blank = not (column.heading or column.is_numeric)
        if column.index < key.index or column.role is Role.SIZE or is_blank:
            return Role.IGNORE
        # Between two branches, "Sale" is a town.
        is_between = bool(names) and names[0] < column.index < names[-1]
        is_town = is_between and not is_known(column.heading)
        may_be_pieces = not (figures[1:] or is_description(column.heading))
        if is_measure(column.heading) and not (is_town or may_be_pieces):
            return Role.IGNORE
        # Text with no digit at all describes the size; anything else is a branch, typos and all.
        if column.cells and not any(c.isdigit() or c in "#=/" for c in "".join(column.cells)):
            return Role.IGNORE
        return Role.QUANTITY

    headings = tuple(column.heading for column in columns)
    note = "The sizes run down the side, and the branches across the top."
    known = key.role is Role.SIZE or key.likeness >= Likeness.USUAL
    return Layout(Shape.TURNED, header, headings, tuple(map(role, columns)), known, (note,))
