"""The formats of OR-Library, UflLib and the ordered-median instances, told apart by content."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver_core.location.instance import Location
from solver_core.model.arrays import Floats

from ..errors import InputError
from ..phrases import quoted
from ..tables.formats import read_bytes
from ..tables.formats.decoding import decode

MOST_PAIRS = 25_000_000
MOST_VERTICES = 3000
_FORBIDDEN = ("inf", "-", "x")


class _Numbers:
    """The numbers of a text, taken in order."""

    def __init__(self, file: str, text: str, start: int = 0, end: int | None = None) -> None:
        self._file, self._text, self._start = file, text, start
        self._words, self._at = text[start:end].split(), 0

    def fault(self, problem: str, word: int | None = None) -> InputError:
        """Return an error that names the file, and the line of the word with this index."""
        line = ""
        if word is not None:
            words = re.compile(r"\S+").finditer(self._text, self._start)
            found = next(match for at, match in enumerate(words) if at == word)
            line = f", line {self._text.count(chr(10), 0, found.start()) + 1}"
        return InputError(f"{self._file}{line}: {problem}")

    def take(self, count: int, *, unlimited: tuple[str, ...] = ()) -> Floats:
        """Return the next `count` numbers. The words in `unlimited` stand for infinity."""
        first, self._at = self._at, self._at + count
        words = self._words[first : self._at]
        if len(words) < count:
            raise self.fault(
                "the file ends before all the numbers that it announces. Get it again."
            )
        values = np.array([math.inf if w in unlimited else _number(w) for w in words])
        if not (values >= 0).all():
            at = int(np.argmin(values >= 0))
            raise self.fault(f"{quoted(words[at])} is not a number of 0 or more.", first + at)
        return values

    def counts(self, count: int) -> list[int]:
        """Take the next `count` numbers, which must be whole."""
        values = self.take(count)
        if (values % 1).any():
            raise self.fault("the counts at the start must be whole numbers.", 0)
        return list(map(int, values))

    def check_size(self, sites: int, customers: int) -> None:
        if not 0 < sites * customers <= MOST_PAIRS:
            raise self.fault(f"sites times customers must be from 1 to {MOST_PAIRS:,}.")

    def check_end(self) -> None:
        if self._at < len(self._words):
            raise self.fault("there are more numbers than the file announces.", self._at)


def _number(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def read_location(path: Path) -> Location:
    """Read a location problem, with its capacities and demands if the file has any."""
    text = decode(read_bytes(path), path.name)[0]
    if "COST_SECTION" in text:
        return _ordered(path.name, text)
    title = re.match(r"\s*FILE:.*\n", text)
    numbers = _Numbers(path.name, text, title.end() if title else 0)
    first = next((line.split() for line in text.splitlines()[:20] if line.strip()), [])
    if title or (len(first) == 3 and first[2] == "0"):
        location = _by_site(numbers)
    elif len(first) in (2, 3) and all(word.isdecimal() for word in first):
        location = _by_customer(numbers) if len(first) == 2 else _graph(numbers)
    else:
        raise numbers.fault(
            "this is no location problem that Lotsmith knows. "
            "It reads the formats of OR-Library and UflLib, and files with a COST_SECTION."
        )
    numbers.check_end()
    return location


def _by_customer(numbers: _Numbers) -> Location:
    """Read OR-Library's format: the sites, and then each customer's demand and costs."""
    sites, customers = numbers.counts(2)
    numbers.check_size(sites, customers)
    pairs = [(*numbers.take(1, unlimited=("capacity",)), *numbers.take(1)) for _ in range(sites)]
    capacities, opening = np.array(pairs).T
    rows = numbers.take(customers * (sites + 1), unlimited=_FORBIDDEN).reshape(customers, -1)
    return Location(rows[:, 1:].T.copy(), opening.copy(), capacities=capacities, demands=rows[:, 0])


def _by_site(numbers: _Numbers) -> Location:
    """Read UflLib's format, in which each site has a line with its opening and serving costs."""
    sites, customers, _ = numbers.counts(3)
    numbers.check_size(sites, customers)
    rows = numbers.take(sites * (customers + 2), unlimited=_FORBIDDEN).reshape(sites, -1)
    if (
        len(np.unique(rows[:, 0])) < sites
        or rows[:, 0].max() > sites
        or rows[:, 1].max() == math.inf
    ):
        raise numbers.fault("each site's line must begin with its number and its opening cost.")
    rows = rows[rows[:, 0].argsort()]
    return Location(rows[:, 2:].copy(), rows[:, 1].copy())


def _graph(numbers: _Numbers) -> Location:
    """Read a p-median problem on a graph, whose costs are the shortest paths."""
    vertices, edges, most = numbers.counts(3)
    if not 0 < vertices <= MOST_VERTICES:
        raise numbers.fault(f"a graph must have from 1 to {MOST_VERTICES:,} vertices.")
    costs = np.full((vertices, vertices), math.inf)
    for edge, (*ends, length) in enumerate(numbers.take(3 * edges).reshape(-1, 3).tolist()):
        if not all(1 <= end <= vertices and not end % 1 for end in ends):
            raise numbers.fault(f"an edge must join vertices from 1 to {vertices}.", 3 + 3 * edge)
        one, other = (int(end) - 1 for end in ends)
        costs[one, other] = costs[other, one] = length  # of two alike, the last counts
    np.fill_diagonal(costs, 0)
    for via in range(vertices):  # Floyd and Warshall
        np.minimum(costs, costs[:, via, None] + costs[via], out=costs)
    return Location(costs, np.zeros(vertices), most)


def _ordered(file: str, text: str) -> Location:
    """Read an ordered-median instance, which has a COST_SECTION."""
    keys = dict(re.findall(r"^\s*([A-Z_]+)\s*:\s*(\d+)\s*$", text, re.MULTILINE))
    if not {"DIMENSION", "OPEN_FACILITIES"} <= set(keys):
        raise InputError(f"{file}: it needs the lines DIMENSION : n and OPEN_FACILITIES : p.")
    count = int(keys["DIMENSION"])

    def section(name: str) -> _Numbers:
        start = text.index(name) + len(name)
        end = re.compile(r"[A-Z_]+_SECTION|EOF|\Z").search(text, start)
        return _Numbers(file, text, start, end.start() if end else None)

    numbers = section("COST_SECTION")
    numbers.check_size(count, count)
    costs = numbers.take(count * count, unlimited=_FORBIDDEN).reshape(count, count)
    numbers.check_end()
    location = Location(costs.T.copy(), np.zeros(count), int(keys["OPEN_FACILITIES"]))
    if "LAMBDA_SECTION" not in text:
        return location
    numbers = section("LAMBDA_SECTION")
    ranks, weights = numbers.take(2 * count).reshape(count, 2).T
    numbers.check_end()
    if len(np.unique(ranks)) < count:
        raise numbers.fault("LAMBDA_SECTION must give each rank once.")
    return replace(location, order=weights[ranks.argsort()])
