"""The supplier's offer: packs with their lot counts."""

import re
from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame

from ...demand.lot_text import Lot, format_lot_type
from ...demand.variants import colours_in, sizes_in
from ...errors import InputError
from ...planning.terms.offers import Offered, parse_offer, pieces_in
from ...planning.terms.parsing import MOST_LOT_TYPES, lot_type
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.messages import error_text
from ..widgets.numerals import counted, number, parse_whole
from ..widgets.parts import clear, clicking, column, holder, label, restyle, row, scrolling


class OfferCard(QFrame):
    entered = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace = workspace
        self._rows: list[tuple[Entry, Entry]] = []
        self._shown: object = None
        self._article: object = None
        self._typed: dict[object, list[tuple[str, str]]] = {}
        """The rows that were typed for each other article, as they were when it was left."""
        self._lines, self._sum = column(), label(role="caption", wrap=True)
        self._share = clicking("Share it out", "small", self._enter, "Among the branches, at best")
        rows = scrolling(holder(column(self._lines, None), "clear"))
        parts = (label("The supplier's offer", "heading"), rows, self._sum, row(self._share, None))
        self.setLayout(column(*parts, spacing=8, margins=(12, 10, 12, 12)))

    def refresh(self) -> None:
        """Show the current article's offer.

        What is typed stays with its article, until another offer takes its place.
        """
        space = self._workspace
        assert space.project is not None
        offer, article = (
            space.terms.offer,
            (space.project.current, space.article.demand.source, self._sizes),
        )
        if self._article != article:
            self._typed[self._article] = [(lots.text(), pack.text()) for lots, pack in self._rows]
            self._article, self._shown = article, None
            self._fill([row for row in self._typed.get(article, []) if any(row)])
        self._edited()
        if self._shown != offer:
            self._shown = offer
            typed: object = None
            with suppress(InputError):
                typed = self._read()
            if offer and offer != typed:
                self._fill([(number(each.lots), str(each.lot)) for each in offer])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Fill the whole offer from pasted rows of Excel, or from lines such as 400 x 1-2-2-1."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if not event.matches(QKeySequence.StandardKey.Paste):
            return False
        lines = [line for line in QGuiApplication.clipboard().text().splitlines() if line.strip()]
        rows = list(map(_cells, lines))
        if not rows or {len(cells) for cells in rows} != {2}:
            return False
        rows = [cells for cells in rows if re.search(r"\d", cells[0])][: MOST_LOT_TYPES + 1]
        self._fill([(b, a) if re.search(r"\d[-:/]\d", a) else (a, b) for a, b in rows])
        return True

    @property
    def _sizes(self) -> tuple[str, ...]:
        assert self._workspace.draft is not None
        return self._workspace.draft.brief.demand.sizes

    def _fill(self, rows: list[tuple[str, str]]) -> None:
        clear(self._lines)
        self._rows = []
        for texts in rows:
            self._add_row(*texts)
        self._edited()

    def _add_row(self, lots_text: str = "", pack_text: str = "") -> None:
        at = len(self._rows) + 1
        lots, pack = Entry(f"Lots of pack {at}"), Entry(f"Pack {at}")
        lots.setFixedWidth(64)
        pack.setMaxLength(1000)
        hints = ("lots", f"pack, as {format_lot_type((1,) * len(self._sizes))}")
        for entry, text, hint in zip((lots, pack), (lots_text, pack_text), hints, strict=True):
            entry.put(text)
            entry.setPlaceholderText(hint)
            entry.textEdited.connect(self._edited)
            entry.returnPressed.connect(self._enter)
            entry.installEventFilter(self)
        self._rows.append((lots, pack))
        self._lines.addWidget(holder(row(lots, label("×", "caption"), pack, spacing=4)))

    def _read(self) -> tuple[Offered, ...]:
        packs = []
        for at, (lots, pack) in enumerate(self._rows, 1):
            if lots.text().strip() or pack.text().strip():
                try:
                    if not (lots.text().strip() and pack.text().strip()):
                        raise InputError("Give both its lots and its pieces.")
                    packs.append((parse_whole(lots.text(), 1), lot_type(pack.text())))
                    self._check_length(packs[-1][1])
                except InputError as error:
                    raise InputError(f"Pack {at}: {error_text(error)}") from None
        return parse_offer(packs)

    def _check_length(self, lot: Lot) -> None:
        sizes, colours = sizes_in(self._sizes), () if lot.colour else colours_in(self._sizes)
        if len(lot.ratio) != len(self._sizes if colours else sizes):
            order = f" in {', then '.join(colours)}" if colours else ""
            raise InputError(f"Give a number for each of {', '.join(sizes)}{order}.")

    def _advice(self) -> str:
        assert self._workspace.draft is not None
        text, brief = "Type or paste each pack with its lots.", self._workspace.draft.brief
        if brief.stacking:
            lot = f"{brief.planned.colours[0]}:{format_lot_type((1,) * len(self._sizes))}"
            return f"{text} Name every pack’s colour, as in {lot}, or none."
        if colours := brief.planned.colours:
            return f"{text} A pack lists the sizes of {', then '.join(colours)}."
        return text

    def _edited(self) -> None:
        """Keep an empty row at the end, and show the offer's sum or its fault."""
        while len(self._rows) < 2 or any(entry.text() for entry in self._rows[-1]):
            self._add_row()
        offer: tuple[Offered, ...] = ()
        try:
            offer = self._read()
            pieces = counted(pieces_in(offer), "piece")
            text = f"{pieces} in {counted(sum(each.lots for each in offer), 'lot')}"
            self._sum.setText(text if offer else self._advice())
            restyle(self._sum, "tone", "")
        except InputError as error:
            self._sum.setText(error_text(error))
            restyle(self._sum, "tone", "warn")
        self._share.setEnabled(bool(offer))

    def _enter(self) -> None:
        if self._share.isEnabled():
            self.entered.emit(self._read())


def _cells(line: str) -> list[str]:
    """Split a pasted line into its lots and its pack.

    An x within a colour's name parts nothing. A colour in a cell of its own joins its pack.
    """
    cells = [cell.strip() for cell in re.split(r"\t|(?<=\d) *[x×*]", line.strip())]
    if len(cells) != 3:
        return cells
    colour = next((cell for cell in cells if not cell[:1].isdigit()), cells[0])
    cells.remove(colour)
    return [f"{colour}:{cell}" if re.search(r"\d[-:/]\d", cell) else cell for cell in cells]
