"""`lotsmith.plan_season`, and its answer."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver_core.model.problem import Status

from ..errors import InputError, KeywordError
from ..planning.results.result import Result
from ..planning.terms.declared import TERMS
from ..planning.terms.parsing import ungrouped_amount
from ..project.model import Article
from .articles import line_of, with_money
from .budget.summary import Summary
from .overview import Line, season_to_dict
from .planning import as_it_is, plan_articles
from .runners import InThisThread
from .sources import Sources

Key = str | tuple[str, str]
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class SeasonResult:
    """The orders of a season. `status`, `objective`, `bound`, `gap` and `notes` are as a plan's."""

    results: dict[Key, Result]
    """By article, or by article and colour where a name stands twice. A faulty row has none."""
    notes: tuple[str, ...]
    _lines: list[Line]
    _budget: Summary | None

    @property
    def objective(self) -> float | None:
        """Return the sum of the articles' objectives, or None unless each has one."""
        known = [each.objective for each in self.results.values() if each.objective is not None]
        return sum(known) if len(known) == len(self.results) > 0 else None

    @property
    def bound(self) -> float:
        """Return an objective that no orders within the season's constraints can fall below."""
        if self._budget is None or self.objective is None:
            return sum(each.bound for each in self.results.values())
        return self.objective - (self._budget.bound - self._budget.profit) - self._budget.unproved

    @property
    def gap(self) -> float | None:
        """Return how far the objective may be from the best, in percent of it."""
        if self.objective is None:
            return None
        return 100 * max(self.objective - self.bound, 0.0) / (self.objective or 1)

    @property
    def status(self) -> Status:
        """Return "optimal" only if every row has an order, and they are proved best together."""
        statuses = {each.status for each in self.results.values()}
        if self.objective is None:
            return "infeasible" if "infeasible" in statuses else "unknown"
        is_proved = self.objective - self.bound <= _ROUNDING * (1 + self.objective)
        is_whole = len(self.results) == len(self._lines)
        return "optimal" if is_proved and is_whole else "feasible"

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `lotsmith batch`, in which no file is named."""
        return season_to_dict(self._lines, self.notes, self._budget)

    def __repr__(self) -> str:
        return f"<Season {self.status}: {len(self.results)} of {len(self._lines)} articles>"


def plan_season(
    sheet: str | os.PathLike[str], *, budget: float | None = None, time_limit: float | None = None
) -> SeasonResult:
    """Plan every article of a season sheet or a project, and write nothing.

    `budget` is the most that all orders may cost, and overrules that of a project. `time_limit`
    bounds the search that ties the articles together; each article has its own among its terms.
    A faulty row fails alone, and a note names it. Raises InputError if the file cannot be read, or
    if the budget cannot be kept.
    """
    sources = Sources.read(Path(sheet), _parsed("budget", ungrouped_amount, budget))
    seconds = _parsed("time_limit", TERMS["time_limit"].parse, time_limit)
    rows, found = sources.rows, dict[int, Article | InputError]()
    summary = plan_articles(
        range(len(rows)), rows.__getitem__, sources.season, InThisThread(),
        finish=as_it_is, take=found.__setitem__, time_limit=seconds,
    )  # fmt: skip
    titles = Counter(each.title for each in found.values() if isinstance(each, Article))
    results: dict[Key, Result] = {}
    lines = []
    for at, article in sorted(found.items()):
        if isinstance(article, InputError):
            lines.append(sources.failure(at, article))
            continue
        assert article.order is not None
        is_twice = titles[article.title] > 1
        key = (article.title, article.details.colour) if is_twice else article.title
        if key in results:
            raise InputError(f"{sources.path.name} lists {article.name} twice. Rename one of them.")
        results[key] = article.order.plan
        lines.append(with_money(line_of(article), article))
    failures = [f"{line.article}: {line.error}" for line in lines if line.error]
    notes = (*sources.notes, *failures, *(summary.notes if summary else ()))
    return SeasonResult(results, notes, lines, summary)


def _parsed(keyword: str, parse: Any, value: float | None) -> float | None:
    try:
        return None if value is None else float(parse(value))
    except InputError as error:
        raise KeywordError(keyword, error.message) from None
