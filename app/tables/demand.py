"""Reading a demand table."""

import csv
from pathlib import Path

import numpy as np

from ..demand.table import Demand
from ..errors import InputError


def read_demand(path: str | Path, **reading: object) -> Demand:
    """Read a plain table of branches by sizes."""
    path = Path(path)
    try:
        if path.suffix == ".xlsx":
            import openpyxl

            rows = [list(map(str, r)) for r in openpyxl.load_workbook(path).worksheets[0].values]
        else:
            rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        values = np.array([row[1:] for row in rows[1:]], dtype=float)
        return Demand(tuple(r[0] for r in rows[1:]), tuple(rows[0][1:]), values, (), path.name)
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"{path.name}: {error}") from error
