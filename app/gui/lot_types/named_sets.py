"""The named sets of lot-types, which are kept across projects."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QFrame, QListWidget

from ...errors import InputError, OutputError
from ...phrases import natural
from ...project.model import distinct
from ...project.sets import LotSet, read_set, store_set, stored_sets
from ..filing.commands import Filing
from ..state.workspace import ArticleDraft, Workspace
from ..terms.fields import Entry
from ..widgets.dialogs import ask
from ..widgets.messages import error_text
from ..widgets.numerals import counted_roughly, localized
from ..widgets.parts import clicking, column, label, named, restyle, row
from ..widgets.tables import Keys, bindings


class NamedSets(QFrame):
    def __init__(self, workspace: Workspace, filing: Filing) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self._filing = workspace, filing
        self._sets: dict[str, LotSet] = {}
        self._names = named(QListWidget(), "Kept sets")
        self._names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._names.currentRowChanged.connect(self._describe)
        self._names.itemActivated.connect(lambda _: self._use())
        delete = QShortcut(self._names)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.setKeys(bindings(Keys.Delete))
        delete.activated.connect(partial(self._tried, self._delete))
        self._about = label(role="caption", wrap=True)
        self._name = Entry("Name of the set")
        self._name.setPlaceholderText("Name for this set")
        self._name.returnPressed.connect(lambda: self._tried(self._keep))
        self._for_chosen = [
            clicking("Use this set", "small", self._use),
            clicking("Delete", "link", partial(self._tried, self._delete)),
        ]
        keep = clicking("Keep set", "small", partial(self._tried, self._keep))
        self.setLayout(
            column(
                label("Kept sets, for all projects", "heading"),
                self._names,
                self._about,
                row(*self._for_chosen, None, spacing=10),
                row(self._name, keep, margins=(0, 8, 0, 0)),
                spacing=8,
                margins=(12, 10, 12, 12),
            )
        )

    def refresh(self, choose: str | None = None) -> None:
        chosen = choose or self._chosen
        try:
            self._sets = dict(sorted(stored_sets().items(), key=lambda each: natural(each[0])))
        except InputError as error:
            self._sets = {}
            self._workspace.refused.emit(error_text(error))
        with QSignalBlocker(self._names):
            self._names.clear()
            self._names.addItems(list(self._sets))
            self._names.setCurrentRow(list(self._sets).index(chosen) if chosen in self._sets else 0)
        self._describe()

    def import_set(self) -> None:
        if path := self._filing.source("Import lot-types"):
            sizes = self._draft.brief.demand.sizes
            self._tried(lambda: self._apply(path.stem, read_set(path, sizes)))

    def export_set(self) -> None:
        from ...order.set_file import write_set

        name = self._name.text().strip() or "lot-types"
        self._filing.write(
            "Export lot-types", name, partial(write_set, LotSet.of(self._draft.brief))
        )

    @property
    def _draft(self) -> ArticleDraft:
        assert self._workspace.draft is not None
        return self._workspace.draft

    @property
    def _chosen(self) -> str:
        return self._names.currentItem().text() if self._names.currentRow() >= 0 else ""

    def _tried(self, act: Callable[[], object]) -> None:
        try:
            act()
        except (InputError, OutputError) as error:
            self._workspace.refused.emit(error_text(error))

    def _describe(self) -> None:
        """Show how many lot-types the chosen set has, and any warning for this article."""
        lot_set, draft, warning = self._sets.get(self._chosen), self._draft, ""
        text = "None yet. Set the lot-types on the left, and keep them under a name."
        if lot_set:
            warning = lot_set.warning(draft.demand, draft.terms)
            count = counted_roughly(lot_set.family.count, "lot-type")
            text = f"{count} in {', '.join(lot_set.sizes)}."
            if warning:
                text += f"\n⚠ {localized(warning)}"
        self._about.setText(text)
        restyle(self._about, "tone", "warn" if warning else "")
        for each in self._for_chosen:
            each.setEnabled(lot_set is not None)

    def _use(self) -> None:
        self._tried(partial(self._apply, self._chosen, self._sets[self._chosen]))

    def _apply(self, name: str, lot_set: LotSet) -> None:
        self._workspace.edit(
            f"use of {name}", lot_set.applied(self._draft.demand, self._draft.terms)
        )
        self._name.setText(name)

    def _keep(self) -> None:
        """Store the article's lot-types under the typed name. Ask before replacing a set."""
        name, lot_set = self._name.text().strip(), LotSet.of(self._draft.brief)
        if self._workspace.typo:
            raise InputError(f"The set was not kept. {self._workspace.typo}")
        if stored_sets().get(name, lot_set) != lot_set:
            answer = ask(self, f"There is a set {name} already.", "Keep both", "Replace it")
            if answer is None:
                return
            name = name if answer else distinct(name, stored_sets())
        store_set(name, lot_set)
        self.refresh(name)

    def _delete(self) -> None:
        question = f"Delete the set {self._chosen} for all projects?"
        if self._chosen and ask(self, question, "Keep it", "Delete it"):
            store_set(self._chosen, None)
            self.refresh()
