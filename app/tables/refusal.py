"""Why a file cannot be read, and where."""

from collections.abc import Mapping, Sequence

from ..errors import InputError
from ..phrases import Message, led_by
from .options import Choice


class TableError(InputError):
    """A table that cannot be read. `problem` gives the cause and the remedy."""

    def __init__(self, problem: str, file: str = "", sheet: str = "", cell: str = "") -> None:
        super().__init__(problem, file, sheet, cell)
        self.problem = problem
        self.file = file
        self.sheet = sheet
        self.cell = cell

    def __str__(self) -> str:
        return str(self.message)

    @property
    def message(self) -> str:
        parts = self.file, self.sheet and f'sheet "{self.sheet}"', self.cell and f"cell {self.cell}"
        place = ", ".join(part for part in parts if part)
        return led_by(f"{place}: ", self.problem) if place else self.problem


class Question(TableError):
    """A file that can be read in several ways. Nothing is wrong with it."""

    values: Mapping[str, int] = {}
    """The types or statuses whose meaning is asked, each with its number of rows."""

    def __init__(
        self, asked: str, choices: Sequence[Choice], file: str, sheet: str = "", cell: str = ""
    ) -> None:
        ways = "; or ".join(f"{choice.flags} if {choice.label}" for choice in choices)
        super().__init__(Message(asked, by_flag=f"Give {ways}."), file, sheet, cell)
        self.asked, self.choices = asked, tuple(choices)
        self.args = asked, self.choices, file, sheet, cell


class NoTableError(TableError):
    """A sheet with nothing like the table sought, which may well be on another."""
