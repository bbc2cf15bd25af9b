"""Telling a file's format from its content. Its name is no guide: tools call anything .xls."""

import io
import re
import zipfile
from enum import Enum

from ..refusal import TableError
from .package import Package
from .tab import refusing_damage


class Format(Enum):
    TEXT = "a text table"
    XLSX = "an Excel workbook"
    XLS = "an Excel 97-2003 workbook"
    XLSB = "a binary Excel workbook"
    ODS = "an OpenDocument spreadsheet"
    SPREADSHEET_XML = "an Excel 2003 XML spreadsheet"
    HTML = "a web page"
    PARQUET = "a Parquet file"
    GZIP = "a gzip archive"
    ZIP = "a zip archive"
    NUMBERS = "an Apple Numbers document"
    XML = "an XML document"
    JSON = "a JSON document"
    PDF = "a PDF document"
    WORD = "a text document"
    PICTURE = "a picture"
    OTHER_ARCHIVE = "an archive other than zip or gzip"
    PROTECTED = "protected by a password"
    BROKEN = "a workbook or archive that is cut off or damaged"


_OLE = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"\x1f\x8b": Format.GZIP,
    b"PAR1\x15": Format.PARQUET,
    b"%PDF-": Format.PDF,
    b"\x89PNG": Format.PICTURE,
    b"\xff\xd8\xff": Format.PICTURE,
    b"7z\xbc\xaf": Format.OTHER_ARCHIVE,
    b"Rar!\x1a": Format.OTHER_ARCHIVE,
    b"\xfd7zXZ": Format.OTHER_ARCHIVE,
    # Excel before 1993 wrote its records without a container, and some programs still do.
    b"\x09\x00\x04\x00": Format.XLS,
    b"\x09\x02\x06\x00": Format.XLS,
    b"\x09\x04\x06\x00": Format.XLS,
    b"\x09\x08\x08\x00": Format.XLS,
    b"\x09\x08\x10\x00": Format.XLS,
}
_MARKUP = {
    rb"(?s)(?:<.*)?<(?:[\w.-]+:)?workbook\b.*office:spreadsheet": Format.SPREADSHEET_XML,
    rb"(?s)(?:<.*)?<(?:[\w.-]+:)?document\b.*opendocument:xmlns:office": Format.ODS,
    rb"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*mime-version:": Format.HTML,
    rb"(?s)(?:<.*)?<(?:!doctype html|html|head|meta|style|body|table)\b": Format.HTML,
    rb"(?s)[^\n]{0,200}<table\b[^>]*>\s*<(?:t[rhb]|cap|col)": Format.HTML,
    rb"<\?xml": Format.XML,
    rb'\{\s*"|\[\s*[\[{]': Format.JSON,
}


def detect(data: bytes, file: str = "") -> Format:
    if data.startswith(_OLE):
        return _ole_format(data)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_format(data, file)
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            return kind
    start = _start(data)
    return next((kind for mark, kind in _MARKUP.items() if re.match(mark, start)), Format.TEXT)


def _start(data: bytes) -> bytes:
    """Return enough of a text to tell its kind, in ASCII whatever its encoding."""
    return data[:8192].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()


def _zip_format(data: bytes, file: str) -> Format:
    try:
        with refusing_damage(file):
            archive = zipfile.ZipFile(io.BytesIO(data))
    except TableError:
        return Format.BROKEN
    names = archive.namelist()
    if "encrypted-package" in names or any(member.flag_bits & 1 for member in archive.infolist()):
        return Format.PROTECTED
    if "content.xml" in names:
        return Format.WORD if b"opendocument.text" in data[:100] else Format.ODS
    if any(name.lower().endswith("document.iwa") for name in names):
        return Format.NUMBERS
    with refusing_damage(file):
        package = Package(data, file)
        if not package.main:
            return Format.ZIP
        start = _start(package.open(package.main).read(8192))
    if not start.startswith(b"<"):
        return Format.XLSB
    return Format.XLSX if re.search(rb"[<:]workbook\b", start) else Format.WORD


def _ole_format(data: bytes) -> Format:
    # An encrypted xlsx is a stream of this name; an encrypted xls has a FILEPASS record (0x2F)
    # after the record that opens the workbook, with at most a WRITEPROTECT (0x86) between.
    filepass = rb"(?s)\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00"
    if "EncryptedPackage".encode("utf-16-le") in data or re.search(filepass, data):
        return Format.PROTECTED
    has_book = "Workbook".encode("utf-16-le") in data
    is_word = "WordDocument".encode("utf-16-le") in data and not has_book
    return Format.WORD if is_word else Format.XLS
