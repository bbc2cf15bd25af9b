"""The pop-up in which branches are pinned to a lot-type and a multiple."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QSpinBox, QWidget

from ...demand.lot_text import format_lot_type
from ...planning.result import Result
from ...planning.terms.parsing import MOST_LOTS
from ...planning.terms.pinning import Pin
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted
from ..widgets.parts import Choice, captioned, named, row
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
        self._branches, plan, names = branches, shown.outcome.plan, shown.demand.branches
        assert plan is not None
        first = names.index(branches[0]) if branches[0] in names else None
        choice, lots = (-1, 0) if first is None else (plan.choice[first], plan.multiple[first])
        self._lot, self._lots = Choice("Pinned lot-type"), named(QSpinBox(), "Pinned lots")
        lines = shown.lot_types
        options = [(f"{line.name}  {format_lot_type(line.pieces)}", line.pieces) for line in lines]
        self._lot.offer([*options, ("Nothing", ())], lines[choice].pieces if choice >= 0 else ())
        self._lots.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self._lots.setRange(1, MOST_LOTS)
        self._lots.setValue(int(lots))
        self._lots.setFixedWidth(72)
        self._lot.picked.connect(self._changed)
        self._lots.valueChanged.connect(self._changed)
        which = branches[0] if len(branches) == 1 else counted(len(branches), "branch", "branches")
        inputs = row(captioned("Lot-type", self._lot), captioned("Lots", self._lots))
        self._arrange(f"Pin {which}", inputs)
        self.setFocusProxy(self._lot)
        self._changed()

    def _changed(self) -> None:
        lot, terms, chosen = self._lot.value, self._terms, set(self._branches)
        self._lots.setEnabled(bool(lot))
        others = [pin for pin in terms.pin if pin.branch not in chosen]
        pins = [Pin(name, self._lots.value() if lot else 0, lot) for name in self._branches]
        left_out = tuple(name for name in terms.exclude if name not in chosen)
        self._try(replace(terms, pin=(*others, *pins), exclude=left_out))
