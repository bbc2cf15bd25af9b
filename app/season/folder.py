"""A season's folder: its workbooks, and a record of each so that a later run can go on."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from ..errors import OutputError
from ..files import check_writable, move, write_atomically
from ..phrases import listed
from .budget.summary import Summary
from .overview import FAILED, Line, write_overview

_FORMAT = 2
_BUDGET = "budget"
OUTDATED = "outdated"
RECORDS = ".lotsmith-batch"


class Folder:
    def __init__(
        self, path: Path, overview: Path, *, replacing: bool = False, recording: bool = True
    ) -> None:
        """Prepare the folder. Raises OutputError now, if the overview cannot be written.

        `replacing` says that the user has given up all files with the names of these articles.
        Otherwise only those that Lotsmith has a record of are ever moved away. Without `recording`,
        the folder gets workbooks only: no records, and no outdated ones.
        """
        self._overview, self._replacing, self._recording = overview, replacing, recording
        self._path, self._records = path, path / RECORDS
        try:
            path.mkdir(parents=True, exist_ok=True)
            check_writable(self._overview)
            if recording:
                self._records.mkdir(exist_ok=True)
        except OutputError:
            raise
        except OSError as error:
            raise OutputError(
                f"Cannot write in {path}: {error.strerror}. Choose another."
            ) from None

    def recall(self, file: str, fingerprint: str) -> Line | None:
        """Return the line of an earlier run with this fingerprint, if its workbook is there."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self._record(file).read_bytes())
            line = Line(**record["line"])
            same = (record["format"], record["job"]) == (_FORMAT, fingerprint)
            if same and (line.status == "infeasible" or (self._path / file).is_file()):
                return line
        return None

    def recall_budget(self, fingerprint: str) -> Summary | None:
        """Return the summary that an earlier run with this fingerprint kept, if there is one."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads((self._records / _BUDGET).read_bytes())
            if (record["format"], record["job"]) == (_FORMAT, fingerprint):
                return Summary(**record["summary"])
        return None

    def forget_budget(self) -> None:
        """Drop the record of a budget, before any workbook is replaced that it vouches for."""
        with suppress(OSError):  # then the workbook cannot be replaced either
            (self._records / _BUDGET).unlink()

    def keep_budget(self, fingerprint: str, summary: Summary) -> None:
        with write_atomically(self._records / _BUDGET) as target:
            record = {"format": _FORMAT, "job": fingerprint, "summary": asdict(summary)}
            target.write(json.dumps(record).encode())

    def keep(self, file: str, fingerprint: str, line: Line, book: bytes) -> Line:
        """Write a workbook, and return its line with the file or with why that failed."""
        try:
            if book:
                self._note(file, "", line)  # so that no record ever vouches for another workbook
                with write_atomically(self._path / file) as target:
                    target.write(book)
                line = replace(line, file=file)
            else:
                self._retire(file)
            if book or line.status == "infeasible":
                self._note(file, fingerprint, line)
        except OutputError as error:
            return Line(line.article, FAILED, str(error), heading=line.heading)
        return line

    def finish(
        self,
        lines: Sequence[Line],
        files: Sequence[str],
        source: str,
        notes: Sequence[str],
        budget: Summary | None = None,
    ) -> list[str]:
        """Write the overview. Gives its notes, with one on the workbooks of articles now gone."""
        current = {file.casefold() for file in files}
        recorded = (record.stem for record in sorted(self._records.glob("*.json")))
        left = [f for f in recorded if f.casefold() not in current and (self._path / f).exists()]
        if left:
            notes = [*notes, f"Of an earlier run, and no longer in the season: {listed(left)}."]
        said = [" ".join(budget.describe()), *budget.notes] if budget else []
        write_overview(lines, self._overview, source, [*said, *notes])
        return list(notes)

    def _retire(self, file: str) -> None:
        """Move an earlier run's workbook away, so that it cannot pass for an order of this one."""
        if not (self._recording and (self._replacing or self._record(file).exists())):
            return
        failure = f"{file} is out of date, but cannot be moved"
        try:
            if (self._path / file).is_file():
                (self._path / OUTDATED).mkdir(exist_ok=True)
                move(self._path / file, self._path / OUTDATED / file, failure=failure)
            self._record(file).unlink(missing_ok=True)
        except OutputError:
            raise
        except OSError as error:
            raise OutputError(f"{failure}: {error.strerror}.") from None

    def _record(self, file: str) -> Path:
        return self._records / f"{file}.json"

    def _note(self, file: str, fingerprint: str, line: Line) -> None:
        if self._recording and (fingerprint or self._record(file).exists()):
            with write_atomically(self._record(file)) as target:
                record = {"format": _FORMAT, "job": fingerprint, "line": asdict(line)}
                target.write(json.dumps(record).encode())
