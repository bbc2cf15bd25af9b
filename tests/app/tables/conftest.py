import openpyxl
import pytest


@pytest.fixture
def text_file(tmp_path):
    """Writes a CSV from text whose lines are split by " / "."""

    def write(text, encoding="utf-8", name="demand.csv"):
        path = tmp_path / name
        path.write_bytes((text.replace(" / ", "\n") + "\n").encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Writes an xlsx from rows by sheet name. `edit` may change the first sheet before saving."""

    def write(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book.worksheets[0])
        book.save(tmp_path / "demand.xlsx")
        return tmp_path / "demand.xlsx"

    return write
