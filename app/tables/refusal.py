"""Why a file cannot be read, and where."""

from collections.abc import Sequence

from ..errors import InputError


class TableError(InputError):
    """A table that cannot be read. `problem` gives the cause and the remedy."""

    def __init__(self, problem: str, file: str = "", sheet: str = "", cell: str = "") -> None:
        super().__init__(problem, file, sheet, cell)
        self.problem = problem
        self.file = file
        self.sheet = sheet
        self.cell = cell

    def __str__(self) -> str:
        parts = self.file, self.sheet and f'sheet "{self.sheet}"', self.cell and f"cell {self.cell}"
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.problem}" if place else self.problem


class NoTableError(TableError):
    """A sheet with nothing like the table sought, which may well be on another."""


class Doubt(str):
    """A note on a guess that the user should see before relying on the table."""

    __slots__ = ()


def quoted(text: str) -> str:
    """A user's text, cut to a length that a message can carry."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first of `items`, and how many more there are."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
