"""Demand as a workbook or CSV that Lotsmith reads back, and the template to start one from."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

from ..demand.marks import marks_of
from ..demand.table import Demand
from ..demand.variants import MOST_COLUMNS, Variant, sizes_in
from ..errors import InputError
from ..files import check_not_an_input, check_writable, write_atomically
from .csv_file import table_bytes
from .sheet import TEXT, Sheet, fitted_widths
from .tables import Table

_TEMPLATE = Demand(
    ("0001", "0002", "0003"),
    ("S", "M", "L", "XL"),
    np.array([[1, 2, 2, 1], [2, 4.5, 4, 1.5], [0, 1, 1.5, 1]]),
    (
        "The three branches on the sheet Demand are made up. Type or paste your own over them.",
        "Give each branch a row and each size a column. Add, delete or rename sizes as you need.",
        "A cell is the pieces that the branch can sell. It need not be whole, and a blank is 0.",
        "Branch names and sizes are formatted as text, so 0007 keeps its zeros and 4-5 is no date.",
    ),
)
_IN_COLOURS = "A branch has a row for each colour. Where a colour lacks a size, leave it all blank."
_MOST_ROWS = 2**20


def write_demand(demand: Demand, path: str | os.PathLike[str]) -> None:
    """Write the demand as a workbook (.xlsx), with its notes, or as a table (.csv)."""
    check_not_an_input(path, *demand.files)
    check_writable(path, ".xlsx", ".csv")
    is_text = Path(path).suffix.lower() == ".csv"
    if not is_text and len(demand.branches) * len(demand.colours) >= _MOST_ROWS:
        raise InputError(f"Cannot write {os.fspath(path)}: a sheet has too few rows. Write a .csv.")
    table = _table(demand)
    with write_atomically(path) as file:
        file.write(table_bytes(table) if is_text else _workbook(table, demand))


def write_template(path: str | os.PathLike[str], colours: Sequence[str] = ()) -> None:
    write_demand(_template_in(colours) if colours else _TEMPLATE, path)


def _template_in(colours: Sequence[str]) -> Demand:
    most = MOST_COLUMNS // len(_TEMPLATE.sizes)
    if not 2 <= len({name.casefold() for name in colours}) == len(colours) <= most:
        raise InputError(f"--colours takes 2 to {most} different names, as in Navy,White,Red.")
    return replace(
        _TEMPLATE,
        sizes=tuple(Variant(colour, size) for colour in colours for size in _TEMPLATE.sizes),
        values=np.tile(_TEMPLATE.values, len(colours)),
        notes=(*_TEMPLATE.notes, _IN_COLOURS),
    )


def _table(demand: Demand) -> Table:
    """Return the demand with a row for each branch and colour, blank in the sizes that it lacks."""
    rows = zip(demand.branches, demand.values.tolist(), strict=True)
    if not demand.colours:
        return Table(["Branch", *demand.sizes], [[name, *wanted] for name, wanted in rows])
    places = demand.places_by_colour()
    return Table(
        ["Branch", "Colour", *sizes_in(demand.sizes)],
        [
            [name, colour, *(None if place is None else wanted[place] for place in own)]
            for name, wanted in rows
            for colour, own in places.items()
        ],
    )


def _workbook(table: Table, demand: Demand) -> bytes:
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    for name, value in marks_of(demand).items():
        book.set_custom_property(name, value)
    widths = fitted_widths(table, padding=6)
    sheet = Sheet(book, "Demand", widths, demand.source)
    text = book.add_format({"num_format": TEXT})
    names = 2 if demand.colours else 1
    for at in range(names):
        sheet.cells.set_column(at, at, widths[at], text)
    sheet.cells.hide_gridlines(0)
    sheet.pin_next_row()
    sheet.table(table, [TEXT] * names + ["#,##0.00"] * len(sizes_in(demand.sizes)))
    sheet.cells.set_row(0, 20, text)
    if demand.notes:
        notes = Sheet(book, "Notes", [50, 50], demand.source)
        for note in demand.notes:
            notes.paragraph(note)
    book.close()
    return data.getvalue()
