"""The choices that a user made for a file, kept for the next time it is opened in the window."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError, OutputError
from ..stores import Store
from .options import Holding, Reading, flags_of, reading_from_flags

STORE = Store("readings.json", 1)
_MOST_FILES = 500


def _key(path: Path, holds: Holding) -> str:
    """Return the key of a file's choices. One workbook may have them for demand and for stock."""
    return f"{path.resolve()} as stock" if holds == "stock" else str(path.resolve())


def recall(path: Path, holds: Holding = "demand") -> tuple[Reading, set[str]]:
    """Return a file's remembered choices, and the doubts that the user has accepted."""
    with suppress(InputError, LookupError, TypeError, AttributeError):
        entry = STORE.read()["files"][_key(path, holds)]
        return reading_from_flags(**entry["flags"]), set(entry["accepted"])
    return Reading(), set()


def recall_kind(path: Path) -> bool | None:
    """Tell whether the user took the file for sales, or for demand. None if they never said."""
    with suppress(InputError, LookupError, TypeError):
        return bool(STORE.read()["files"][str(path.resolve())]["sales"])
    return None


def remember(
    path: Path, reading: Reading, doubts: Sequence[str], *, sales: bool | None = None
) -> None:
    """Store a file's choices if that is possible. Without `sales`, its kind stays as it was."""
    files, name = {}, _key(path, reading.holds)
    with suppress(InputError, LookupError, TypeError, ValueError):
        files = dict(STORE.read()["files"])
    entry: dict[str, Any] = {"flags": flags_of(reading), "accepted": list(doubts)}
    if (sales := recall_kind(path) if sales is None else sales) is not None:
        entry["sales"] = sales
    files.pop(name, None)
    files[name] = entry
    with suppress(InputError, OutputError):
        STORE.put("files", dict(list(files.items())[-_MOST_FILES:]))
