"""Sheets of paper that are filled from the top, and then printed into one PDF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from .typesetting import Line, Typesetter

A4 = (595.28, 841.89)
MARGIN = 52
BLACK, GREY, LINE, WASH = "#000000", "#555E70", "#D5D9E0", "#E3EAF6"
LEADING = 1.35


@dataclass(frozen=True)
class Look:
    size: float = 10
    bold: bool = False
    colour: str = BLACK
    right: bool = False


@dataclass
class _Leaf:
    """What stands on one sheet of paper."""

    height: float = 0
    bands: list[tuple[float, float, str]] = field(default_factory=list)
    """The top, height and colour of each stripe across the page."""
    lines: list[tuple[Line, float, float, Look]] = field(default_factory=list)


class Pages:
    """The pages of one part of a PDF, filled at full size and shrunk until the fullest fits."""

    def __init__(self, setter: Typesetter, *footer: str) -> None:
        self.top, self.room = 0.0, math.inf
        self.paper, self.width = A4, A4[0] - 2 * MARGIN
        self.setter, self._footer = setter, footer
        self._leaves = [_Leaf()]

    def make_room(self, height: float) -> bool:
        """Begin a new page unless this height still fits, and tell whether one was begun."""
        if full := self.top + height > self.room:
            self._leaves[-1].height, self.top = self.top, 0.0
            self._leaves.append(_Leaf())
        return full

    def band(self, top: float, height: float, colour: str) -> None:
        self._leaves[-1].bands.append((top, height, colour))

    def text_width(self, text: str, size: float, widest: float) -> float:
        """Return the room that the text needs in bold type, in lines of at most `widest`."""
        lines = self.setter.lines(text, widest, size, True)
        return max(self.setter.width(line, size, True) for line in lines) + 1

    def text(self, text: str, left: float, room: float, look: Look) -> float:
        """Set a text in lines of at most `room`, and return its height."""
        lines = self.setter.lines(text, room, look.size, look.bold)
        for at, line in enumerate(lines):
            spare = room - self.setter.width(line, look.size, look.bold) if look.right else 0
            self.put(line, left + spare, self.top + at * LEADING * look.size, look)
        return len(lines) * LEADING * look.size

    def put(self, line: Line, left: float, top: float, look: Look) -> None:
        self._leaves[-1].lines.append((line, left, top, look))

    def row(
        self,
        cells: list[str],
        widths: list[float],
        look: Look,
        inset: float = 0,
        after: float = 0,
        texts: int = 1,
    ) -> None:
        """Set cells side by side and move down. All but the first `texts` are set flush right."""
        left = height = 0.0
        looks = look, replace(look, right=True)
        for at, (text, width) in enumerate(zip(cells, widths, strict=True)):
            own = self.text(text, left + inset, width - 2 * inset, looks[at >= texts])
            left, height = left + width, max(height, own)
        self.top += height + after

    def __len__(self) -> int:
        return len(self._leaves)

    def print(self, count: int) -> None:
        """Add these pages to the typesetter's PDF, which will have `count` in all."""
        pdf, paper, width = self.setter.pdf, self.paper, self.width
        self._leaves[-1].height = self.top
        tallest = max(leaf.height for leaf in self._leaves)
        scale = min(1, (paper[0] - 2 * MARGIN) / width, (paper[1] - 2 * MARGIN) / tallest)
        for leaf in self._leaves:
            pdf.add_page(format=paper)
            for top, height, colour in leaf.bands:
                pdf.set_fill_color(colour)
                pdf.rect(MARGIN, MARGIN + scale * top, scale * width, scale * height, "F")
            for colour, lines in groupby(leaf.lines, lambda placed: placed[3].colour):
                self._choose_ink(colour)
                for line, left, top, look in lines:
                    place = MARGIN + scale * left, MARGIN + scale * top
                    self.setter.put(line, *place, scale * look.size, look.bold)
            if count > 1:
                text = " · ".join([f"Page {pdf.page} of {count}", *self._footer])
                (line,) = self.setter.lines(text, math.inf, 8, False)
                self._choose_ink(GREY)
                self.setter.put(line, MARGIN, paper[1] - MARGIN + 14, 8, False)

    def _choose_ink(self, colour: str) -> None:
        """Set the colour of text and of filling alike, or fpdf2 would state it for each text."""
        self.setter.pdf.set_text_color(colour)
        self.setter.pdf.set_fill_color(colour)


def printed(parts: Sequence[Pages]) -> bytes:
    """Return the PDF of these parts, which share a typesetter."""
    pdf = parts[0].setter.pdf
    pdf.set_title("Order")
    pdf.set_creator("Lotsmith")
    for part in parts:
        part.print(sum(map(len, parts)))
    return bytes(pdf.output())
