"""What is fuzzed: sound files of every kind, how they are spoilt, and what must then hold."""

import base64
import gzip
import io
import json
import re
import zipfile
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path

import pandas as pd
import xlsxwriter

from lotsmith.errors import InputError
from lotsmith.project.file import read_project
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.demand import read_demand
from lotsmith.tables.readers.sales.files import read_ledger
from tests.app.tables import writers
from tests.app.tables.writers import ERROR, Padded, members, packed, zipped

WIDE = [["Store", "S", "M", "Total"], ["Köln", 1, 2.5, 3.5], [Padded(7), 3, None, 3]]
SALES = [
    ["Date", "Store", "Product", "Size", "Qty"],
    *([f"2026-03-0{n + 1}", "AB"[n % 2], "Tee", "SML"[n % 3], 3 - n] for n in range(5)),
]
TURNED = [["Size", "Ulm", "Aue"], ["8 1/2", 1, 2], [9, ERROR, 4]]
PLAIN = [["Store", "Size", "Qty"], ["Köln", "S", 1], ["Köln", "M", 2], ["Aue", "S", 0]]
TABLES = WIDE, SALES, TURNED, PLAIN
ODD_VALUES = [
    *b"0 -1 1e308 1e999 nan 0.5 16385 1048577 2147483648 99999999999999999999 true".split(),
    *b"XFD1048576 A1:XFD1048576 0000-00-00 9999-12-31 31.02.2026 1/2 #N/A Total _xD800_".split(),
    *(text.encode() for text in ("", " ", "²", "٣", "½", "Week 99", "9" * 5000, "\0", '"', "%")),
]
ODD_JSON = [None, True, -1, 0, 0.5, 10**30, 1e308, float("nan"), "", "\ud800", [], {}, [[]], [None]]
_VALUE = re.compile(rb'(?<==")[^"]*|(?<=>)[^<>]+|(?<![^,;\t\n])[^,;\t\n<>]+')
_ELEMENT = re.compile(rb"<([\w:]+)[^<>]*>.*?</\1>|<[^<>]*>|[^\n<]*\n")


def _xlsx(rows, **options):
    with xlsxwriter.Workbook(data := io.BytesIO(), options) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, Padded):
                    sheet.write(row, column, cell.value, book.add_format({"num_format": "0000"}))
                elif cell is ERROR:
                    sheet.write_formula(row, column, "=NA()", None, "#N/A")
                elif str(cell).startswith("2026"):
                    day = book.add_format({"num_format": 14})
                    sheet.write(row, column, datetime.fromisoformat(cell), day)
                else:
                    sheet.write(row, column, cell)
        sheet.set_column(1, 1, None, None, {"hidden": True})
        book.add_worksheet("Notes").merge_range("A1:B2", "Autumn")
    parts = members(data.getvalue())
    return packed({name: parts[name] for name in parts if not re.search("theme|docProps", name)})


def _text(rows, separator=",", encoding="utf-8"):
    lines = (separator.join(f'"{c}"' if c == "Köln" else str(c) for c in row) for row in rows)
    return "\r\n".join(lines).encode(encoding)


def _pages():
    pages = [writers.web_page(rows, [2]) for rows in TABLES]
    styled = (
        b"<style>@media screen {td > .a, #b {display: none}}</style><table><thead><tr><th rowspan="
        b'"2">Store<th colspan="2">Size<tr><th>8<sup>1/2</sup><th>9<tbody><tr><td>Ulm<td><i class='
        b'"a">7</i>1<td sdval="2.5"><p>2,5<tr><td>Aue<td><input value="3"><td>4</table>'
    )
    front = b"MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\n"
    front += b"Content-Type: text/html; charset=windows-1252\nContent-Transfer-Encoding: "
    bodies = b"8bit\n\n" + pages[1], b"base64\n\n" + base64.encodebytes(pages[0])
    return [*pages, styled, *(front + body + b"\n--b--\n" for body in bodies)]


