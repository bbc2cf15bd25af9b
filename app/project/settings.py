"""The user's settings. If they cannot be read, Lotsmith does without."""

from contextlib import suppress
from pathlib import Path

from ..errors import InputError, OutputError
from ..stores import Store

STORE = Store("settings.json", 1)
_MOST_RECENT = 10


def recent_files() -> list[Path]:
    """List the files that were last opened, the latest first."""
    with suppress(InputError, LookupError, TypeError):
        return list(map(Path, STORE.read()["recent"]))
    return []


def note_recent(path: Path) -> None:
    """Put the path first among the recent files, if the settings can be written."""
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    with suppress(InputError, OutputError):
        STORE.put("recent", list(map(str, paths))[:_MOST_RECENT])


def company() -> str:
    """Return the name of the buyer's company, which heads every order, or "" if none is kept."""
    with suppress(InputError):
        if isinstance(name := STORE.read().get("company"), str):
            return name
    return ""


def erp_format() -> dict[str, str]:
    """Return the settings of the ERP table, as they were typed."""
    with suppress(InputError):
        if isinstance(kept := STORE.read().get("erp"), dict):
            return {key: text for key, text in kept.items() if isinstance(text, str)}
    return {}


def keep_erp_format(said: dict[str, str]) -> None:
    """Keep the settings of the ERP table. Raises InputError or OutputError if that fails."""
    STORE.put("erp", {key: text for key, text in said.items() if text})


def keep_company(name: str) -> None:
    """Keep the company's name. Raises InputError or OutputError if that fails."""
    STORE.put("company", name.strip())
