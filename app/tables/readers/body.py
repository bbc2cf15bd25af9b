"""The rows that belong to a table: not its titles, footers, repeated headers or filtered rows."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ...demand.account import Reason
from ...demand.sizes import fold, is_spelled
from ...demand.table import MOST_BRANCHES
from ...phrases import Doubt, Message, listed, phrase, quoted
from ..cells.colours import is_colour, split_variant
from ..cells.kinds import WANTED, kinds_of
from ..cells.numbers import is_figure, is_none, parse_number, read_figures, refuse_figure, unusable
from ..cells.words import (
    is_description,
    is_pivot_blank,
    is_placeholder,
    is_remark,
    is_total,
    name_pattern,
    says,
)
from ..grid import Sheet, Stored
from ..options import DIVIDING, Reading, Role, Shape
from ..roles.columns import filled, locate
from ..roles.layout import Layout
from .tally import Tally

COLOUR_REMEDY = 'Name the colour of each row in a column headed "Colour", or give each a sheet'


def body_rows(sheet: Sheet, layout: Layout, tally: Tally) -> list[int]:
    """Return the indexes of the rows to read, totals among them."""
    if layout.top:
        above = describe_rows(sheet, range(layout.top))
        tally.notes.append(f"Skipped above the header: {above}.")
    rows = _without_fillers(sheet, layout, _without_headers(sheet, layout, tally), tally)
    _check_not_stacked(sheet, layout, rows)
    if layout.shape is not Shape.TURNED:  # a turned table's footers become its empty columns
        rows = _without_remarks(sheet, layout, rows, tally)
    rows = _with_colour(sheet, layout, _filtered(sheet, layout, rows, tally), tally)
    if not rows:
        raise sheet.refusal(
            "the table is empty: no quantities follow its header. Add a row for each branch.",
            layout.header,
            layout.key,
        )
    _note_unread(sheet, layout, rows, tally)
    return rows


def set_aside(
    sheet: Sheet, layout: Layout, rows: Collection[int], why: Reason, tally: Tally
) -> None:
    """Enter these rows in the account, with whatever pieces can be read in them."""
    cells = [sheet.rows[row][at] for row in rows for at in layout.columns(Role.QUANTITY)]
    mark = tally.reading.decimal or ("," if sheet.separator == ";" else ".")
    figures = (c.value if isinstance(c, Stored) else parse_number(c, mark) for c in cells)
    if rows:
        tally.add(
            why, len(rows), sum(figure for figure in figures if figure and abs(figure) < 1e15)
        )


def packs_in(
    sheet: Sheet, layout: Layout, rows: Sequence[int], tally: Tally
) -> NDArray[np.float64]:
    """Return, as a column, what each row's quantities are multiplied by. A blank counts as 1."""
    columns = layout.columns(Role.PACK)
    figures = read_figures(sheet, rows, columns, tally.reading.decimal, tally.notes)
    for place, at in np.argwhere(unusable(figures))[:1]:
        raise refuse_figure(sheet, rows[place], columns[at], figures[place, at], "the pack")
    blank = np.array([[not sheet.rows[row][at] for at in columns] for row in rows], bool)
    return np.asarray(np.where(blank, 1.0, figures).prod(axis=1, keepdims=True))


def names_in(
    sheet: Sheet, layout: Layout, rows: Sequence[int], column: int, what: str, tally: Tally
) -> list[str]:
    """Return these rows' names in a column, carried down with a note if the file means that."""
    names = [sheet.shown(row, column) for row in rows]
    if column in layout.carried and not all(names) and tally.applies(Reason.CARRIED):
        note = f"Each {what} stands only in its first row, and was carried down."
        if note not in tally.notes:
            tally.notes.append(note)
        return _carried_down(sheet, layout, rows, column)
    return names


def _carried_down(sheet: Sheet, layout: Layout, rows: Sequence[int], column: int) -> list[str]:
    above = filled([sheet.shown(row, column) for row in range(layout.header + 1, len(sheet.rows))])
    return [above[row - layout.header - 1] for row in rows]


