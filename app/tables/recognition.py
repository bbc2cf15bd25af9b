"""Whether a file that the user opens holds past sales, or demand."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from .grid import Sheet
from .options import Reading
from .preview import Previewer
from .readers.demand import read_table
from .roles.finding import find_layout
from .roles.history import is_history

_LONG_BYTES = 1_000_000
"""The length from which a file is worth the slow import of the readers that stream."""


def holds_sales(previewer: Previewer, reading: Reading) -> bool:
    """Tell by its first rows whether a file is plainly a history of sales, and no demand sheet."""
    with suppress(InputError, OSError):  # reading it as demand says what is wrong
        heads = _heads(previewer, reading)
        for at, head in enumerate(heads):
            if is_history(head, reading):
                return not any(_is_demand(earlier, reading) for earlier in heads[:at])
    return False


def _heads(previewer: Previewer, reading: Reading) -> Sequence[Sheet]:
    path = previewer.source
    if isinstance(path, Path) and path.stat().st_size > _LONG_BYTES:
        from .readers.sales.streaming import long_file

        if long := long_file(path, reading.encoding):
            return [long.head]
    return previewer.heads(reading)


def _is_demand(sheet: Sheet, reading: Reading) -> bool:
    try:
        read_table(sheet, find_layout(sheet, reading), reading)
    except InputError:
        return False
    return True
