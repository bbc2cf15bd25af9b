"""Excel 2003 XML spreadsheets, which many business systems export under the name .xls."""

from datetime import datetime
from functools import partial
from xml.etree import ElementTree

from ..grid import Dated, Failed, Sheet, Uncalculated
from .package import LAST_COLUMN
from .shown import shown_number
from .tab import Cells, Tab, refusing_damage

_NAMED_FORMATS = {"Percent": "0%"}
_SIGNS = set('0#"/-:')


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    with refusing_damage(file):
        book = ElementTree.fromstring(data.lstrip())
    formats = {}
    for style in book.iterfind("{*}Styles/{*}Style"):
        for entry in style.iterfind("{*}NumberFormat"):
            code = _get(entry, "Format")
            plain = _NAMED_FORMATS.get(code, "General")
            formats[_get(style, "ID")] = code if _SIGNS & set(code) else plain
    tabs = []
    for sheet in book.iterfind("{*}Worksheet"):
        hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        tabs.append(Tab(_get(sheet, "Name"), hidden, partial(_load, file, sheet, formats, hidden)))
    return tabs


def _get(element: ElementTree.Element, name: str, default: object = "") -> str:
    found = (value for key, value in element.items() if key.rpartition("}")[2] == name)
    return next(found, str(default))


def _load(
    file: str,
    sheet: ElementTree.Element,
    formats: dict[str, str],
    hidden: bool,
    most_rows: int | None,
) -> Sheet:
    cells, row, column = Cells(file, _get(sheet, "Name"), most_rows), 0, 0
    styles: dict[int, str] = {}
    with refusing_damage(file, cells.name):
        for entry in sheet.iterfind("{*}Table/{*}Column"):
            first = int(_get(entry, "Index", column + 1))
            column = min(first + int(_get(entry, "Span", 0)), LAST_COLUMN)
            styles |= dict.fromkeys(range(first, column + 1), _get(entry, "StyleID"))
            if _get(entry, "Hidden") == "1":
                cells.hidden_columns.update(range(first, column + 1))
        for line in sheet.iterfind("{*}Table/{*}Row"):
            row, column = int(_get(line, "Index", row + 1)), 0
            if _get(line, "Hidden") == "1":
                cells.hidden_rows.add(row)
            for cell in line.iterfind("{*}Cell"):
                first = int(_get(cell, "Index", column + 1))
                column = first + int(_get(cell, "MergeAcross", 0))
                style = _get(cell, "StyleID") or _get(line, "StyleID") or styles.get(first, "")
                cells.put(row, first, _cell(cell, formats.get(style, "General")))
                if (down := int(_get(cell, "MergeDown", 0))) or column > first:
                    cells.merges.append((row, first, row + down, column))
            row += int(_get(line, "Span", 0))
    return cells.sheet(hidden)


def _cell(cell: ElementTree.Element, code: str) -> str:
    content = cell.find("{*}Data")
    text = "" if content is None else "".join(content.itertext()).strip()
    kind = "" if content is None else _get(content, "Type")
    if not text:
        return "" if kind == "String" else Uncalculated(_get(cell, "Formula"))
    try:
        if kind == "Number":
            return shown_number(float(text), code)
        if kind == "DateTime":
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
            return Dated.of(moment - datetime(1899, 12, 31) if moment.year < 1900 else moment)
    except ValueError:  # exports mislabel text
        return text
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    return Failed(text) if kind == "Error" else text
