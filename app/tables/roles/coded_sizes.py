"""Sizes that stand at the end of the product code, as in 4711-XL."""

from dataclasses import replace

from ...phrases import quoted
from ..cells.words import is_remark, mentions_total
from ..grid import Sheet
from ..options import Reading, Role
from .columns import profile_columns
from .header import find_header, joined_headings


def split_code(code: str, reading: Reading) -> tuple[str, str]:
    """The product and the size; no size if the code does not have that form."""
    if reading.size_after:
        product, _, size = code.rpartition(reading.size_after)
    else:
        cut = max(len(code) - (reading.size_suffix or 0), 0)
        product, size = code[:cut], code[cut:]
    return (product.rstrip(" -_./"), size.strip(" -_")) if product else (code, "")


def no_size_in(code: str, reading: Reading) -> str:
    flag = "--size-after" if reading.size_after else "--size-suffix"
    return f"the product code {quoted(code)} does not end in a size. Correct it, or check {flag}."


def split_sizes(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet with a column of sizes split off its product codes, if the user asks for that."""
    if not (reading.size_suffix or reading.size_after):
        return sheet
    header = find_header(sheet, reading)
    columns = profile_columns(sheet, header, joined_headings(sheet, header), reading)
    codes = [c for c in columns if c.given is Role.PRODUCT]
    codes = codes or [c for c in columns if c.role is Role.PRODUCT]
    if not codes:
        raise sheet.refusal(
            "no column holds product codes. Name it with --column product=HEADER.", header
        )
    at = max(codes, key=lambda column: len(column.distinct)).index
    rows = [[*row, ""] for row in sheet.rows]
    rows[header][-1] = "Size"
    for number, row in enumerate(rows[header + 1 :], header + 1):
        if row[at] and not any(map(mentions_total, row)) and not is_remark(row[at]):
            row[at], row[-1] = split_code(row[at], reading)
            if not row[-1]:
                raise sheet.refusal(no_size_in(row[at], reading), number, at)
    numbers = [*sheet.column_numbers, sheet.column_numbers[at]]
    return replace(sheet, rows=rows, column_numbers=numbers)
