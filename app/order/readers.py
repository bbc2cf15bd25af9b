"""Whom an order is written for, and the kinds of file that each of them can be sent."""

import os
from pathlib import Path

from ..errors import InputError

SUPPLIER, WAREHOUSE = "supplier", "warehouse"
READERS = (SUPPLIER, WAREHOUSE)
SUFFIXES: dict[str | None, tuple[str, ...]] = {
    None: (".xlsx", ".csv", ".pdf"),
    SUPPLIER: (".xlsx", ".pdf"),
    WAREHOUSE: (".xlsx", ".csv"),
}
"""None is the buyer, whose workbook has everything."""

_UNSUITED = {
    (SUPPLIER, ".csv"): "A .csv file holds each branch's pieces, which is not for the supplier. ",
    (WAREHOUSE, ".pdf"): "A .pdf file holds the supplier's page, which names no branch. ",
}


def suffix_for(path: str | os.PathLike[str], for_: str | None) -> str:
    """That of the path. Raises InputError if this reader's order cannot be written as such."""
    if for_ not in SUFFIXES:
        raise InputError(f'An order is for {" or ".join(READERS)}, not for "{for_}".')
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES[for_]:
        whose = f"for the {for_} the" if for_ else "an order's"
        reason = _UNSUITED.get((for_ or "", suffix), "")
        raise InputError(
            f"Cannot write {os.fspath(path)}: {whose} name must end in "
            f"{' or '.join(SUFFIXES[for_])}, such as order.xlsx. {reason}".strip()
        )
    return suffix
