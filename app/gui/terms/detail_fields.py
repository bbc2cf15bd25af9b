"""The fields for what stands on the order, but does not shape the plan."""

from collections.abc import Callable
from datetime import date
from typing import Any

from ...project.days import parse_date
from ...project.details import DATE_LABELS, LABELS
from ..state.workspace import ArticleDraft, Workspace
from .fields import Changes, Field


def detail_fields(workspace: Workspace) -> list[Field]:
    """Build the fields for an article's names and dates, which do not shape the plan."""
    names = [DetailField(workspace, title, key, str.strip, "") for key, title in LABELS.items()]
    days = [
        DetailField(workspace, title, key, parse_date, None, f"such as {date.today()}")
        for key, title in DATE_LABELS.items()
    ]
    return [*names, *days]


class DetailField(Field):
    """A field for one of the order's details, such as a name or a date."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        key: str,
        parse: Callable[[str], Any],
        empty: object,
        example: str = "",
    ) -> None:
        super().__init__(title)
        self._workspace, self._key, self._parse, self._empty = workspace, key, parse, empty
        self._box = self._entry()
        self._box.setPlaceholderText(example)
        self._arrange(self._box)

    def read(self) -> Changes:
        return {self._key: self._box.read(self._parse) or self._empty}

    def show_asked(self, draft: ArticleDraft) -> None:
        self._box.put(str(getattr(self._workspace.article.details, self._key) or ""))
