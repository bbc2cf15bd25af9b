"""Write a plan to the kind of file that its name asks for."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from ..errors import InputError
from ..files import check_not_an_input, check_writable, write_atomically
from ..planning.results.result import Result
from ..project.days import parse_date
from ..project.details import LISTS, Details, text_rows
from ..project.money import agreed_currency, parse_currency, parse_price
from ..tables.readers.lists import read_list
from .csv_file import csv_bytes, table_bytes
from .erp import flat_table, materials_table
from .erp_format import ErpFormat
from .readers import ERP, LABELS, check_is_order, files_for, suffix_for
from .workbook import workbook_bytes

_T = TypeVar("_T")
_Listed: TypeAlias = str | os.PathLike[str] | Iterable[Sequence[str]] | None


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
    codes: _Listed = None,
    warehouses: _Listed | Mapping[str, str] = None,
    erp: Mapping[str, str] | None = None,
    against: Result | None = None,
) -> None:
    """Write the order as a workbook (.xlsx) or for print (.pdf), or its allocation (.csv).

    The keywords stand at the top of the order; `price` is that of a piece before any break, by
    default the one that the result was planned with, and gives the order's value.
    `for_` is "supplier", "warehouse", "erp" or "labels", for a file with only what that needs.
    `codes` is a file, or rows of colour, size and code. `warehouses` is a file, or each branch's
    warehouse. `erp` sets the "columns", "separator" and "decimal" of the ERP table. With `against`,
    the result that was ordered, a workbook lists the branches that change.
    Raises InputError for a result without a plan, another suffix or the demand's own file, and
    OutputError for a file that cannot be written. An existing file is then unchanged.
    """
    suffix = suffix_for(path, for_)
    lists = [Path(each) for each in (codes, warehouses) if isinstance(each, str | os.PathLike)]
    for file in (files := files_for(path, for_)):
        check_not_an_input(file, *result.demand.files, *result.terms.files, *lists)
    if result.outcome.plan is None:
        reason = result.conflict or "The search ended before it found one."
        raise InputError(f"There is no plan to write to {os.fspath(path)}. {reason}")
    if against is not None and against.outcome.plan is None:
        raise InputError("against: this result has no plan to compare with.")
    check_is_order(result.terms, for_)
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
        _listed("codes", codes, str(article)),
        _listed("warehouses", warehouses, str(article)),
    )
    details.check_dates()
    form = _parsed("erp", ErpFormat.of, erp if for_ == ERP else None) or ErpFormat()
    if suffix == ".xlsx":
        contents = [workbook_bytes(result, details, str(company), for_, form, against)]
    elif for_ == ERP:
        tables = flat_table(result, details, form), materials_table(result, details, form)
        contents = [table_bytes(table, form.separator, form.decimal) for table in tables]
        check_target(path, for_)  # or the one could be replaced without the other
    elif suffix == ".csv":
        contents = [csv_bytes(result, details)]
    elif for_ == LABELS:
        from .labels import labels_bytes  # the library for PDFs takes a while to import

        contents = [labels_bytes(result, details)]
    else:
        from .pdf import pdf_bytes

        contents = [pdf_bytes(result, details, str(company), for_)]
    for file, content in zip(files, contents, strict=True):
        with write_atomically(file) as target:
            target.write(content)


def check_target(path: str | os.PathLike[str], for_: str | None = None) -> None:
    """Raise before a search what `write_order` would raise about `path` after it."""
    suffix_for(path, for_)
    for file in files_for(path, for_):
        check_writable(file)


def _listed(keyword: str, given: Any, article: str) -> Any:
    if isinstance(given, str | os.PathLike):
        return read_list(keyword, Path(given), article)
    rows = given.items() if isinstance(given, Mapping) else given
    try:
        return None if rows is None else text_rows(rows, LISTS[keyword])
    except TypeError as error:
        raise InputError(f"{keyword}: {error}.") from None


def _parsed(keyword: str, parse: Callable[..., _T], value: object) -> _T | None:
    try:
        return None if value is None or value == "" else parse(value)
    except InputError as error:
        raise InputError(f"{keyword}: {error}") from None
