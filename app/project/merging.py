"""Saving a project to a file that someone else has saved to meanwhile, so that nothing is lost."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..files import Stamp, stamp_of
from ..phrases import quoted
from .file import fingerprint, read_project
from .model import Article, Project
from .season import Season


@dataclass(frozen=True)
class Seen:
    """What a project's file held when it was last read or written here, if that is known."""

    project: Project | None = None
    stamp: Stamp | None = None

    @classmethod
    def read(cls, path: Path) -> "Seen":
        """Open a project. It is stamped first, so a save in between counts as a change."""
        stamp = stamp_of(path)
        return cls(read_project(path), stamp)

    def is_outdated(self, path: Path) -> bool:
        """Tell whether the file now holds something else. One that is gone holds nothing."""
        return stamp_of(path) not in (self.stamp, None)


def merged(base: Project | None, ours: Project, theirs: Project) -> tuple[Project, list[str]]:
    """Join two projects that both began as `base`, and remark on each article that both changed.

    Such an article is kept twice, ours under a new name. An article that one side removed goes
    only if the other has neither changed it nor, in our case, has it on screen.
    """
    before, after = _by_name(base), _by_name(theirs)
    articles: list[Article] = []
    clashes: dict[int, Article] = {}
    current = 0
    for name, article in _by_name(ours).items():
        old, their = before.get(name), after.pop(name, None)
        if article is ours.article:
            current = len(articles)
        elif their is None and _same(article, old):
            continue
        if their is None or _same(their, old) or _same(their, article):
            articles.append(article)
            continue
        if not _same(article, old):
            clashes[len(articles)] = article
        articles.append(their)
    articles += [each for name, each in after.items() if not _same(each, before.get(name))]
    season = theirs.season if ours.season == (base.season if base else Season()) else ours.season
    project, remarks = Project(tuple(articles), season=season), []
    for at, article in clashes.items():
        project = project.adding(article)
        current = project.current if at == current else current
        remarks.append(
            f"{quoted(article.name)} was also changed by someone else, "
            f"so yours is kept beside it as {quoted(project.article.name)}."
        )
    return replace(project, current=current), remarks


def _by_name(project: Project | None) -> dict[str, Article]:
    """Map each name to its article. A later namesake gets a key that is no article's name."""
    named: dict[str, Article] = {}
    for article in project.articles if project else ():
        key = article.name
        while key in named:
            key += "\0"
        named[key] = article
    return named


def _same(one: Article, other: Article | None) -> bool:
    return other is not None and (one is other or fingerprint(one) == fingerprint(other))
