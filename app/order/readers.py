"""Whom an order is written for, and the kinds of file that each of them can be sent."""

import os
from pathlib import Path

from ..errors import InputError
from ..planning.terms.declared import Terms

SUPPLIER, WAREHOUSE, ERP, LABELS = "supplier", "warehouse", "erp", "labels"
WORKBOOK_READERS = (SUPPLIER, WAREHOUSE, ERP)
READERS = (*WORKBOOK_READERS, LABELS)
NAMES = {SUPPLIER: "supplier", WAREHOUSE: "warehouse", ERP: "ERP system", LABELS: "cartons"}
SUFFIXES: dict[str | None, tuple[str, ...]] = {
    None: (".xlsx", ".csv", ".pdf"),
    SUPPLIER: (".xlsx", ".pdf"),
    WAREHOUSE: (".xlsx", ".csv"),
    ERP: (".csv", ".xlsx"),
    LABELS: (".pdf",),
}
"""The kinds of file for each reader. None is the buyer, whose workbook has everything."""

_UNSUITED = {
    (SUPPLIER, ".csv"): "A .csv file holds each branch's pieces, which is not for the supplier. ",
    (WAREHOUSE, ".pdf"): "A .pdf file either names no branch or tells the price. ",
}


def suffix_for(path: str | os.PathLike[str], for_: str | None) -> str:
    """Return the path's suffix. Raises InputError if this reader gets no such kind of file."""
    if for_ not in SUFFIXES:
        raise InputError(f'An order is for {" or ".join(READERS)}, not for "{for_}".')
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES[for_]:
        whose = f"for the {NAMES[for_]} the" if for_ else "an order's"
        reason = _UNSUITED.get((for_ or "", suffix), "")
        example = ".pdf" if for_ == LABELS else ".xlsx"
        raise InputError(
            f"Cannot write {os.fspath(path)}: {whose} name must end in "
            f"{' or '.join(SUFFIXES[for_])}, such as order{example}. {reason}".strip()
        )
    return suffix


def check_is_order(terms: Terms, for_: str | None) -> None:
    """Raise InputError if the supplier would take lots that have come for an order."""
    if for_ == SUPPLIER and terms.available:
        raise InputError(
            "This plan shares out lots that are available, so it is no order for the supplier. "
            "Write it for the warehouse, or send the supplier the order itself."
        )


def folder_name(reader: str) -> str:
    """Name the folder that the window makes for this reader's workbooks."""
    return f"for the {NAMES[reader]}"


def check_folder(folder: Path, for_: str | None) -> None:
    """Raise InputError if the folder, or one around it, is named after another reader."""
    own = WAREHOUSE if for_ == LABELS else for_
    others = {folder_name(reader).casefold() for reader in WORKBOOK_READERS if reader != own}
    for name in folder.absolute().parts:
        if name.casefold() in others:
            raise InputError(f"The folder “{name}” is for nobody else's files. Choose another.")


def files_for(path: str | os.PathLike[str], for_: str | None) -> list[Path]:
    """List the files that an export to this path writes.

    A CSV file holds one table, so the ERP system's bill of materials has a file of its own.
    """
    file = Path(path)
    if for_ == ERP and file.suffix.lower() == ".csv":
        return [file, file.with_stem(f"{file.stem}-bom")]
    return [file]
