"""Why to trust an estimate: curves, sell-outs, the back-test and each branch's evidence."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QTextEdit, QWidget

from ...demand.methods import METHOD_NAMES
from ...planning.results.wording import describe_spread
from ..demand.curves import SizeCurves
from ..widgets.clipboard import Cell
from ..widgets.messages import notes_text
from ..widgets.numerals import number
from ..widgets.parts import RIGHT, card, column, label, named, row
from ..widgets.tables import Grid, Rows

if TYPE_CHECKING:
    from ...demand.estimate import Estimate


class Findings(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._curves = SizeCurves("Sold and estimated by size")
        self._curves.setMinimumSize(120, 90)
        self.sizes, self.errors, self.evidence = Rows(), Rows(), Rows()
        self._grids = [
            Grid("Sell-outs by size", self.sizes),
            Grid("Methods tried on later sales", self.errors),
            Grid("Evidence by branch", self.evidence),
        ]
        self.notes = named(QTextEdit(readOnly=True, tabChangesFocus=True), "Notes on the estimate")
        self.notes.setObjectName("clear")
        self._back_test, self._sell_outs, legend, own = (
            label(role="caption", wrap=True) for _ in range(4)
        )
        self._assume = named(QCheckBox(), "Assume the suggested uncertainty")
        self._suggested: float | None = None
        legend.setText("bars: estimated; line: sold")
        own.setText("own curve: how far its own sales set its sizes")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(10)
        for title, caption, body, place in (
            ("Size curve", legend, self._curves, (0, 0)),
            ("Methods tried", self._back_test, self._grids[1], (0, 1)),
            ("Sizes", self._sell_outs, self._grids[0], (1, 0)),
            ("Branches", own, self._grids[2], (1, 1)),
            ("Notes", self._assume, self.notes, (2, 0, 1, 2)),
        ):
            top = row(label(title, "heading"))
            if isinstance(caption, QCheckBox):
                top.addWidget(caption, 1, RIGHT)
            else:
                caption.setAlignment(RIGHT)
                top.addWidget(caption, 1)
            box = column(top, margins=(12, 9, 10, 4))
            box.addWidget(body, 1)
            grid.addWidget(card(box), *place)
        for at, stretch in enumerate((6, 8, 5)):
            grid.setRowStretch(at, stretch)
        for at in range(2):
            grid.setColumnStretch(at, 1)

    @property
    def assumed_uncertainty(self) -> float | None:
        """Return the uncertainty that the sales suggest, if the buyer has ticked it."""
        return self._suggested if self._assume.isChecked() else None

    def show_estimate(self, estimate: Estimate) -> None:
        self._curves.show_curves(estimate.sizes, estimate.values.sum(0), estimate.sold.sum(0))
        headings = {"sold": "Sold", "estimated": "Estimate"}
        if estimate.sell_outs:
            headings |= {"sold_out": "Ran out", "days_to_sell_out": "In days", "left": "Left"}
        self._sell_outs.setText("" if estimate.sell_outs else "deliveries would show what ran out")
        rows: list[list[Cell]] = [
            [size, *(_figure(facts[key], "days" not in key) for key in headings)]
            for size, facts in zip(estimate.sizes, estimate.by_size(), strict=True)
        ]
        self.sizes.show(["Size", *headings.values()], rows)
        sold, own = estimate.sold.sum(1).tolist(), estimate.own_weight.tolist()
        columns = estimate.branches, sold, estimate.values.sum(1).tolist(), own
        rows = [
            [name, round(pieces), wanted, f"{number(100 * weight)} %"]
            for name, pieces, wanted, weight in zip(*columns, strict=True)
        ]
        self.evidence.show(["Branch", "Pieces sold", "Demand", "Own curve"], rows)
        errors = estimate.misplaced
        rows = [[METHOD_NAMES[m], *map(_figure, both)] for m, both in (errors or {}).items()]
        self.errors.show(["Method", "Wrong size", "Size or branch"], rows)
        waiting = "being worked out…" if errors is None else "needs dates or several products"
        self._back_test.setText(
            "share of your later sales that each gets wrong" if errors else waiting
        )
        spread = estimate.uncertainty
        self._suggested = float(spread.percent) if spread else None
        self._assume.setVisible(bool(spread))
        self._assume.setText(
            f"Assume {spread.percent} % uncertainty for the article" if spread else ""
        )
        suggestion = (describe_spread(*spread),) if spread else ()
        notes = notes_text(suggestion + estimate.notes, shown=estimate.accounts)
        self.notes.setPlainText(notes or "Nothing else to note.")
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        for grid in self._grids:
            grid.fit_columns()


def _figure(value: float | None, percent: bool = True) -> str:
    return "–" if value is None else f"{number(value, 1)} %" if percent else number(value)
