"""Carton labels, eight to an A4 sheet: one for each lot, and one for a branch's loose pieces."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from barcode import Code128

from ..demand.lot_text import LOOSE, format_lot_type
from ..demand.variants import sizes_in
from ..errors import InputError
from ..phrases import counted, phrase, quoted
from ..planning.results.result import Result
from ..project.details import Details
from ..project.packs import ColourGrid
from .codes import lot_code
from .dispatch import Drop, drops_of, reserve_name
from .typesetting import Line, Typesetter

MOST_LABELS = 10_000
_ACROSS, _DOWN = 2, 4
_WIDTH, _HEIGHT = 595.28 / _ACROSS, 841.89 / _DOWN
_MARGIN = 18
_ROOM = _WIDTH - 2 * _MARGIN
_LEADING = 1.15
_BARS_TOP, _BARS_HEIGHT, _WIDEST_BAR = 145, 36, 1.0


class _Label(NamedTuple):
    branch: str
    route: str
    article: str
    lot: str
    ratio: str
    sizes: str
    code: str


_BOXES = (
    (16, 28, 24, True),
    (45, 14, 10, False),
    (65, 18, 14, True),
    (84, 16, 12, False),
    (101, 26, 16, True),
    (128, 13, 10, False),
    (184, 11, 9, False),
)
"""Each text of a label has a top, a height, a largest type, and is bold or not."""


def labels_bytes(result: Result, details: Details) -> bytes:
    """Return the PDF of labels, in the order of the picking list by branch. Raises InputError."""
    drops = sorted(drops_of(result, details), key=lambda drop: drop.warehouse)
    count = sum(sum(lots for _, lots in drop.packs) + any(drop.loose) for drop in drops)
    if not 0 < count <= MOST_LABELS:
        raise InputError(
            phrase(
                "A file holds 1 to {:,} labels, and this order needs {:,}. Write the table for "
                "the ERP system instead, from which a label printer can work.",
                MOST_LABELS,
                count,
            )
        )
    sheets = _Sheets()
    labels = (label for drop in drops for label in _labels(result, details, drop))
    for number, label in enumerate(labels):
        sheets.add(label, number)
    return bytes(sheets.pdf.output())


def _labels(result: Result, details: Details, drop: Drop) -> Iterator[_Label]:
    """Yield a label for each carton of this drop, and one for its loose pieces."""
    grid, columns = ColourGrid(result.demand.sizes), result.demand.sizes
    sizes = "Sizes " + ", ".join(sizes_in(columns))
    cartons = [(line, line.pieces) for line, lots in drop.packs for _ in range(lots)]
    is_reserve = result.has_reserve and drop.name == reserve_name(result)
    every = [*cartons, *([(None, drop.loose)] if any(drop.loose) else [])]
    for number, (line, pieces) in enumerate(every, 1):
        route = [f"Carton {number:,} of {len(every):,}"]
        route += ["Stays in the warehouse"] if is_reserve else []
        route += [drop.warehouse, details.order_number and f"Order {details.order_number}"]
        colours, ratio = _content(grid, pieces)
        kind = f"Lot-type {line.letter or line.name}" if line else LOOSE
        yield _Label(
            drop.name,
            " · ".join(filter(None, route)),
            " · ".join(filter(None, (details.article, colours or details.colour))),
            f"{kind} · {counted(sum(pieces), 'piece')}",
            ratio,
            sizes,
            lot_code(line, details),
        )


def _content(grid: ColourGrid, pieces: Sequence[int]) -> tuple[str, str]:
    """Return the colours and the ratio of a carton with these pieces, as its label spells them."""
    held = grid.held(pieces)
    if len(held) != 1:
        return ", ".join(held), ", ".join(grid.ratios(pieces))
    ((colour, row),) = held.items()
    return colour, format_lot_type([count or 0 for count in row])


class _Sheets:
    def __init__(self) -> None:
        self._setter = Typesetter()
        self.pdf = self._setter.pdf
        self.pdf.set_title("Carton labels")
        self._fitted = cache(self._fit)

    def add(self, label: _Label, number: int) -> None:
        """Print the label at its place on the sheets, which are counted through from 0."""
        down, across = divmod(number % (_ACROSS * _DOWN), _ACROSS)
        if not (down or across):
            self.pdf.add_page(format="A4")
        left, top = across * _WIDTH + _MARGIN, down * _HEIGHT
        for text, (start, height, largest, bold) in zip(label, _BOXES, strict=True):
            lines, size = self._fitted(text, height, largest, bold)
            for at, line in enumerate(lines):
                self._setter.put(line, left, top + start + at * _LEADING * size, size, bold)
        for start_at, width in _bars(label.code):
            self.pdf.rect(left + start_at, top + _BARS_TOP, width, _BARS_HEIGHT, "F")

    def _fit(self, text: str, height: float, size: float, bold: bool) -> tuple[list[Line], float]:
        """Return the text's lines and type size, at the largest size with which it fits its box."""
        while True:
            try:
                lines = self._setter.lines(text, _ROOM, size, bold)
            except InputError as error:
                remedy = "Install a font that has this letter."
                raise InputError(f"A label cannot show {quoted(text)}: {error}. {remedy}") from None
            widest = max(self._setter.width(line, size, bold) for line in lines)
            if widest <= _ROOM and len(lines) * _LEADING * size <= height:
                return lines, size
            size *= 0.9


@cache
def _bars(code: str) -> list[tuple[float, float]]:
    """Return the start and width of each bar of this Code 128. The margins are its quiet zones."""
    (modules,) = Code128(code).build()
    unit = min(_WIDEST_BAR, _ROOM / len(modules))
    return [(bar.start() * unit, len(bar[0]) * unit) for bar in re.finditer("1+", modules)]
