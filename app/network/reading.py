"""Reading a network's workbook. Its sheets are known by their headings, whatever their names."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.network.model import Network

from ..phrases import counted, listed, loosely, quoted
from ..tables.cells.numbers import is_none, read_figures, refuse_figure
from ..tables.cells.words import is_total_of_products
from ..tables.formats import open_tabs
from ..tables.grid import Sheet
from ..tables.options import Reading
from ..tables.readers.listing import HEADER_WITHIN, plain
from ..tables.readers.names import check_name, name_key
from ..tables.refusal import TableError
from .chain import HEADINGS, Chain

MOST_PAIRS = 2_000_000
_LARGEST = 1e12
_NAMES = ("Supplier", "Warehouse", "Branch", "Article", "From", "To")


class _Names:
    """A list of names to look up, whatever their capitals and spaces. 7 also finds a lone 0007."""

    def __init__(self, names: Sequence[str]) -> None:
        first = {name_key(name): name for name in reversed(names)}
        self.names = tuple(str(first[key]) for key in dict.fromkeys(map(name_key, names)))
        self._places = {name_key(name): at for at, name in enumerate(self.names)}
        self._alike: dict[str, int | None] = {}
        for at, name in enumerate(self.names):
            self._alike[loosely(name)] = None if loosely(name) in self._alike else at

    def find(self, name: str) -> int | None:
        return self._places.get(name_key(name), self._alike.get(loosely(name)))

    def places(self, names: Sequence[str]) -> list[int]:
        return [self._places[name_key(name)] for name in names]


@dataclass(frozen=True)
class _List:
    """The rows of one sheet of the workbook, with its columns by their headings."""

    sheet: Sheet
    rows: list[int]
    columns: dict[str, int]
    decimal: str | None
    notes: list[str]

    def names(self, heading: str) -> list[str]:
        """Return the names under this heading. Raises InputError if one cannot be used."""
        column, what = self.columns[heading], f"name under {quoted(heading)}"
        names = [self.sheet.shown(row, column) for row in self.rows]
        for row, name in zip(self.rows, names, strict=True):
            check_name(self.sheet, row, column, name, what)
        return names

    def numbers(self, heading: str, blank: float | None) -> Floats:
        """Return the numbers under a heading. An empty cell is `blank`, or an error if that is
        None.
        """
        sheet, column = self.sheet, self.columns[heading]
        columns = [at for name, at in self.columns.items() if name not in _NAMES]
        figures = read_figures(sheet, self.rows, columns, self.decimal, self.notes)
        numbers = figures[:, columns.index(column)]
        for at, (row, number) in enumerate(zip(self.rows, numbers.tolist(), strict=True)):
            if number > _LARGEST:
                raise sheet.refusal(f"this is over the limit of {_LARGEST:,.0f}.", row, column)
            if not number >= 0:
                raise refuse_figure(sheet, row, column, number, quoted(heading))
            if number == 0 and is_none(sheet.rows[row][column]):
                if blank is None or (row, column) in sheet.merged:
                    problem = f"{quoted(heading)} is missing here. Type it, or delete the row."
                    raise sheet.refusal(problem, row, column)
                numbers[at] = blank
        return numbers

    def refusal(self, problem: str, at: int, heading: str) -> TableError:
        return self.sheet.refusal(problem, self.rows[at], self.columns[heading])

    def check_once(self, keys: Sequence[object], heading: str) -> None:
        """Refuse a row whose key [row] an earlier row has. None is no key."""
        first: dict[object, int] = {}
        for at, key in enumerate(keys):
            if key is not None and (before := first.setdefault(key, at)) != at:
                other = self.sheet.row_name(self.rows[before])
                raise self.refusal(f"this is listed in {other} already. Keep one.", at, heading)


def read_chain(path: Path, decimal: str | None = None) -> Chain:
    """Read a network from its workbook. Raises InputError."""
    notes: list[str] = []
    lists = _lists(path, decimal, notes)
    supplying, storing, asking = lists["Suppliers"], lists["Warehouses"], lists["Demand"]
    articles = _Names(asking.names("Article") + supplying.names("Article"))
    suppliers, branches = _Names(supplying.names("Supplier")), _Names(asking.names("Branch"))
    warehouses = _Names(storing.names("Warehouse"))
    storing.check_once(warehouses.places(storing.names("Warehouse")), "Warehouse")
    _check_size(path, *(len(each.names) for each in (articles, suppliers, warehouses, branches)))
    least, most = storing.numbers("Least", 0), storing.numbers("Most", math.inf)
    if (least > most).any():
        problem = "Least is more than Most. Correct one of them."
        raise storing.refusal(problem, int((least > most).argmax()), "Least")
    demand = _by_article(asking, articles, "Branch", branches, asking.numbers("Quantity", 0))
    if not demand.any():
        raise asking.sheet.refusal("no branch has any demand. Fill in the column Quantity.")
    supply = supplying.numbers("Supply", None)
    network = Network(
        _by_article(supplying, articles, "Supplier", suppliers, supply),
        demand,
        *_routes(lists["Routes"], suppliers, warehouses, branches),
        fixed=storing.numbers("Fixed cost", 0),
        variable=storing.numbers("Cost per piece", 0),
        least=least,
        most=most,
    )
    names = articles.names, suppliers.names, warehouses.names, branches.names
    return Chain(network, *names, tuple(dict.fromkeys(notes)))


def _lists(path: Path, decimal: str | None, notes: list[str]) -> dict[str, _List]:
    """Find the workbook's lists by their headings, and map each kind to its list."""
    found: dict[str, _List] = {}
    for tab in sorted(open_tabs(path, Reading()), key=lambda tab: tab.hidden):
        sheet = tab.load(None)
        for kind, header, columns in _headers(sheet):
            if kind not in found:
                notes += sheet.notes
                found[kind] = _List(
                    sheet, _rows(sheet, header, columns, notes), columns, decimal, notes
                )
            elif not tab.hidden:
                other = quoted(found[kind].sheet.name)
                raise sheet.refusal(f"{other} has these headings too. Keep one of them.", header)
    for kind, headings in HEADINGS.items():
        if kind not in found:
            raise TableError(
                f"no sheet has the headings {', '.join(headings)}. Add a sheet {quoted(kind)} with "
                "them; `lotsmith template --network` writes an example.",
                path.name,
            )
    return found


