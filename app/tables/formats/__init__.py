"""A file's sheets as raw grids, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from ...phrases import Message, composed, listed, quoted
from ..options import Reading
from ..refusal import TableError
from .archives import unpack
from .delimited import read_text
from .kinds import Format, detect
from .pivots import unfolding
from .tab import Tab as Tab
from .tab import check_unpacked

# Imported when needed, so that a CSV waits for no library.
_READERS = {
    Format.XLSX: "xlsx",
    Format.XLSB: "xlsb",
    Format.XLS: "xls",
    Format.ODS: "ods",
    Format.SPREADSHEET_XML: "spreadsheet_xml",
    Format.HTML: "web_page",
    Format.PARQUET: "parquet",
}
_PASSED_OVER = (Format.PDF, Format.WORD, Format.PICTURE, Format.JSON, Format.XML)
_ASK_FOR_TABLE = "Choose the spreadsheet that it was made from."
_REMEDIES = {
    Format.NUMBERS: "Export it as an Excel workbook.",
    Format.JSON: "Export it as CSV.",
    Format.XML: "Export it as CSV.",
    Format.PDF: _ASK_FOR_TABLE,
    Format.WORD: _ASK_FOR_TABLE,
    Format.PICTURE: _ASK_FOR_TABLE,
    Format.PROTECTED: "Open it in its own program and save a copy without the password.",
    Format.BROKEN: "Save or download it again.",
}


@dataclass(frozen=True)
class Pasted:
    """Cells from the clipboard, as tab-separated text."""

    text: str
    name: str = "Pasted table"


Source = Path | Pasted


def open_tabs(source: Source, reading: Reading) -> Sequence[Tab]:
    """Return the sheets of a file, or the one that `reading` names."""
    return named_tab(all_tabs(source, reading.encoding), reading.sheet, source.name)


def named_tab(tabs: Sequence[Tab], name: str | None, file: str) -> Sequence[Tab]:
    """Return the tab that has this name, or all tabs if no name is given."""
    if name is None:
        return tabs
    if not tabs or not tabs[0].name:
        raise TableError(Message("this file has no sheets.", by_flag="Leave out --sheet."), file)
    for one in sorted(tabs, key=lambda one: one.name != name):
        if one.name.strip().casefold() == composed(name).strip().casefold():
            return [one]
    names = listed([quoted(one.name) for one in tabs], 20)
    problem = Message(
        f"there is no sheet {quoted(name)}.", by_flag=f"Give --sheet one of: {names}."
    )
    raise TableError(problem, file)


def all_tabs(source: Source, encoding: str | None) -> Sequence[Tab]:
    if isinstance(source, Pasted):
        tabs = _tabs(source.text.encode("utf-8", "replace"), source.name, "utf-8")
    else:
        tabs = _tabs(read_bytes(source), source.name, encoding)
    return [Tab(composed(one.name), one.hidden, partial(unfolding, one.load)) for one in tabs]


def _tabs(data: bytes, file: str, encoding: str | None, depth: int = 0) -> Sequence[Tab]:
    kind = detect(data, file)
    if kind is Format.TEXT:
        return [Tab("", False, partial(read_text, data, file, encoding))]
    if kind in _READERS:
        reader = import_module(f"{__name__}.{_READERS[kind]}")
        tabs: Sequence[Tab] = reader.read_tabs(data, file, encoding)
        return tabs
    if kind in (Format.GZIP, Format.ZIP) and depth < 2:
        members = unpack(data, file)
        if len(members) == 1:
            return _tabs(members.popitem()[1], file, encoding, depth + 1)
        return _tabs_of_members(members, file, encoding, depth + 1)
    remedy = _REMEDIES.get(kind, "Unpack it, and open the table inside.")
    raise TableError(f"this file is {kind.value}, so Lotsmith cannot read it. {remedy}", file)


def _tabs_of_members(
    members: dict[str, bytes], file: str, encoding: str | None, depth: int
) -> list[Tab]:
    """Return the files of an archive as its sheets, without documents and pictures."""
    tabs = []
    for name, data in members.items():
        member = f"{file} ({name})"
        if detect(data, member) not in _PASSED_OVER:
            inner = _tabs(data, member, encoding, depth)
            tabs += [
                Tab(f"{name}: {one.name}" if len(inner) > 1 else name, one.hidden, one.load)
                for one in inner
            ]
    return tabs


def read_bytes(path: Path, most: int = -1) -> bytes:
    """Return the file, or its first `most` bytes whatever its size."""
    try:
        if path.is_dir():
            raise TableError("this is a folder. Choose a file in it.", str(path))
        if most < 0:
            check_unpacked(path.stat().st_size, path.name, "is larger than")
        with path.open("rb") as stream:
            data = stream.read(most)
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
