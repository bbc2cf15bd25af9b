"""Keeping the plan on screen under a name, and what can be done with one that is kept."""

from dataclasses import replace

from PySide6.QtWidgets import QFrame

from ...project.model import Scenario, distinct
from ..state.live_plan import NO_ORDER, LivePlan
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.parts import Choice, clicking, column, holder, label, row


class Scenarios(QFrame):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self._live = workspace, live
        self.name = Entry("Name of the scenario")
        self.name.returnPressed.connect(self.keep)
        self._keep = clicking("Keep", "small", self.keep, "The terms and the plan on screen")
        self.choice = Choice("Scenario")
        self.choice.picked.connect(self.choose)
        self._picked: tuple[object, str | None] = (None, None)
        """What was on screen when the buyer picked a scenario, and its name."""
        self._accept = clicking("Accept", "small", self._toggle_accepted)
        links = row(
            clicking("Return to it", "link", self._return, "Put its terms and plan on screen"),
            clicking("Rename", "link", self._rename, "To the name typed above"),
            clicking("Remove", "link", self._remove),
            None,
            spacing=2,
        )
        self._links = holder(links)
        chosen = row()
        chosen.addWidget(self.choice, 1)
        chosen.addWidget(self._accept)
        parts = (label("Keep this plan", "heading"), row(self.name, self._keep), chosen)
        self.setLayout(column(*parts, self._links, spacing=8, margins=(12, 10, 12, 10)))

    @property
    def on_screen(self) -> Scenario | None:
        """Return the kept scenario that is also what is on screen, if there is one."""
        article = self._live.article
        return article.on_screen and article.kept_as(article.on_screen)

    def keep(self) -> None:
        """Keep the plan on screen as a scenario, and select it."""
        if self._live.article.plan is not None:
            self._live.keep(self._take_name())
            self.choose(self._workspace.article.scenarios[-1].name)

    def choose(self, name: str | None) -> None:
        """Select this scenario until another plan is on screen. None selects the plan on screen."""
        self._picked = self._screen, name
        self.refresh()

    def refresh(self) -> None:
        article, chosen = self._live.article, self._chosen
        options: list[tuple[str, str | None]] = [(name, name) for name in self._names]
        if self.on_screen is None:
            options.append(("The plan on screen", None))
        self.choice.offer(options, chosen and chosen.name)
        self._links.setVisible(bool(article.scenarios))
        self._links.setEnabled(chosen is not None)
        self._keep.setEnabled(article.plan is not None)
        self.name.setPlaceholderText(article.usual_name)
        accepted = chosen is not None and chosen.accepted
        self._accept.setText("Withdraw" if accepted else "Accept")
        self._accept.setToolTip(
            "The plan on screen is the order again" if accepted else "Make it this article's order"
        )
        self._accept.setEnabled(chosen is not None or article.plan is not None)

    @property
    def _screen(self) -> object:
        details = self._workspace.article.details
        return self._workspace.draft, details.price, details.currency

    @property
    def _names(self) -> list[str]:
        return [each.name for each in self._workspace.article.scenarios]

    @property
    def _chosen(self) -> Scenario | None:
        """Return the selected scenario, or None for a plan on screen that is not kept."""
        screen, name = self._picked
        if name is not None and name in self._names and screen == self._screen:
            return self._workspace.article.scenario(name)
        return self.on_screen

    def _take_name(self) -> str:
        name = self.name.text().strip()
        self.name.clear()
        return name

    def _return(self) -> None:
        if chosen := self._chosen:
            self._workspace.return_to(chosen)
            self.choose(chosen.name)

    def _toggle_accepted(self) -> None:
        article, chosen = self._workspace.article, self._chosen
        if chosen is None and self._live.article.plan is None:
            self._workspace.refused.emit("The terms on screen have no plan to accept yet.")
        elif chosen is None:
            self._live.accept(self._take_name())
        elif chosen.accepted:
            if self._may_lose(chosen):
                self._workspace.revise(f"withdraw {chosen.name}", article.accepting(None))
        elif chosen.terms.available:
            self._workspace.refused.emit(NO_ORDER)
        else:
            self._workspace.revise(f"accept {chosen.name}", article.accepting(chosen.name))

    def _rename(self) -> None:
        if not self.name.text().strip():
            self._workspace.refused.emit("Type the new name first.")
            self.name.setFocus()
        elif chosen := self._chosen:
            name = distinct(self._take_name(), self._names)
            self._put(f"rename {chosen.name}", chosen, replace(chosen, name=name))
            self.choose(name)

    def _remove(self) -> None:
        if (chosen := self._chosen) and self._may_lose(chosen):
            self._put(f"remove {chosen.name}", chosen, None)

    def _may_lose(self, scenario: Scenario) -> bool:
        """Tell whether the scenario may be withdrawn or deleted, and say why if it may not.

        Without the accepted order, a delivery on screen would take its place.
        """
        if scenario.accepted and (delivery := self._workspace.article.delivery):
            self._workspace.refused.emit(
                f"The {delivery} on screen belongs to this order. Return to the order first."
            )
            return False
        return True

    def _put(self, step: str, old: Scenario, new: Scenario | None) -> None:
        article = self._workspace.article
        kept = (new if each is old else each for each in article.scenarios)
        self._workspace.revise(step, replace(article, scenarios=tuple(filter(None, kept))))
