"""Put the rows of a long table straight into a finished workbook's XML.

A library spends its time cell by cell, and an allocation's rows differ in little but the branch's
name. So XlsxWriter writes a long table's first and last row, which fixes formats and the sheet's
extent, and the rows between are stamped out here in the first one's formats.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from xml.sax.saxutils import escape

from .tables import Cell, Row

# What XML cannot carry, and an underscore that would read as the start of such an escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ROW_NUMBER = "\0"


@dataclass(frozen=True)
class PendingRows:
    """Rows that belong right below row `model` (from 1) of the workbook's `sheet`-th sheet."""

    sheet: int
    model: int
    rows: Sequence[Row]
    heights: Sequence[float | None]


def with_rows(workbook: bytes, left_out: PendingRows) -> bytes:
    """Return the workbook with the pending rows written into their sheet."""
    data = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            if name != f"xl/worksheets/sheet{left_out.sheet}.xml":
                new.writestr(name, old.read(name))
                continue
            with io.TextIOWrapper(new.open(name, "w"), "utf-8", newline="") as part:
                part.writelines(_sheet_xml(old.read(name).decode(), left_out))
    return data.getvalue()


def _sheet_xml(xml: str, left_out: PendingRows) -> Iterator[str]:
    model = re.search(rf'<row r="{left_out.model}".*?</row>', xml)
    assert model is not None
    first, *others = (
        f'<c r="{column}{_ROW_NUMBER}" s="{style}"'
        for column, style in re.findall(r'<c r="([A-Z]+)\d+" s="(\d+)"', model[0])
    )

    @cache
    def after_name(*cells: Cell) -> str:
        return "".join(start + _content(cell) for start, cell in zip(others, cells, strict=True))

    yield xml[: model.end()]
    rows = zip(left_out.rows, left_out.heights, strict=True)
    for number, (row, height) in enumerate(rows, left_out.model + 1):
        tall = f' ht="{height}" customHeight="1"' if height else ""
        cells = (first + _content(row[0]) + after_name(*row[1:])).replace(_ROW_NUMBER, str(number))
        yield f'<row r="{number}"{tall}>{cells}</row>'
    yield xml[model.end() :]


@lru_cache(maxsize=4096, typed=True)
def _content(cell: Cell) -> str:
    if cell is None:
        return "/>"
    if isinstance(cell, str):
        text = escape(_UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", cell))
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    return f"><v>{cell}</v></c>"
