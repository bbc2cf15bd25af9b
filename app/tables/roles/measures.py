"""Tables in which each branch or size has a column for each measure, such as sold and stock."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ...demand.sizes import parse_size
from ...phrases import listed, quoted
from ..cells.colours import are_colours
from ..cells.kinds import WANTED, Kind, kinds_of
from ..cells.numbers import is_figure, is_none
from ..cells.words import heading_role, is_known, is_measure, mentions_total, says
from ..grid import Sheet
from ..options import Choice, Meaning, Reading, Role, Shape
from .choosing import Roles

Places = dict[str, dict[str, int]]
"""For each measure, the column that it has for each name."""
_MOST_MEASURES = 6
_GAP = re.compile(r"(?<=[^\s_:/|-])[\s_:/|-]+(?=[^\s_:/|-])")


def with_one_measure(
    sheet: Sheet, header: int, headings: Sequence[str], reading: Reading
) -> tuple[list[str], set[int]]:
    """Return the headings with the wanted measure under the bare names, and the other columns.

    It asks if the words do not say which measure is wanted.
    """
    places = _measures(sheet, header, reading)
    names = list(dict.fromkeys(name for columns in places.values() for name in columns))
    are_sizes = all(parse_size(name) or mentions_total(name) for name in names)
    unknown = [measure for measure in places if not is_measure(measure)]
    if not places or (are_sizes and _are_colours(unknown, reading)):
        return list(headings), set()
    kinds = kinds_of("", places, reading, are_measures=True)
    wanted = [measure for measure, kind in kinds.items() if kind is WANTED[reading.holds]]
    said = [measure for measure in wanted if measure in dict(reading.meanings)]
    if len(said) > 1:  # they were no measures, but parts of the names
        return list(headings), set()
    # "Stk" is short for pieces in German, and for stock in Spanish.
    is_open = len(wanted) != 1 or (unknown and len(wanted[0]) <= 3)
    has_returns = reading.holds == "sales" and Kind.RETURN in kinds.values()
    if not said and (is_open or (has_returns and not says(wanted[0], "net"))):
        choices = [
            Choice(
                f"{quoted(measure)} is the {reading.holds}", {"means": [(measure, Meaning.SALE)]}
            )
            for measure in places
        ]
        colours = {"column": [(Role.COLOUR, next(iter(places)))]}
        every = {"means": [(measure, Meaning.SALE) for measure in places]}
        other = Choice("they are colours", colours) if are_sizes else Choice("all count", every)
        asked = f"each of {listed(names, 4)} has columns for {listed(list(map(quoted, places)))}."
        if has_returns:
            asked += " Only one can be read, so the returns are not taken off."
        first = min(next(iter(places.values())).values())
        raise sheet.question(asked, [*choices, other] if unknown[1:] else choices, header, first)
    read = {at: name for name, at in places.pop((said or wanted)[0]).items()}
    others = {at: f"{name} {measure}" for measure in places for name, at in places[measure].items()}
    renamed = read | {at: both for at, both in others.items() if headings[at] in (*places, *names)}
    return [renamed.get(at, heading) for at, heading in enumerate(headings)], set(others)


def find_measure_rows(roles: Roles) -> None:
    """Give the role of the kind to a column that says whether a row is demand, stock or so on."""
    key, *others = roles.keys
    for column in roles.columns:
        is_unread = not column.stated and roles.taken.get(column, Role.IGNORE) is Role.IGNORE
        values = column.distinct if is_unread and not column.is_numeric else []
        are_measures = 1 < len(values) <= _MOST_MEASURES and all(map(is_measure, values))
        if are_measures and key.count_with([*others, column]) > key.count_with(others):
            roles.give(Role.KIND, [column])


def _are_colours(names: Sequence[str], reading: Reading) -> bool:
    given = any(role is Role.COLOUR and name in names for role, name in reading.columns)
    return given or are_colours(names) or (reading.holds in ("demand", "stock") and len(names) > 1)


def _measures(sheet: Sheet, header: int, reading: Reading) -> Places:
    """Return the measures that several names share, if the table is one of this kind.

    A long table has such headings too, as in "Qty picked" and "Qty billed". So names that are no
    sizes count only where no column names the branches, and few of them only on the user's word.
    """
    found, row = _candidates(sheet, header), sheet.rows[header]
    has_branches = any(says(cell, "branch", "dealer") for cell in row if not _GAP.search(cell))
    has_branches = has_branches or Role.BRANCH in map(heading_role, row)

    def rank(measure: str) -> tuple[bool, int, int]:
        places = found[measure].values()  # those of a measure lie further apart than a name's
        return not is_measure(measure), -len(places), min(places) - max(places)

    for first in sorted(found, key=rank)[:8]:
        names = found[first].keys()
        shared = [m for m in found if 2 * len(names & found[m].keys()) > max(len(names), 2)]
        is_plain = shared[1:] and (len(names) > 2 or first in row)
        is_wanted = all(parse_size(name) or mentions_total(name) for name in names) or (
            not has_branches and (is_plain or reading.shape is Shape.TURNED)
        )
        if is_wanted and 1 - is_measure(first) < len(shared) <= _MOST_MEASURES:
            return {measure: found[measure] for measure in shared}
    return {}


def _candidates(sheet: Sheet, header: int) -> Places:
    """Cut each heading over figures in every way, and pair it with the cell above it too."""
    sample, above = sheet.rows[header + 1 : header + 21], ""
    found: Places = defaultdict(dict)
    for at in range(sheet.width):
        heading = sheet.shown(header, at)[:80]
        if header and not sheet.follows_gap(header):
            above = sheet.shown(header - 1, at) or above
        cuts = [(heading[: gap.start()], heading[gap.end() :]) for gap in _GAP.finditer(heading)]
        if above and heading:
            cuts.append((above, heading))
        if cuts and 2 * sum(is_figure(row[at]) or is_none(row[at]) for row in sample) > len(sample):
            for name, measure in (*cuts, *map(reversed, cuts)):
                is_other = is_known(name) or says(name, "plain", "sale", "return", "void")
                is_shop = says(name, "branch", "all") or any(map(str.isdigit, name))
                is_name = not is_other or (is_shop and not is_measure(name))
                if (is_name or parse_size(name)) and not parse_size(measure):
                    found[measure.strip("()[]")].setdefault(name, at)
    return found
