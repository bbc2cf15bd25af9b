"""Rows as the bytes of a file, in each format that no library here writes in one call.

A cell is None, text, a number, or one of the marks below.
"""

import io
import struct
import zipfile
from dataclasses import dataclass
from html import escape

import xlwt

ERROR, UNCALCULATED = object(), object()


@dataclass(frozen=True)
class Padded:
    """A number that is shown with four digits."""

    value: int


def zipped(data, name="table.csv", **more):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for member, content in {name: data, **more}.items():
            files.writestr(member, content)
    return archive.getvalue()


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts):
    (name, data), *more = parts.items()
    return zipped(data, name, **dict(more))


def xlsx_parts(rows, strings="", before="", after=""):
    """The parts of a workbook, from the XML of its rows and of its shared strings."""
    schemas = "http://schemas.openxmlformats.org"
    main = f'xmlns="{schemas}/spreadsheetml/2006/main"'
    kinds = f"{schemas}/officeDocument/2006/relationships"

    def links(**targets):
        each = (
            f'<Relationship Id="{k}" Type="{kinds}/{k}" Target="{t}"/>' for k, t in targets.items()
        )
        space = f"{schemas}/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'

    sheet = f'<sheet xmlns:r="{kinds}" name="Figures" r:id="worksheet"/>'
    return {
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/workbook.xml": f"<workbook {main}><sheets>{sheet}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(worksheet="one.xml", sharedStrings="texts.xml"),
        "xl/texts.xml": f"<sst {main}>{strings}</sst>",
        "xl/one.xml": f"<worksheet {main}>{before}<sheetData>{rows}</sheetData>{after}</worksheet>",
    }


def xls(rows, hidden=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Figures")
    for row, cells in enumerate(rows):
        sheet.row(row).hidden = row in hidden
        for column, cell in enumerate(cells):
            if cell is ERROR:
                sheet.row(row).set_cell_error(column, 0x2A)
            elif cell is UNCALCULATED:
                sheet.write(row, column, xlwt.Formula("1+1"))
            elif isinstance(cell, Padded):
                sheet.write(row, column, cell.value, xlwt.easyxf(num_format_str="0000"))
            elif cell is not None:
                sheet.write(row, column, cell)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _record(kind, body=b""):
    def short(number):
        return (
            bytes([number & 0x7F | 0x80]) + short(number >> 7) if number > 127 else bytes([number])
        )

    return short(kind) + short(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text.encode("utf-16-le")) // 2) + text.encode("utf-16-le")


def xlsb(rows, hidden=()):
    size = struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1)
    sheet = _record(129) + _record(148, size) + _record(145)
    for row, cells in enumerate(rows):
        sheet += _record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0))
        for column, cell in enumerate(cells):
            place = struct.pack("<II", column, isinstance(cell, Padded))
            if cell is ERROR:
                sheet += _record(11, place + b"\x2a\0\0")
            elif isinstance(cell, Padded):
                sheet += _record(2, place + struct.pack("<i", cell.value << 2 | 2))
            elif isinstance(cell, str):
                sheet += _record(6, place + _wide(cell))
            elif cell is not None and round(cell * 100) / 100 == cell and column % 2:
                sheet += _record(2, place + struct.pack("<i", round(cell * 100) << 2 | 3))
            elif cell is not None:
                sheet += _record(5, place + struct.pack("<d", cell))
    sheet += _record(146) + _record(130)
    styles = _record(615, b"\1\0\0\0") + _record(44, b"\xa4\0" + _wide("0000")) + _record(616)
    styles += _record(617, b"\2\0\0\0")
    styles += _record(47, bytes(16)) + _record(47, b"\0\0\xa4\0" + bytes(12)) + _record(618)
    links = (
        '<Relationships><Relationship Id="rId1" Type="x/worksheet" Target="worksheets/sheet1.bin"/>'
        '<Relationship Id="rId2" Type="x/styles" Target="styles.bin"/></Relationships>'
    )
    book = _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Figures"))
    book = (
        _record(131) + _record(143) + book + _record(144) + _record(157, bytes(26)) + _record(132)
    )
    parts = {
        "xl/worksheets/sheet1.bin": sheet,
        "xl/styles.bin": styles,
        "xl/_rels/workbook.bin.rels": links,
    }
    return zipped(book, "xl/workbook.bin", **parts)


