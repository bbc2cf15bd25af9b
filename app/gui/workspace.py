"""What the buyer has set: the demand and the terms, with undo. Views watch it; it knows none."""

import re
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from solver_core.family import LotType

from ..demand.table import Demand
from ..errors import InputError
from ..planning.brief import Brief, settle
from ..planning.carrying import carried
from ..planning.terms import Terms


@dataclass(frozen=True, eq=False)
class Article:
    """A demand table with terms that suit it."""

    demand: Demand
    terms: Terms
    brief: Brief

    @classmethod
    def settled(cls, demand: Demand, terms: Terms) -> "Article":
        try:
            return cls(demand, terms, settle(demand, terms))
        except InputError as error:  # the window shows it at the field, and has no flags
            message = re.sub(r"^--[a-z-]+: (.)", lambda match: match[1].upper(), str(error))
            raise InputError(message) from None


class Workspace(QObject):
    changed = Signal()
    """`article` is another one."""
    typo_changed = Signal()
    refused = Signal(str)
    """Why `change` changed nothing."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.article: Article | None = None
        self.typo = ""
        """What is wrong with a term as it stands on screen. `article` has its last valid value."""
        self.history = QUndoStack(self)

    @property
    def terms(self) -> Terms:
        return self.article.terms if self.article else Terms()

    def open(self, demand: Demand, terms: Terms | None = None) -> None:
        """Without terms, those are kept that say nothing about the last article."""
        after = Article.settled(demand, terms) if terms else self._carried_over(demand)
        if self.article is None:
            self.restore(after)
        else:
            self.history.push(_Step(self, self.article, after, f"open {demand.source}", None))

    def edit(self, label: str, terms: Terms, *, run: object = None) -> None:
        """Raises InputError. Edits of the same `run`, as in typing a number, undo as one."""
        assert self.article is not None
        if terms != self.terms:
            after = Article.settled(self.article.demand, terms)
            self.history.push(_Step(self, self.article, after, label, run))
        self.set_typo("")

    def edit_demand(self, label: str, demand: Demand) -> None:
        """Raises InputError."""
        assert self.article is not None
        if demand is not self.article.demand:
            after = Article.settled(demand, carried(self.terms, self.article.demand, demand))
            self.history.push(_Step(self, self.article, after, label, None))

    def change(self, label: str, /, **changes: Any) -> None:
        """An edit by a click, which has no field in which to show an error."""
        try:
            self.edit(label, replace(self.terms, **changes))
        except InputError as error:
            self.refused.emit(str(error))

    def undo(self) -> None:
        """Text that never became a term goes first."""
        if self.typo:
            self.set_typo("")
        else:
            self.history.undo()

    def set_typo(self, typo: str) -> None:
        if typo != self.typo:
            self.typo = typo
            self.typo_changed.emit()

    def restore(self, article: Article) -> None:
        self.article = article
        self.changed.emit()
        self.set_typo("")

    def toggle_lock(self, lot: LotType) -> None:
        locked = self.terms.require
        if lot in locked:
            self.change("unlock", require=without(locked, lot))
        else:
            self.change("lock", require=(*locked, lot))

    def toggle_ban(self, lot: LotType) -> None:
        banned = self.terms.forbid
        if lot in banned:
            self.change("lift the ban", forbid=without(banned, lot))
        else:
            self.change("ban", forbid=(*banned, lot), require=without(self.terms.require, lot))

    def _carried_over(self, demand: Demand) -> Article:
        old = self.terms
        last = self.article.demand if self.article else None
        if last and (last.source, last.sizes, last.branches) == (
            demand.source,
            demand.sizes,
            demand.branches,
        ):
            try:  # the same sheet, saved again
                return Article.settled(demand, old)
            except InputError:
                pass
        habits = Terms(
            lot_types=old.lot_types, norm=old.norm, gap=old.gap, time_limit=old.time_limit
        )
        return Article.settled(demand, habits)


def without(lots: tuple[LotType, ...], *unwanted: LotType) -> tuple[LotType, ...]:
    return tuple(lot for lot in lots if lot not in unwanted)


class _Step(QUndoCommand):
    def __init__(
        self, workspace: Workspace, before: Article, after: Article, label: str, run: object
    ) -> None:
        super().__init__(label)
        self._workspace, self._before, self._after, self._run = workspace, before, after, run

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._run is not self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after.terms == self._before.terms)
        return True

    def redo(self) -> None:
        self._workspace.restore(self._after)

    def undo(self) -> None:
        self._workspace.restore(self._before)
