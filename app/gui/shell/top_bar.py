"""The bar above everything: the usual commands, the article, and Export."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from ...demand.variants import sizes_in
from ...project.money import with_currency
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..terms.panel import WIDTH
from ..widgets.messages import notes_text
from ..widgets.numerals import counted, number
from ..widgets.parts import Choice, Line, action_button, button, holder, row
from .menus import Menus


class TopBar(QWidget):
    said = Signal(str)

    def __init__(self, workspace: Workspace, live: LivePlan, menus: Menus[Any]) -> None:
        super().__init__()
        self.setObjectName("topbar")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._workspace, self._live, self._add = workspace, live, menus["add_article"]
        self._articles = Choice("Current article")
        self._articles.setFixedWidth(250)
        self._articles.setMaxVisibleItems(20)
        self._articles.picked.connect(self._picked)
        self._facts, self._activity = Line(role="muted"), Line(role="muted")
        self._notes = button("", "link", "What was repaired, skipped or assumed")
        self._notes.setAccessibleName("Notes")
        self._notes.clicked.connect(
            lambda: self.said.emit(notes_text(self._all_notes(), guesses=True))
        )
        links = {"Open": "open", "Save": "save", "Undo": "undo", "Redo": "redo"}
        buttons = (action_button(menus[name], text, "quiet") for text, name in links.items())
        left = holder(row(*buttons, None, spacing=2))
        left.setFixedWidth(WIDTH - 4)
        export = action_button(menus["export"], "Export order", "primary")
        parts = (left, self._articles, self._facts, self._notes, None, self._activity, export)
        self.setLayout(row(*parts, spacing=12, margins=(8, 3, 16, 7)))

    def refresh(self, activity: str) -> None:
        project = self._workspace.project
        self._articles.setVisible(project is not None)
        if project is None and self._live.compiling:
            activity = activity or "Getting the search ready…"
        if project is not None and (draft := self._workspace.draft):
            names = [(article.name, at) for at, article in enumerate(project.articles)]
            self._articles.offer([*names, ("Add an article…", None)], project.current)
            demand, order = project.article.demand, self._live.article.on_screen
            branches = counted(len(demand.branches), "branch", "branches")
            columns = draft.whole.sizes
            colours = (
                f"{counted(len(draft.whole.colours), 'colour')}, " if draft.whole.colours else ""
            )
            self._facts.setText(f"{branches}, {colours}{counted(len(sizes_in(columns)), 'size')}")
            if order and (price := order.price_paid) is not None:
                value = with_currency(number(order.plan.total * price, 2), order.pricing.currency)
                other = self._live.article.strays or order.terms.available
                whose = "Value on screen" if other else "Order value"
                activity = activity or f"{whose} {value}"
        self._activity.setText(activity)
        notes = self._all_notes()
        self._notes.setText(counted(len(notes), "note"))
        self._notes.setVisible(bool(notes))

    def _picked(self, at: int | None) -> None:
        assert self._workspace.project is not None
        if at is None:
            self._articles.setCurrentIndex(self._workspace.project.current)
            self._add.trigger()
        else:
            self._workspace.show_article(at)

    def _all_notes(self) -> list[str]:
        draft, result = self._workspace.draft, self._live.current
        if draft is None:
            return []
        # The further notes of a result without a plan are its conflict and remedies, shown already.
        return list(result.notes if result and not result.conflict else draft.brief.notes)
