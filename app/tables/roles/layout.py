"""Where a table stands on its sheet, and what each column was taken for."""

from dataclasses import dataclass

from ..options import DIVIDING, Role, Shape


@dataclass(frozen=True)
class Layout:
    """The reader's guesses, apart from the reading, so that they can be shown and overruled."""

    shape: Shape
    header: int
    """The index of the header's last row."""
    headings: tuple[str, ...]
    """The heading of each column. A size that has its colour in the header is a `Variant`."""
    roles: tuple[Role, ...]
    """The role of each column of the sheet."""
    knows_sizes: bool = True
    """False if the table is only laid out like demand, with no label that is a known size."""
    notes: tuple[str, ...] = ()
    date_parts: tuple[int, ...] = ()
    """The columns of the month and the year that complete a date which is only a number."""
    description: int | None = None
    """The column that describes the product."""
    line: int | None = None
    """The column whose numbers the one of the parents refers to."""
    carried: tuple[int, ...] = ()
    """The columns in which a blank stands for the name above it."""
    filters: tuple[int, ...] = ()
    """The columns by which some rows should perhaps not count, such as the channel."""
    other_sizes: tuple[int, ...] = ()
    """Further options of a variant, which hold the size of some products."""
    mixed_sizes: bool = False
    """Whether the column of sizes names variants, of which the size is a part."""
    upper_rows: int = 0
    """How many rows above `header` hold its colours, or halves of its sizes."""

    @property
    def top(self) -> int:
        return self.header - self.upper_rows

    def columns(self, role: Role) -> list[int]:
        return [column for column, found in enumerate(self.roles) if found is role]

    def column(self, role: Role) -> int | None:
        return next(iter(self.columns(role)), None)

    @property
    def dividing(self) -> list[int]:
        """The columns by which a branch or a size has several rows."""
        return [column for column, role in enumerate(self.roles) if role in DIVIDING]

    @property
    def key(self) -> int:
        """The column that names the rows."""
        return self.size if self.shape is Shape.TURNED else self.roles.index(Role.BRANCH)

    @property
    def size(self) -> int:
        """Where a row has its size: in a column of its own, or else in the product code."""
        return self.roles.index(Role.SIZE if Role.SIZE in self.roles else Role.PRODUCT)
