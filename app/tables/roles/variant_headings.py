"""Headings that say more than a size: with a colour in or above them, or in two halves."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ...demand.sizes import Likeness, likeness, parse_size, wearing_order
from ...demand.variants import Variant, size_of
from ...phrases import listed, quoted
from ..cells.colours import are_colours, heads_colours, is_colour, may_be_colour, variants_among
from ..cells.halves import are_cups, are_lengths, are_waists, joined_size
from ..cells.words import heading_role, is_naming, mentions_total, says
from ..grid import Sheet
from ..options import Choice, Reading, Role


def with_variants(sheet: Sheet, row: int, headings: list[str]) -> list[str]:
    """Return the headings, with a `Variant` for each that seems to have a colour."""
    if _are_given(headings):
        return headings
    sized = [at for at, heading in enumerate(headings) if parse_size(heading)]
    if Role.SIZE in map(heading_role, headings) and not _is_corner(sheet, row):
        return headings  # the sizes run down the side
    if _has_row_above(sheet, row):
        if halves := _halves(sheet, row, headings):
            return _under_colours(sheet, row - 1, halves) or halves
        coloured = _under_colours(sheet, row, headings) if sized[1:] else []
        if coloured := coloured or _over_colours(sheet, row, headings):
            return coloured
    return _in_one_row(headings)


def _in_one_row(headings: list[str]) -> list[str]:
    """Split headings such as "Navy / S", unless they are one variant in a row of sales."""
    variants = variants_among(headings)
    different = set(variants.values())
    colours = {variant.colour for variant in different}
    if len(colours) < len(different) or (len(colours) > 1 and all(map(is_colour, colours))):
        return [variants.get(heading, heading) for heading in headings]
    return headings


def confirm_colours(
    sheet: Sheet, header: int, headings: Sequence[str], reading: Reading
) -> Reading:
    """Ask, unless the names in the header are clearly colours. Naming one of them answers it.

    Gives the reading without that answer, which is about no single column.
    """
    check_starts(sheet, header, headings)
    places = {
        h.colour: at for at, h in reversed(list(enumerate(headings))) if isinstance(h, Variant)
    }
    names = [name for name in sorted(places, key=places.__getitem__) if not mentions_total(name)]
    rest = tuple(c for c in reading.columns if c[0] is not Role.COLOUR or c[1] not in names)
    above = (cell for row in sheet.rows[max(header - 2, 0) : header + 1] for cell in row)
    if (
        len(names) < 2
        or rest != reading.columns
        or reading.holds == "stock"  # whose colours are held against the demand's
        or are_colours(names)
        or _are_given(sheet.rows[header])
        or any(map(heads_colours, above))
    ):
        return replace(reading, columns=rest)
    choice = Choice("they are the colours of one article", {"column": [(Role.COLOUR, names[0])]})
    asked = (
        f"the sizes are repeated for {listed([quoted(name) for name in names])}. "
        "Unless these are colours, keep each table on a sheet of its own."
    )
    raise sheet.question(asked, [choice], header, places[names[1]])


def check_starts(sheet: Sheet, header: int, headings: Sequence[str]) -> None:
    """Refuse a name that stands after the start of its run of sizes, as if centred by hand.

    It is not moved, since a size may as well have been added at the end of the run before.
    """
    sized = {at: size_of(h) for at, h in enumerate(headings) if parse_size(size_of(h))}
    for row in range(header - upper_rows(sheet, header, headings), header):
        under = sized if row < header - 1 else {at: sheet.shown(header, at) for at in sized}
        rank = wearing_order(list(dict.fromkeys(under.values()))).index
        runs: list[list[int]] = []
        for at, label in under.items():
            if not runs or rank(label) <= rank(under[runs[-1][-1]]):
                runs.append([])
            runs[-1].append(at)
        # Sizes in another order, such as the alphabet's, leave runs without a name.
        names = [next(filter(None, (sheet.shown(row, at) for at in run)), "") for run in runs]
        for place, (first, *_) in enumerate(runs):
            if place and all(names[place - 1 : place + 2]) and not sheet.shown(row, first):
                problem = (
                    f"{quoted(under[first])} under this cell may belong to "
                    f"{quoted(names[place - 1])} or to {quoted(names[place])}. "
                    "Type the right one here, or merge each name over its columns."
                )
                raise sheet.refusal(problem, row, first)


def upper_rows(sheet: Sheet, header: int, headings: Sequence[str]) -> int:
    """Count the rows above the header's last that gave these headings colours or halves."""
    if not _has_row_above(sheet, header):
        return 0
    own = [sheet.shown(header, at) for at in range(len(headings))]
    coloured = [(h, cell) for h, cell in zip(headings, own, strict=True) if isinstance(h, Variant)]
    if _halves(sheet, header, own):
        return 1 + bool(coloured)
    return int(any(cell in (heading.size, heading.colour) for heading, cell in coloured))


def _are_given(cells: Sequence[str]) -> bool:
    """Tell whether headings came with their colours, as those of a DataFrame can."""
    return any(isinstance(cell, Variant) for cell in cells)


def _has_row_above(sheet: Sheet, row: int) -> bool:
    return row > 0 and not sheet.follows_gap(row)


def _is_corner(sheet: Sheet, row: int) -> bool:
    """Tell whether "Size" labels the header's row, as "Colour" labels the one above."""
    return _has_row_above(sheet, row) and any(map(heads_colours, sheet.rows[row - 1][:3]))


