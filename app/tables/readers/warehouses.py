"""Reading which warehouse serves each branch: from a list, or from a column beside the demand."""

from collections.abc import Sequence
from pathlib import Path

from ...demand.variants import Warehouses
from ...phrases import Doubt, listed, quoted
from ..cells.words import heading_role
from ..grid import Sheet
from ..options import Role
from ..refusal import TableError
from ..roles.layout import Layout
from .listing import Columns, find_list, listed_rows, plain
from .names import name_key

_WORDS = "warehouse dc distributioncentre distributioncenter lager entrepot almacen magazzino"
_HEADINGS = {word + end for word in _WORDS.split() for end in ("", "name", "no", "id", "code")}


def read_warehouses(path: Path) -> Warehouses:
    """Read a list of each branch's warehouse. Raises InputError."""
    wanted = '"Branch" and "Warehouse". List each branch under them, with its warehouse.'
    sheet, header, columns = find_list(path, _columns, wanted)
    if not (found := _pairs(sheet, header, columns)):
        raise sheet.refusal("no branch has a warehouse. Add a row for each branch.")
    return found


def warehouses_beside(
    sheet: Sheet, layout: Layout, branches: Sequence[str], notes: list[str]
) -> Warehouses:
    """Return the warehouses that a demand sheet names. A faulty column is noted and not used."""
    branch = layout.column(Role.BRANCH)
    named = (at for at, heading in enumerate(layout.headings) if plain(heading) in _HEADINGS)
    column = next((at for at in named if layout.roles[at] is Role.IGNORE), None)
    if branch is None or column is None:
        return ()
    heading = f"The column {quoted(layout.headings[column])}"
    try:
        pairs = _pairs(sheet, layout.header, {"branch": branch, "warehouse": column})
    except TableError as error:
        notes.append(Doubt(f"{heading} does not split the order. {error}"))
        return ()
    served = {name_key(name): warehouse for name, warehouse in pairs}
    if lacking := [quoted(name) for name in branches if name_key(name) not in served]:
        notes.append(Doubt(f"{heading} does not split the order: it lacks {listed(lacking)}."))
        return ()
    notes.append(f"{heading} says where each branch's lots are delivered.")
    return tuple((name, served[name_key(name)]) for name in branches)


def _columns(headings: Sequence[str]) -> Columns | None:
    warehouses = [at for at, heading in enumerate(headings) if plain(heading) in _HEADINGS]
    branches = [
        at
        for at, heading in enumerate(headings)
        if at not in warehouses and heading_role(heading) is Role.BRANCH
    ]
    return {"branch": branches[0], "warehouse": warehouses[0]} if branches and warehouses else None


def _pairs(sheet: Sheet, header: int, columns: Columns) -> Warehouses:
    spellings: dict[str, str] = {}
    found: dict[str, tuple[str, str]] = {}
    for row, said in listed_rows(sheet, header, columns, ("branch", "warehouse")):
        own = spellings.setdefault(name_key(said["warehouse"]), said["warehouse"])
        branch, first = found.setdefault(name_key(said["branch"]), (said["branch"], own))
        if first != own:
            problem = f"branch {quoted(branch)} has both {quoted(first)} and {quoted(own)}."
            raise sheet.refusal(f"{problem} Keep one warehouse.", row, columns["warehouse"])
    return tuple(found.values())
