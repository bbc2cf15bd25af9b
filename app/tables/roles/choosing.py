"""Giving each role to the column that clearly fits it best, or else asking."""

from collections.abc import Callable, Iterable, Sequence

from ...phrases import Doubt, listed, quoted
from ..cells.words import says
from ..grid import Sheet
from ..options import DIVIDING, Choice, Role
from ..refusal import Question
from .columns import Column
from .scores import BY_HEADING, CLEAR_LEAD

_PLURALS = {
    Role.BRANCH: "branches",
    Role.SIZE: "sizes",
    Role.QUANTITY: "pieces",
    Role.COLOUR: "colours",
}
_MOST_CHOICES = 6


class Roles:
    """The columns of one table, and the roles that they have been given so far."""

    def __init__(self, sheet: Sheet, header: int, columns: Sequence[Column]) -> None:
        self.sheet, self.header, self.columns = sheet, header, columns
        self.notes: list[str] = []
        self.taken: dict[Column, Role] = {}
        for role in (Role.IGNORE, Role.TOTAL):
            self.give(role, [column for column in columns if column.stated is role])

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.taken]

    def holder(self, role: Role) -> Column | None:
        return next((column for column, held in self.taken.items() if held is role), None)

    @property
    def dividing(self) -> list[Column]:
        """Those by which a branch or a size has several rows."""
        return [column for column, role in self.taken.items() if role in DIVIDING]

    def give(self, role: Role, columns: Iterable[Column]) -> None:
        self.taken |= dict.fromkeys(columns, role)

    def settle(self, role: Role, column: Column) -> None:
        """With a note, if its heading does not say so."""
        self.taken[column] = role
        words = ("size", "variant") if role is Role.SIZE else (role,)
        if column.role is not role and not says(column.heading, *words):
            note = f"{column.label} was taken for the {_PLURALS[role]}, judging by its cells."
            self.notes.append(Doubt(note))

    def best(self, role: Role, score: Callable[[Column], float]) -> Column | None:
        """The free column that is stated to hold the role, or else fits it best. May ask."""
        if stated := [column for column in self.free if column.stated is role]:
            return max(stated, key=lambda column: column.given is role)
        scored = {column: score(column) for column in self.free if not column.stated}
        top = max(scored.values(), default=0)
        close = [column for column, fit in scored.items() if fit and top - fit < CLEAR_LEAD]
        close.sort(key=lambda column: -scored[column])
        if all(column.cells == close[0].cells for column in close):
            return next(iter(close), None)
        if role is Role.BRANCH and scored[close[-1]] >= BY_HEADING and (one := _nested(close)):
            return one
        if role is Role.COLOUR and all(c.count_with(close) == c.count_with([]) for c in close):
            return close[0]  # a colour's name and its code
        if role is Role.SIZE and top < BY_HEADING and not any(c.repeats for c in close):
            return None  # as in a table with a row per branch
        asked = f"the {_PLURALS[role]} could be in {listed([column.label for column in close])}."
        raise self.question(asked, choices_of(role, close), close)

    def question(self, asked: str, choices: Sequence[Choice], about: Sequence[Column]) -> Question:
        return self.sheet.question(asked, choices, self.header, about[0].index if about else 0)


def choices_of(role: Role, columns: Sequence[Column]) -> list[Choice]:
    def choice(column: Column) -> Choice:
        sample = ", ".join(map(quoted, column.distinct[:3]))
        label = f"the {_PLURALS[role]} are in {column.label} ({sample})"
        return Choice(label, {"column": [(role, column.name)]})

    return list(map(choice, columns[:_MOST_CHOICES]))


def _nested(columns: Sequence[Column]) -> Column | None:
    """Number and name, or site and store, are one answer: the first that is fine enough."""
    finest = max(columns, key=lambda column: len(column.distinct))
    if any(column.count_pairs(finest) > 1.25 * len(set(finest.cells)) for column in columns):
        return None
    return next(c for c in columns if len(c.distinct) >= 0.75 * len(finest.distinct))
