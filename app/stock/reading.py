"""`--on-hand FILE`, and `--on-hand-with`, which answers its questions and overrules its reading."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import with_flags_renamed
from ..tables.options import Reading, reading_from_flags
from .choosing import stock_in
from .preview import StockPreviewer
from .sought import Sought

_ANSWERS = ("product", "colour")
_LISTS = ("column", "where", "means", "overrule")
_TEXTS = ("sheet", "encoding", "decimal", "layout", "size_after")
_NUMBERS = ("header_row", "size_suffix")
_SWITCHES = ("day_first", "month_first")
_READING = (*_LISTS, *_TEXTS, *_NUMBERS, *_SWITCHES)
_FLAG = re.compile(rf"--({'|'.join(_READING).replace('_', '-')})\b( (?=\S*=|[\"\d]|[\w-]+ if ))?")


def read_stock(path: Path, sought: Sought, said: Any = None) -> Demand:
    """Return the article's stock. `said` holds the values of `--on-hand-with`, or is a dict."""
    try:
        reading, products, colours = _parsed(said)
    except InputError as error:
        raise InputError(_in_own_flag(error.message)) from None
    preview = StockPreviewer(path).preview(reading)
    if preview.error:
        raise InputError(_in_own_flag(preview.error.message))
    return stock_in(preview, replace(sought, products=products, colours=colours))


def _parsed(said: Any) -> tuple[Reading, tuple[str, ...], tuple[str, ...]]:
    """Return the choices for reading, and the products and colours that are named."""
    if isinstance(said, Mapping):
        pairs = list(said.items())
    else:
        texts = [said] if isinstance(said, str) else said or ()
        pairs = [str(text).partition("=")[::2] for text in texts]
    given: dict[str, Any] = {}
    for name, value in pairs:
        key = str(name).strip().lower().replace("-", "_").replace("color", "colour")
        if key not in (*_ANSWERS, *_READING):
            keys = ", ".join((*_ANSWERS, *_READING)).replace("_", "-")
            raise InputError(
                f'--on-hand-with takes KEY=VALUE, as in product=Polo. "{name}" is none of {keys}.'
            )
        if key in _SWITCHES:
            given[key] = str(value).strip().lower() not in ("false", "no", "0")
        elif key in _NUMBERS:
            if not str(value).strip().isdecimal():
                raise InputError(f'--on-hand-with {name} takes a whole number, not "{value}".')
            given[key] = int(value)
        elif key in _TEXTS:
            given[key] = str(value)
        elif isinstance(value, Mapping):
            given[key] = value
        else:
            given.setdefault(key, []).extend(
                value if isinstance(value, list | tuple) else [str(value)]
            )
    products, colours = (tuple(str(v).strip() for v in given.pop(key, ())) for key in _ANSWERS)
    return reading_from_flags(**given), products, colours


def _in_own_flag(message: str) -> str:
    """Reword the reader's remedies, since the flags that they name are for the demand's file."""
    rename = partial(_FLAG.sub, lambda flag: f"--on-hand-with {flag[1]}{'=' if flag[2] else ''}")
    return with_flags_renamed(message, rename)