def ods(rows, hidden=()):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if value is UNCALCULATED:
            return '<table:table-cell table:formula="of:=1+1"/>'
        if value is ERROR:
            kind, text = 'table:formula="of:=NA()" calcext:value-type="error"', "#N/A"
        elif isinstance(value, str):
            kind, text = 'office:value-type="string"', escape(value)
        elif isinstance(value, Padded):
            kind, text = (
                f'office:value-type="float" office:value="{value.value}"',
                f"{value.value:04}",
            )
        else:
            kind, text = f'office:value-type="float" office:value="{value}"', f"{value:,.1f}"
        remark = "<office:annotation><text:p>9</text:p></office:annotation>"
        return f"<table:table-cell {kind}>{remark}<text:p>{text}</text:p></table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    body = "".join(
        f'<table:table-row table:visibility="{"collapse" if row in hidden else "visible"}">'
        + "".join(map(cell, cells))
        + rest
        for row, cells in enumerate(rows)
    )
    body += f'<table:table-row table:number-rows-repeated="1000000">{rest}'
    return zipped(open_document(body), "content.xml")


def open_document(rows, root="document-content", after=""):
    """The XML of one sheet, from that of its rows."""
    spaces = {name: name for name in ("office", "table", "text")} | {"draw": "drawing"}
    declared = "".join(
        f' xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in spaces.items()
    )
    calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    return (
        f'<office:{root}{declared} xmlns:calcext="{calc}"><office:body><office:spreadsheet>'
        f'<table:table table:name="Figures">{rows}</table:table>{after}'
        f"</office:spreadsheet></office:body></office:{root}>"
    )


def spreadsheet_xml(rows, hidden=()):
    def cell(column, value):
        start = f'<Cell ss:Index="{column}"'
        if value is UNCALCULATED:
            return f'{start} ss:Formula="=1+1"/>'
        if isinstance(value, Padded):
            start, value = f'{start} ss:StyleID="padded"', value.value
        kind = "Error" if value is ERROR else "String" if isinstance(value, str) else "Number"
        text = "#N/A" if value is ERROR else escape(str(value))
        return f'{start}><Data ss:Type="{kind}">{text}</Data></Cell>'

    body = "".join(
        f'<Row ss:Hidden="{int(row in hidden)}">'
        + "".join(cell(at, value) for at, value in enumerate(cells, 1) if value is not None)
        + "</Row>"
        for row, cells in enumerate(rows)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>'
        '<Style ss:ID="padded"><NumberFormat ss:Format="0000"/></Style></Styles>'
        f'<Worksheet ss:Name="Figures"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def web_page(rows, hidden=()):
    def cell(value):
        if isinstance(value, Padded):
            return f'<td x:num="{value.value}">{value.value:04}'
        text = "&nbsp;" if value is None else "#N/A" if value is ERROR else escape(str(value))
        return f"<td><span>\n{text}</span>"

    body = "".join(
        f'<tr style="display: {"none" if row in hidden else "table-row"}">'
        + "".join(map(cell, cells))
        for row, cells in enumerate(rows)
    )
    head = '<meta charset="windows-1252"><style>td {color: red}</style>'
    frame = f"<table><tr><td>Report<td><table>{body}</table></table>"
    return f"<html><head>{head}</head><body>{frame}</body></html>".encode("cp1252")


WRITERS = {writer.__name__: writer for writer in (xls, xlsb, ods, spreadsheet_xml, web_page)}
