"""The pop-up in which branches are pinned to their lots, in every colour."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
from PySide6.QtWidgets import QGridLayout, QSpinBox, QWidget

from ...demand.lot_text import Lot, format_lot_type
from ...planning.results.result import Result
from ...planning.terms.offers import parse_offer
from ...planning.terms.parsing import MOST_LOTS
from ...planning.terms.pins import Pin
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted
from ..widgets.parts import Choice, Line, named
from .lot_groups import lot_groups_of
from .priced_popup import PricedPopup

_Row = tuple[Choice, QSpinBox]


class PinEditor(PricedPopup):
    def __init__(
        self,
        branches: Sequence[str],
        shown: Result,
        workspace: Workspace,
        live: LivePlan,
        parent: QWidget,
    ) -> None:
        """Pin the branches at once to what the first of them gets in the plan on screen."""
        super().__init__("pin", "Choose a lot-type and its lots.", workspace, live, parent)
        self._branches, names = branches, shown.demand.branches
        packs = shown.packs()[names.index(branches[0])] if branches[0] in names else []
        self._rows: list[list[_Row]] = []
        """The rows of each colour, as many as a branch may get lot-types."""
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(Line("Lot-type", "caption"), 0, 1)
        self._grid.addWidget(Line("Lots", "caption"), 0, 2)
        for colour in shown.demand.colours if shown.stacking else ("",):
            options = _options(shown, colour)
            given: list[tuple[Lot | None, int]]
            given = [(line.lot, lots) for line, lots in packs if line.colour == colour]
            mix = shown.terms.mix
            most = min(len(options), mix) if isinstance(mix, int) else len(options)
            given += [(None, 1)] * (max(1, most) - len(given))
            self._rows.append(
                [self._add_row(colour, at, options, *each) for at, each in enumerate(given)]
            )
        which = branches[0] if len(branches) == 1 else counted(len(branches), "branch", "branches")
        self._arrange(f"Pin {which}", self._grid)
        self.setFocusProxy(self._rows[0][0][0])
        self._changed()

    def _add_row(
        self, colour: str, at: int, options: list[tuple[str, Lot]], lot: Lot | None, lots: int
    ) -> _Row:
        """Add the inputs for a branch's lot-type number `at` in this colour, counted from 0."""
        which = (f" {at + 1}" if at else "") + (f" in {colour}" if colour else "")
        choice, count = Choice(f"Pinned lot-type{which}"), named(QSpinBox(), f"Pinned lots{which}")
        choice.offer([*options, ("Nothing", None)], lot)
        choice.setMinimumWidth(min(300, choice.view().sizeHintForColumn(0) + 36))
        count.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        count.setRange(1, MOST_LOTS)
        count.setValue(lots)
        count.setFixedWidth(72)
        choice.picked.connect(self._changed)
        count.valueChanged.connect(self._changed)
        top = self._grid.rowCount()
        if colour and not at:
            name = Line(colour)
            name.setFixedWidth(min(140, name.sizeHint().width()))
            self._grid.addWidget(name, top, 0)
        self._grid.addWidget(choice, top, 1)
        self._grid.addWidget(count, top, 2)
        return choice, count

    def _tidy(self) -> None:
        """Show the rows that are filled, and one empty row after them."""
        for rows in self._rows:
            filled = max((at for at, (lot, _) in enumerate(rows, 1) if lot.value), default=0)
            for at, (choice, count) in enumerate(rows):
                choice.setVisible(at <= filled)
                count.setVisible(at <= filled)
                count.setEnabled(bool(choice.value))
        if self.isVisible():
            self.open_at(self.pos())

    def _changed(self) -> None:
        terms, chosen = self._terms, set(self._branches)
        self._tidy()
        rows = chain.from_iterable(self._rows)
        packs = parse_offer([(count.value(), lot.value) for lot, count in rows if lot.value])
        others = [pin for pin in terms.pin if pin.branch not in chosen]
        pins = [Pin.of(name, packs) for name in self._branches]
        left_out = tuple(name for name in terms.exclude if name not in chosen)
        self._try(replace(terms, pin=(*others, *pins), exclude=left_out))


def _options(shown: Result, colour: str) -> list[tuple[str, Lot]]:
    """Return the plan's lot-types that this colour can have, each with its text for a list."""
    groups = [group for group in lot_groups_of(shown) if group.lot.serves(colour)]
    if shown.stacking:
        lacked = ~shown.stacking.made[shown.demand.colours.index(colour)]
        groups = [group for group in groups if not np.dot(group.ratio, lacked)]
    return [
        (
            f"{group.letter}  {counted(sum(group.ratio), 'piece')}"
            if shown.demand.colours and not colour
            else f"{group.letter}  {format_lot_type(group.ratio)}",
            Lot(group.ratio, colour),
        )
        for group in groups
    ]
