"""Excel 2003 XML spreadsheets, which many business systems export under the name .xls."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from xml.etree import ElementTree

from ..grid import Dated, Failed, Sheet, Uncalculated
from .markup import document_text
from .shown import shown_number
from .tab import LAST_COLUMN, Cells, Tab, refusing_damage

_NAMED_FORMATS = {
    "Percent": "0%",
    **{f"{length} Date": "d" for length in ("General", "Long", "Medium", "Short")},
    **{f"{length} Time": "h" for length in ("Long", "Medium", "Short")},
    **dict.fromkeys(["General Number", "Currency", "Euro Currency", "Fixed", "Scientific"], ""),
    **dict.fromkeys(["Yes/No", "True/False", "On/Off"], ""),
}
_TRUE = ("1", "true")


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    text, notes = document_text(data, file, encoding)
    with refusing_damage(file):
        book = ElementTree.fromstring(text.lstrip())
    formats: dict[str, str] = {}
    for style in book.iterfind("{*}Styles/{*}Style"):
        entry, inherited = style.find("{*}NumberFormat"), formats.get(_get(style, "Parent"), "")
        code = inherited if entry is None else _get(entry, "Format")
        formats[_get(style, "ID")] = _NAMED_FORMATS.get(code, code)
    tabs = []
    for number, sheet in enumerate(book.iterfind("{*}Worksheet"), 1):
        name = _get(sheet, "Name", f"Sheet{number}")
        hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        tabs.append(Tab(name, hidden, partial(_load, file, name, sheet, formats, notes)))
    return tabs


def _get(element: ElementTree.Element, name: str, default: object = "") -> str:
    found = (value for key, value in element.items() if key.rpartition("}")[2] == name)
    return next(found, "") or str(default)


def _load(
    file: str,
    name: str,
    sheet: ElementTree.Element,
    formats: dict[str, str],
    notes: tuple[str, ...],
    most_rows: int | None,
) -> Sheet:
    cells, row, column = Cells(file, name, most_rows), 0, 0
    styles: dict[int, str] = {}
    with refusing_damage(file, cells.name):
        for entry in sheet.iterfind("{*}Table/{*}Column"):
            first = max(int(_get(entry, "Index", column + 1)), 1)
            column = min(first + int(_get(entry, "Span", 0)), LAST_COLUMN)
            styles |= dict.fromkeys(range(first, column + 1), _get(entry, "StyleID"))
            if _get(entry, "Hidden") in _TRUE:
                cells.hidden_columns.update(range(first, column + 1))
        for line in sheet.iterfind("{*}Table/{*}Row"):
            row, column = int(_get(line, "Index", row + 1)), 0
            if _get(line, "Hidden") in _TRUE:
                cells.hidden_rows.add(row)
            for cell in line.iterfind("{*}Cell"):
                first = int(_get(cell, "Index", column + 1))
                column = first + int(_get(cell, "MergeAcross", 0))
                style = _get(cell, "StyleID") or _get(line, "StyleID") or styles.get(first, "")
                cells.put(row, first, _cell(cell, formats.get(style, "General")))
                if (down := int(_get(cell, "MergeDown", 0))) or column > first:
                    cells.merges.append((row, first, row + down, column))
            row += int(_get(line, "Span", 0))
    return replace(cells.sheet(), notes=notes)


def _cell(cell: ElementTree.Element, code: str) -> str:
    content = cell.find("{*}Data")
    text = "" if content is None else "".join(content.itertext()).strip()
    kind = "" if content is None else _get(content, "Type")
    if not text:
        return "" if kind == "String" else Uncalculated(_get(cell, "Formula"))
    if kind == "Error":
        return Failed(text)
    try:
        if kind == "Number":
            return shown_number(float(text), code)
        if kind == "DateTime":
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
            return Dated.of(moment - datetime(1899, 12, 31) if moment.year < 1900 else moment)
    except ValueError:  # exports mislabel text
        return text
    if kind == "Boolean":
        return "TRUE" if text.lower() in _TRUE else "FALSE"
    return text
