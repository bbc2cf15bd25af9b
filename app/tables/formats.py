"""Telling a file's format from its content, and loading its sheets."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from .decoding import decode
from .delimited import read_delimited
from .grid import Sheet
from .options import Reading
from .refusal import TableError, listed, quoted

MOST_BYTES = 500_000_000
"""Of a file, and of a workbook once unpacked."""


class Format(Enum):
    TEXT = "a text table"
    XLSX = "an Excel workbook"
    XLS = "an Excel 97-2003 workbook (xls)"
    XLSB = "a binary Excel workbook (xlsb)"
    ODS = "an OpenDocument spreadsheet (ods)"
    NUMBERS = "an Apple Numbers document"
    HTML = "a web page (HTML)"
    XML = "an XML document"
    JSON = "a JSON document"
    PARQUET = "a Parquet file"
    GZIP = "a gzip archive"
    ZIP = "a zip archive"
    PDF = "a PDF document"
    WORD = "a Word document"
    PICTURE = "a picture"
    PROTECTED = "a workbook protected by a password"
    BROKEN = "a workbook or archive that is cut off or damaged"


_OLE = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"\x1f\x8b": Format.GZIP,
    b"PAR1\x15": Format.PARQUET,
    b"%PDF-": Format.PDF,
    b"\x89PNG": Format.PICTURE,
    b"\xff\xd8\xff": Format.PICTURE,
}
_ZIP_MEMBERS = {
    "workbook.bin": Format.XLSB,
    "workbook.xml": Format.XLSX,
    "content.xml": Format.ODS,
    "document.iwa": Format.NUMBERS,
    "document.xml": Format.WORD,
}
_MARKUP = {
    rb"(?s)(?:<.*)?<(?:!doctype html|html|table)\b(?!.*ss:)|mime-version:": Format.HTML,
    rb"<\?xml": Format.XML,
    rb'\{\s*"|\[\s*[\[{]': Format.JSON,
}
_SAVE_AGAIN = "Open it in a spreadsheet program and save it as xlsx or CSV."
_ASK_FOR_TABLE = "Choose the spreadsheet that it was made from, as xlsx or CSV."
_REMEDIES = {
    Format.GZIP: "Unpack it, and open the table inside.",
    Format.ZIP: "Unpack it, and open the table inside.",
    Format.PARQUET: "Export it as CSV.",
    Format.JSON: "Export it as CSV.",
    Format.PDF: _ASK_FOR_TABLE,
    Format.WORD: _ASK_FOR_TABLE,
    Format.PICTURE: _ASK_FOR_TABLE,
    Format.PROTECTED: "Open it in Excel and save a copy without the password.",
    Format.BROKEN: "Save or download it again.",
}


@dataclass(frozen=True)
class Tab:
    """A sheet of a file, loaded only when it is asked for."""

    name: str
    hidden: bool
    load: Callable[[], Sheet]


def detect(data: bytes) -> Format:
    """The format of a file's bytes. Its name is no guide: reporting tools call anything .xls."""
    if data.startswith(_OLE):
        return _ole_format(data)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        try:
            names = zipfile.ZipFile(io.BytesIO(data)).namelist()
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return Format.BROKEN
        members = {name.replace("\\", "/").rpartition("/")[2].lower() for name in names}
        return next((kind for name, kind in _ZIP_MEMBERS.items() if name in members), Format.ZIP)
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            return kind
    start = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    return next((kind for mark, kind in _MARKUP.items() if re.match(mark, start)), Format.TEXT)


def _ole_format(data: bytes) -> Format:
    # An encrypted xlsx is a stream of this name; an encrypted xls has a FILEPASS record (0x2F)
    # after the record that opens the workbook, with at most a WRITEPROTECT (0x86) between.
    filepass = rb"(?s)\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00"
    if "EncryptedPackage".encode("utf-16-le") in data or re.search(filepass, data):
        return Format.PROTECTED
    return Format.WORD if "WordDocument".encode("utf-16-le") in data else Format.XLS


def open_tabs(path: Path, reading: Reading) -> Sequence[Tab]:
    """The sheets of a file, or the one that `reading` names."""
    data = _read_bytes(path)
    kind = detect(data)
    if kind is Format.TEXT:
        if reading.sheet is not None:
            raise TableError("a text file has no sheets. Leave out --sheet.", path.name)
        sheet = read_delimited(path.name, *decode(data, path.name, reading.encoding))
        return [Tab("", False, lambda: sheet)]
    if kind is Format.XLSX:
        from .xlsx import Workbook  # imports openpyxl, which a CSV should not wait for

        book = Workbook(data, path.name, MOST_BYTES)
        tabs = [Tab(name, hidden, book.loader(name)) for name, hidden in book.hidden.items()]
        return tabs if reading.sheet is None else [_named(tabs, reading.sheet, path.name)]
    remedy = _REMEDIES.get(kind, _SAVE_AGAIN)
    raise TableError(f"this is {kind.value}, which Lotsmith cannot read. {remedy}", path.name)


def _named(tabs: Sequence[Tab], name: str, file: str) -> Tab:
    for tab in sorted(tabs, key=lambda tab: tab.name != name):
        if tab.name.strip().casefold() == name.strip().casefold():
            return tab
    names = listed([quoted(tab.name) for tab in tabs], 20)
    raise TableError(f"there is no sheet {quoted(name)}. Give --sheet one of: {names}.", file)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise TableError("this is a folder. Choose a file in it.", str(path))
        if path.stat().st_size > MOST_BYTES:
            raise TableError(
                f"the file is larger than the limit of {MOST_BYTES // 10**6} MB. "
                "Copy the table alone to a new file.",
                path.name,
            )
        data = path.read_bytes()
    except FileNotFoundError:
        raise TableError("there is no such file. Check its name and folder.", str(path)) from None
    except OSError as error:
        raise TableError(
            f"the file cannot be opened ({error.strerror}). "
            "Close it in other programs, and check that you may read it.",
            path.name,
        ) from error
    if path.name.startswith("~$") and len(data) < 1000:
        raise TableError(
            f"this is Excel's lock file. Open {quoted(path.name[2:])} instead.", path.name
        )
    return data
