"""The pop-up in which a lot-type's pieces are changed, with the cost shown at once."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSpinBox, QWidget

from ...planning.result import OrderLine, Result
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace, without
from ..widgets.parts import Align, Line, button, column, named
from .trial import Trial

PER_ROW = 15


class LotEditor(Trial):
    def __init__(
        self, line: OrderLine, workspace: Workspace, live: LivePlan, parent: QWidget
    ) -> None:
        prompt = "Change a size. The lot-type is then locked, and the rest is planned around it."
        super().__init__("edit of a lot-type", prompt, workspace, live, parent)
        self.setAccessibleName(f"Edit lot-type {line.name}")
        assert workspace.draft is not None
        self._original = line.pieces
        self._boxes: list[QSpinBox] = []
        grid = QGridLayout()
        grid.setSpacing(4)
        for at, size in enumerate(workspace.draft.brief.demand.sizes):
            grid.addWidget(self._stepper(size, line.pieces[at]), *divmod(at, PER_ROW))
        grid.setColumnStretch(PER_ROW, 1)
        self._arrange(f"Pieces in lot-type {line.name}", grid)
        self.setFocusProxy(self._boxes[0])
        self._boxes[0].selectAll()

    def _stepper(self, size: str, pieces: int) -> QWidget:
        box = named(QSpinBox(), f"Pieces of size {size}")
        box.setAlignment(Align.AlignCenter)
        box.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        box.setRange(0, max(9999, pieces))
        box.setValue(pieces)
        box.valueChanged.connect(self._changed)
        self._boxes.append(box)
        more, fewer = button("+", "step"), button("−", "step")
        for step, word, slot in ((more, "more", box.stepUp), (fewer, "fewer", box.stepDown)):
            step.setAccessibleName(f"One {word} of size {size}")
            step.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            step.clicked.connect(slot)
        stepper = QWidget()
        stepper.setLayout(column(Line(size, "caption", Align.AlignCenter), more, box, fewer))
        stepper.setFixedWidth(56)
        return stepper

    @property
    def _lot(self) -> tuple[int, ...]:
        return tuple(box.value() for box in self._boxes)

    def _changed(self) -> None:
        lot, old, terms = self._lot, self._original, self._terms
        if lot != old:
            terms = replace(
                terms,
                require=terms.require if terms.offer else (*without(terms.require, old, lot), lot),
                forbid=without(terms.forbid, lot),
                pin=tuple(pin._replace(lot=lot) if pin.lot == old else pin for pin in terms.pin),
                offer=tuple(o._replace(lot=lot) if o.lot == old else o for o in terms.offer),
            )
        self._try(terms)

    def _remark(self, result: Result) -> str:
        used = any(line.pieces == self._lot for line in result.lot_types)
        return "" if used else "No branch gets this lot-type."
