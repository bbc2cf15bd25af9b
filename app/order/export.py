"""Write a plan to the kind of file that its name asks for."""

import os
from collections.abc import Callable
from datetime import date
from typing import TypeVar

from ..errors import InputError
from ..files import check_writable, write_atomically
from ..planning.result import Result
from ..project.details import Details, agreed_currency, parse_currency, parse_date, parse_price
from .csv_file import csv_bytes
from .readers import suffix_for
from .sparing import spare_inputs
from .workbook import workbook_bytes

_T = TypeVar("_T")


def write_order(
    result: Result,
    path: str | os.PathLike[str],
    *,
    article: str = "",
    colour: str = "",
    supplier: str = "",
    order_number: str = "",
    price: float | str | None = None,
    currency: str = "",
    order_date: date | str | None = None,
    delivery_date: date | str | None = None,
    company: str = "",
    for_: str | None = None,
) -> None:
    """Write the order workbook (.xlsx), the allocation (.csv) or the order form (.pdf).

    The keywords stand at the top of the order; `price` is that of a piece before any break, by
    default the one that the result was planned with, and gives the order's value.
    `for_` is "supplier" or "warehouse", for a file with only what that reader needs.
    Raises InputError for a result without a plan, another suffix or the demand's own file, and
    OutputError for a file that cannot be written. An existing file is then unchanged.
    """
    suffix = suffix_for(path, for_)
    spare_inputs(path, *result.demand.files, *result.terms.files)
    if result.outcome.plan is None:
        reason = result.conflict or "The search ended before it found one."
        raise InputError(f"There is no plan to write to {os.fspath(path)}. {reason}")
    each, sign = _parsed("price", parse_price, price) or (result.terms.price, "")
    details = Details(
        str(article),
        str(colour),
        str(supplier),
        str(order_number),
        each,
        agreed_currency(_parsed("currency", parse_currency, currency) or "", sign),
        _parsed("order_date", parse_date, order_date),
        _parsed("delivery_date", parse_date, delivery_date),
    )
    details.check_dates()
    if suffix == ".csv":
        content = csv_bytes(result)
    elif suffix == ".pdf":
        from .pdf import pdf_bytes  # its library takes a while to import

        content = pdf_bytes(result, details, str(company), for_)
    else:
        content = workbook_bytes(result, details, str(company), for_)
    with write_atomically(path) as file:
        file.write(content)


def check_target(path: str | os.PathLike[str], for_: str | None = None) -> None:
    """Raise before a search what `write_order` would raise about `path` after it."""
    suffix_for(path, for_)
    check_writable(path)


def _parsed(keyword: str, parse: Callable[..., _T], value: object) -> _T | None:
    try:
        return None if value is None or value == "" else parse(value)
    except InputError as error:
        raise InputError(f"{keyword}: {error}") from None
