"""The installed fonts, and which of them sets each letter of a text."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import uharfbuzz

from ..errors import InputError

FOLDERS = (
    Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
    Path.home() / "AppData/Local/Microsoft/Windows/Fonts",
    Path("/System/Library/Fonts"),
    Path("/Library/Fonts"),
    Path.home() / "Library/Fonts",
    Path("/usr/share/fonts"),
    Path("/usr/local/share/fonts"),
    Path.home() / ".local/share/fonts",
    Path.home() / ".fonts",
)
_GENERAL = (
    "arial.ttf", "liberationsans-regular.ttf", "dejavusans.ttf", "notosans-regular.ttf",
    "segoeui.ttf", "notosansarabic-regular.ttf", "notosanshebrew-regular.ttf",
)  # fmt: skip
_NOTO = "notosanscjk-regular.ttc"
_CHINESE = (("msyh.ttc", 0), ("hiragino sans gb.ttc", 0), (_NOTO, 2), ("wqy-microhei.ttc", 0))
_JAPANESE = (("yugothr.ttc", 0), ("msgothic.ttc", 0), ("ヒラギノ角ゴシック w3.ttc", 0), (_NOTO, 0))
_KOREAN = (("malgun.ttf", 0), ("applesdgothicneo.ttc", 0), (_NOTO, 1), ("nanumgothic.ttf", 0))
"""Each font is a file and its number in it. The three lists draw shared characters differently."""
_STAND_INS = re.compile(r"lastresort|blank|notdef")
"""Fonts with these names claim every letter, and draw a box or nothing."""
_SHAPED = frozenset([*range(0x600, 0xE00), *range(0xF00, 0x10A0), *range(0x1780, 0x1800)])
"""Arabic and the scripts of South Asia, which are wrong without a font's rules for joining."""


@dataclass(frozen=True)
class Font:
    file: Path
    number: int = 0


def is_western(text: str) -> bool:
    """Tell whether Helvetica, which every PDF reader supplies, has all the text's letters."""
    return text.isprintable() and len(text.encode("cp1252", "ignore")) == len(text)


def fonts_for(text: str) -> list[Font]:
    """Choose a font for each letter, if possible the same. Raises InputError if one has none."""
    fonts = _in_order_for(text)
    favourites = fonts[: len(_GENERAL) + len(_CHINESE)]
    if font := _first_with(text, favourites):
        return [font] * len(text)
    chosen: list[Font] = []
    for part in _joined_parts(text):
        if (font := _first_with(part, fonts)) is None:
            letter = next((each for each in part if not _first_with(each, fonts)), part[-1])
            shown = f'"{letter}" ' if letter.isprintable() else ""
            raise InputError(f"no installed font can print the letter {shown}(U+{ord(letter):04X})")
        chosen += [font] * len(part)
    return chosen


def _joined_parts(text: str) -> Iterator[str]:
    """Yield the parts that one font must set: a word's letters of one script, with their marks."""
    part, script = "", ""
    for letter in text:
        own = unicodedata.name(letter, "?").split()[0]
        is_mark = unicodedata.category(letter) in ("Mn", "Mc", "Me", "Cf")
        if part and not is_mark and (own != script or own == "CJK"):
            yield part
            part = ""
        part, script = part + letter, script if is_mark else own
    yield part


def _first_with(text: str, fonts: list[Font]) -> Font | None:
    if any(unicodedata.category(letter) in ("Cc", "Co", "Cs") for letter in text):
        return None  # what a font draws for these is anyone's guess
    drawn = {ord(letter) for letter in text if not _is_invisible(letter)}
    return next((font for font in fonts if _letters(font) and drawn <= _letters(font)), None)


def _is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) == "Cf" or "\ufe00" <= letter <= "\ufe0f"


def _in_order_for(text: str) -> list[Font]:
    japanese, korean = re.search("[\u3040-\u30ff]", text), re.search("[\uac00-\ud7af]", text)
    own = _JAPANESE if japanese else _KOREAN if korean else _CHINESE
    wanted = [*((name, 0) for name in _GENERAL), *own, *_CHINESE, *_JAPANESE, *_KOREAN]
    files = _installed(FOLDERS)
    known = [Font(files[name], number) for name, number in wanted if name in files]
    return list(dict.fromkeys([*known, *map(Font, files.values())]))


@cache
def _installed(folders: tuple[Path, ...]) -> dict[str, Path]:
    """Map the names of the font files in these folders to their paths, plain styles first."""
    files = {
        unicodedata.normalize("NFC", file.name.lower()): file
        for folder in folders
        for file in folder.rglob("*")
        if file.suffix.lower() in (".ttf", ".ttc", ".otf")
    }
    styled = re.compile(r"bold|italic|oblique|light|thin|black|mono|serif")
    names = sorted(files, key=lambda name: (len(styled.findall(name)), name))
    return {name: files[name] for name in names if not _STAND_INS.search(name)}


@cache
def _letters(font: Font) -> frozenset[int]:
    """Return a font's code points, or none if it is damaged, has no outlines or bars embedding."""
    try:
        face = uharfbuzz.Face(uharfbuzz.Blob.from_file_path(font.file), font.number)
    except uharfbuzz.HarfBuzzError:
        return frozenset()
    tables = set(face.table_tags)
    outlined = tables & {"glyf", "CFF "} and not tables & {"sbix", "CBDT", "COLR"}
    if not outlined or not tables >= {"OS/2", "post", "name", "hmtx"}:
        return frozenset()
    if int.from_bytes(face.reference_table("OS/2").data[8:10]) & 0xF == 2:  # fsType: restricted
        return frozenset()
    letters = frozenset(face.unicodes)
    return letters if tables & {"GSUB", "morx"} else letters - _SHAPED
