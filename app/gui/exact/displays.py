"""The findings of a check, as a plot over time and as a table of the three solvers."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from ...planning.highs_models import CORE
from ..widgets import theme
from ..widgets.charts import Chart
from ..widgets.numerals import duration, percent_at_most
from ..widgets.parts import RIGHT, Line, column, label
from .check import Findings, Run
from .verdict import deviation, measure_of


class RaceChart(Chart):
    """HiGHS's plan and bound over time, with the heuristic's plan as a level."""

    def __init__(self) -> None:
        super().__init__("Plan and bound over time")
        self._findings: Findings | None = None
        self._axis, self._level, self._bound, self._plan = self._curves = [
            pg.PlotCurveItem(antialias=True) for _ in range(4)
        ]
        for curve in self._curves:
            self.box.addItem(curve)

    def show_findings(self, findings: Findings | None) -> None:
        self._findings = findings
        self.redraw()

    def draw(self) -> None:
        findings, colors = self._findings, theme.colors()
        for curve in self._curves:
            curve.setData([], [])
        self.setAccessibleDescription("")
        if findings is None:
            return
        plans = [(m.seconds, m.objective) for m in findings.trace if m.objective is not None]
        if findings.ours.objective is not None:
            plans.insert(0, (0.0, findings.ours.objective))
            # With price breaks, the check begins at a price that is not the plan's.
            plans = [(seconds, min(value, plans[0][1])) for seconds, value in plans]
        # A bound of 0 says nothing, and would squeeze all that matters into the top line.
        bounds = [(m.seconds, m.bound) for m in findings.trace if m.bound > 0]
        rival = findings.heuristic.result.objective if findings.heuristic.result else None
        values = [value for _, value in plans + bounds] + ([] if rival is None else [rival])
        if not values:
            return
        low, high, now = min(values), max(values), max(findings.highs.seconds, 0.1)
        if high - low <= 1e-6 * high:
            low, high = low * 0.99 - 0.01, high * 1.01 + 0.01
        pixel = self.frame((-0.005 * now, 1.005 * now), (low, high), 48, 26)
        floor = low - 26 * pixel
        self._axis.setData([0, now], [floor, floor], pen=pg.mkPen(colors.line))
        self.write(duration(0), (0, floor), (0, 0), colors.muted)
        self.write(duration(now), (now, floor), (1, 0), colors.muted)
        said = []
        for name, curve, points, color, side, style in (
            ("plan", self._plan, plans, colors.accent, 1, Qt.PenStyle.SolidLine),
            ("bound", self._bound, bounds, colors.good, 0, Qt.PenStyle.DashLine),
        ):
            if points:
                x, y = np.array(points).T
                pen = pg.mkPen(color, width=2, style=style)
                curve.setData(np.append(x, now).repeat(2)[1:-1], y.repeat(2), pen=pen)
                said.append(f"{name} {deviation(y[-1])}")
                self.write(said[-1], (now, y[-1]), (1, side), color, bold=True)
        if rival is not None:
            pen = pg.mkPen(colors.faint, style=Qt.PenStyle.DotLine)
            self._level.setData([0, now], [rival, rival], pen=pen)
            said.append(f"the quick method {deviation(rival)}")
            self.write(said[-1], (0, rival), (0, 1), colors.muted)
        self.setAccessibleDescription("; ".join(said))


class Scores(QWidget):
    """The table of a check's findings, with a row for each solver."""

    HEADINGS = ("Deviation", "Bound", "Gap", "Time")

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout()
        grid.setVerticalSpacing(10)
        grid.setHorizontalSpacing(14)
        grid.setColumnStretch(0, 1)
        self._rows = [[Line(), *(Line(align=RIGHT) for _ in self.HEADINGS)] for _ in range(3)]
        self._headings = [Line(heading, "caption", RIGHT) for heading in self.HEADINGS]
        for at, heading in enumerate(self._headings, 1):
            grid.addWidget(heading, 0, at)
        for line, cells in enumerate(self._rows, 1):
            for at, cell in enumerate(cells):
                grid.addWidget(cell, line, at)
        self._note = label(role="caption", wrap=True)
        self._legend = label(_legend("deviation"), "caption", wrap=True)
        self.setLayout(column(grid, self._note, None, self._legend, spacing=10))

    def show_findings(self, findings: Findings) -> None:
        ours, heuristic = findings.ours, findings.heuristic
        self._headings[0].setText(measure_of(ours).capitalize())
        self._legend.setText(_legend(measure_of(ours)))
        runs = {
            "Lotsmith": Run(False, ours, seconds=ours.seconds),
            "HiGHS, shortlist" if findings.method == CORE else "HiGHS, all": findings.highs,
            "Quick method": heuristic,
        }
        for cells, (name, run) in zip(self._rows, runs.items(), strict=True):
            texts = _scores(run, with_bound=run is not heuristic)
            cells[0].setText(name)
            for cell, heading, text in zip(cells[1:], self._headings, texts, strict=True):
                cell.setText(text)
                cell.setAccessibleName(f"{name}: {heading.text()} {text}")
        if heuristic.error:
            self._note.setText(f"The quick method did not run. {heuristic.error}")
        elif heuristic.result and heuristic.result.objective is None:
            self._note.setText("The quick method found no plan in its time.")
        else:
            self._note.setText("HiGHS starts from Lotsmith’s plan, the quick method from nothing.")


def _legend(measure: str) -> str:
    """Return the glossary of the check's words, for the measure "deviation" or "loss"."""
    meaning, verb = {
        "deviation": ("how far a plan is from the demand", "deviate"),
        "loss": ("what a plan earns less than a perfect supply", "lose"),
    }[measure]
    return (
        "HiGHS: an independent program that can prove a plan best.\n"
        "Quick method: a published shortcut, which proves nothing.\n"
        f"{measure.capitalize()}: {meaning}.\n"
        f"Bound: no plan can {verb} less than this.\n"
        f"Gap: at most this share of the {measure} could still be saved."
    )


def _scores(run: Run, *, with_bound: bool) -> tuple[str, str, str, str]:
    """Return a run's objective, bound, gap and time as texts for the table."""
    result, nothing = run.result, "…" if run.running else "–"
    objective, bound, gap = nothing, *[nothing if with_bound else ""] * 2
    if result and result.objective is not None:
        objective = deviation(result.objective)
    if result and with_bound and (result.bound > 0 or result.status == "optimal"):
        bound = deviation(result.bound)
        if result.gap is not None:
            gap = "proved" if result.status == "optimal" else percent_at_most(result.gap)
    return objective, bound, gap, duration(run.seconds) if run.seconds else nothing
