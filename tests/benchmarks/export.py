"""Time the order workbook against XlsxWriter writing its allocation's cells, bare, one by one.

python -m tests.benchmarks.export [BRANCHES ...]
"""

import io
import sys
from functools import partial
from timeit import repeat

from xlsxwriter import Workbook

from lotsmith.order.tables import allocation_table
from lotsmith.order.workbook import workbook_bytes
from tests.app.order.plans import made_up_result, numbered


def cell_by_cell(rows):
    with Workbook(io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def main(counts):
    for count in counts:
        result = made_up_result(numbered(count), ["S", "M", "L", "XL", "XXL"])
        ours, plain = (
            min(repeat(job, number=1, repeat=3 if count < 50_000 else 1))
            for job in (
                partial(workbook_bytes, result),
                partial(cell_by_cell, allocation_table(result).rows),
            )
        )
        print(f"{count:>7,} branches: {ours:.3f} s, {ours / plain:.2f} of the time cell by cell")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [1_100, 11_000, 100_000])