def _wrapped():
    frames = [pd.DataFrame(rows[1:], columns=rows[0]) for rows in (SALES, PLAIN)]
    frames.append(frames[0].astype({"Date": "datetime64[ms]", "Size": "category"}))
    return [
        *(writers.xls(rows, [2]) for rows in TABLES[:3]),
        *(frame.to_parquet(compression=None) for frame in frames),
        gzip.compress(_text(SALES), mtime=0),
        zipped(_text(PLAIN), "a.csv", **{"b.csv": _text(SALES), "c.pdf": b"%PDF-"}),
        zipped(_xlsx(WIDE), "a.xlsx"),
    ]


def _open_documents():
    files = [writers.ods(rows, [2]) for rows in TABLES]
    flat = members(files[1])["content.xml"].replace(b"document-content", b"document")
    return [*files, flat, *(writers.spreadsheet_xml(rows, [2]) for rows in TABLES)]


TARGETS = {
    "xlsx": lambda: [*map(_xlsx, TABLES), _xlsx(SALES, constant_memory=True)],
    "xlsb": lambda: [writers.xlsb(rows, [2]) for rows in TABLES],
    "xml": _open_documents,
    "html": _pages,
    "text": lambda: [
        _text(rows, *way)
        for rows in (SALES, PLAIN, [["Store", "S", "M"], ["Köln", 1, "2,5"], ["Aue", 3, 4]])
        for way in ((",", "utf-8"), (";", "cp1252"), ("\t", "utf-16"), ("|", "gb18030"))
    ],
    "wrapped": _wrapped,
    "project": lambda: [
        path.read_bytes() for path in sorted(Path(__file__).parents[1].glob("saved/*.lotsmith"))
    ],
}


@cache
def seeds(target):
    return TARGETS[target]()


def check(target, data, folder):
    """Raises whatever comes out of reading `data` that is no InputError."""
    path = folder / "fuzzed"
    path.write_bytes(data)
    sales = lambda path: read_ledger([path], Reading())  # noqa: E731
    for read in [read_project] if target == "project" else [read_demand, sales]:
        with suppress(InputError):
            read(path)


def spoilt(data, chance, mutate=None):
    """One change, mostly inside the container, where no checksum stops it.

    `mutate` changes plain bytes, as a fuzzing engine does.
    """
    if chance.random() < 0.9:
        with suppress(Exception):  # the container may be spoilt already
            if data.startswith(b"\x1f\x8b"):
                return gzip.compress(spoilt(gzip.decompress(data), chance, mutate), mtime=0)
            if zipfile.is_zipfile(io.BytesIO(data)):
                parts = members(data)
                weights = [5 if re.search(r"sheet\d|json", name) else 1 for name in parts]
                (name,) = chance.choices(list(parts), weights)
                return packed(parts | {name: spoilt(parts[name], chance, mutate)})
            if data.startswith(b"{"):
                return json.dumps(_spoilt_json(json.loads(data), chance)).encode()
    pattern = chance.choice([_VALUE, _VALUE, _ELEMENT, None, None])
    if pattern and b"\0\0" not in data and (found := list(pattern.finditer(data))):
        old, other = chance.choice(found), chance.choice(found)[0]
        new = chance.choice([other, *([b"", old[0] * 2] if pattern is _ELEMENT else ODD_VALUES)])
        return data[: old.start()] + new + data[old.end() :]
    if mutate and chance.random() < 0.7:
        return mutate(data)
    at = chance.randrange(len(data) + 1)
    new = chance.choice([chance.randbytes(1), b"\0", b"\xff\xff", b"\xff\xff\xff\x7f", bytes(4)])
    return data[:at] + new + data[at + len(new) :]


def _spoilt_json(value, chance):
    if not (value and isinstance(value, dict | list)) or chance.random() < 0.05:
        return chance.choice(ODD_JSON)
    keys = list(value) if isinstance(value, dict) else list(range(len(value)))
    (key,) = chance.choices(keys, [len(str(value[key])) ** 0.5 for key in keys])
    if chance.random() < 0.05:
        del value[key]
    else:
        value[key] = _spoilt_json(value[key], chance)
    return value
