"""Where a table stands on its sheet, and what each column was taken for."""

from dataclasses import dataclass

from ..options import Role, Shape


@dataclass(frozen=True)
class Layout:
    """The reader's guesses, apart from the reading, so that they can be shown and overruled."""

    shape: Shape
    header: int
    """The index of the header's last row."""
    headings: tuple[str, ...]
    roles: tuple[Role, ...]
    """Like `headings`, one for each column of the sheet."""
    knows_sizes: bool = True
    """False if the table is only laid out like demand, with no label that is a known size."""
    notes: tuple[str, ...] = ()

    def columns(self, role: Role) -> list[int]:
        return [column for column, found in enumerate(self.roles) if found is role]

    @property
    def key(self) -> int:
        """The column that names the rows."""
        return self.roles.index(Role.SIZE if self.shape is Shape.TURNED else Role.BRANCH)
