"""A season as `batch` and `plan_season` are given it: in a season sheet, or in a project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..project.file import is_project, read_project
from ..project.model import Article, Project
from ..project.season import Season
from .budget.sharing import currency_of
from .entries import Entry, read_season
from .overview import Line


@dataclass(frozen=True)
class Sources:
    path: Path
    rows: Sequence[Entry | Article]
    season: Season
    notes: Sequence[str] = ()
    project: Project | None = None
    """The project as it was read, unless the file is a sheet."""

    @classmethod
    def read(cls, path: Path, budget: float | None = None) -> "Sources":
        """Read the file. A budget overrules that of a project. Raises InputError."""
        if is_project(path):
            project = read_project(path)
            sources = cls(path, project.articles, project.season, project=project)
        else:
            entries, notes = read_season(path)
            sources = cls(path, entries, Season(), notes)
        if budget is not None:
            sound = [row for row in sources.rows if isinstance(row, Article) or not row.error]
            currency_of(row.details.pricing for row in sound)  # before any article is planned
            sources = replace(sources, season=replace(sources.season, budget=budget))
        return sources

    @property
    def names(self) -> list[str]:
        """List the name of each row's article, with its colour."""
        return [row.name if isinstance(row, Article) else row.details.name for row in self.rows]

    @property
    def inputs(self) -> list[Path]:
        """List every file that the season is made from. No output may replace one of them."""
        return [self.path, *(Path(file) for row in self.rows for file in row.files)]

    def failure(self, at: int, error: InputError) -> Line:
        """Return the line of the row at this place, which could not be planned."""
        row = self.rows[at]
        return Line.failed(
            row.details, row.explain(error) if isinstance(row, Entry) else str(error)
        )

    def project_with(self, planned: Mapping[int, Article]) -> Project | None:
        """Return the season as a project, or None if no row is sound. A faulty row is left out."""
        own = {at: article.without_failed_plan() for at, article in sorted(planned.items())}
        if self.project:
            articles = tuple(own.get(at, old) for at, old in enumerate(self.project.articles))
            return replace(self.project, articles=articles, season=self.season)
        named = [article.made_from([self.path]) for article in own.values()]
        return Project.of(named, self.season) if named else None
