"""Decoding a text file block by block, so that its length does not matter."""

import codecs
import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import IO

from ...phrases import Doubt, Message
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
_ONLY_WORDS = bytes(byte if byte >= ord("@") else ord(" ") for byte in range(256))
_BLOCK_BYTES = 1 << 21
_LONGEST_LINE = 50_000_000
_FLAW = "\udcff"
"""The mark of a place where decoding failed. No text holds half a surrogate pair."""
codecs.register_error("lotsmith.mark", lambda error: (_FLAW, getattr(error, "end", 0)))


def decode(data: bytes, file: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """Return the text, and a note if its encoding had to be guessed."""
    stream = io.BytesIO(data)
    encoding, notes = find_encoding(stream, file, encoding)
    return "".join(decoded(stream, file, encoding)), notes


def stated_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zeros of UTF-16."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or _unmarked_utf16(data[:2000])


def known_encoding(stream: IO[bytes], named: str | None) -> str | None:
    """Return the encoding that the user names, or else the one that the file states."""
    stream.seek(0)
    return named or stated_encoding(stream.read(2000))


def find_encoding(
    stream: IO[bytes], file: str, encoding: str | None
) -> tuple[str, tuple[str, ...]]:
    """Return the encoding that fits the file to its end, and a note if it had to be guessed."""
    known = known_encoding(stream, encoding)
    if _fits(stream, file, known or "utf-8"):
        return known or "utf-8", ()
    line, accents = 1, 0
    for text in _blocks(stream, file, known or "utf-8", "lotsmith.mark"):
        before, flaw, _ = text.partition(_FLAW)
        line, accents = line + count_lines(before), accents + _count_accents(before)
        if flaw:
            break
    if known or accents > 1 or _is_mostly_utf8(stream, file):
        raise _unreadable(f"line {line} is not {known or 'utf-8'} text.", file)
    next(decoded(stream, file, "latin-1"))  # refuses what is no text at all
    page = _guess_code_page(stream, file)
    text = next((text for text in decoded(stream, file, page) if not text.isascii()), "")
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    note = Doubt(
        f"The file does not say how its letters are encoded, and was read as {page}, "
        f'as in "{example[0] if example else ""}".',
        by_flag="If that looks wrong, give --encoding.",
    )
    return page, (note,)


def decoded(stream: IO[bytes], file: str, encoding: str) -> Iterator[str]:
    """Yield the text in blocks of whole lines."""
    for at, block in enumerate(_blocks(stream, file, encoding)):
        text = block.replace("\ufeff", "").rstrip("\x1a\0")
        if "\0" in text or (not at and len(re.findall("[\x01-\x08\x0e-\x19]", text[:4096])) > 8):
            raise _no_text(file)
        yield text


def count_lines(text: str) -> int:
    """Return how many lines end in a text, with CR, LF or both."""
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def _blocks(stream: IO[bytes], file: str, encoding: str, errors: str = "strict") -> Iterator[str]:
    stream.seek(0)
    rest, blocks = "", iter(partial(stream.read, _BLOCK_BYTES), b"")
    for more in codecs.iterdecode(blocks, encoding, errors):
        text = rest + more
        end = text.rfind("\n") + 1
        end = text.rfind("\r", end, -1) + 1 or end  # a CR at the very end may be half of a CRLF
        if len(rest := text[end:]) > _LONGEST_LINE:
            raise _no_text(file)
        if end:
            yield text[:end]
    yield rest


def _fits(stream: IO[bytes], file: str, encoding: str) -> bool:
    with suppress(UnicodeError):
        deque(_blocks(stream, file, encoding), 0)
        return True
    return False


def _is_mostly_utf8(stream: IO[bytes], file: str) -> bool:
    """Tell whether the bytes are UTF-8 with a few flaws, which other encodings hardly ever are."""
    flaws = letters = accents = 0
    for text in _blocks(stream, file, "utf-8", "replace"):
        flaws += text.count("\ufffd")
        letters += len(text) - len(text.encode("ascii", "ignore"))
        accents += _count_accents(text)
    return accents > max(1, flaws / 4) or letters - flaws > 3 * flaws


def _count_accents(text: str) -> int:
    return text.encode("utf-8", "ignore").count(b"\xc3")  # with which À to ÿ begin


def _no_text(file: str) -> TableError:
    return TableError("this is no kind of table that Lotsmith knows. Save it as xlsx or CSV.", file)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(stream: IO[bytes], file: str) -> str:
    # Statistical detectors need prose. On a table of figures with a few Latin names they take
    # "Köln" for Cyrillic or Chinese, so they are asked only where whole words are foreign.
    runs: set[bytes] = set()
    for text in _blocks(stream, file, "latin-1"):
        if not text.isascii():
            runs.update(text.encode("latin-1").translate(_ONLY_WORDS).split())

    def words(letter: bytes) -> bytes:
        found = set(re.findall(b"(?:%b|[A-Za-z])+" % letter, b" ".join(runs)))
        return b" ".join(sorted(word for word in found if not word.isascii())[:5000])

    sample = words(rb"[\x80-\xff]")
    foreign = sum(byte > 127 for byte in sample)
    if foreign > 0.55 * len(sample.replace(b" ", b"")) and re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        # In Japanese and Chinese, a letter's second byte may be one such as | or \.
        sample = words(rb"[\x80-\xff][@-\xff]?")
        pages = [match.encoding for match in from_bytes(sample, cp_isolation=_OTHER_PAGES)]
    else:
        pages = sorted(_LATIN_PAGES, key=lambda page: _oddities(sample, page))
    for page in pages:
        if _fits(stream, file, page):
            return page
    raise _unreadable("the encoding of its letters cannot be told.", file)


def _unreadable(cause: str, file: str) -> TableError:
    problem = f"{cause} Save the file again as CSV UTF-8."
    return TableError(Message(problem, or_by_flag="name its encoding with --encoding."), file)


def _oddities(sample: bytes, page: str) -> int:
    """Return how many characters of a text would be out of place in a name."""
    text = sample.decode(page, "replace")
    usual = _LATIN_PAGES[page] + _LATIN_PAGES[page].upper() + _SIGNS
    strange = sum(not letter.isascii() and letter not in usual for letter in text)
    inside = re.findall(r"(?<=[a-z])[^\x00-\x7f]", text)
    signs_in_words = re.findall(r"[€£°²½“”„«»©®ºª·][a-z]|\bÝ|[A-Z][À-Þ][a-z]", text)
    return strange + sum(map(str.isupper, inside)) + len(signs_in_words)
