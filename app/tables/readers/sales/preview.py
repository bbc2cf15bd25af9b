"""How a file of sales or deliveries is read, so that the user can overrule each guess."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ....demand.ledger import Progress
from ....errors import InputError
from ....phrases import counted, listed, phrase
from ...formats import Source
from ...options import Holding, Reading
from ...preview import Preview, Previewer
from .files import lay_out, read_ledger, tables_of


class SalesPreviewer(Previewer):
    def __init__(
        self, source: Source, holds: Holding = "sales", among: Sequence[Path] = ()
    ) -> None:
        """Prepare previews of a file. A filter is judged by all the files that it is `among`."""
        super().__init__(source)
        self.holds, self._among = holds, among

    def preview(self, reading: Reading, progress: Progress = lambda *_: None) -> Preview:
        assert isinstance(self.source, Path)
        seen = Preview(self.source, reading, of_sales=True)
        try:
            tables = tables_of(self.source, replace(reading, sheet=None))
            seen = replace(seen, sheets=tuple(t.head.name for t in tables if t.head.name))
            tables = [table for table in tables if table.head.name == reading.sheet] or tables
            if tables:
                seen = seen.showing_header(tables[0].head)
            table, layout, _ = lay_out(tables, replace(reading, holds=self.holds), False)[0]
            seen = seen.showing(table.head, layout)
            paths = self._among if reading.where and self._among else [self.source]
            ledger = read_ledger(paths, reading, progress, holds=self.holds)
        except InputError as error:
            return replace(seen, error=error)
        summary = phrase(
            "{:,.0f} pieces, for {} in {}",
            ledger.pieces.sum(),
            counted(len(ledger.branches), "branch", "branches"),
            listed(ledger.sizes, 12),
        )
        return replace(
            seen, ledger=ledger, summary=summary, notes=ledger.notes, accounts=ledger.accounts
        )
