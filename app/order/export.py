"""Write a plan to the kind of file that its name asks for."""

import os
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError
from ..files import check_writable, write_atomically
from ..planning.result import Result
from ..project.details import Details
from .csv_file import csv_bytes
from .workbook import workbook_bytes


def _pdf_bytes(result: Result, details: Details) -> bytes:
    from .pdf import pdf_bytes  # its library takes a while to import

    return pdf_bytes(result, details)


_Render = Callable[[Result, Details], bytes]
_FORMATS: dict[str, _Render] = {
    ".xlsx": workbook_bytes,
    ".csv": lambda result, _: csv_bytes(result),
    ".pdf": _pdf_bytes,
}


def write_order(
    result: Result,
    path: str | os.PathLike[str],
    *,
    article: str = "",
    colour: str = "",
    supplier: str = "",
    order_number: str = "",
    price: float | None = None,
) -> None:
    """Write the order workbook (.xlsx), the allocation (.csv) or the order on one page (.pdf).

    The keywords stand at the top of the order; `price` is that of a piece, and gives its value.
    Raises InputError for a result without a plan or another suffix, and OutputError for a file
    that cannot be written. An existing file is then unchanged.
    """
    render = _format_of(path)
    if result.outcome.plan is None:
        reason = result.conflict or "The search ended before it found one."
        raise InputError(f"There is no plan to write to {os.fspath(path)}. {reason}")
    details = Details(str(article), str(colour), str(supplier), str(order_number), price)
    with write_atomically(path) as file:
        file.write(render(result, details))


def check_target(path: str | os.PathLike[str]) -> None:
    """Raise before a search what `write_order` would raise about `path` after it."""
    _format_of(path)
    check_writable(path)


def _format_of(path: str | os.PathLike[str]) -> _Render:
    render = _FORMATS.get(Path(path).suffix.lower())
    if render is None:
        raise InputError(
            f"Cannot write {os.fspath(path)}: an order's name must end in "
            f"{' or '.join(_FORMATS)}, such as order.xlsx."
        )
    return render
