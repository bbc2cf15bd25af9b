"""Finding the branches and sizes that a term names, however it spells them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial

from ...demand.sizes import find_size
from ...demand.table import Demand
from ...demand.variants import Variant, size_of, sizes_in
from ...phrases import loosely

Finder = Callable[[str], int | None]


def size_place(name: str, sizes: Sequence[str]) -> int | None:
    """Return the index of the size that is so named, or None. "Navy/M" is sought in Navy."""
    if name in sizes:
        return sizes.index(name)
    if not any(isinstance(size, Variant) for size in sizes):
        return find_size(name, sizes)
    for colour in dict.fromkeys(size.colour for size in sizes if isinstance(size, Variant)):
        own = [size for size in sizes if isinstance(size, Variant) and size.colour == colour]
        for cut in (at for at, letter in enumerate(name) if letter == "/"):
            at = find_size(name[cut + 1 :], [variant.size for variant in own])
            if at is not None and loosely(name[:cut].strip()) == loosely(colour):
                return sizes.index(own[at])
    return None


def colour_named(name: str, colours: Sequence[str]) -> str | None:
    """Return the colour that the name means, as `colours` spells it, or None."""
    at = branch_finder(colours)(name)
    return None if at is None else colours[at]


def column_or_size(name: str, columns: Sequence[str]) -> str | None:
    """Return the column, or the size in every colour, that the name means; or else None."""
    if (at := size_place(name, columns)) is not None:
        return columns[at]
    at = size_place(name, sizes := sizes_in(columns))
    return None if at is None else sizes[at]


def branch_finder(branches: Sequence[str]) -> Finder:
    """Return a function from a name to its branch's row, or to None.

    A name that is spelled otherwise is found if it can mean only one branch.
    """
    rows = dict(zip(branches, range(len(branches)), strict=True))

    @cache
    def loose_rows() -> dict[str, list[int]]:
        found = defaultdict(list)
        for branch, row in rows.items():
            found[loosely(branch)].append(row)
        return found

    def find(name: str) -> int | None:
        if name in rows or name.strip() in rows:
            return rows.get(name, rows.get(name.strip()))
        alike = loose_rows().get(loosely(name), [])
        return alike[0] if len(alike) == 1 else None

    return find


def matching_places(table: Demand, demand: Demand) -> tuple[dict[int, int], dict[int, int]]:
    """Return maps from the table's rows and columns to the demand's of the same names."""
    plain = not (table.colours or isinstance(demand.sizes[0], Variant))
    sizes = list(map(size_of, table.sizes)) if plain else table.sizes
    return (
        _matched(table.branches, demand.branches, branch_finder(demand.branches)),
        _matched(sizes, demand.sizes, partial(size_place, sizes=demand.sizes)),
    )


def _matched(own: Sequence[str], others: Sequence[str], find: Finder) -> dict[int, int]:
    """Map the index of each own name to its place among the others.

    If two names claim one place, the one that is spelled alike has it.
    """
    claims: dict[int, int] = {}
    for at, name in enumerate(own):
        place = find(name)
        if place is not None and (place not in claims or name == others[place]):
            claims[place] = at
    return {at: place for place, at in claims.items()}