def describe_rows(sheet: Sheet, rows: Sequence[int]) -> str:
    """List rows by their number and first text, for a note."""
    shown = [
        f"{sheet.row_name(row)} ({quoted(next(filter(None, sheet.rows[row]), ''))})"
        for row in rows[:8]
    ]
    return listed(shown + [""] * (len(rows) - len(shown)))


def check_branch_count(sheet: Sheet, count: int) -> None:
    if count > MOST_BRANCHES:
        raise sheet.refusal(
            Message(
                phrase(
                    "the table has {}{:,} branches, and the limit is {:,}. Split it.",
                    "over " if sheet.truncated else "",
                    count,
                    MOST_BRANCHES,
                ),
                or_by_flag="choose some of its rows with --where.",
            )
        )


def _without_headers(sheet: Sheet, layout: Layout, tally: Tally) -> list[int]:
    """Skip the header where a page break repeats it; refuse the header of another table."""
    key, pieces = layout.key, layout.columns(Role.QUANTITY)
    header = sheet.rows[layout.header]
    corner = header[key] or None
    rows, repeated = [], []
    for row in range(layout.header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        first, gap = cells[pieces[0]], sheet.follows_gap(row)
        if first[-1:].isdigit() and first != header[pieces[0]] and cells[key] != corner and not gap:
            rows.append(row)
            continue
        same = all(cells[column] == header[column] for column in pieces)
        spelled = layout.shape is Shape.WIDE and sum(is_spelled(cells[c]) for c in pieces) > 1
        if same and cells[key] == header[key]:
            repeated.append(row)
        elif spelled or (same and gap) or (cells[key] == corner and any(cells[c] for c in pieces)):
            raise sheet.refusal(
                "a second table begins here. Move it to a sheet of its own.", row, key
            )
        else:
            rows.append(row)
    if repeated:
        tally.add(Reason.HEADERS, len(repeated), 0)
        tally.notes.append(f"Skipped as repeats of the header: {describe_rows(sheet, repeated)}.")
    return rows


def _without_fillers(sheet: Sheet, layout: Layout, rows: list[int], tally: Tally) -> list[int]:
    """Skip a rule or a line of units under the header, and a pivot table's empty "(blank)"."""
    pieces = layout.columns(Role.QUANTITY)

    def is_filler(row: int) -> bool:
        cells = sheet.rows[row]
        if cells[layout.key].startswith("(") and is_pivot_blank(cells[layout.key]):
            return not any(cells[column] for column in pieces)
        if row != rows[0]:
            return False
        if all(re.fullmatch(r"[-=:+ ]{3,}", cell) for cell in cells):
            return True
        units = {cells[column].strip("()[]") for column in pieces}
        return not cells[layout.key] and len(units) == 1 and says(units.pop(), "quantity")

    if skipped := list(filter(is_filler, rows)):
        tally.add(Reason.NO_QUANTITY, len(skipped), 0)
        tally.notes.append(f"Skipped as no branch: {describe_rows(sheet, skipped)}.")
    return sorted(set(rows).difference(skipped))


def _check_not_stacked(sheet: Sheet, layout: Layout, rows: list[int]) -> None:
    """Refuse blocks of rows that are each headed by a colour's name alone."""
    lone = (r for r in (*range(layout.top), *rows) if sheet.rows[r].count("") == sheet.width - 1)
    heads = [row for row in lone if is_colour("".join(sheet.rows[row]).rpartition(":")[2])]
    if heads[1:] and rows and heads[0] <= rows[0] < heads[-1] and not layout.dividing:
        problem = f"the colours stand in blocks, one under the other. {COLOUR_REMEDY}."
        raise sheet.refusal(problem, heads[-1], layout.key)


def _with_colour(sheet: Sheet, layout: Layout, rows: list[int], tally: Tally) -> list[int]:
    """Skip the rows whose colour is a placeholder such as NULL. Totals are judged later."""
    if (column := layout.column(Role.COLOUR)) is not None:
        names = dict(zip(rows, names_in(sheet, layout, rows, column, "colour", tally), strict=True))
    elif layout.mixed_sizes:
        size = layout.size
        names = {r: getattr(split_variant(sheet.rows[r][size]), "colour", "") for r in rows}
    else:
        return rows
    empty = set(filter(is_placeholder, set(names.values()) - {""}))
    aside = [r for r in rows if names[r] in empty and not any(map(is_total, sheet.rows[r]))]
    if not aside or not tally.applies(Reason.NO_COLOUR):
        return rows
    set_aside(sheet, layout, aside, Reason.NO_COLOUR, tally)
    tally.notes.append(Doubt(f"Skipped, having no colour: {describe_rows(sheet, aside)}."))
    return sorted(set(rows).difference(aside))


def _without_remarks(sheet: Sheet, layout: Layout, rows: list[int], tally: Tally) -> list[int]:
    """Skip footers and the headings of groups, but not a branch that has no demand."""
    key = layout.key
    content = layout.columns(Role.QUANTITY) + layout.columns(Role.SIZE)
    bare = [row for row in rows if not any(sheet.rows[row][column] for column in content)]
    sample = [sheet.rows[row] for row in sorted(set(rows[:500]) - set(bare))]
    patterns = [name_pattern(cells[key]) for cells in sample]
    codes = {pattern for pattern in patterns if "9" in pattern}
    all_coded = sum(pattern in codes for pattern in patterns) >= 0.75 * len(patterns)
    footer = _footer(sheet, layout, rows, codes)
    grouped = len(bare) > 1 and bare[0] == rows[0]
    kept = set(rows)

    def is_branch(row: int) -> bool:
        name = sheet.rows[row][key]
        if layout.shape is Shape.LONG or not name or is_remark(name) or is_total(name):
            return False
        if name_pattern(name) in codes or sheet.rows[row].count("") < sheet.width - 1:
            return True
        heads_block = row + 1 < len(sheet.rows) and row + 1 not in kept
        set_off = sheet.follows_gap(row) or heads_block or (row, key + 1) in sheet.merged
        return not (all_coded or grouped or set_off or len(name.split()) > 4)

    skipped = footer | {row for row in bare if not is_branch(row)}
    if skipped and not tally.applies(Reason.REMARKS):
        skipped = {row for row in skipped if not sheet.rows[row][key]}
    if skipped:
        set_aside(sheet, layout, skipped, Reason.REMARKS, tally)
        tally.notes.append(f"Skipped as no branch: {describe_rows(sheet, sorted(skipped))}.")
    if blank := [row for row in bare if row not in skipped]:
        holds = tally.reading.holds
        tally.notes.append(f"Read as branches without {holds}: {describe_rows(sheet, blank)}.")
    return [row for row in rows if row not in skipped]


def _footer(sheet: Sheet, layout: Layout, rows: list[int], codes: set[str]) -> set[int]:
    """Return the last rows, if a gap or a total sets them off or they begin as remarks do."""
    key, pieces = layout.key, layout.columns(Role.QUANTITY)
    footer: set[int] = set()
    for place in range(len(rows) - 1, 0, -1):
        row = rows[place]
        cells, before = sheet.rows[row], sheet.rows[rows[place - 1]]
        name = cells[key]
        lead = next(filter(None, cells))
        if name_pattern(name) in codes and not is_remark(name):
            break
        figures = sum(is_figure(cells[column]) for column in pieces)
        if layout.shape is Shape.LONG:
            sparse = not figures or (is_remark(lead) and not is_figure(lead))
            size, above = cells[layout.size], rows[: min(place, 500)]
            known = figures and size and any(sheet.rows[r][layout.size] == size for r in above)
            sparse = sparse and not (is_spelled(size) or known)
        elif figures:
            labelled = (is_remark(lead) or is_description(name)) and not is_figure(lead)
            full = all(sheet.rows[r][c] for r in rows[: min(place, 50)] for c in pieces)
            sparse = len(pieces) > 1 and figures == 1 and (labelled or full) and bool(name)
        else:
            sparse = not all(cells[c] and is_none(cells[c]) for c in pieces)
        if not sparse or is_total(name):
            break
        if sheet.follows_gap(row) or is_total(before[key]) or is_remark(lead):
            footer = set(rows[place:])
    return footer


def wanted_values(sheet: Sheet, layout: Layout, reading: Reading) -> dict[int, list[str]]:
    """Return the values that --where asks for, by column."""
    wanted: dict[int, list[str]] = {}
    for heading, value in reading.where:
        wanted.setdefault(locate(sheet, layout.headings, heading, "--where"), []).append(value)
    return wanted


def matching_cells(values: Sequence[str], present: Collection[str]) -> set[str]:
    """Return those of the cells `present` in a column that are one of the values."""
    loose = {fold(value) for value in values if value not in present}
    return {cell for cell in present if cell in values or (loose and fold(cell) in loose)}


def check_present(
    sheet: Sheet, layout: Layout, column: int, values: Sequence[str], present: Collection[str]
) -> None:
    for value in values:
        if not matching_cells([value], present):
            problem = Message(
                f"no row has {quoted(value)} under {quoted(layout.headings[column])}.",
                by_flag=f"Give --where one of: {listed([quoted(cell) for cell in present])}.",
            )
            raise sheet.refusal(problem, layout.header, column)


def _filtered(sheet: Sheet, layout: Layout, rows: list[int], tally: Tally) -> list[int]:
    """Return the rows that --where keeps. Rows of another measure than the wanted go too."""
    reading = tally.reading
    wanted = wanted_values(sheet, layout, reading)
    for column in layout.columns(Role.KIND):
        kinds = kinds_of("", {sheet.shown(row, column) for row in rows}, reading, are_measures=True)
        meant = [measure for measure, kind in kinds.items() if kind is WANTED[reading.holds]]
        if len(meant) == 1:
            wanted.setdefault(column, meant)
    for column, values in wanted.items():
        heading = quoted(layout.headings[column])
        present = dict.fromkeys(sheet.shown(row, column) for row in rows)
        check_present(sheet, layout, column, values, present)
        matching = matching_cells(values, present)
        cells = [sheet.shown(row, column) for row in rows]
        if column in layout.carried and tally.applies(Reason.CARRIED):
            cells = _carried_down(sheet, layout, rows, column)
        kept = [row for row, cell in zip(rows, cells, strict=True) if cell in matching]
        set_aside(sheet, layout, set(rows).difference(kept), Reason.FILTERED, tally)
        tally.notes.append(
            phrase(
                "Kept the {:,} of {:,} rows where {} is {}.",
                len(kept),
                len(rows),
                heading,
                " or ".join(map(quoted, values)),
            )
        )
        rows = kept
    return rows


def _note_unread(sheet: Sheet, layout: Layout, rows: list[int], tally: Tally) -> None:
    """Say what the user would not expect: columns left out, and hidden cells read."""
    notes = tally.notes
    read = (Role.BRANCH, Role.SIZE, Role.QUANTITY, Role.PACK, Role.KIND, *DIVIDING)
    coded = layout.size if layout.shape in (Shape.LONG, Shape.TURNED) else None
    left_out = [
        quoted(heading) if heading else sheet.column_name(column)
        for column, (heading, role) in enumerate(zip(layout.headings, layout.roles, strict=True))
        if role not in (*read, Role.TOTAL)
        and column != coded
        and (role, tally.reading.holds) != (Role.COLOUR, "stock")  # one colour still counts
        and (heading or any(sheet.rows[row][column] for row in rows))
    ]
    if left_out:
        notes.append(f"Not read as {tally.reading.holds}: {listed(left_out, 20)}.")
    if sheet.turned:
        return
    hidden = [sheet.row_name(row) for row in rows if sheet.row_numbers[row] in sheet.hidden_rows]
    hidden += [
        sheet.column_name(column)
        for column, role in enumerate(layout.roles)
        if role in read and sheet.column_numbers[column] in sheet.hidden_columns
    ]
    if hidden:
        notes.append(Doubt(f"Hidden, and read like the rest: {listed(hidden)}."))
    if short := [row for row in rows if sheet.row_numbers[row] in sheet.short_rows]:
        last = layout.columns(Role.QUANTITY)[-1]
        if short == rows[-1:] and sheet.ends_mid_line and not sheet.rows[short[0]][last]:
            raise sheet.refusal(
                "the file ends in the middle of this row, as if cut off. "
                "Export it again, or complete the row.",
                short[0],
                last,
            )
        notes.append(
            Doubt(f"Shorter than the rest, and read as they are: {describe_rows(sheet, short)}.")
        )