def _spread(sheet: Sheet, row: int, places: Sequence[int]) -> dict[int, str]:
    """Return what a row says over each column. A name holds until the next, merged or not."""
    name, names = "", {}
    for at in range(places[0], places[-1] + 1):
        names[at] = name = sheet.shown(row, at) or name
    return {at: names[at] for at in places}


def _with_totals(sheet: Sheet, row: int, headings: list[str], named: dict[int, str]) -> list[str]:
    """Return the headings as `named`, with a pivot's "Navy Total" from the upper row."""
    above = (sheet.shown(row - 1, at) for at in range(len(headings)))
    return [
        named.get(at) or heading or (over if mentions_total(over) else "")
        for at, (heading, over) in enumerate(zip(headings, above, strict=True))
    ]


def _under_colours(sheet: Sheet, row: int, headings: list[str]) -> list[str]:
    sized = [at for at, heading in enumerate(headings) if parse_size(heading)]
    if not sized or not _has_row_above(sheet, row):
        return []
    # A size that Lotsmith does not know has its colour too, and so has a colour's total.
    places = [at for at in range(sized[0], len(headings)) if headings[at]]
    while (
        places[0] and _may_be_size(headings[places[0] - 1]) and not sheet.shown(row - 1, places[0])
    ):
        places.insert(0, places[0] - 1)
    over = _spread(sheet, row - 1, places)
    names = {over[at] for at in sized if not mentions_total(over[at])}
    sizes = {headings[at] for at in sized}
    if len(names) < 2 or not all(name and may_be_colour(name) for name in names):
        return []
    runs = sum(count > 1 for count in Counter(over[at] for at in sized).values())
    if not all(map(is_colour, names)) and not (runs and are_colours(names)):
        labelled = any(map(heads_colours, sheet.rows[row - 1][: sized[0]]))
        like = likeness(wearing_order(list(sizes))) >= Likeness.USUAL
        if not labelled and (
            len(sizes) == len(sized) or runs < 2 or not like or all(map(parse_size, names))
        ):
            return []
    named: dict[int, str] = {
        at: Variant(over[at], headings[at])
        for at in places
        if over[at] != headings[at] and (at <= sized[-1] or _may_be_size(headings[at]))
    }
    return _with_totals(sheet, row, headings, named)


def _may_be_size(heading: str) -> bool:
    return bool(heading) and may_be_colour(heading) and not is_naming(heading)


def _over_colours(sheet: Sheet, row: int, headings: list[str]) -> list[str]:
    """Return the headings as variants if each size stands over its colours, or else none."""
    first = next((at for at in range(len(headings)) if parse_size(sheet.shown(row - 1, at))), 0)
    places = [at for at in range(first, len(headings)) if _may_be_size(sheet.rows[row][at])]
    if not first or not places:
        return []
    over, names = _spread(sheet, row - 1, places), {headings[at] for at in places}
    if not (
        1 < len(names) < len(places) and all(map(parse_size, over.values())) and are_colours(names)
    ):
        return []
    return _with_totals(
        sheet, row, headings, {at: Variant(headings[at], over[at]) for at in places}
    )


def _halves(sheet: Sheet, row: int, headings: list[str]) -> list[str]:
    """Return the sizes if waists and lengths, or bands and cups, fill two rows, or else none."""
    cells = sheet.rows[row]
    places = [at for at, cell in enumerate(cells[: len(headings)]) if _is_half(cell)]
    if len(places) < 3 or not all(map(_is_label, cells[: places[0]])):
        return []
    over = _spread(sheet, row - 1, places)
    upper, lower = set(over.values()), {cells[at] for at in places}
    if len(upper) == len(places) or len(lower) == len(places):
        return []
    usual = are_waists(upper) and (are_cups(lower) or are_lengths(lower))
    reverse = are_waists(lower) and (are_cups(upper) or are_lengths(upper))
    corners = sheet.rows[row - 1][: places[0]], cells[: places[0]]
    if any(says(c, "first_size") for c in corners[1]) or any(map(_is_second, corners[0])):
        usual, reverse = False, are_waists(lower)
    elif any(says(c, "first_size") for c in corners[0]) or any(map(_is_second, corners[1])):
        usual = are_waists(upper)
    if not (usual or reverse):
        return []
    step = 1 if usual else -1
    named = {at: joined_size(*(over[at], cells[at])[::step]) for at in places}
    if sum(map(bool, map(parse_size, map(size_of, named.values())))) < len(named):
        return []
    # "Length" beside the lengths says nothing of the names under it.
    plain = [
        "" if says(h, "first_size", "second_size") and at == 0 else h
        for at, h in enumerate(headings)
    ]
    return _with_totals(sheet, row, plain, named)


@lru_cache(maxsize=4096)
def _is_half(cell: str) -> bool:
    return are_waists([cell]) or are_lengths([cell]) or are_cups([cell])


def _is_second(cell: str) -> bool:
    return says(cell, "second_size") and not says(cell, "first_size")


def _is_label(cell: str) -> bool:
    """Tell whether a cell can stand in a header, where a row of figures has a branch's name."""
    named = heading_role(cell) or is_naming(cell) or heads_colours(cell)
    return not cell or bool(named) or says(cell, "first_size", "second_size")
