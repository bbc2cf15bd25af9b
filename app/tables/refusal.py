"""Why a file cannot be read, and where."""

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
