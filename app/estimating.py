"""`lotsmith.estimate`: from files of past sales to demand."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeAlias

from .demand import back_test as testing
from .demand.estimate import SELL_THROUGH, Estimate, Request, estimate_from
from .demand.exposure import Exposure
from .demand.history import Selection, matching_products, select
from .demand.ledger import Grain, Ledger, Progress
from .errors import InputError
from .tables.cells.dates import parse_moment
from .tables.options import Reading, reading_from_flags
from .tables.readers.sales.files import read_ledger

File: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Iterable[object]


def estimate(
    sales: File | Iterable[File],
    *more_sales: File,
    deliveries: File | Iterable[File] | None = None,
    method: str = "pooled",
    sell_through: float = SELL_THROUGH,
    products: Names | None = None,
    sizes: Names | None = None,
    from_: date | str | None = None,
    until: date | str | None = None,
    total: float | None = None,
    exclude: Names = (),
    like: Mapping[str, str] | Names = (),
    back_test: bool = False,
    by_colour: bool = False,
    on_progress: Progress | None = None,
    **reading: Any,
) -> Estimate:
    """Estimate a new article's demand from the sales of similar products.

    Each flag of `lotsmith estimate` is a keyword; `--from` is `from_`. The reading keywords are
    those of `read_demand`. The result is a `Demand`, ready for `plan` or `write_demand`.
    `on_progress(step, share)` is told how the work goes, and may raise to cancel it.
    """
    from_ = reading.pop("from", from_)
    on_progress = on_progress or (lambda *_: None)
    choices = reading_from_flags(**reading)
    request = _request(method, sell_through, total, exclude, like, by_colour)
    for day, flag in (from_, "--from"), (until, "--until"):  # before the long reading
        parse_day(day, flag, choices.day_first, end=False)
    of_sales = [*_paths(sales), *map(Path, more_sales)]
    of_deliveries = _paths(() if deliveries is None else deliveries)
    with ThreadPoolExecutor(1) as other_core:
        sending = other_core.submit(read_deliveries, of_deliveries, choices)
        sold = read_ledger(of_sales, choices, on_progress)
        sent = sending.result()
    selection = selection_of(sold, products, sizes, from_, until, choices.day_first)
    demand = estimate_ledgers(sold, sent, selection, request, on_progress, back_test)
    return demand.made_from(of_sales + of_deliveries)


def selection_of(
    sales: Ledger,
    products: Names | None,
    sizes: Names | None,
    from_: date | str | None,
    until: date | str | None,
    day_first: bool | None,
) -> Selection:
    """Turn the keywords that choose products, sizes and a period into a `Selection`."""
    return Selection(
        None if products is None else matching_products(sales, _names(products)),
        None if sizes is None else _names(sizes),
        parse_day(from_, "--from", day_first, end=False),
        parse_day(until, "--until", day_first, end=True),
    )


def read_deliveries(
    paths: list[Path], of_sales: Reading, progress: Progress = lambda *_: None
) -> Ledger | None:
    """Read files of deliveries, under those choices for the sales that apply to them too."""
    return (
        read_ledger(paths, of_sales, progress, holds="deliveries", lenient=True) if paths else None
    )


def estimate_ledgers(
    sales: Ledger,
    deliveries: Ledger | None,
    selection: Selection,
    request: Request,
    progress: Progress,
    back_test: bool,
) -> Estimate:
    """Estimate demand from sales and deliveries that have been read already."""
    progress("Estimating", 0.0)
    history = select(sales, deliveries, selection)
    exposure = Exposure(history, progress)
    accounts = sales.accounts + (deliveries.accounts if deliveries else ())
    result = replace(estimate_from(history, exposure, request, sales), accounts=accounts)
    if back_test:
        errors, misplaced = testing.back_test(history, exposure, request.sell_through, progress)
        result = replace(result, back_test=errors, misplaced=misplaced)
    return result


def parse_day(
    given: date | str | None, flag: str, day_first: bool | None, *, end: bool
) -> date | None:
    """Parse the date of a flag. A week stands for its first day, or at the `end` for its last."""
    if isinstance(given, datetime):
        return given.date()
    if given is None or isinstance(given, date):
        return given
    moment = parse_moment(str(given))
    if moment and (moment.grain is Grain.DAY or "w" in str(given).lower()):
        both = {moment.day_first, moment.month_first} - {None}
        day = both.pop() if len(both) == 1 else None
        if day is None and day_first is not None:
            day = moment.day_first if day_first else moment.month_first
        if day and moment.grain is Grain.DAY:
            return date.fromordinal(day)
        if day and moment.grain is Grain.WEEK:  # the day is its Thursday
            return date.fromordinal(day + 3 if end else day - 3)
    raise InputError(f'{flag}: "{given}" is no clear date. Write it as 2025-03-31 or 2025-W14.')


def _request(
    method: str,
    sell_through: float,
    total: float | None,
    exclude: Names,
    like: Mapping[str, str] | Names,
    by_colour: bool,
) -> Request:
    if isinstance(like, Mapping):
        pairs = [(str(name), str(sister or "")) for name, sister in like.items()]
    else:
        pairs = [text.partition("=")[::2] for text in _names(like)]
    copies = tuple((name.strip(), sister.strip()) for name, sister in pairs)
    if not all(name for name, _ in copies):
        raise InputError("--like takes NEW=SISTER or NEW=chain, as in 0999=0007.")
    return Request(method, sell_through, total, _names(exclude), copies, by_colour)


def _paths(files: File | Iterable[File]) -> list[Path]:
    if hasattr(files, "columns"):
        raise TypeError("estimate() takes files. Write the DataFrame with to_parquet() first.")
    return [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))


def _names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))
