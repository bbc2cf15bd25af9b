"""Work saved on the side, and what is left of it after a crash.

Each window has one file, named after its process. A file whose process is gone was never closed.
"""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import psutil

from .. import stores
from ..errors import InputError
from .file import SUFFIX, read_with_extras, write_project
from .model import Project


def _folder() -> Path:
    return stores.user_folder() / "recovery"


class SideFile:
    def __init__(self) -> None:
        me = psutil.Process()
        self.path = _folder() / f"{me.pid}-{int(me.create_time())}-{secrets.token_hex(4)}{SUFFIX}"

    def write(self, project: Project, home: Path | None) -> None:
        """Save the project on the side. `home` is its own file, if it has one."""
        with suppress(OSError):  # writing says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
        write_project(project, self.path, home=home and str(home))

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()


@dataclass(frozen=True)
class Leftover:
    path: Path
    project: Project
    home: Path | None
    saved: datetime

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def newest_leftover() -> Leftover | None:
    """Return the latest readable work of a window that is no longer running, if there is any."""
    with suppress(OSError):
        files = [path for path in _folder().glob(f"*{SUFFIX}") if not _has_owner(path)]
        for path in sorted(files, key=lambda path: -path.stat().st_mtime):
            with suppress(InputError):
                project, extras = read_with_extras(path)
                home = Path(extras["home"]) if extras.get("home") else None
                return Leftover(path, project, home, datetime.fromtimestamp(path.stat().st_mtime))
    return None


def _has_owner(path: Path) -> bool:
    try:
        pid, started, _ = path.stem.split("-")
        process = psutil.Process(int(pid))
        return abs(process.create_time() - int(started)) < 5 and process.status() != "zombie"
    except (psutil.Error, ValueError):
        return False
