"""The pop-up in which a lot-type's pieces are changed, with the cost shown at once."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSpinBox, QWidget

from ...demand.lot_text import Lot
from ...demand.variants import colours_in, sizes_in, variants_in
from ...planning.results.result import Result
from ...planning.terms.offers import Offered
from ...planning.terms.pins import Pin
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace, among, without
from ..widgets.parts import Align, Line, button, column, named
from .lot_groups import LotGroup
from .priced_popup import PricedPopup

PER_ROW = 15


class LotEditor(PricedPopup):
    def __init__(
        self, group: LotGroup, workspace: Workspace, live: LivePlan, parent: QWidget
    ) -> None:
        prompt = "Change a size. The lot-type is then locked, and the rest is planned around it."
        super().__init__("edit of a lot-type", prompt, workspace, live, parent)
        self.setAccessibleName(f"Edit lot-type {group.name}")
        assert workspace.draft is not None
        self._original = group.lot
        self._boxes: list[QSpinBox] = []
        grid = QGridLayout()
        grid.setSpacing(4)
        columns = workspace.draft.brief.demand.sizes
        if variants_in(columns):
            self._fill_by_colour(grid, columns)
        else:
            for at, size in enumerate(columns):
                grid.addWidget(self._stepper(size, group.ratio[at]), *divmod(at, PER_ROW))
        grid.setColumnStretch(grid.columnCount(), 1)
        self._arrange(f"Pieces in lot-type {group.name}", grid)
        self.setFocusProxy(self._boxes[0])
        self._boxes[0].selectAll()

    def _fill_by_colour(self, grid: QGridLayout, columns: tuple[str, ...]) -> None:
        colours, sizes = colours_in(columns), sizes_in(columns)
        for at, size in enumerate(sizes, 1):
            grid.addWidget(Line(size, "caption", Align.AlignCenter), 0, at)
        for at, colour in enumerate(colours, 1):
            grid.addWidget(name := Line(colour), at, 0)
            name.setFixedWidth(min(140, name.sizeHint().width() + 6))
        for variant, pieces in zip(variants_in(columns), self._original.ratio, strict=True):
            box = self._box(variant, pieces)
            box.setFixedWidth(44 if len(sizes) <= PER_ROW else 34)
            grid.addWidget(box, colours.index(variant.colour) + 1, sizes.index(variant.size) + 1)

    def _box(self, size: str, pieces: int) -> QSpinBox:
        box = named(QSpinBox(), f"Pieces of size {size}")
        box.setAlignment(Align.AlignCenter)
        box.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        box.setRange(0, max(9999, pieces))
        box.setValue(pieces)
        box.valueChanged.connect(self._changed)
        self._boxes.append(box)
        return box

    def _stepper(self, size: str, pieces: int) -> QWidget:
        """Build the box for one size's pieces, with its buttons for one more and one fewer."""
        box = self._box(size, pieces)
        more, fewer = button("+", "step"), button("−", "step")
        for step, word, slot in ((more, "more", box.stepUp), (fewer, "fewer", box.stepDown)):
            step.setAccessibleName(f"One {word} of size {size}")
            step.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            step.clicked.connect(slot)
        stepper = QWidget()
        stepper.setLayout(column(Line(size, "caption", Align.AlignCenter), more, box, fewer))
        stepper.setFixedWidth(56)
        return stepper

    def _like(self, old: Lot) -> Lot:
        """Return the pieces in the boxes as a lot-type in the colour of `old`."""
        return Lot(tuple(box.value() for box in self._boxes), old.colour)

    def _edited(self, packs: tuple[Offered, ...]) -> tuple[Offered, ...]:
        return tuple(
            Offered(lots, self._like(lot) if among(lot, [self._original]) else lot)
            for lots, lot in packs
        )

    def _changed(self) -> None:
        """Try the terms with the edited lot-type in place of the original."""
        old, terms = self._original, self._terms
        if (lot := self._like(old)) != old:
            terms = replace(
                terms,
                require=terms.require if terms.offer else (*without(terms.require, old, lot), lot),
                forbid=without(terms.forbid, lot),
                pin=tuple(Pin.of(pin.branch, self._edited(pin.packs)) for pin in terms.pin),
                offer=self._edited(terms.offer),
            )
        self._try(terms)

    def _remark(self, result: Result) -> str:
        used = among(self._like(self._original), (line.lot for line in result.lot_types))
        return "" if used else "No branch gets this lot-type."