def _headers(sheet: Sheet) -> Iterator[tuple[str, int, dict[str, int]]]:
    """Yield the kind, the row and the columns of each list whose headings the sheet has."""
    for row, cells in enumerate(sheet.rows[:HEADER_WITHIN]):
        said = list(map(plain, cells))
        for kind, headings in HEADINGS.items():
            if all(plain(heading) in said for heading in headings):
                if twice := [each for each in headings if said.count(plain(each)) > 1]:
                    problem = f"{quoted(twice[0])} heads two columns. Keep one."
                    raise sheet.refusal(problem, row, said.index(plain(twice[0])))
                yield kind, row, {heading: said.index(plain(heading)) for heading in headings}
                return


def _rows(sheet: Sheet, header: int, columns: dict[str, int], notes: list[str]) -> list[int]:
    """Return the list's rows, without totals, repeated headings and remarks that stand below it."""
    rows: list[int] = []
    passed: list[int] = []
    named = sorted(at for name, at in columns.items() if name in _NAMES)
    for row in range(header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        filled = sum(bool(cells[at]) for at in columns.values())
        if not filled or cells == sheet.rows[header]:
            continue
        apart = sheet.follows_gap(row) or (bool(passed) and passed[-1] == row - 1)
        first = next((cells[at] for at in named if cells[at]), "")
        if is_total_of_products(first) or (filled == 1 and apart and not any(cells[1:])):
            passed.append(row)
        else:
            rows.append(row)
    if passed:
        which = listed([f"{sheet.row_name(r)} ({quoted(' '.join(sheet.rows[r]))})" for r in passed])
        notes.append(f"On {quoted(sheet.name)}, passed over as totals or remarks: {which}.")
    if sheet.hidden_rows.intersection(sheet.row_numbers[row] for row in rows):
        notes.append(f"The hidden rows of {quoted(sheet.name)} were read too.")
    if not rows:
        raise sheet.refusal("there are no rows under these headings. Add them.", header)
    return rows


def _check_size(path: Path, articles: int, suppliers: int, warehouses: int, branches: int) -> None:
    if max(branches * articles, (branches + articles * suppliers) * warehouses) > MOST_PAIRS:
        raise TableError(
            f"{branches:,} branches, {warehouses:,} warehouses, {suppliers:,} suppliers and "
            f"{articles:,} articles make more than {MOST_PAIRS:,} combinations, which is the "
            "limit. Group the articles, or the branches that are near each other.",
            path.name,
        )


def _by_article(
    table: _List, articles: _Names, heading: str, owners: _Names, numbers: Floats
) -> Floats:
    """Lay the rows' numbers out as [article, owner], where an owner is a supplier or a branch."""
    places = articles.places(table.names("Article")), owners.places(table.names(heading))
    table.check_once(list(zip(*places, strict=True)), heading)
    values = np.zeros((len(articles.names), len(owners.names)))
    values[places] = numbers
    return values


def _routes(
    routes: _List, suppliers: _Names, warehouses: _Names, branches: _Names
) -> tuple[Floats, Floats]:
    """Return the costs [supplier, warehouse] and [warehouse, branch], infinite without a route."""
    legs = (suppliers, warehouses), (warehouses, branches)
    costs = [np.full((len(start.names), len(end.names)), math.inf) for start, end in legs]
    keys: list[tuple[int, int, int] | None] = []
    strangers = []
    for at, (start, end) in enumerate(zip(routes.names("From"), routes.names("To"), strict=True)):
        ends = [(first.find(start), second.find(end)) for first, second in legs]
        fits = [(leg, a, b) for leg, (a, b) in enumerate(ends) if a is not None and b is not None]
        if len(fits) == 2:
            problem = "this could be a route to a warehouse or from one. Rename the warehouses."
            raise routes.refusal(problem, at, "From")
        if not fits and ends[0][0] is None and ends[1][0] is None:
            problem = f"{quoted(start)} is no supplier and no warehouse. Spell it as they are."
            raise routes.refusal(problem, at, "From")
        if not fits and (ends[1][0] is None or ends[0][1] is not None):
            raise routes.refusal(
                f"there can be no route from {quoted(start)} to {quoted(end)}. One leads from a "
                "supplier to a warehouse, or from a warehouse to a branch.",
                at,
                "To",
            )
        keys.append(fits[0] if fits else None)
        if not fits:
            strangers.append(quoted(end))
    routes.check_once(keys, "From")
    for key, cost in zip(keys, routes.numbers("Cost per piece", None).tolist(), strict=True):
        if key:
            costs[key[0]][key[1:]] = cost
    if strangers:
        count, names = counted(len(strangers), "route"), listed(list(dict.fromkeys(strangers)))
        routes.notes.append(f"Set aside {count} to places that the demand does not list: {names}.")
    return costs[0], costs[1]
