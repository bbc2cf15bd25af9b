"""The Demand tab: the table as a heat map, its totals and its size curves."""

from collections.abc import Callable
from itertools import count

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ...demand import editing
from ...demand.table import Demand
from ...errors import InputError
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.numerals import amount, counted
from ..widgets.parts import RIGHT, Line, action_button, card, clicking, column, row
from ..widgets.tables import ROW_HEIGHT, Grid, Keys
from .curves import SizeCurves
from .model import DemandModel
from .totals import TotalsModel


class DemandTab(QWidget):
    table_pasted = Signal(str)
    """The clipboard holds a whole table, which is to be opened like a file."""

    def __init__(self, workspace: Workspace, sources: dict[str, QAction]) -> None:
        """`sources` are the actions that bring demand in or take it out, by their buttons' text."""
        super().__init__()
        self._workspace = workspace
        self.model, self._sums = DemandModel(workspace), TotalsModel(workspace)
        self.view, self.totals = Grid("Demand table", self.model), Grid("Totals", self._sums)
        self.view.keys |= {Keys.Paste: self.paste, Keys.Delete: self._clear}
        self.view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.totals.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.totals.setObjectName("totals")
        self.totals.horizontalHeader().hide()
        self.totals.setFixedHeight(2 * ROW_HEIGHT + 12)
        for one, other in (self.view, self.totals), (self.totals, self.view):
            one.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)
        self.view.horizontalHeader().sectionResized.connect(
            lambda at, _, width: self.totals.setColumnWidth(at, width)
        )
        self._figure, self._facts = Line(role="figure"), Line(role="muted")
        self._curves, self._legend = SizeCurves("Size curves"), Line("", "caption", RIGHT)
        self._curves.setFixedHeight(112)
        self.finder, self._name = Entry("Find a branch in the demand"), Entry("New name")
        self.finder.setPlaceholderText("Find a branch")
        self._name.setPlaceholderText("New name")
        self.finder.setFixedWidth(170)
        self._name.setFixedWidth(120)
        self.finder.textChanged.connect(self._find)

        def tool(text: str, hint: str, act: Callable[[], object]) -> QWidget:
            return clicking(text, "link", act, hint)

        tools = row(
            self._name,
            tool("Add branch", "Like the selected branch, or else the average one", self._add),
            tool("Add size", "After the selected size, with no demand", self._add_size),
            tool("Remove branches", "Those of the selected cells", self._remove),
            tool("Remove sizes", "Those of the selected cells", self._remove_sizes),
            tool("Paste", "Cells from Excel, or a whole table with its header", self.paste),
            None,
            self.finder,
            spacing=10,
            margins=(10, 6, 10, 0),
        )
        links = (action_button(action, text, "small") for text, action in sources.items())
        top = row(column(self._figure, self._facts, spacing=0), None, *links, margins=(7, 0, 0, 0))
        heading = row(Line("Size curve", "heading"), None, self._legend)
        table = card(column(tools, self.view, self.totals, spacing=2, margins=(0, 0, 0, 3)))
        plot = card(column(heading, self._curves, margins=(12, 9, 12, 3)))
        page = column(top, plot, spacing=12, margins=(0, 12, 0, 0))
        page.addWidget(table, 1)
        self.setLayout(page)
        workspace.changed.connect(self._refresh)
        self.view.selectionModel().selectionChanged.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paste(self) -> None:
        from .pasting import pasted_over

        text, model = QGuiApplication.clipboard().text(), self.model
        rows, columns = self.view.selected()
        top, left = (rows[0], columns[0]) if rows else (0, 1)
        sizes = list(range(left - 1, model.total_column - 1)) if left else []
        block = rows == list(range(top, top + len(rows))) and model.total_column not in columns
        shape = (len(rows), len(columns)) if rows and block and left else (1, 1)

        def change(demand: Demand) -> Demand:
            after = pasted_over(demand, text, model.rows[top:].tolist(), sizes, shape)
            if after is None:
                self.table_pasted.emit(text)
            return after or demand

        self._change("paste", change)

    def _change(self, label: str, change: Callable[[Demand], Demand]) -> bool:
        try:
            self._workspace.edit_demand(label, change(self.model.demand))
        except InputError as error:
            self._workspace.refused.emit(str(error))
            return False
        return True

    def _selection(self) -> tuple[list[int], list[int]]:
        """Branches and sizes."""
        rows, columns = self.view.selected()
        sizes = [at - 1 for at in columns if 0 < at < self.model.total_column]
        return self.model.rows[rows].tolist(), sizes

    def _clear(self) -> None:
        model = self.model
        cells = [(at.row(), at.column()) for at in self.view.selectionModel().selectedIndexes()]
        cells = [(model.rows[row], at - 1) for row, at in cells if 0 < at < model.total_column]
        if cells:
            rows, sizes = np.array(cells).T
            self._change("clear cells", lambda demand: editing.with_cells(demand, rows, sizes, 0))

    def _new_name(self, stem: str, taken: tuple[str, ...]) -> str:
        offers = (f"{stem} {number}" for number in count(1))
        return self._name.text().strip() or next(name for name in offers if name not in taken)

    def _add(self) -> None:
        branches, _ = self._selection()
        name = self._new_name("New branch", self.model.demand.branches)
        like = branches[0] if len(branches) == 1 else None
        if self._change("add a branch", lambda demand: editing.with_branch(demand, name, like)):
            self._name.clear()
            self.finder.clear()
            self.view.setCurrentIndex(self.model.index(self.model.count - 1, 0))

    def _add_size(self) -> None:
        _, sizes = self._selection()
        at = sizes[-1] + 1 if sizes else len(self.model.demand.sizes)
        name = self._name.text()
        if self._change("add a size", lambda demand: editing.with_size(demand, name, at)):
            self._name.clear()
        else:
            self._name.setFocus()

    def _remove(self) -> None:
        if rows := self._selection()[0]:
            self._change("remove branches", lambda demand: editing.without_branches(demand, rows))
        else:
            self._workspace.refused.emit("Select a cell of each branch to remove first.")

    def _remove_sizes(self) -> None:
        if sizes := self._selection()[1]:
            self._change("remove sizes", lambda demand: editing.without_sizes(demand, sizes))
        else:
            self._workspace.refused.emit("Select a cell of each size to remove first.")

    def _find(self, text: str) -> None:
        self.model.find(text)
        self._draw()

    def _refresh(self) -> None:
        draft = self._workspace.draft
        if draft is None or not self.isVisible():
            return
        demand, before = draft.demand, self.model.demand
        if demand is not before:
            self.model.show(demand)
            self._sums.refresh()
            if (demand.sizes, demand.branches) != (before.sizes, before.branches):
                self._fit()
        self._figure.setText(f"{amount(demand.total)} pieces wanted")
        facts = f"by {counted(len(demand.branches), 'branch', 'branches')}"
        planned = draft.brief.demand.total
        if abs(planned - demand.total) >= 0.5:
            facts += f"; the terms plan for {amount(planned)}"
        self._facts.setText(facts)
        self._draw()

    def _fit(self) -> None:
        self.totals.resizeColumnsToContents()
        least = [self.totals.columnWidth(at) for at in range(len(self.model.headers))]
        self.view.resizeColumnsToContents()
        needs = [max(width, self.view.columnWidth(at)) for at, width in enumerate(least)]
        spare = max(0, self.width() - 14 - sum(needs)) // max(1, len(needs))
        for at, width in enumerate(needs):
            self.view.setColumnWidth(at, width + spare)
            self.totals.setColumnWidth(at, width + spare)

    def _draw(self) -> None:
        demand, (rows, _) = self.model.demand, self._selection()
        own = demand.values[rows].sum(0) if rows else None
        self._curves.show_curves(demand.sizes, demand.values.sum(0), own)
        which = demand.branches[rows[0]] if len(rows) == 1 else "the selected branches"
        line = f"line: {which}" if rows else "select a branch to see its own"
        self._legend.setText(f"bars: all branches; {line}")
