"""XML and HTML in whatever encoding they declare. Expat alone knows no multi-byte ones."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from .decoding import decode, stated_encoding

_LABEL = re.compile(rb"(?i)(?:<\?xml[^>]*encoding|charset)\s*=\s*[\"']?([\w-]+)")
_MEANT = {
    "iso8859-1": "cp1252",
    "ascii": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
    "shift_jis": "cp932",
    "x-sjis": "cp932",
    "windows-31j": "cp932",
    "windows-874": "cp874",
}
"""The Windows code page that programs write when they name each of these standards."""


def document_text(
    data: bytes, file: str, encoding: str | None, label: str | None = None
) -> tuple[str, tuple[str, ...]]:
    """Return a document's text and notes on its encoding. Valid UTF-8 beats what it declares."""
    declared = _meant(label) if label else _declared(data[:8192])
    if declared and not encoding and not stated_encoding(data):
        for name in [declared] if "2022" in declared else ["utf-8", declared]:
            with suppress(LookupError, UnicodeError):
                data.decode(name).encode()
                return decode(data, file, name)
    return decode(data, file, encoding)


def _declared(start: bytes) -> str | None:
    return _meant(found[1].decode()) if (found := _LABEL.search(start)) else None


def _meant(label: str) -> str | None:
    """Return the encoding that a declared name means, or None for Unicode, which the bytes tell."""
    with suppress(LookupError, ValueError):
        label = codecs.lookup(label).name
    return None if label.lower().startswith("utf") else _MEANT.get(label.lower(), label)


def _chunks(stream: IO[bytes]) -> Iterator[str]:
    start = stream.read(1024)
    stream.seek(0)
    encoding = stated_encoding(start) or _declared(start.partition(b">")[0]) or "utf-8"
    with io.TextIOWrapper(stream, encoding, newline="") as text:
        yield text.read(1024).lstrip("\ufeff \t\r\n")
        while chunk := text.read(1 << 20):
            yield chunk


def tree(stream: IO[bytes]) -> ElementTree.Element:
    return ElementTree.fromstringlist(list(_chunks(stream)))


def parse(
    stream: IO[bytes],
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object] | None = None,
) -> None:
    """Parse XML. Each name comes as its namespace's URI, a space and its local name."""
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    for chunk in _chunks(stream):
        parser.Parse(chunk)
    parser.Parse("", True)
