"""The open project, with undo. Views watch it; it knows none."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ...demand.lot_text import Lot
from ...demand.table import Demand
from ...errors import InputError, KeywordError
from ...phrases import capitalized, finding_of, listed
from ...planning.building.brief import Brief
from ...planning.building.feasible_brief import brief_for
from ...planning.building.price_tiers import tiers_of
from ...planning.results.result import Result
from ...planning.selecting.colours import in_colours
from ...planning.selecting.table_changes import carried_over, lost_terms, reusable_terms
from ...planning.terms.declared import SHARED, Terms
from ...planning.terms.offers import Offered
from ...planning.terms.pins import Pin
from ...project.model import Article, Origin, Project, Scenario
from .history import History
from .observers import Alive, Observers
from .quantity import NEAR


@dataclass(frozen=True, eq=False)
class ArticleDraft:
    """A demand table with terms that suit it."""

    demand: Demand
    terms: Terms
    brief: Brief

    @classmethod
    def checked(cls, demand: Demand, terms: Terms) -> "ArticleDraft":
        """Return the draft with its terms completed. Raises InputError if they do not suit."""
        try:
            brief = brief_for(demand, terms)
            if brief.feasible and terms.price_breaks:
                tiers_of(brief.problem, brief.terms)  # or only the search would refuse them
            return cls(demand, terms, brief)
        except KeywordError as error:  # the window shows it at its field, and has no flags
            raise InputError(capitalized(finding_of(error.problem))) from None

    @cached_property
    def whole(self) -> Demand:
        """Return the whole table in the colours that the terms give it, with nothing left out."""
        return in_colours(self.demand, self.terms)

    def suits(self, result: Result) -> bool:
        """Tell whether the lot-types of a plan, perhaps an earlier one, mean the same here."""
        same_packing = (result.stacking is None) == (self.brief.stacking is None)
        return same_packing and result.demand.sizes == self.brief.planned.sizes


class Workspace:
    def __init__(self, alive: Alive = lambda _: True) -> None:
        self.changed = Observers(alive)
        """Tells that `draft` is another one: the demand, the terms or the article have changed."""
        self.project_changed = Observers(alive)
        """Tells of any change to `project`, after `changed` has."""
        self.typo_changed = Observers(alive)
        self.refused = Observers(alive)
        """Carries the reason why a click changed nothing."""
        self.remarked = Observers(alive)
        """Carries a remark on what a change did beside what was asked."""
        self.project: Project | None = None
        self.home: Path | None = None
        """The project's file, once it has one."""
        self.draft: ArticleDraft | None = None
        """The current article's demand and terms, checked and completed."""
        self.typo = ""
        """What is wrong with a term as it stands on screen. `draft` has its last accepted value."""
        self.typo_field = ""
        self.history = History(self._lean, self._restore, alive)
        self._quick: Result | None = None

    @property
    def article(self) -> Article:
        assert self.project is not None
        return self.project.article

    @property
    def terms(self) -> Terms:
        return self.draft.terms if self.draft else Terms()

    @property
    def modified(self) -> bool:
        return self.project is not None and not self.history.isClean()

    @property
    def untouched(self) -> bool:
        """Tell whether there is nothing but a sheet as it was opened."""
        return not (self.home or self.modified or self.history.count())

    def start(self, project: Project, home: Path | None, *, saved: bool = True) -> None:
        """Open a project in place of the present one, and clear the history. Raises InputError."""
        draft = self._draft_for(project)
        self.home = home
        self.history.clear()
        self._restore(project, draft)
        if not saved:
            self.history.setClean(False)

    def open(self, demand: Demand, origin: Origin, terms: Terms | None = None) -> None:
        """Open a demand as a further article.

        It replaces the current article's demand if it comes from the same file, and the whole
        project if that is untouched. Raises InputError.
        """
        if self.project and origin.reading and origin == self.article.origin:
            self.replace_demand(demand, origin, terms)
        elif not self.untouched:
            self.add(demand, origin, terms)
        else:
            self.start_with(demand, origin, terms)

    def add(self, demand: Demand, origin: Origin, terms: Terms | None = None) -> None:
        """Add an article with this demand to the project, as a step that can be undone."""
        assert self.project is not None
        article = Article(demand, terms or self._habits, origin=origin)
        self.commit(f"open {demand.source}", self.project.adding(article))

    def start_with(self, demand: Demand, origin: Origin, terms: Terms | None = None) -> None:
        article = Article(demand, terms or Terms(near=NEAR), origin=origin)
        self.start(Project((article,)), None, saved=origin.reading is not None)

    def replace_demand(self, demand: Demand, origin: Origin, terms: Terms | None = None) -> None:
        """Give the current article another table, and keep the terms that still suit it."""
        article, label = replace(self.article, origin=origin), f"open {demand.source}"
        try:
            terms = terms or carried_over(self.terms, article.demand, demand)
            self.revise(label, article.asking(demand, terms))
        except InputError:
            self.revise(label, article.asking(demand, self._habits))
        self._remark_on_losses(article.terms)

    def commit(self, label: str, project: Project, *, run: object = None) -> None:
        """Replace the project, as a step to undo.

        Edits of the same `run`, as in typing a number, undo as one. Raises InputError.
        """
        draft = self._draft_for(project)
        self.history.record(label, project, run)
        self._restore(project, draft)

    def revise(self, label: str, article: Article, *, run: object = None) -> None:
        assert self.project is not None
        self.commit(label, self.project.with_article(article), run=run)

    def edit(self, label: str, terms: Terms, *, run: object = None) -> None:
        """Give the current article these terms. Edits of the same `run` undo as one step."""
        if terms != self.terms:
            self.revise(label, self.article.asking(self.article.demand, terms), run=run)
        self.set_typo("")

    def edit_demand(self, label: str, demand: Demand) -> None:
        """Give the current article its edited demand, as a step of undo named `label`."""
        article = self.article
        if demand is not article.demand:
            self.revise(
                label, article.asking(demand, carried_over(self.terms, article.demand, demand))
            )
            self._remark_on_losses(article.terms)

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """Turn an InputError in the block into the signal `refused`."""
        try:
            yield
        except InputError as error:
            self.refused.emit(error.message)

    def return_to(self, scenario: Scenario) -> None:
        """Put a scenario back on screen, or emit `refused` with the reason."""
        with self.refusing():
            self.revise(f"return to {scenario.name}", self.article.returned_to(scenario))

    def return_to_order(self) -> None:
        """Put the accepted order back on screen. Without one, stop sharing out a delivery."""
        if order := self.article.accepted:
            self.return_to(order)
        else:
            self.change("drop the lots available", available=())

    def change(self, label: str, /, **changes: Any) -> None:
        """Change some terms by a click. With no field to show it in, an error goes to `refused`."""
        with self.refusing():
            self.edit(label, replace(self.terms, **changes))

    def change_and_name_losses(self, label: str, terms: Terms, for_what: str) -> None:
        """Change the terms by a click, and say which were dropped as not suiting `for_what`."""
        before = replace(self.terms, colour_split=None, colour_lots=SHARED)
        self.change(label, **vars(terms))
        self._remark_on_losses(before, for_what)

    def show_article(self, index: int) -> None:
        """Make another article the current one. This is no step to undo."""
        assert self.project is not None
        project = replace(self.project, current=index)
        try:
            self._restore(project, self._draft_for(project))
        except InputError as error:
            self.refused.emit(f"{project.article.name}: {error}")

    def copy_article(self) -> None:
        assert self.project is not None
        self.commit("copy the article", self.project.adding(replace(self.article, scenarios=())))

    def remove_article(self) -> None:
        assert self.project is not None
        with self.refusing():
            self.commit(f"remove {self.article.name}", self.project.without_article())

    def hold(self, plans: dict[int, Result], *, quick: Result | None = None) -> None:
        """Keep a plan with each of these articles, by their places. This is no step to undo.

        `quick` is found again at once, so that the history need not keep it.
        """
        assert self.project is not None
        articles = list(self.project.articles)
        if any(articles[at].plan is not None for at in plans):
            self.history.setClean(False)  # the file has the earlier plan
        for at, plan in plans.items():
            articles[at] = replace(articles[at], plan=plan)
        self._quick = quick or self._quick
        self.project = replace(self.project, articles=tuple(articles))
        self.project_changed.emit()

    def undo(self) -> None:
        """Take back text that never became a term if there is any, and otherwise the last step."""
        if self.typo:
            self.set_typo("")
        else:
            self.history.undo()

    def set_typo(self, typo: str, field: str = "") -> None:
        """Note why a field's text cannot be used. An empty text says that all can."""
        if typo != self.typo:
            self.typo, self.typo_field = typo, field
            self.typo_changed.emit()

    def toggle_lock(self, lot: Lot) -> None:
        """Require this lot-type in the plan, or no longer require it."""
        locked = self.terms.require
        if among(lot, locked):
            self.change("unlock", require=without(locked, lot))
        else:
            self.change("lock", require=(*locked, lot))

    def toggle_ban(self, lot: Lot) -> None:
        """Forbid this lot-type and drop its lock and pins, or allow it again."""
        terms = self.terms
        if among(lot, terms.forbid):
            self.change("lift the ban", forbid=without(terms.forbid, lot))
        else:
            pins = tuple(p for p in terms.pin if not among(lot, (pack.lot for pack in p.packs)))
            locked = without(terms.require, lot)
            self.change("ban", forbid=(*terms.forbid, lot), require=locked, pin=pins)

    @property
    def _habits(self) -> Terms:
        return replace(reusable_terms(self.terms), near=NEAR)

    def _remark_on_losses(self, before: Terms, for_what: str = "this demand") -> None:
        if gone := lost_terms(before, self.terms):
            self.remarked.emit(
                f"What you set for {listed(gone, len(gone))} does not suit {for_what}, and was "
                "dropped. Undo brings it back."
            )

    def _draft_for(self, project: Project) -> ArticleDraft:
        article = project.article
        draft = self.draft if self.project and self.project.current == project.current else None
        if draft and draft.demand is article.demand and draft.terms == article.terms:
            return draft
        return ArticleDraft.checked(article.demand, article.terms)

    def _restore(self, project: Project, draft: ArticleDraft | None = None) -> None:
        last, self.draft = self.draft, draft or self._draft_for(project)
        if self.draft is last and project.article.plan is None and self.article.plan is not None:
            # The same is still asked, as after undoing something other than a term.
            project = project.with_article(replace(project.article, plan=self.article.plan))
        self.project = project
        if self.draft is not last:
            self.changed.emit()
        self.project_changed.emit()

    def _lean(self) -> Project:
        """Return the project as the history keeps it, less a plan that is quick to find again."""
        assert self.project is not None
        if self._quick is None or self.article.plan is not self._quick:
            return self.project
        return self.project.with_article(replace(self.article, plan=None))


def among(lot: Lot, lots: Iterable[Lot]) -> bool:
    """Tell whether the lot-type is one of these.

    A ratio that names no colour matches any colour.
    """
    return any(
        lot.ratio == other.ratio and (lot.serves(other.colour) or not other.colour)
        for other in lots
    )


def pins_within(terms: Terms, packs: Sequence[Offered]) -> tuple[Pin, ...]:
    """Return the pins of the terms that name no lot-type but those of these packs."""
    lots = [each.lot for each in packs]
    return tuple(pin for pin in terms.pin if all(among(each.lot, lots) for each in pin.packs))


def without(lots: tuple[Lot, ...], *unwanted: Lot) -> tuple[Lot, ...]:
    return tuple(lot for lot in lots if not among(lot, unwanted))
