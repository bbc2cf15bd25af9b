"""Nothing is written over a file that it was made from."""

import os
from pathlib import Path

from ..errors import InputError
from ..files import is_one_of


def spare_inputs(out: str | os.PathLike[str], *inputs: Path | str | None) -> None:
    """Raises InputError if `out` is one of them, under whatever name."""
    if "\0" not in os.fspath(out) and is_one_of(Path(out), filter(None, inputs)):
        raise InputError(f"{os.fspath(out)} is a file that is being read. Choose another name.")
