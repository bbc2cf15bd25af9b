"""Groups of flags that commands share. A command gets each group as one dictionary."""

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click

from ..errors import InputError
from ..order.readers import READERS, WORKBOOK_READERS
from ..planning.terms.declared import TERMS, flag
from ..project.days import parse_date
from ..project.money import parse_currency, parse_price

Command: TypeAlias = Callable[..., None]

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "unknown": 4}
# Whether the file is there and readable is for the reader to say, with a remedy.
PATH = click.Path(path_type=Path, readable=False)


def parsed_by(parse: Callable[[Any], object]) -> Callable[..., object]:
    """Return a click callback that reads a flag's value with one of the terms' parsers."""

    def callback(_: click.Context, option: click.Parameter, value: object) -> object:
        try:
            return None if value is None else parse(value)
        except InputError as error:
            raise InputError(f"{option.opts[0]}: {error}") from None

    return callback


def _group(name: str, options: Mapping[str, dict[str, Any]]) -> Callable[[Command], Command]:
    """Return a decorator that adds the options, and passes those that were given as `name`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**values: object) -> None:
            given = {keyword: values.pop(keyword) for keyword in options}
            command(**values, **{name: {k: v for k, v in given.items() if v not in (None, ())}})

        decorated: Command = gather
        for keyword, settings in reversed(list(options.items())):
            decorated = click.option(flag(keyword), keyword, **settings)(decorated)
        return decorated

    return decorate


term_options = _group(
    "terms",
    {
        keyword: {
            "metavar": term.metavar,
            "help": term.help + (" Repeatable." if term.repeatable else ""),
            "multiple": term.repeatable or keyword == "carton",  # each takes a list
        }
        for keyword, term in TERMS.items()
        if keyword != "price"  # it is among the details, with its currency
    }
    | {
        "on_hand_with": {
            "metavar": "KEY=VALUE",
            "help": "The product or colour in the stock file, or a reading flag for it, "
            "as in product=Polo or sheet=June. Repeatable.",
            "multiple": True,
        }
    },
)

reading_options = _group(
    "reading",
    {
        "sheet": {"metavar": "NAME", "help": "The sheet of a workbook to read."},
        "column": {
            "metavar": "ROLE=HEADER",
            "help": "What a column holds, such as branch=Store. Repeatable.",
            "multiple": True,
        },
        "where": {
            "metavar": "HEADER=VALUE",
            "help": "Read only the rows with this value. Repeatable.",
            "multiple": True,
        },
        "encoding": {"metavar": "NAME", "help": "The encoding of a CSV file, such as cp1252."},
        "decimal": {"metavar": "MARK", "help": "The decimal mark: a point or a comma."},
        "header_row": {"metavar": "N", "type": int, "help": "The row of the header, from 1."},
        "layout": {
            "metavar": "NAME",
            "help": "wide, turned or long: a row per branch, size or both; periods; one-size.",
        },
        "day_first": {"is_flag": True, "default": None, "help": "Dates are day, month, year."},
        "month_first": {"is_flag": True, "default": None, "help": "Dates are month, day, year."},
        "size_suffix": {
            "metavar": "N",
            "type": int,
            "help": "The size is the last N characters of the product code.",
        },
        "size_after": {"metavar": "SEP", "help": "The size follows the last SEP in the code."},
        "means": {
            "metavar": "VALUE=MEANING",
            "help": "What a type or status means: sale, return or neither. Repeatable.",
            "multiple": True,
        },
        "overrule": {
            "metavar": "REASON",
            "help": "Set nothing aside for this reason, such as voided or totals. Repeatable.",
            "multiple": True,
        },
    },
)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object in place of the summary."
)

detail_options = _group(
    "details",
    {
        "article": {"metavar": "NAME", "help": "Its name on the order; in a project, which one."},
        "colour": {"metavar": "NAME", "help": "For the order's heading."},
        "supplier": {"metavar": "NAME", "help": "For the order's heading."},
        "order_number": {"metavar": "TEXT", "help": "For the order's heading."},
        "price": {
            "metavar": "AMOUNT",
            "callback": parsed_by(parse_price),
            "help": "Of a piece, for the order's value and profit. It may name its currency.",
        },
        "currency": {
            "metavar": "CODE",
            "callback": parsed_by(parse_currency),
            "help": "Of the price, such as EUR.",
        },
        "order_date": {
            "metavar": "DATE",
            "callback": parsed_by(parse_date),
            "help": "For the order's heading, such as 2027-01-15.",
        },
        "delivery_date": {
            "metavar": "DATE",
            "callback": parsed_by(parse_date),
            "help": "When the goods are due.",
        },
    },
)


def _or_kept_company(_: click.Context, __: click.Parameter, name: str | None) -> str:
    from ..project.settings import company

    return company() if name is None else name.strip()


company_option = click.option(
    "--company",
    metavar="NAME",
    callback=_or_kept_company,
    help="Who orders (default: the company kept in the window).",
)


def _for_option(readers: tuple[str, ...]) -> Callable[[Command], Command]:
    choice = click.Choice(readers, case_sensitive=False)
    return click.option("--for", "for_", type=choice, help="Write only what this reader needs.")


for_option, for_workbook_option = _for_option(READERS), _for_option(WORKBOOK_READERS)

list_options = _group(
    "lists",
    {
        "codes": {
            "metavar": "FILE",
            "type": PATH,
            "help": "The article number or barcode of each colour and size.",
        },
        "warehouses": {"metavar": "FILE", "type": PATH, "help": "The warehouse of each branch."},
    },
)


def _with_kept_format(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> object:
    from ..order.erp_format import ErpFormat
    from ..project.settings import erp_format, keep_erp_format

    parts = [each.partition("=") for each in given]
    said = erp_format() | {key.strip(): text for key, _, text in parts}
    if given:
        try:
            if not all(sign for _, sign, _ in parts):
                raise InputError("write a setting and its value, as in separator=semicolon.")
            ErpFormat.of(said)
        except InputError as error:
            raise InputError(f"--erp: {error}") from None
        keep_erp_format(said)
    return said


erp_option = click.option(
    "--erp",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_with_kept_format,
    help="Set and keep the columns, separator or decimal of the ERP table. Repeatable.",
)
