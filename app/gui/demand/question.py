"""A question about a file, with a button for each answer."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from ...tables.refusal import Question
from ..widgets.messages import capitalized
from ..widgets.parts import clear, clicking, column, label, named

_MOST_IN_ONE_COLUMN = 6


class QuestionCard(QFrame):
    answered = Signal(object)
    """One of the question's choices."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._asked, self._answers = label(role="section", wrap=True), QGridLayout()
        self._answers.setSpacing(6)
        lead = label("Which of these is right?", "muted")
        self.setLayout(column(self._asked, lead, self._answers, spacing=6, margins=(12,) * 4))

    def ask(self, question: Question) -> None:
        self._asked.setText(capitalized(question.asked))
        clear(self._answers)
        across = 1 if len(question.choices) <= _MOST_IN_ONE_COLUMN else 3
        for at, choice in enumerate(question.choices):
            text = capitalized(choice.label)
            answer = named(clicking(text, "offer", partial(self.answered.emit, choice), text), text)
            # A long sample from the file must not widen the window.
            answer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._answers.addWidget(answer, *divmod(at, across))
