"""The window's settings. If they cannot be read or written, the window does without."""

from contextlib import suppress
from pathlib import Path

from ..errors import InputError, OutputError
from ..stores import Store

STORE = Store("settings.json", 1)
_MOST_RECENT = 10


def recent_files() -> list[Path]:
    """The latest first."""
    with suppress(InputError, LookupError, TypeError):
        return list(map(Path, STORE.read()["recent"]))
    return []


def note_recent(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    with suppress(InputError, OutputError):
        STORE.put("recent", list(map(str, paths))[:_MOST_RECENT])
