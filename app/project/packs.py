"""Pieces by colour and size, and what a lot holds, for an article with or without colours."""

from collections.abc import Sequence
from typing import TypeVar

from ..demand.lot_text import Lot, format_lot_type
from ..demand.variants import colours_in, sizes_in, variants_in
from ..planning.results.result import Result

_N = TypeVar("_N", int, float)


class ColourGrid:
    """Sets out a number for each column of a coloured demand as a row for each colour."""

    def __init__(self, columns: Sequence[str]) -> None:
        self.colours, self.sizes = colours_in(columns), sizes_in(columns)
        places = {(each.colour, each.size): at for at, each in enumerate(variants_in(columns))}
        self._places = {
            colour: [places.get((colour, size)) for size in self.sizes] for colour in self.colours
        }

    def rows(self, numbers: Sequence[_N]) -> dict[str, list[_N | None]]:
        """Map each colour to its numbers by size, with None for a size that it does not come in."""
        return {
            colour: [None if at is None else numbers[at] for at in places]
            for colour, places in self._places.items()
        }

    def held(self, numbers: Sequence[_N]) -> dict[str, list[_N | None]]:
        """Return those of the `rows` that are not all zero."""
        return {colour: row for colour, row in self.rows(numbers).items() if any(row)}

    def by_size(self, numbers: Sequence[_N]) -> list[_N]:
        return list(map(added, zip(*self.rows(numbers).values(), strict=True)))

    def ratios(self, pieces: Sequence[int]) -> list[str]:
        """List a lot's pieces for each of its colours, as in Navy:1-2-2-1, or as one ratio."""
        return [
            str(Lot(tuple(count or 0 for count in row), colour))
            for colour, row in self.held(pieces).items()
        ] or [format_lot_type(pieces)]


def added(row: Sequence[_N | None]) -> _N:
    return sum(number for number in row if number is not None)


def lot_texts(result: Result) -> dict[str, str]:
    """Map each lot-type's name to its pieces in words. A lot of several colours is in brackets."""
    grid = ColourGrid(result.demand.sizes)
    ratios = {line.name: grid.ratios(line.pieces) for line in result.lot_types}
    return {name: f"({', '.join(own)})" if own[1:] else own[0] for name, own in ratios.items()}


def lot_types_text(result: Result) -> str:
    """Return a plan's lot-types on one line. A ratio that serves several colours is given once."""
    if not result.stacking:
        return ", ".join(lot_texts(result).values())
    served: dict[str, list[str]] = {}
    for line in result.lot_types:
        served.setdefault(format_lot_type(line.ratio), []).append(line.colour)
    return "; ".join(f"{ratio} in {', '.join(colours)}" for ratio, colours in served.items())
