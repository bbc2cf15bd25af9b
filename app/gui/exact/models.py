"""The models that HiGHS can be given, each with its size and memory."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QRadioButton, QWidget

from ...errors import InputError
from ...planning.highs_models import CORE
from ...planning.results.result import Result
from ..state.tasks import Task, Worker
from ..state.workspace import Draft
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

    def __init__(self) -> None:
        super().__init__()
        self._cards = {method: ModelCard(*words) for method, words in MODELS.items()}
        self._sizes: dict[str, ModelSize | str] = {}
        self._measured: Draft | None = None
        self._worker = Worker("size", self)
        self._worker.progressed.connect(self._show)
        self._worker.finished.connect(self._show)
        self._worker.failed.connect(self._fail)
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
        size = self._sizes.get(method, "")
        if isinstance(size, str):
            return size
        if size.fits:
            return ""
        return (
            f"This check needs about {memory(size.bytes)} of memory, "
            f"and {memory(size.available)} is free."
        )

    def measure(self, draft: Draft, ours: Result) -> None:
        if draft is not self._measured:
            self._measured = draft
            self._worker.start(partial(_measure, draft, ours))
            self._show({})

    def pause(self) -> None:
        """Finding the core is a search, which need not go on where nobody looks."""
        if self._worker.busy:
            self.forget()

    def forget(self) -> None:
        self._worker.cancel()
        self._measured = None
        self._show({})

    def _toggled(self, _: object, checked: bool) -> None:
        if checked:
            self.changed.emit()

    def _fail(self, error: str) -> None:
        self._show(dict.fromkeys(MODELS, error) | self._sizes)

    def _show(self, sizes: "dict[str, ModelSize | str]") -> None:
        self._sizes = sizes
        for method, each in self._cards.items():
            each.show_size(sizes.get(method), "Working out its size…" if self._measured else "")
        if sizes:
            self.changed.emit()


def _measure(draft: Draft, ours: Result, task: Task) -> "dict[str, ModelSize | str]":
    from ...planning.highs_models import model_size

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
