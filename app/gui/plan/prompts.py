"""Calm lines above the plan, each of which asks about something that makes it an unlikely order."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from ...errors import InputError
from ...phrases import listed
from ...planning.explaining.remedies import Remedy
from ...planning.results.result import Result
from ...planning.results.unserved_sizes import remedy_for_unserved, unserved_sizes
from ...planning.results.wording import describe_unserved
from ...planning.terms.declared import TERMS
from ...project.model import Article
from ..state.derived_search import DerivedSearch
from ..state.live_plan import LivePlan, Planned
from ..state.quantity import is_only_a_shape, with_order
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.messages import error_text
from ..widgets.numerals import counted, localized, parse_whole
from ..widgets.parts import Line, clicking, column, label, named, restyle, row, tip
from .size_balance import describe_misses, find_mend, missed_sizes

_MOST_AT_ONCE = 2
"""A further line waits for its turn, so that the plan keeps its room."""
_NOTHING, _FAR_OFF = "gets nothing", "is far off"


class Prompts(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace = workspace
        self.sizes = _MissedSizes(workspace, live)
        self._prompts = _Allotted(workspace), _Quantity(workspace), _Closed(workspace), self.sizes
        self.setLayout(column(*self._prompts, margins=(0, 6, 0, 0)))
        workspace.project_changed.connect(self._refresh)
        live.changed.connect(self._refresh)
        for prompt in self._prompts:
            prompt.dismiss.clicked.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        if self._workspace.project is None:
            return
        due = [each for each in self._prompts if each.refresh(self._workspace.article)]
        for prompt in self._prompts:
            prompt.setVisible(prompt in due[:_MOST_AT_ONCE])
        self.setVisible(bool(due))


def _table_of(article: Article) -> object:
    """Return a key that tells one table from another, and stays the same when a cell is edited."""
    demand = article.demand
    return article.origin.files, demand.source, demand.notes


class _Prompt(QFrame):
    def __init__(self, workspace: Workspace, dismiss: str, name: str, *parts: QWidget) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._workspace, self._text = workspace, Line()
        self.dismiss = named(clicking(dismiss, "link", self._dismissed), name)
        layout = row(margins=(10, 2, 8, 2))
        layout.addWidget(self._text, 1)
        for part in (*parts, self.dismiss):
            layout.addWidget(part)
        self.setLayout(layout)

    def refresh(self, article: Article) -> bool:
        """Bring the line up to date, and return whether it has something to say."""
        raise NotImplementedError

    def _dismissed(self) -> None:
        raise NotImplementedError


class _Quantity(_Prompt):
    """Asks for the quantity and the carton, which become terms only when they are handed in."""

    def __init__(self, workspace: Workspace) -> None:
        self._total, self._carton = Entry("Pieces you will order"), Entry("Pieces in a carton")
        self._captions = label("Pieces", "caption"), label("Carton", "caption")
        parts = self._captions[0], self._total, self._captions[1], self._carton
        apply = clicking("Plan with this", "small", self._apply)
        super().__init__(workspace, "Dismiss", "Dismiss the question", *parts, apply)
        self._unwanted: set[object] = set()
        self._asked: object = None
        self._question, self._doubtful = "", False
        for entry, width in ((self._total, 84), (self._carton, 64)):
            entry.setFixedWidth(width)
            entry.returnPressed.connect(self._apply)
            entry.textEdited.connect(self._ask)

    def refresh(self, article: Article) -> bool:
        terms, demand = article.terms, article.demand
        total = not (terms.scaled_to or terms.between or terms.given_lots)
        carton = not (terms.carton or terms.lot_size or terms.lots or terms.given_lots)
        if (asked := (demand, total, carton, terms.aim)) != self._asked:
            self._asked, self._doubtful = asked, is_only_a_shape(article)
            entries = self._total, self._carton
            for entry, caption, is_open in zip(entries, self._captions, asked[1:3], strict=True):
                entry.clear()
                entry.setVisible(is_open)
                caption.setVisible(is_open)
            self._question = _question(article, total, carton)
            self._ask()
        return self._doubtful and (total or carton) and _table_of(article) not in self._unwanted

    def _ask(self) -> None:
        self._say(self._question, None)

    def _say(self, text: str, culprit: Entry | None) -> None:
        self._text.setText(text)
        restyle(self._text, "tone", "bad" if culprit else "")
        for entry in (self._total, self._carton):
            restyle(entry, "invalid", entry is culprit)

    def _apply(self) -> None:
        """Make the typed quantity and carton terms, or say which cannot be used."""
        changes: dict[str, Any] = {}
        culprit = self._carton if self._total.isHidden() else self._total
        try:
            if total := self._total.read(lambda text: TERMS["total"].parse(parse_whole(text, 1))):
                changes["total"] = total
            if self._carton.text().strip():
                culprit = self._carton
                changes["carton"] = TERMS["carton"].parse(self._carton.text())
            if not changes:
                raise InputError("Type a number first.")
            terms = replace(self._workspace.terms, **changes)
            if total and not terms.aim.chooses_quantity:  # else the total is a forecast
                terms = with_order(self._workspace.article, terms)
            self._workspace.edit("change of the quantity and carton", terms)
        except InputError as error:
            self._say(f"⚠ {culprit.accessibleName()}: {error_text(error)}", culprit)
            culprit.setFocus()

    def _dismissed(self) -> None:
        self._unwanted.add(_table_of(self._workspace.article))


def _question(article: Article, total: bool, carton: bool) -> str:
    """Return the question that asks for the quantity, the carton or both."""
    if not total:
        return "How many pieces go in a carton? Until you say, lots may be of any size."
    pieces = counted(round(article.demand.total), "piece")
    reason = (
        f"The {pieces} come from past sales."
        if article.origin.from_sales
        else f"{pieces} is a lot for one order."
    )
    verb = article.terms.aim.total_verb
    return f"{reason} How many will you {verb}{', and in what carton' if carton else ''}?"


class _Allotted(_Prompt):
    """The notice that a budget holds the order, which none of the buyer's terms shows."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Plan it without", "Plan this article without the budget")

    def refresh(self, article: Article) -> bool:
        if article.is_cut and (between := article.terms.between):
            most = counted(between[1], "piece")
            self._text.setText(f"The season’s budget holds this article to at most {most}.")
        return article.is_cut

    def _dismissed(self) -> None:
        self._workspace.revise("plan it without the budget", self._workspace.article.lifted())


