"""Time the order workbook against XlsxWriter writing its allocation's cells, bare, one by one."""

import io
from functools import partial
from timeit import repeat

from xlsxwriter import Workbook

from lotsmith.order.tables import allocation_table
from lotsmith.order.workbook import workbook_bytes
from lotsmith.project.details import Details
from tests.app.order.plans import made_up_result, numbered
from tests.benchmarks.report import duration


def cell_by_cell(rows):
    with Workbook(io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def measure(report):
    rows = []
    for count in [100] if report.quick else [1_100, 11_000, 100_000]:
        result = made_up_result(numbered(count), ["S", "M", "L", "XL", "XXL"])
        ours, plain = (
            min(repeat(job, number=1, repeat=3 if count < 50_000 else 1))
            for job in (
                partial(workbook_bytes, result, Details()),
                partial(cell_by_cell, allocation_table(result, Details()).rows),
            )
        )
        rows.append([f"{count:,}", duration(ours), f"{ours / plain:.2f}"])
    report.table(["Branches", "Workbook", "Of the time cell by cell"], rows)
