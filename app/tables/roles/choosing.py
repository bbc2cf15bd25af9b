"""Giving each role to the column that clearly fits it best, or else asking."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ...phrases import Guess, listed, quoted
from ..cells.colours import heads_colours
from ..cells.words import says
from ..grid import Sheet
from ..options import DIVIDING, Choice, Reading, Role
from ..refusal import Question
from .columns import Column
from .scores import CLEAR_LEAD

_PLURALS = {
    Role.BRANCH: "branches",
    Role.SIZE: "sizes",
    Role.QUANTITY: "pieces",
    Role.COLOUR: "colours",
}
_MOST_CHOICES = 12
MOST_COMPARED = 100
"""A column is held against the first so many, since a table may have thousands."""


class Roles:
    """The columns of one table, and the roles that they have been given so far."""

    def __init__(
        self, sheet: Sheet, header: int, columns: Sequence[Column], reading: Reading, of_sales: bool
    ) -> None:
        self.sheet, self.header, self.columns = sheet, header, columns
        self.reading, self.of_sales = reading, of_sales
        self.itemised = of_sales and any(says(c.heading, "date", "product") for c in columns)
        """Whether these are sales by day or by product, whose other columns may hold anything."""
        self.size: Column | None = None
        """The column that lists the sizes, or the codes that end in them."""
        self.notes: list[str] = []
        self.taken: dict[Column, Role] = {}
        for role in (Role.IGNORE, Role.TOTAL):
            self.give(role, [column for column in columns if column.stated is role])

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.taken]

    def holders(self, *roles: Role) -> list[Column]:
        return [column for column, held in self.taken.items() if held in roles]

    def holder(self, role: Role) -> Column | None:
        return next(iter(self.holders(role)), None)

    @property
    def keys(self) -> list[Column]:
        """The columns that say what a row is about: its branch, size, product, date or colour."""
        return self.holders(Role.BRANCH, Role.SIZE, Role.PRODUCT, Role.DATE, *DIVIDING)

    @property
    def dividing(self) -> list[Column]:
        """The columns by which a branch or a size has several rows."""
        return self.holders(*DIVIDING)

    def describes_goods(self, column: Column) -> bool:
        """Tell whether a column is a property of the product, the colour or the size."""
        return any(
            column.follows(other)
            for other in self.columns[:MOST_COMPARED]
            if self.taken.get(other, other.role) in (Role.SIZE, Role.PRODUCT)
            or heads_colours(other.heading)
        )

    def are_prices(self, column: Column) -> bool:
        """Tell whether the figures are large, and the same for each product or the like."""
        if len(column.cells) < 3 or min(column.figures, default=0) <= 12:
            return False
        names = [
            c for c in self.columns[:MOST_COMPARED] if not c.is_numeric or c.role is Role.PRODUCT
        ]
        return len(column.distinct) == 1 or any(map(column.follows, names))

    def are_amounts(self, column: Column) -> bool:
        """Tell whether the figures are another column's pieces times one of a few prices."""
        if min(map(abs, column.figures), default=0) <= 3:  # spares most columns the slower look
            return False
        return any(other.counts_for(column) for other in self.columns[:MOST_COMPARED])

    def give(self, role: Role, columns: Iterable[Column]) -> None:
        self.taken |= dict.fromkeys(columns, role)

    def give_with_note(self, role: Role, column: Column) -> None:
        """Give a column a role, with a note unless its heading names that role."""
        self.taken[column] = role
        words = ("size", "variant") if role is Role.SIZE else (role,)
        if column.role is not role and not says(column.heading, *words):
            note = f"{column.label} was taken for the {_PLURALS[role]}, judging by its cells."
            self.notes.append(Guess(note))

    def best(self, role: Role, score: Callable[[Column], float]) -> Column | None:
        """Return the free column that is stated to hold the role, or fits it best. It may ask."""
        if stated := [column for column in self.free if column.stated is role]:
            return max(stated, key=lambda column: column.given is role)
        scored = {column: score(column) for column in self.free if not column.stated}
        top = max(scored.values(), default=0)
        close = [column for column, fit in scored.items() if fit and top - fit < CLEAR_LEAD]
        close.sort(key=lambda column: -scored[column])
        if all(column.cells == close[0].cells for column in close):
            return next(iter(close), None)
        if role is Role.BRANCH and (one := _nested(close)):
            return one
        if role is Role.COLOUR and all(c.count_with(close) == c.count_with([]) for c in close):
            return close[0]  # a colour's name and its code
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


def role_choices(column: Column, labels: Mapping[Role, str]) -> list[Choice]:
    """Return a choice for each role that the column could have."""
    return [Choice(label, {"column": [(role, column.name)]}) for role, label in labels.items()]


def _nested(columns: Sequence[Column]) -> Column | None:
    """Return the first fine enough column, if all name the same places as number and name do."""
    finest = max(columns, key=lambda column: len(column.distinct))
    if any(column.count_pairs(finest) > 1.25 * len(set(finest.cells)) for column in columns):
        return None
    return next(c for c in columns if len(c.distinct) >= 0.75 * len(finest.distinct))
