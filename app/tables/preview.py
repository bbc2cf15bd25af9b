"""A reading with all that led to it, so that the user can check it and overrule any guess."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ..demand.account import Account
from ..demand.ledger import Ledger, Progress
from ..demand.table import Demand
from ..demand.variants import sizes_in
from ..errors import InputError
from ..phrases import Doubt, counted, listed, phrase
from .formats import Source, Tab, all_tabs, named_tab
from .grid import Sheet
from .options import Holding, Reading
from .readers.demand import FIRST_ROWS, choose_sheets, read_tables
from .refusal import TableError
from .roles.header import find_header, joined_headings
from .roles.layout import Layout

_ROWS_SHOWN = 2000
"""How many rows are shown of a sheet in which no table was found."""


@dataclass(frozen=True, eq=False)
class Preview:
    """A file as far as it could be read. It has either a `summary` or an `error`."""

    source: Source
    reading: Reading
    sheets: tuple[str, ...] = ()
    sheet: Sheet | None = None
    header: int | None = None
    headings: Sequence[str] = ()
    layout: Layout | None = None
    demand: Demand | None = None
    ledger: Ledger | None = None
    """What was read from sales or deliveries, which give no `demand`."""
    summary: str = ""
    """What was read, in numbers."""
    notes: tuple[str, ...] = ()
    error: InputError | None = None
    of_sales: bool = False
    accounts: tuple[Account, ...] = ()
    sheet_by_colour: bool = False
    """Whether `sheet` is one of several that are read, each as a colour."""
    known_export: bool = False
    """Whether the roles of its columns were given for it, as a shop system's export of stock."""

    def showing(self, sheet: Sheet, layout: Layout) -> "Preview":
        return replace(
            self, sheet=sheet, header=layout.header, headings=layout.headings, layout=layout
        )

    def showing_header(self, sheet: Sheet) -> "Preview":
        """Return the preview with a sheet that has no layout yet, and its header if it has one."""
        with suppress(InputError):
            header = find_header(sheet, self.reading)
            headings = joined_headings(sheet, header)
            return replace(self, sheet=sheet, header=header, headings=headings)
        return replace(self, sheet=sheet)

    @property
    def doubts(self) -> list[str]:
        return [str(note) for note in self.notes if isinstance(note, Doubt)]


class Previewer:
    """Reads one file under changing choices, loading each sheet once."""

    holds: Holding = "demand"

    def __init__(self, source: Source) -> None:
        self.source = source
        self._tabs: dict[str | None, Sequence[Tab]] = {}

    def forget(self) -> None:
        """Drop the loaded sheets, since the file may have changed."""
        self._tabs = {}

    def heads(self, reading: Reading) -> list[Sheet]:
        """Return the first rows of each visible sheet, which a preview need not load again."""
        tabs = named_tab(self._opened(reading), reading.sheet, self.source.name)
        return [tab.load(FIRST_ROWS) for tab in [t for t in tabs if not t.hidden] or tabs]

    def _opened(self, reading: Reading) -> Sequence[Tab]:
        if reading.encoding not in self._tabs:
            tabs = all_tabs(self.source, reading.encoding)
            self._tabs = {reading.encoding: [replace(t, load=cache(t.load)) for t in tabs]}
        return self._tabs[reading.encoding]

    def preview(self, reading: Reading, progress: Progress = lambda *_: None) -> Preview:
        seen, notes = Preview(self.source, reading), list[str]()
        try:
            tabs = self._opened(reading)
            seen = replace(seen, sheets=tuple(tab.name for tab in tabs if tab.name))
            chosen = named_tab(tabs, reading.sheet, self.source.name)
            progress(f"Reading {self.source.name}", 0.0)
            tables = choose_sheets(chosen, reading, self.source.name, notes)
            seen = replace(seen, sheet_by_colour=len(tables) > 1).showing(*tables[0])
            try:
                demand = read_tables(tables, reading, notes)
            except TableError as error:  # show the sheet that it is about
                blamed = error.sheet
                seen = seen.showing(*min(tables, key=lambda table: table[0].name != blamed))
                raise
            summary = phrase(
                "{:,.0f} pieces, for {} in {}",
                demand.total,
                counted(len(demand.branches), "branch", "branches"),
                listed(sizes_in(demand.sizes), 12),
            )
            if demand.colours:
                summary += f", in the colours {listed(demand.colours, 6)}"
            return replace(
                seen, demand=demand, summary=summary, notes=demand.notes, accounts=demand.accounts
            )
        except InputError as error:
            return self._with_grid(replace(seen, error=error))

    def _with_grid(self, seen: Preview) -> Preview:
        """Show the sheet that the error is about, though it has no layout."""
        tabs = self._tabs.get(seen.reading.encoding, ())
        if seen.sheet or not tabs:
            return seen
        blamed = isinstance(seen.error, TableError) and seen.error.sheet
        tab = min(tabs, key=lambda tab: (tab.name not in (seen.reading.sheet, blamed), tab.hidden))
        with suppress(InputError):
            return seen.showing_header(replace(tab.load(_ROWS_SHOWN), name=tab.name))
        return seen
