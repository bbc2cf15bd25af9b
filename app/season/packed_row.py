"""A row of a season sheet with the content of its files, so that a worker needs no shared disk."""

import hashlib
import json
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import InputError
from ..project.model import Article
from ..tables.formats import read_bytes
from ..tables.options import flags_of
from .entries import Entry

VERSION = version("lotsmith")


@dataclass(frozen=True)
class PackedRow:
    entry: Entry
    files: dict[str, tuple[str, bytes]]
    """The name and the content of "demand", and of each term that is a file."""
    version: str = VERSION

    @classmethod
    def of(cls, entry: Entry) -> "PackedRow":
        """Read the files that the row names. Raises InputError if it, or one of them, is faulty."""
        if entry.error:
            raise InputError(entry.error)
        return cls(entry, {key: (path.name, read_bytes(path)) for key, path in entry.paths.items()})

    @property
    def fingerprint(self) -> str:
        """Return a digest of all that its article depends on, wherever its files are kept."""
        entry = self.entry
        files = {key: (name, digest(data)) for key, (name, data) in self.files.items()}
        terms = {key: value for key, value in entry.terms.items() if key not in files}
        lot_set = entry.lot_set and asdict(entry.lot_set)
        facts = entry.details.to_json(), flags_of(entry.reading), terms, files, lot_set
        return digest(json.dumps(facts, sort_keys=True, default=repr).encode())

    def load(self) -> Article:
        """Return its article, as read from copies of its files. Raises InputError."""
        if self.version != VERSION:
            raise InputError(f"A worker has Lotsmith {VERSION}. Install {self.version} there.")
        with TemporaryDirectory(prefix="lotsmith-") as folder:
            paths = {key: Path(folder, key, file) for key, (file, _) in self.files.items()}
            for key, path in paths.items():
                path.parent.mkdir()
                path.write_bytes(self.files[key][1])
            return self.entry.load(paths)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
