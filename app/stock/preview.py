"""Reading a file of stock as one table or, where it has products or dates, as a ledger."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..demand.ledger import Ledger, Progress
from ..errors import InputError
from ..phrases import Message, counted, phrase
from ..tables.cells.words import says
from ..tables.options import Reading, Role
from ..tables.preview import Preview, Previewer
from ..tables.readers.sales.files import tables_of
from ..tables.readers.sales.preview import SalesPreviewer
from .counts import has_repeats, latest_count
from .exports import reading_of_export, with_plain_branches, with_products_from_variants

_SHORT_BYTES = 250_000


def is_short(path: Path) -> bool:
    """Tell whether the file is missing, or small enough to be read in a moment."""
    with suppress(OSError):
        return path.stat().st_size < _SHORT_BYTES
    return True


class StockPreviewer(Previewer):
    """Reads stock as a `demand` if it is one table, and as a `ledger` if it is itemised."""

    holds = "stock"
    source: Path

    def preview(self, reading: Reading, progress: Progress = lambda *_: None) -> Preview:
        reading, export = replace(reading, holds="stock"), None
        with suppress(InputError):  # reading the file says what is wrong
            heads = (table.head for table in tables_of(self.source, reading) if not table.hidden)
            export = next(filter(None, (reading_of_export(head, reading) for head in heads)), None)
        if export:
            return replace(self._rows(export, progress, True), reading=reading, known_export=True)
        table = super().preview(reading, progress) if is_short(self.source) else None
        if table and not (table.error or _is_itemised(table)):
            return table
        rows = self._rows(reading, progress, False)
        if rows.ledger and len(rows.ledger.products) > 1:
            return replace(rows, demand=table.demand if table else None)
        if table is None and _is_itemised(rows) and (rows.error or _suffices(rows.ledger)):
            return rows
        table = table or super().preview(reading, progress)
        if not table.error:
            has_product = rows.ledger and rows.ledger.products != ("",)
            return replace(table, ledger=rows.ledger) if has_product else table
        is_better = _is_itemised(rows) if rows.error else _suffices(rows.ledger)
        return rows if is_better else table

    def _rows(self, reading: Reading, progress: Progress, is_export: bool) -> Preview:
        """Read the file row by row as a ledger, in the way that sales are read."""
        seen = SalesPreviewer(self.source, "stock").preview(reading, progress)
        if not ((ledger := seen.ledger) and seen.layout):
            return seen
        if seen.layout.mixed_sizes and Role.PRODUCT not in seen.layout.roles:
            ledger = with_products_from_variants(ledger)
        if is_export:  # how a known export is laid out is no news
            notes = tuple(note for note in ledger.notes if isinstance(note, Message))
            ledger = replace(with_plain_branches(ledger), notes=notes)
        summary = phrase(
            "{:,.0f} pieces of {}, in {}",
            ledger.pieces[latest_count(ledger)[0]].clip(0).sum(),
            counted(len(ledger.products), "product"),
            counted(len(ledger.branches), "branch", "branches"),
        )
        return replace(seen, ledger=ledger, summary=summary)


def _is_itemised(preview: Preview) -> bool:
    """Tell whether a column may hold products or dates."""
    roles = preview.layout.roles if preview.layout else ()
    named = any(says(heading, "product", "date", "variant") for heading in preview.headings)
    return named or Role.PRODUCT in roles or Role.DATE in roles


def _suffices(ledger: Ledger | None) -> bool:
    """Tell whether the ledger explains why its file is no plain table.

    Rows that repeat without a product may be several articles', and must not be added up.
    """
    if ledger is None or not len(ledger.day):
        return False
    if ledger.products != ("",):
        return True
    explained = ledger.span[0] < ledger.span[1] or bool((ledger.pieces < 0).any())
    return explained and not has_repeats(ledger)
