"""A lot-type as a strip of sizes, each with its pieces beneath it."""

import math
import re
from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from . import theme
from .numerals import number
from .parts import Align, draw_fitted

_LABEL, _PIECES = 12, 18
"""The heights of their lines."""
_WIDEST_LABEL = 90
_MANY = 8


class SizeStrip:
    """Every size keeps its label: many long ones take two lines, and then further rows."""

    def __init__(self, sizes: Sequence[str], most_pieces: int) -> None:
        self._small, self._bold = theme.font(10), theme.font(14, QFont.Weight.DemiBold)
        self._labels = [_lines(size) if len(sizes) > _MANY else [size] for size in sizes]
        self._depth = max(map(len, self._labels)) * _LABEL
        width = QFontMetrics(self._small).horizontalAdvance
        label = min(_WIDEST_LABEL, max(width(line) for lines in self._labels for line in lines))
        self._slot = max(label, QFontMetrics(self._bold).horizontalAdvance(number(most_pieces))) + 5
        self.width = self._slot * len(sizes)
        """In one row."""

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


def _lines(size: str) -> list[str]:
    """W32/L34 parts at its stroke."""
    return re.split(r"(?<=\S)[/ ]+(?=\S)", size, maxsplit=1) if len(size) > 4 else [size]