class _Closed(_Prompt):
    def __init__(self, workspace: Workspace) -> None:
        self._leave = clicking("Leave them out", "small", self._leave_out)
        super().__init__(workspace, "Still open", "Still open", self._leave)
        self._names: list[str] = []

    def refresh(self, article: Article) -> bool:
        closed, gone = set(article.origin.closed), set(article.terms.exclude)
        planned = [name for name in article.demand.branches if name not in gone] if closed else []
        self._names = names = [name for name in planned if name in closed]
        shops = counted(len(names), "shop seems", "shops seem")
        self._text.setText(f"{shops} closed, with no sales lately: {listed(names, 3)}.")
        self._leave.setText("Leave it out" if len(names) == 1 else "Leave them out")
        self._leave.setToolTip(tip(listed(names, 200)))
        return 0 < len(names) < len(planned)

    def _leave_out(self) -> None:
        terms = self._workspace.terms
        self._workspace.change(
            "leave out the closed shops",
            exclude=(*terms.exclude, *self._names),
            pin=tuple(pin for pin in terms.pin if pin.branch not in self._names),
        )

    def _dismissed(self) -> None:
        article = self._workspace.article
        closed = tuple(name for name in article.origin.closed if name not in self._names)
        origin = replace(article.origin, closed=closed)
        self._workspace.revise("keep the shops", replace(article, origin=origin))


class _MissedSizes(_Prompt):
    """Names the sizes that get nothing or, if there are none, a main size that is far off."""

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        self._mend = clicking("", "small", self._adopt)
        super().__init__(workspace, "Dismiss", "Dismiss the line about sizes", self._mend)
        restyle(self, "tone", "warn")
        self._live = live
        self._result: Result | None = None
        self._sizes: set[tuple[str, str]] = set()
        """Each size that the line is about, with what is wrong with it."""
        self._remedy: Remedy | None = None
        self._mended: Result | None = None
        """The plan that the remedy was checked with."""
        self._accepted: dict[object, set[tuple[str, str]]] = {}
        self._is_due = False
        self.search = DerivedSearch(
            "sizes", live, self, depends_on=self._unbalanced, compute=find_mend
        )
        self.search.changed.connect(self._found)

    def refresh(self, article: Article) -> bool:
        """Bring the line up to date, and return whether it has something to say.

        While the next plan is sought it stays as it is, so that the page does not jump.
        """
        live = self._live
        result = None if live.searching else live.current
        self._mend.setEnabled(result is not None)
        accepted = self._accepted.get(_table_of(article), set())
        if live.last_answer is None:
            self._result, self._sizes = None, set()
        elif result is not None and result is not self._result:
            self._look_at(result, article, accepted)
        self._is_due = bool(self._sizes - accepted)
        self.search.follow()
        return self._is_due

    def _unbalanced(self) -> Planned | None:
        """Return the plan on screen, if the line calls one of its sizes far off."""
        is_far_off = self._is_due and all(fault == _FAR_OFF for _, fault in self._sizes)
        is_current = not self._live.searching and self._live.current is self._result
        return self._live.planned if is_far_off and is_current else None

    def _look_at(self, result: Result, article: Article, accepted: set[tuple[str, str]]) -> None:
        unserved = unserved_sizes(result)
        self._result, self._sizes = result, {(size, _NOTHING) for size in unserved}
        if self._sizes - accepted:
            self._offer(remedy_for_unserved(article.demand, article.terms, result))
            self._text.setText(localized(describe_unserved(unserved, result)))
        else:
            misses = [each for each in missed_sizes(result) if each.ordered]
            self._sizes = {(each.size, _FAR_OFF) for each in misses}
            self._offer(None)
            self._text.setText(describe_misses(misses, result) if misses else "")

    def _found(self) -> None:
        if mend := self.search.answer:
            self._offer(*mend)

    def _offer(self, remedy: Remedy | None, mended: Result | None = None) -> None:
        self._remedy, self._mended = remedy, mended
        self._mend.setVisible(remedy is not None)
        self._mend.setText(remedy.label if remedy else "")

    def _adopt(self) -> None:
        if self._remedy:
            with self._live.starting_from(self._mended):
                self._workspace.change(f"“{self._remedy.label}”", **vars(self._remedy.terms))

    def _dismissed(self) -> None:
        self._accepted.setdefault(_table_of(self._workspace.article), set()).update(self._sizes)
