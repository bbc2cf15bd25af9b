"""Lotsmith's readers against calamine and openpyxl, on seeded random workbooks."""

import random
from datetime import date, datetime, timedelta

import openpyxl
import pytest
import xlsxwriter

from lotsmith.tables.formats import all_tabs
from tests.app.tables import writers

calamine = pytest.importorskip(
    "python_calamine",
    reason="it needs bcryptprimitives.dll, which Wine 8 lacks",
    exc_type=ImportError,
)


def random_rows(chance, *more):
    kinds = [
        lambda: None,
        lambda: chance.randint(-999, 99_999),
        lambda: round(chance.uniform(-1000, 1000), chance.randint(0, 6)),
        lambda: (
            "".join(chance.choices("aZ 07#&<>\"'_xäŁ東👗", k=chance.randint(0, 8))).strip() or None
        ),
        *more,
    ]
    width = chance.randint(1, 30)
    return [
        [chance.choice(kinds)() for _ in range(chance.choice([0, width, width]))]
        for _ in range(chance.randint(1, 12))
    ]


def rich_rows(chance):
    def moment():
        return datetime(1990, 1, 1) + timedelta(seconds=chance.randrange(2 * 10**9))

    return random_rows(chance, moment, lambda: chance.random() < 0.5)


def by_place(rows):
    def plain(value):
        if isinstance(value, bool):
            return str(value).upper()
        return datetime(*value.timetuple()[:6]) if isinstance(value, date) else value

    return {
        (row, column): plain(value)
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
        if value not in (None, "")
    }


def ours(path):
    sheets = {tab.name: tab.load(None) for tab in all_tabs(path, None)}
    return {
        name: {
            (row, column): getattr(cell, "value", cell)
            for row, cells in zip(sheet.row_numbers, sheet.rows, strict=True)
            for column, cell in zip(sheet.column_numbers, cells, strict=True)
            if cell
        }
        for name, sheet in sheets.items()
    }


def calamines(path):
    book = calamine.CalamineWorkbook.from_path(path)
    sheets = map(book.get_sheet_by_name, book.sheet_names)
    return {sheet.name: by_place(sheet.to_python(skip_empty_area=False)) for sheet in sheets}


def write_with_openpyxl(path, sheets, chance):
    book = openpyxl.Workbook(write_only=True, iso_dates=chance.random() < 0.5)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_with_xlsxwriter(path, sheets, chance):
    options = {name: chance.random() < 0.5 for name in ("constant_memory", "date_1904")}
    options["default_date_format"] = chance.choice(["dd.mm.yyyy hh:mm", "[$-409]mmm d, yy;@"])
    with xlsxwriter.Workbook(path, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                sheet.write_row(row, 0, cells)
            sheet.write_comment(len(rows), 0, "9")
            sheet.insert_textbox(0, 0, "9")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("write", [write_with_openpyxl, write_with_xlsxwriter])
def test_three_readers_find_what_was_written_to_an_xlsx(tmp_path, write, seed):
    chance, path = random.Random(seed), tmp_path / "book.xlsx"
    sheets = {name: rich_rows(chance) for name in ("Süd & Ost", "2")}
    write(path, sheets, chance)
    written = {name: by_place(rows) for name, rows in sheets.items()}
    openpyxls = {sheet.title: by_place(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert ours(path) == written == openpyxls == calamines(path)


def whole_ods(rows):
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}
    parts["META-INF/manifest.xml"] = "<manifest/>"
    return writers.packed(parts | writers.members(writers.ods(rows)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("suffix", "write"), [("ods", whole_ods), ("xls", writers.xls), ("xlsb", writers.xlsb)]
)
def test_calamine_agrees_on_the_other_workbooks(tmp_path, suffix, write, seed):
    rows = [["Store"], *random_rows(random.Random(seed))]
    (path := tmp_path / f"book.{suffix}").write_bytes(write(rows))
    assert ours(path) == {"Figures": by_place(rows)} == calamines(path)
