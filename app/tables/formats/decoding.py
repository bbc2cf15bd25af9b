"""From a text file's bytes to its text."""

import codecs
import re

from ...phrases import Doubt
from ..refusal import TableError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ"
_LATIN_PAGES = {
    "cp1252": _WESTERN + "ìò",
    "cp1250": "áäčďéěíĺľňóôŕřšťúůýžąćęłńśźżőűöüăâîşţđ",
    "cp1254": "çğıİöşü",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
"""Code pages of the Latin script, the likeliest first, with the letters their languages use."""
_OTHER_PAGES = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "big5",
    "cp949",
]
_SIGNS = "\xa0€£°²½×–—’“”„«»·©®ºª"


def stated_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zeros of UTF-16."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or _unmarked_utf16(data)


def decode(data: bytes, file: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    known = encoding or stated_encoding(data)
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(known or "utf-8", "replace")
        line = before.count("\n") + 1
        if known or _is_flawed_utf8(data, before):
            raise TableError(
                f"line {line} is not {known or 'utf-8'} text. Save the file again as CSV UTF-8, "
                "or name its encoding with --encoding.",
                file,
            ) from None
        _check_is_text(data[:4096].decode("latin-1"), file)
        page = _guess_code_page(data, file)
        text = data.decode(page)
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        notes = (
            Doubt(
                f"The file does not say how its letters are encoded, and was read as {page}, "
                f'as in "{example[0] if example else ""}". If that looks wrong, give --encoding.'
            ),
        )
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    _check_is_text(text, file)
    return text, notes


def _is_flawed_utf8(data: bytes, before: str) -> bool:
    """Another encoding hardly ever gives accents in UTF-8, or more letters than flaws.

    `before` is the text up to the first flaw.
    """
    text = data.decode("utf-8", "replace")
    flaws, letters = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    early, accents = (len(re.findall("[\xc0-\xff]", part)) for part in (before, text))
    return early > 1 or accents > max(1, flaws / 4) or letters - flaws > 3 * flaws


def _check_is_text(text: str, file: str) -> None:
    if "\0" in text or len(re.findall("[\x01-\x08\x0e-\x19]", text[:4096])) > 8:
        raise TableError(
            "this is no kind of table that Lotsmith knows. Save it as xlsx or CSV.", file
        )


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(data: bytes, file: str) -> str:
    # Statistical detectors need prose. On a table of figures with a few Latin names they take
    # "Köln" for Cyrillic or Chinese, so they are asked only where whole words are foreign.
    words = set(re.findall(rb"[A-Za-z\x80-\xff]+", data))
    sample = b" ".join(sorted(word for word in words if not word.isascii())[:5000])
    foreign = sum(byte > 127 for byte in sample)
    if foreign > 0.55 * len(sample.replace(b" ", b"")) and re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        pages = [match.encoding for match in from_bytes(sample, cp_isolation=_OTHER_PAGES)]
    else:
        pages = sorted(_LATIN_PAGES, key=lambda page: _oddities(sample, page))
    for page in pages:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        return page
    raise TableError(
        "the encoding of its letters cannot be told. Save the file again as CSV UTF-8, "
        "or name its encoding with --encoding.",
        file,
    )


def _oddities(sample: bytes, page: str) -> int:
    """How many characters would be out of place in a name."""
    text = sample.decode(page, "replace")
    usual = _LATIN_PAGES[page] + _LATIN_PAGES[page].upper() + _SIGNS
    strange = sum(not letter.isascii() and letter not in usual for letter in text)
    inside = re.findall(r"(?<=[a-z])[^\x00-\x7f]", text)
    signs_in_words = re.findall(r"[€£°²½“”„«»©®ºª·][a-z]|\bÝ|[A-Z][À-Þ][a-z]", text)
    return strange + sum(map(str.isupper, inside)) + len(signs_in_words)
