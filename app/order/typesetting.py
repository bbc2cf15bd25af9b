"""Text in any script, broken into lines and put on a PDF page.

fpdf2 finds each letter's direction, and HarfBuzz shapes it. The runs are put in order here, since
fpdf2 misplaces those around a number in right-to-left words that follow a Latin one.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from fpdf import FPDF
from fpdf.bidi import BidiParagraph
from fpdf.line_break import Fragment
from fpdf.unicode_script import UnicodeScript, get_unicode_script

from ..errors import InputError
from .fonts import Font, fonts_for, is_western

_OF_ANY_SCRIPT = {UnicodeScript.COMMON, UnicodeScript.INHERITED, UnicodeScript.UNKNOWN}
_ASCENT = 0.8
"""How far below its top fpdf2 puts the baseline of a cell, as a share of the size of the type."""
_WORD = re.compile(r"[^ \u2e80-\u9fff]{1,30} ?|. ?")
"""A line may end after each match. Chinese and Japanese have no spaces."""


class Run(NamedTuple):
    text: str
    font: Font | None
    """The font that sets the run, or None for Helvetica."""
    level: int
    """Unicode's embedding level: an odd one runs from right to left."""


Line: TypeAlias = list[Run]


def letters_of(text: str) -> Line:
    """Return a run for each letter, in reading order. Raises InputError if a letter has no font."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    if is_western(text):
        return [Run(letter, None, 0) for letter in text]
    # The algorithm passes over invisible letters. Of these, the two that govern joining must stay.
    directed = BidiParagraph(text).get_characters()
    levels = {each.character_index: each.embedding_level for each in directed}
    letters: Line = []
    for at, (letter, font) in enumerate(zip(text, fonts_for(text), strict=True)):
        if at in levels:
            letters.append(Run(letter, font, levels[at]))
        elif letters and letter in "\u200c\u200d":
            letters.append(letters[-1]._replace(text=letter))
    return letters


def printable(text: str) -> str:
    """Return the text. If no font can set it, its foreign letters become codes like [U+5B81]."""
    try:
        letters_of(text)
    except InputError:
        return "".join(each if is_western(each) else f"[U+{ord(each):04X}]" for each in text)
    return text


def shown_order(letters: Line) -> Line:
    """Join letters into runs from left to right, by rule L2 of Unicode's bidi algorithm."""
    alike = groupby(letters, lambda letter: (letter.font, letter.level))
    runs = [Run("".join(letter.text for letter in group), *key) for key, group in alike]
    for level in range(max((run.level for run in runs), default=0), 0, -1):
        stretches = groupby(runs, lambda run: run.level >= level)  # noqa: B023
        runs = [run for turned, group in stretches for run in list(group)[:: -1 if turned else 1]]
    return runs


class _Pdf(FPDF):
    def _parse_chars(self, *args: Any, **keywords: Any) -> Iterator[Fragment]:
        """Keep a run whole. fpdf2 would cut an Arabic word at a vowel mark, as a new script."""
        fragments: list[Fragment] = []
        script: set[UnicodeScript] = set()
        for fragment in super()._parse_chars(*args, **keywords):
            own = set(map(get_unicode_script, fragment.characters)) - _OF_ANY_SCRIPT
            if fragments and len(script | own) <= 1:
                fragments[-1].characters += fragment.characters
            else:
                fragments.append(fragment)
            script = own or script
        return iter(fragments)


class Typesetter:
    """Measures text, breaks it into lines and puts it on a PDF's pages. Lengths are in points."""

    def __init__(self) -> None:
        self.pdf = _Pdf(unit="pt")
        self.pdf.core_fonts_encoding = "cp1252"
        self.pdf.c_margin = 0
        self.pdf.set_auto_page_break(False)
        self.pdf.alias_nb_pages("")  # or "{nb}" in a name becomes the number of pages
        self._families: dict[Font, str] = {}
        # A long table has the same few numbers again and again.
        self.lines, self._run_width = cache(self._lines), cache(self._take_up)

    def _lines(self, text: str, room: float, size: float, bold: bool) -> list[Line]:
        """Break a text into lines, of which none is wider than `room` unless a single word is."""
        letters = letters_of(text)
        lines: list[Line] = [[]]
        for word in _WORD.finditer("".join(letter.text for letter in letters)):
            more = letters[word.start() : word.end()]
            if lines[-1] and self.width(_finished(lines[-1] + more), size, bold) > room:
                lines.append([])
            lines[-1] += more
        return list(map(_finished, lines))

    def width(self, line: Line, size: float, bold: bool) -> float:
        return sum(self._run_width(run, size, bold) for run in line)

    def put(self, line: Line, left: float, top: float, size: float, bold: bool) -> None:
        """Print a line whose top left corner is at this point of the page."""
        for run in line:
            if run.font is None:  # it needs no shaping, and this is many times as fast as a cell
                self.pdf.set_font("Helvetica", "B" if bold else "", size)
                self.pdf.text(left, top + _ASCENT * size, run.text)
            else:
                self._take_up(run, size, bold)
                self.pdf.set_xy(left, top)
                self.pdf.cell(None, size, run.text)
            left += self._run_width(run, size, bold)

    def _take_up(self, run: Run, size: float, bold: bool) -> float:
        """Choose the run's font and direction, and give its width."""
        if run.font is None:
            self.pdf.set_font("Helvetica", "B" if bold else "", size)
        else:
            if run.font not in self._families:
                family = self._families[run.font] = f"font{len(self._families)}"
                self.pdf.add_font(family, "", run.font.file, collection_font_number=run.font.number)
            self.pdf.set_font(self._families[run.font], "", size)
        self.pdf.set_text_shaping(run.font is not None, direction="rtl" if run.level % 2 else "ltr")
        return self.pdf.get_string_width(run.text)


def _finished(letters: Line) -> Line:
    return shown_order(letters[:-1] if letters and letters[-1].text == " " else letters)
