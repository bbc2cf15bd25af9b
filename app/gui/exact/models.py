"""The models that HiGHS can be given, each with its size and memory."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QRadioButton, QWidget

from ...errors import InputError
from ...planning.highs_models import CORE
from ..state.derived_search import After, DerivedSearch, Keyed
from ..state.live_plan import LivePlan
from ..state.tasks import Task
from ..widgets.messages import problem_text
from ..widgets.numerals import counted_roughly, memory
from ..widgets.parts import column, label, restyle, row
from .check import terms_to_check

if TYPE_CHECKING:
    from ...planning.highs_models import ModelSize

MODELS = {
    CORE: (
        "The shortlist",
        "Only the lot-types that Lotsmith could not rule out. The quickest check, but it trusts "
        "Lotsmith about all the others.",
    ),
    "milp": (
        "All lot-types",
        "It takes nothing from Lotsmith on trust, and can take hours.",
    ),
    "milp-direct": (
        "All lot-types, another way",
        "The same question, put differently. Try it if the other is too large or too slow.",
    ),
}


class ModelCard(QFrame):
    def __init__(self, title: str, about: str) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.radio = QRadioButton(title)
        self._about = about
        self._size, self._memory = label(wrap=True), label(role="heading", wrap=True)
        self._size.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        parts = (self.radio, label(about, "caption", wrap=True), None, self._size, self._memory)
        self.setLayout(column(*parts, spacing=5, margins=(13, 10, 13, 10)))
        self.radio.toggled.connect(self._mark)

    def show_size(self, size: "ModelSize | str | None", waiting: str) -> None:
        if size is None or isinstance(size, str):
            facts, need = size or waiting, "✗ Cannot be checked" if size else ""
        else:
            facts = (
                f"{counted_roughly(size.lot_types, 'lot-type')}\n"
                f"{counted_roughly(size.variables, 'unknown')}, "
                f"{counted_roughly(size.constraints, 'condition')}"
            )
            need = f"{'Needs' if size.fits else '✗ Too large:'} about {memory(size.bytes)}"
        unfit = bool(size) if size is None or isinstance(size, str) else not size.fits
        self._size.setText(facts)
        self._memory.setText(need)
        restyle(self._memory, "tone", "warn" if unfit else "")
        self.radio.setAccessibleDescription(f"{self._about} {facts}. {need}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.radio.click()

    def _mark(self, chosen: bool) -> None:
        restyle(self, "chosen", chosen)


class Models(QWidget):
    changed = Signal()

    def __init__(self, live: LivePlan) -> None:
        super().__init__()
        self._cards = {method: ModelCard(*words) for method, words in MODELS.items()}
        self._live = live
        self._search = DerivedSearch(
            "size",
            live,
            self,
            depends_on=self._subject,
            compute=_measure,
            after=After.SEARCH,
            pause_ms=0,
            view=self,
        )
        self._search.changed.connect(self._show)
        group, layout = QButtonGroup(self), row(spacing=12)
        for each in self._cards.values():
            group.addButton(each.radio)
            layout.addWidget(each, 1)
        self.setLayout(layout)
        self.choose(CORE)
        group.buttonToggled.connect(self._toggled)

    @property
    def method(self) -> str:
        return next(method for method, each in self._cards.items() if each.radio.isChecked())

    def choose(self, method: str) -> None:
        self._cards[method].radio.setChecked(True)

    def fits(self, method: str) -> bool:
        return method in self._sizes and not self.refusal(method)

    def refusal(self, method: str) -> str:
        """Return why this method cannot run, or "" if it can or is not measured yet."""
        size = self._sizes.get(method, "")
        if isinstance(size, str):
            return size
        if size.fits:
            return ""
        return (
            f"This check needs about {memory(size.bytes)} of memory, "
            f"and {memory(size.available)} is free."
        )

    def hideEvent(self, event: QHideEvent) -> None:
        """Stop finding the core, a search that need not go on where nobody looks."""
        self._search.postpone()

    def _subject(self) -> Keyed | None:
        """Return the terms whose models are measured, unless they are known to have no plan."""
        planned = self._live.planned
        if planned is None or planned.result.conflict:
            return None
        return Keyed(planned.draft, *planned)

    @property
    def _sizes(self) -> "dict[str, ModelSize | str]":
        sizes, error = self._search.answer or {}, self._search.error
        return dict.fromkeys(MODELS, error) | sizes if error else sizes

    def _toggled(self, _: object, checked: bool) -> None:
        if checked:
            self.changed.emit()

    def _show(self) -> None:
        sizes, waiting = self._sizes, "Working out its size…" if self._search.busy else ""
        for method, each in self._cards.items():
            each.show_size(sizes.get(method), waiting)
        self.changed.emit()


def _measure(subject: Keyed, task: Task) -> "dict[str, ModelSize | str]":
    """Map each method to the size of its model, or to the reason why it has none."""
    from ...planning.highs_models import model_size

    draft, ours = subject.draft, subject.start
    sizes: dict[str, ModelSize | str] = {}
    for method in sorted(MODELS, key=CORE.__eq__):  # the core last, since it takes a search
        if task.stopped():
            break
        terms = terms_to_check(draft, method)
        try:
            sizes[method] = model_size(draft.demand, terms, start=ours, stop=task.stopped)
        except InputError as error:
            sizes[method] = problem_text(error)
        task.report(dict(sizes))
    return sizes
