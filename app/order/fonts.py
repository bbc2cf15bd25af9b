"""Fonts for a PDF that between them have the letters of any name."""

import os
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

_FOLDERS = (
    Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
    Path("/System/Library/Fonts/Supplemental"),
    Path("/usr/share/fonts"),
)
_WANTED = (
    "arial.ttf", "liberationsans-regular.ttf", "dejavusans.ttf", "notosans-regular.ttf",
    "arial unicode.ttf", "seguisym.ttf",
)  # fmt: skip
_EAST_ASIAN = {"shift_jis": "HeiseiKakuGo-W5", "gbk": "STSong-Light", "euc_kr": "HYGothic-Medium"}
"""Every PDF reader supplies these itself."""


def marked_up(text: str) -> str:
    """For a paragraph in Helvetica. A letter that no font has is given by its number."""
    parts = []
    for font, letters in groupby(" ".join(text.split()), _font_for):
        if font is None:
            parts += [f"[U+{ord(letter):04X}]" for letter in letters]
        else:
            run = escape("".join(letters))
            parts.append(f'<font name="{font}">{run}</font>' if font else run)
    return "".join(parts)


@cache
def _font_for(letter: str) -> str | None:
    """Empty for the paragraph's own."""
    if letter.isprintable() and letter.encode("cp1252", "ignore"):
        return ""
    for font in _system_fonts():
        if letter.isprintable() and font.face.charToGlyph.get(ord(letter)):
            return str(font.fontName)
    for encoding, name in _EAST_ASIAN.items():
        if len(letter.encode(encoding, "ignore")) > 1:
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


@cache
def _system_fonts() -> list[TTFont]:
    files = {file.name.lower(): file for folder in _FOLDERS for file in folder.rglob("*.ttf")}
    fonts = []
    for name in filter(files.__contains__, _WANTED):
        with suppress(TTFError, OSError):
            fonts.append(TTFont(name, str(files[name])))
            pdfmetrics.registerFont(fonts[-1])
    return fonts
