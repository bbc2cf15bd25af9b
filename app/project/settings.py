"""The user's settings. If they cannot be read, Lotsmith does without."""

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


def company() -> str:
    """The buyer's own, which heads every order. Empty if none is kept."""
    with suppress(InputError):
        if isinstance(name := STORE.read().get("company"), str):
            return name
    return ""


def keep_company(name: str) -> None:
    """Raises InputError or OutputError if it cannot be kept, since orders would then lack it."""
    STORE.put("company", name.strip())
