"""What Lotsmith keeps for the user between runs: small versioned JSON files in one folder."""

import json
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from .errors import InputError
from .files import move, patiently, write_atomically


def user_folder() -> Path:
    return user_data_path("Lotsmith", appauthor=False, roaming=True)


def log_path() -> Path:
    return user_folder() / "lotsmith.log"


class Damaged(InputError):
    """A store's file is not the JSON that Lotsmith wrote."""


@dataclass(frozen=True)
class Store:
    """One JSON file in the user's folder, with the newest version of its format that is known."""

    name: str
    version: int

    @property
    def path(self) -> Path:
        return user_folder() / self.name

    def read(self) -> dict[str, Any]:
        """Return the entries, or {} without a file. Raises InputError if it is newer or damaged."""
        try:
            content = json.loads(patiently(self.path.read_bytes))
            newer = content["format"] > self.version
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            raise InputError(f"{self.path} cannot be opened: {error.strerror}.") from error
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise Damaged(f"{self.path} is damaged. Mend it, or move it away.") from error
        if newer:
            raise InputError(f"{self.path} is from a newer Lotsmith. Update Lotsmith to use it.")
        return dict(content)

    def put(self, key: str, value: object) -> None:
        """Change one entry. A newer file is left alone, and a damaged one is kept beside."""
        try:
            content = self.read()
        except Damaged:
            names = (self.path.with_suffix(f".damaged-{number}.json") for number in count(1))
            content = {}
            move(self.path, next(name for name in names if not name.exists()))
        with suppress(OSError):  # writing says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
        content |= {"format": self.version, key: value}
        with write_atomically(self.path) as file:
            file.write(json.dumps(content, indent=1).encode())
