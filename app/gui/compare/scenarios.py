"""Keeping the plan on screen under a name, and what can be done with one that is kept."""

from dataclasses import replace

from PySide6.QtWidgets import QFrame

from ...errors import InputError
from ...project.model import Scenario, distinct
from ..fields import Entry
from ..live_plan import LivePlan
from ..widgets import Choice, clicking, column, holder, label, row
from ..workspace import Workspace


class Scenarios(QFrame):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self._live = workspace, live
        self.name = Entry("Name of the scenario")
        self.name.returnPressed.connect(self.keep)
        self._keep = clicking("Keep", "small", self.keep, "The terms and the plan on screen")
        self.choice = Choice("Scenario")
        self.choice.picked.connect(self.refresh)
        self._accept = clicking(
            "Accept", "link", self._toggle_accepted, "Mark it as the agreed plan"
        )
        links = row(
            clicking("Return to it", "link", self.return_to, "Put its terms and plan on screen"),
            self._accept,
            clicking("Rename", "link", self._rename, "To the name typed above"),
            clicking("Remove", "link", self._remove),
            None,
            spacing=2,
        )
        self._kept = holder(column(self.choice, links, spacing=6))
        parts = (label("Keep this plan", "heading"), row(self.name, self._keep), self._kept)
        self.setLayout(column(*parts, spacing=8, margins=(12, 10, 12, 10)))

    @property
    def on_screen(self) -> Scenario | None:
        """The kept scenario that is also what is on screen."""
        article, result = self._workspace.article, self._live.current
        return next(
            (
                each
                for each in article.scenarios
                if each.demand is article.demand and each.terms == article.terms
                if result is not None and each.plan.objective == result.objective
            ),
            None,
        )

    def keep(self) -> None:
        article, result = self._workspace.article, self._live.current
        if result is None or result.objective is None:
            return
        name = self.name.text().strip() or self._usual_name()
        self.name.clear()
        scenario = Scenario(name, article.demand, article.terms, result)
        self._workspace.revise(f"keep {name}", article.keeping(scenario))
        self.choose(self._workspace.article.scenarios[-1].name)

    def choose(self, name: str) -> None:
        self.choice.setCurrentText(name)
        self.refresh()

    def return_to(self) -> None:
        article, scenario = self._workspace.article, self._chosen
        try:
            self._workspace.revise(f"return to {scenario.name}", article.returned_to(scenario))
        except InputError as error:
            self._workspace.refused.emit(str(error))

    def refresh(self) -> None:
        names, result = self._names, self._live.current
        chosen = self.choice.value if self.choice.value in names else names[-1] if names else None
        self.choice.offer([(name, name) for name in names], chosen)
        self._kept.setVisible(bool(names))
        self._keep.setEnabled(result is not None and result.objective is not None)
        self.name.setPlaceholderText(self._usual_name())
        self._accept.setText("Reopen" if names and self._chosen.accepted else "Accept")

    @property
    def _names(self) -> list[str]:
        return [each.name for each in self._workspace.article.scenarios]

    @property
    def _chosen(self) -> Scenario:
        return self._workspace.article.scenario(self.choice.value)

    def _usual_name(self) -> str:
        return distinct("Their offer" if self._workspace.terms.offer else "Our ask", self._names)

    def _toggle_accepted(self) -> None:
        name = None if self._chosen.accepted else self._chosen.name
        self._workspace.revise(
            "accept" if name else "reopen", self._workspace.article.accepting(name)
        )

    def _rename(self) -> None:
        if not self.name.text().strip():
            self._workspace.refused.emit("Type the new name first.")
            self.name.setFocus()
            return
        name = distinct(self.name.text().strip(), self._names)
        self.name.clear()
        self._put(f"rename {self._chosen.name}", replace(self._chosen, name=name))
        self.choose(name)

    def _remove(self) -> None:
        self._put(f"remove {self._chosen.name}", None)

    def _put(self, step: str, scenario: Scenario | None) -> None:
        """In place of the chosen one."""
        article, chosen = self._workspace.article, self._chosen
        kept = (scenario if each is chosen else each for each in article.scenarios)
        self._workspace.revise(step, replace(article, scenarios=tuple(filter(None, kept))))
