"""A question about a file, with a button for each answer."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from ...phrases import capitalized
from ...tables.options import Choice, Holding, Role
from ...tables.refusal import Question
from ..widgets.parts import clear, clicking, column, label, named, row
from .type_meanings import TypeMeanings

_MOST_IN_ONE_COLUMN = 6
_SAYS_NOTHING = "This column says nothing about it"


class QuestionCard(QFrame):
    answered = Signal(object)
    """Carries the choice that the buyer clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._asked, self._answers = label(role="section", wrap=True), QGridLayout()
        self._answers.setSpacing(6)
        self._lead, self._meanings = label(role="muted"), TypeMeanings()
        self._go = clicking("Go on", "primary", self._answer_with_meanings)
        parts = self._asked, self._lead, self._meanings, row(self._go, None), self._answers
        self.setLayout(column(*parts, spacing=6, margins=(12,) * 4))
        self._meanings.chosen.connect(lambda: self._go.setEnabled(self._meanings.complete))

    def ask(self, question: Question, holds: Holding) -> None:
        """Show the reader's question, with its possible answers."""
        choices, values = question.choices, question.values
        if values:  # their buttons take the place of the choices that give meanings
            choices = tuple(choice for choice in choices if "means" not in choice.keywords)
            self._meanings.offer(values, {}, holds)
        self._lead.setText("Say what each stands for." if values else "Which of these is right?")
        self._meanings.setVisible(bool(values))
        self._go.setVisible(bool(values))
        self._go.setEnabled(False)
        self._asked.setText(capitalized(question.asked))
        clear(self._answers)
        across = 1 if len(choices) <= _MOST_IN_ONE_COLUMN else 3
        for at, choice in enumerate(choices):
            ignores = values and Role.IGNORE in dict(choice.keywords.get("column", ()))
            text = f"{_SAYS_NOTHING}: {choice.label}" if ignores else capitalized(choice.label)
            answer = named(clicking(text, "offer", partial(self.answered.emit, choice), text), text)
            # A long sample from the file must not widen the window.
            answer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._answers.addWidget(answer, *divmod(at, across))

    def _answer_with_meanings(self) -> None:
        self.answered.emit(Choice("", {"means": list(self._meanings.said.items())}))
