"""The work on one article. A job carries its files, so a worker needs no shared disk."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import InputError
from ..order.erp_format import ErpFormat, kept_format
from ..order.workbook import workbook_bytes
from ..planning.planner import plan_terms
from ..planning.results.result import Result
from ..project.model import Article
from ..tables.formats import read_bytes
from ..tables.options import flags_of
from .entries import Entry
from .overview import FAILED, Line

_VERSION = version("lotsmith")


@dataclass(frozen=True)
class Job:
    entry: Entry
    files: dict[str, tuple[str, bytes]]
    """The name and the content of "demand", and of each term that is a file."""
    version: str
    company: str
    for_: str | None
    erp: ErpFormat | None = None

    @classmethod
    def of(cls, entry: Entry, company: str = "", for_: str | None = None) -> "Job":
        """Raises InputError."""
        if entry.error:
            raise InputError(entry.error)
        files = {key: (path.name, read_bytes(path)) for key, path in entry.paths.items()}
        terms = {key: value for key, value in entry.terms.items() if key not in files}
        bare = replace(entry, demand=Path(), terms=terms, inputs=())
        return cls(bare, files, _VERSION, company, for_, kept_format(for_))

    @property
    def fingerprint(self) -> str:
        """Of all that its workbook depends on."""
        entry = self.entry
        files = {key: (name, digest(data)) for key, (name, data) in self.files.items()}
        facts = entry.details.to_json(), flags_of(entry.reading), entry.terms, files, self.version
        lot_set = entry.lot_set and asdict(entry.lot_set)
        reader = [self.for_, asdict(self.erp)] if self.erp else self.for_
        return digest(json.dumps([facts, lot_set, self.company, reader], sort_keys=True).encode())

    def run(self) -> tuple[Line, bytes]:
        """The article's line, and its workbook if it has a plan."""
        article = self.plan()
        if isinstance(article, Line):
            return article, b""
        assert article.plan is not None
        return self.write(article.plan)

    def plan(self) -> Article | Line:
        """The article with its result, or the line that says why it failed."""
        entry = self.entry
        try:
            if self.version != _VERSION:
                raise InputError(f"A worker has Lotsmith {_VERSION}. Install {self.version} there.")
            with TemporaryDirectory(prefix="lotsmith-") as folder:
                paths = {key: Path(folder, key, file) for key, (file, _) in self.files.items()}
                for key, path in paths.items():
                    path.parent.mkdir()
                    path.write_bytes(self.files[key][1])
                demand = paths.pop("demand")
                article = replace(entry, demand=demand, terms={**entry.terms, **paths}).load()
            return replace(article, plan=plan_terms(article.demand, article.terms))
        except InputError as error:
            return failed(entry, error)

    def write(self, result: Result) -> tuple[Line, bytes]:
        """This needs none of its files."""
        details, book = self.entry.details, b""
        try:
            if result.outcome.plan:
                book = workbook_bytes(result, details, self.company, self.for_, self.erp)
        except InputError as error:
            return failed(self.entry, error), b""
        line = Line.of(details.name, result, details.price, details.currency)
        return replace(line, money=result.money.to_dict() if result.money else None), book


def failed(entry: Entry, error: object) -> Line:
    return Line(entry.details.name, FAILED, entry.explain(error))


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
