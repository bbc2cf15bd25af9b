"""A lot-type as a strip of sizes, each with its pieces beneath it, or as a grid of colours."""

import math
import re
from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from ...demand.variants import colours_in, sizes_in, variants_in
from . import theme
from .numerals import number
from .parts import Align, draw_fitted

_LABEL, _PIECES = 12, 18
"""The heights in pixels of a line of size labels, and of a line of pieces."""
_WIDEST_LABEL = 90
_MANY = 8
_COLOUR = 16
"""The height of a colour's row."""


class SizeStrip:
    """Paints a lot-type with a label for every size, on two lines or further rows if need be."""

    def __init__(self, sizes: Sequence[str], most_pieces: int) -> None:
        self._small, self._bold = theme.font(10), theme.font(14, QFont.Weight.DemiBold)
        self._labels = [_lines(size) if len(sizes) > _MANY else [size] for size in sizes]
        self._depth = max(map(len, self._labels)) * _LABEL
        width = QFontMetrics(self._small).horizontalAdvance
        label = min(_WIDEST_LABEL, max(width(line) for lines in self._labels for line in lines))
        self._slot = max(label, QFontMetrics(self._bold).horizontalAdvance(number(most_pieces))) + 5
        self.width = self._slot * len(sizes)
        """The width that all sizes take in one row."""

    def height(self, width: float) -> int:
        return self._rows(width) * (self._depth + _PIECES)

    def paint(self, painter: QPainter, rect: QRectF, pieces: Sequence[int]) -> None:
        colors, centre = theme.colors(), Align.AlignCenter
        across = math.ceil(len(self._labels) / self._rows(rect.width()))
        slot = min(rect.width() / across, self._slot + 16)
        for at, (lines, count) in enumerate(zip(self._labels, pieces, strict=True)):
            left = rect.left() + at % across * slot
            top = rect.top() + at // across * (self._depth + _PIECES)
            for line, text in enumerate(lines):
                place = QRectF(left, top + line * _LABEL, slot, _LABEL)
                draw_fitted(painter, place, text, self._small, colors.muted, centre)
            place = QRectF(left, top + self._depth, slot, _PIECES)
            color = colors.text if count else colors.faint
            draw_fitted(painter, place, number(count), self._bold, color, centre)

    def _rows(self, width: float) -> int:
        return math.ceil(len(self._labels) / max(1, width // self._slot))


class SizeGrid(SizeStrip):
    """Paints a lot of several colours, with a row for each under one line of sizes."""

    def __init__(self, columns: Sequence[str], most_pieces: int) -> None:
        self._variants, self._sizes = variants_in(columns), sizes_in(columns)
        super().__init__(self._sizes, most_pieces)
        self._colours, self._plain = colours_in(columns), theme.font(12)
        self._bold = theme.font(13, QFont.Weight.DemiBold)
        widest = max(map(QFontMetrics(self._plain).horizontalAdvance, self._colours))
        self._names = min(_WIDEST_LABEL + 30, widest + 6)
        self.width += self._names

    def height(self, width: float) -> int:
        return self._depth + _COLOUR * len(self._colours) + 2

    def paint(self, painter: QPainter, rect: QRectF, pieces: Sequence[int]) -> None:
        colors, centre = theme.colors(), Align.AlignCenter
        slot = min((rect.width() - self._names) / len(self._sizes), self._slot + 16)
        left, top = rect.left() + self._names, rect.top() + self._depth
        for at, lines in enumerate(self._labels):
            for line, text in enumerate(lines):
                place = QRectF(left + at * slot, rect.top() + line * _LABEL, slot, _LABEL)
                draw_fitted(painter, place, text, self._small, colors.muted, centre)
        for at, colour in enumerate(self._colours):
            place = QRectF(rect.left(), top + at * _COLOUR, self._names, _COLOUR)
            draw_fitted(painter, place, colour, self._plain, colors.text)
        for variant, count in zip(self._variants, pieces, strict=True):
            across, down = self._sizes.index(variant.size), self._colours.index(variant.colour)
            place = QRectF(left + across * slot, top + down * _COLOUR, slot, _COLOUR)
            font, color = (self._bold, colors.text) if count else (self._plain, colors.faint)
            draw_fitted(painter, place, number(count), font, color, centre)


def _lines(size: str) -> list[str]:
    """Split a long size label into two lines, as W32/L34 at its stroke."""
    return re.split(r"(?<=\S)[/ ]+(?=\S)", size, maxsplit=1) if len(size) > 4 else [size]
