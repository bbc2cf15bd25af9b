"""The folder of a batch: its workbooks, and a record of each so that a later run can go on."""

import json
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ..errors import OutputError
from ..files import check_writable, write_atomically
from .overview import FAILED, Line

_FORMAT = 1
OUTDATED = "outdated"


class Folder:
    def __init__(self, path: Path, overview: str) -> None:
        """Raises OutputError now, if the overview could not be written in the end."""
        self._path, self._records = path, path / ".lotsmith-batch"
        try:
            path.mkdir(parents=True, exist_ok=True)
            check_writable(path / overview)
            self._records.mkdir(exist_ok=True)
        except OutputError:
            raise
        except OSError as error:
            raise OutputError(
                f"Cannot write in {path}: {error.strerror}. Choose another."
            ) from None

    def recall(self, file: str, fingerprint: str) -> Line | None:
        """What an earlier run found for the same job. A record that cannot be read is none."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self._record(file).read_bytes())
            line = Line(**record["line"])
            same = (record["format"], record["job"]) == (_FORMAT, fingerprint)
            if same and (line.status == "infeasible" or (self._path / file).is_file()):
                return line
        return None

    def keep(self, file: str, fingerprint: str, line: Line, book: bytes) -> Line:
        """The line, with its file or with the reason why that could not be written."""
        try:
            if book:
                self._note(file, "", line)  # so that no record ever vouches for another workbook
                with write_atomically(self._path / file) as target:
                    target.write(book)
                line = replace(line, file=file)
            else:
                self.retire(file)
            if book or line.status == "infeasible":
                self._note(file, fingerprint, line)
        except OutputError as error:
            return Line(line.article, FAILED, str(error))
        return line

    def retire(self, file: str) -> None:
        """An earlier run's workbook must not pass for an order of this one."""
        if not self._record(file).exists():
            return
        try:
            if (self._path / file).exists():
                (self._path / OUTDATED).mkdir(exist_ok=True)
                (self._path / file).replace(self._path / OUTDATED / file)
            self._record(file).unlink()
        except OSError as error:
            raise OutputError(
                f"{file} is out of date, but cannot be moved: {error.strerror}."
            ) from None

    def left_over(self, files: list[str]) -> list[str]:
        """The workbooks of earlier runs whose articles are gone from the sheet."""
        current = {file.casefold() for file in files}
        recorded = (record.stem for record in sorted(self._records.glob("*.json")))
        return [f for f in recorded if f.casefold() not in current and (self._path / f).exists()]

    def _record(self, file: str) -> Path:
        return self._records / f"{file}.json"

    def _note(self, file: str, fingerprint: str, line: Line) -> None:
        if fingerprint or self._record(file).exists():
            with write_atomically(self._record(file)) as target:
                record = {"format": _FORMAT, "job": fingerprint, "line": asdict(line)}
                target.write(json.dumps(record).encode())
