import datetime
import zipfile

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.formats.shown import shown_number
from lotsmith.tables.readers.demand import read_demand

ROWS = [["Store", "S", "M"], ["Ulm", 1, 4], ["Hof", 3, 7.5]]
VALUES = [[1, 4], [3, 7.5]]


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part.replace(old, new))


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (7, "0000", "0007"),
        (12345, "000", "12345"),
        (7, '"F-"000', "F-007"),
        (1234, r"00\-000", "01-234"),
        (38, '"EU "General', "EU 38"),
        (1200, "#,##0", "1200"),
        (6.5, "0", "6.5"),
        (7, "[Red]0_);(0)", "7"),
        (0.25, "0%", "25%"),
        (46146, "d-mmm", "2026-05-04"),
        (3721 / 86400, "h:mm:ss", "1:02:01"),
    ],
)
def test_a_number_shows_as_its_format_says(value, code, shown):
    assert shown_number(float(value), code) == shown


def test_the_table_is_found_among_other_sheets(workbook):
    stores = [["Store", "Staff", "Footfall", "Parking"], ["Ulm", 4, 900, 20], ["Hof", 3, 700, 0]]
    demand = read_demand(workbook(Cover=[["Spring"]], Stores=stores, Plan=ROWS, Spare=[]))
    assert demand.values.tolist() == VALUES
    assert '"Plan"' in demand.notes[0]


@pytest.mark.parametrize("other", [ROWS[:2], [["Store", "S", "S"], ["Ulm", 1, 2]]])
def test_two_sheets_with_tables_need_a_choice(workbook, other):
    path = workbook(Old=other, New=ROWS)
    with pytest.raises(InputError, match=r'"Old", "New".*--sheet'):
        read_demand(path)
    assert read_demand(path, sheet="new").values.tolist() == VALUES
    with pytest.raises(InputError, match=r'no sheet "Next".*"Old", "New"'):
        read_demand(path, sheet="Next")


def test_a_hidden_sheet_gives_way(workbook):
    path = workbook(lambda sheet: setattr(sheet, "sheet_state", "hidden"), Old=ROWS[:2], New=ROWS)
    assert read_demand(path).values.tolist() == VALUES


def test_hidden_cells_are_read_with_a_note_and_a_far_cell_does_no_harm(workbook):
    def edit(sheet):
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["C"].hidden = True
        sheet["XFD1048576"] = "x"

    demand = read_demand(workbook(edit, Plan=ROWS))
    assert demand.values.tolist() == VALUES
    assert "Hidden, and read like the rest: row 2, column C." in demand.notes


def test_merged_cells_complete_a_header_and_a_long_table(workbook):
    def header(sheet):
        sheet.merge_cells("A1:A2")
        sheet.merge_cells("B1:C1")

    demand = read_demand(workbook(header, Plan=[["Store", "Size"], [None, 36, 38], *ROWS[1:]]))
    assert (demand.sizes, demand.values.tolist()) == (("36", "38"), VALUES)
    long = [["Store", "Size", "Qty"], ["Ulm", "S", 1], [None, "M", 4], ["Hof", "S", 3]]
    path = workbook(lambda sheet: sheet.merge_cells("A2:A3"), Plan=[*long, ["Hof", "M", 7.5]])
    assert read_demand(path).values.tolist() == VALUES


def test_totals_need_not_have_been_calculated(workbook):
    rows = [[*ROWS[0], "Total"], *([*row, "=B2+C2"] for row in ROWS[1:])]
    path = workbook(Plan=[*rows, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]])
    assert read_demand(path).values.tolist() == VALUES


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("#DIV/0!", "error #DIV/0!"),
        ("=B2*2", "formula"),
        (True, "TRUE"),
        (-2, "negative"),
        (datetime.date(2027, 5, 1), "date"),
    ],
)
def test_a_cell_without_a_number_is_never_zero(workbook, value, words):
    with pytest.raises(InputError, match=words) as refusal:
        read_demand(workbook(Plan=[*ROWS, ["Aue", 1, value]]))
    error = refusal.value
    assert (error.file, error.sheet, error.cell) == ("demand.xlsx", "Plan", "C4")


def test_a_size_that_became_a_date_is_restored_in_a_long_table(workbook):
    rows = [["Ulm", "10/12", 1], ["Ulm", datetime.date(2027, 8, 6), 2], ["Ulm", "14/16", 3]]
    demand = read_demand(workbook(Plan=[["Store", "Size", "Qty"], *rows]))
    assert (demand.sizes, demand.values.tolist()) == (("6/8", "10/12", "14/16"), [[2, 1, 3]])
    assert "B3" in demand.notes[0]


def test_strict_workbooks_read_the_same(workbook):
    path = workbook(Plan=ROWS)
    usual, strict = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    rewrite(path, usual + b"spreadsheetml/2006/", strict + b"spreadsheetml/")
    rewrite(path, usual + b"officeDocument/2006/", strict + b"officeDocument/")
    assert read_demand(path).values.tolist() == VALUES


def test_a_damaged_or_oversized_workbook_is_refused(workbook, monkeypatch):
    path = workbook(Plan=ROWS)
    rewrite(path, b"</sheetData>", b"")
    with pytest.raises(InputError, match="damaged"):
        read_demand(path)
    path = workbook(Plan=ROWS)
    monkeypatch.setattr("lotsmith.tables.formats.tab.MOST_BYTES", path.stat().st_size)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_demand(path)


def test_the_zero_a_library_stores_for_every_formula_is_no_result(workbook):
    path = workbook(Plan=[*ROWS, ["Aue", 1, "=B4*2"]])
    rewrite(path, b"</f><v", b"</f><v>0</v><ignored")
    with pytest.raises(InputError, match=r"C4.*never calculated"):
        read_demand(path)
    rewrite(path, b'fullCalcOnLoad="1"', b"")
    assert read_demand(path).values[2].tolist() == [1, 0]
