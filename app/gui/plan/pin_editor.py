"""The pop-up in which branches are pinned to their lots, in every colour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QGridLayout, QSpinBox, QWidget

from solver_core.model.family import LotType

from ...demand.lot_text import InColour, colour_of, format_lot_type
from ...planning.result import Result
from ...planning.terms.offers import parse_offer
from ...planning.terms.parsing import MOST_LOTS
from ...planning.terms.pinning import Pin
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted
from ..widgets.parts import Choice, Line, named
from .kinds import kinds_of
from .trial import Trial


class PinEditor(Trial):
    def __init__(
        self,
        branches: Sequence[str],
        shown: Result,
        workspace: Workspace,
        live: LivePlan,
        parent: QWidget,
    ) -> None:
        """Pins them at once to what the first of them gets in the plan that is shown."""
        super().__init__("pin", "Choose a lot-type and its lots.", workspace, live, parent)
        self._branches, names = branches, shown.demand.branches
        packs = shown.packs()[names.index(branches[0])] if branches[0] in names else []
        self._rows: list[tuple[Choice, QSpinBox]] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(Line("Lot-type", "caption"), 0, 1)
        self._grid.addWidget(Line("Lots", "caption"), 0, 2)
        for colour in shown.demand.colours if shown.stacking else ("",):
            options = _options(shown, colour)
            given = [(line.lot, lots) for line, lots in packs if line.colour == colour]
            mix = shown.terms.mix
            most = min(len(options), mix) if isinstance(mix, int) else len(options)
            given += [((), 1)] * (len(given) < max(1, most))
            for at, (lot, lots) in enumerate(given):
                self._add_row(colour, at, options, lot, lots)
        which = branches[0] if len(branches) == 1 else counted(len(branches), "branch", "branches")
        self._arrange(f"Pin {which}", self._grid)
        self.setFocusProxy(self._rows[0][0])
        self._changed()

    def _add_row(
        self, colour: str, at: int, options: list[tuple[str, LotType]], lot: LotType, lots: int
    ) -> None:
        """`at` counts the branch's lot-types in this colour."""
        which = f" {at + 1}" * bool(at) + f" in {colour}" * bool(colour)
        choice, count = Choice(f"Pinned lot-type{which}"), named(QSpinBox(), f"Pinned lots{which}")
        choice.offer([*options, ("Nothing", ())], lot)
        count.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        count.setRange(1, MOST_LOTS)
        count.setValue(lots)
        count.setFixedWidth(72)
        choice.picked.connect(self._changed)
        count.valueChanged.connect(self._changed)
        self._rows.append((choice, count))
        if colour and not at:
            name = Line(colour)
            name.setFixedWidth(min(140, name.sizeHint().width()))
            self._grid.addWidget(name, len(self._rows), 0)
        self._grid.addWidget(choice, len(self._rows), 1)
        self._grid.addWidget(count, len(self._rows), 2)

    def _changed(self) -> None:
        terms, chosen = self._terms, set(self._branches)
        for choice, count in self._rows:
            count.setEnabled(bool(choice.value))
        packs = parse_offer([(count.value(), lot.value) for lot, count in self._rows if lot.value])
        others = [pin for pin in terms.pin if pin.branch not in chosen]
        pins = [Pin.of(name, packs) for name in self._branches]
        left_out = tuple(name for name in terms.exclude if name not in chosen)
        self._try(replace(terms, pin=(*others, *pins), exclude=left_out))


def _options(shown: Result, colour: str) -> list[tuple[str, LotType]]:
    """The plan's lot-types that this colour can have."""
    kinds = [kind for kind in kinds_of(shown) if colour_of(kind.lot) in ("", colour)]
    if shown.stacking:
        lacked = ~shown.stacking.made[shown.demand.colours.index(colour)]
        kinds = [kind for kind in kinds if not np.dot(kind.ratio, lacked)]
    return [
        (
            f"{kind.letter}  {counted(sum(kind.ratio), 'piece')}"
            if shown.demand.colours and not colour
            else f"{kind.letter}  {format_lot_type(kind.ratio)}",
            InColour(kind.ratio, colour) if colour else kind.ratio,
        )
        for kind in kinds
    ]
