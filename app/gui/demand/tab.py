"""The Demand tab: the table as a heat map, its totals and its size curves."""

from collections.abc import Callable
from itertools import count

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ...demand import editing
from ...demand.table import Demand
from ...demand.variants import size_of
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.numerals import amount, counted
from ..widgets.parts import RIGHT, Choice, Line, action_button, card, clicking, column, holder, row
from ..widgets.tables import ROW_HEIGHT, Grid, Keys
from .curves import SizeCurves
from .model import DemandModel
from .totals import TotalsModel


class DemandTab(QWidget):
    table_pasted = Signal(str)
    """The clipboard holds a whole table, which is to be opened like a file."""

    def __init__(self, workspace: Workspace, sources: dict[str, QAction]) -> None:
        """Make the tab. `sources` maps a button's text to an action that imports or exports."""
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
            tool(
                "Add size",
                "After the selected size, with no demand, in the colours on view",
                self._add_size,
            ),
            tool("Remove branches", "Those of the selected cells", self._remove),
            tool(
                "Remove sizes",
                "Those of the selected cells, in the colours on view",
                self._remove_sizes,
            ),
            tool("Paste", "Cells from Excel, or a whole table with its header", self.paste),
            None,
            self.finder,
            spacing=10,
            margins=(10, 6, 10, 0),
        )
        self._colour = Choice("Colour on view")
        self._colour.setFixedWidth(120)
        self._colour.picked.connect(self._show_colour)
        self._colour_tools = holder(
            row(
                self._colour,
                tool(
                    "Add colour",
                    "Like the selected colour, or else the average one",
                    self._add_colour,
                ),
                tool("Remove colours", "Those of the selected cells", self._remove_colours),
                None,
                spacing=10,
                margins=(10, 2, 10, 0),
            )
        )
        links = (action_button(action, text, "small") for text, action in sources.items())
        top = row(column(self._figure, self._facts, spacing=0), None, *links, margins=(7, 0, 0, 0))
        heading = row(Line("Size curve", "heading"), None, self._legend)
        table = card(
            column(
                tools, self._colour_tools, self.view, self.totals, spacing=2, margins=(0, 0, 0, 3)
            )
        )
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
        """Paste the clipboard over the selected cells, or as a whole new table."""
        from .pasting import pasted_over

        text, model = QGuiApplication.clipboard().text(), self.model
        rows, columns = self.view.selected()
        top, left = (rows[0], columns[0]) if rows else (0, 1)
        sizes = model.columns[left - 1 :] if left else []
        block = rows == list(range(top, top + len(rows))) and model.total_column not in columns
        shape = (len(rows), len(columns)) if rows and block and left else (1, 1)

        def change(demand: Demand) -> Demand:
            branches = model.rows[top:].tolist()
            after = pasted_over(demand, text, branches, sizes, shape, model.columns)
            if after is None:
                self.table_pasted.emit(text)
            return after or demand

        self._change("paste", change)

    def _change(self, label: str, change: Callable[[Demand], Demand]) -> bool:
        with self._workspace.refusing():
            self._workspace.edit_demand(label, change(self.model.demand))
            return True
        return False

    def _selection(self) -> tuple[list[int], list[int]]:
        """Return the places in the demand of the selected branches, and of the selected sizes."""
        rows, columns = self.view.selected()
        sizes = [self.model.columns[at - 1] for at in columns if 0 < at < self.model.total_column]
        return self.model.rows[rows].tolist(), sizes

    def _clear(self) -> None:
        """Set the demand of the selected cells to 0."""
        model = self.model
        cells = [(at.row(), at.column()) for at in self.view.selectionModel().selectedIndexes()]
        cells = [
            (model.rows[row], model.columns[at - 1])
            for row, at in cells
            if 0 < at < model.total_column
        ]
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
        at, colour = (sizes or self.model.columns)[-1] + 1, self.model.colour
        self._add_named(
            "add a size", lambda demand, name: editing.with_size(demand, name, at, colour)
        )

    def _add_colour(self) -> None:
        selected = self._selected_colours()
        like = selected[0] if len(selected) == 1 else self.model.colour
        added = self._add_named(
            "add a colour", lambda demand, name: editing.with_colour(demand, name, like)
        )
        if added and self.model.colour:
            self._show_colour(self.model.demand.colours[-1])

    def _add_named(self, label: str, add: Callable[[Demand, str], Demand]) -> bool:
        if added := self._change(label, lambda demand: add(demand, self._name.text())):
            self._name.clear()
        else:
            self._name.setFocus()
        return added

    def _remove(self) -> None:
        if rows := self._selection()[0]:
            self._change("remove branches", lambda demand: editing.without_branches(demand, rows))
        else:
            self._workspace.refused.emit("Select a cell of each branch to remove first.")

    def _remove_sizes(self) -> None:
        labels = self.model.demand.sizes
        names = {size_of(labels[at]) for at in self._selection()[1]}
        if sizes := [at for at in self.model.columns if size_of(labels[at]) in names]:
            self._change("remove sizes", lambda demand: editing.without_sizes(demand, sizes))
        else:
            self._workspace.refused.emit("Select a cell of each size to remove first.")

    def _selected_colours(self) -> list[str]:
        selected, colours = set(self._selection()[1]), editing.columns_by_colour(self.model.demand)
        return [colour for colour, own in colours.items() if selected.intersection(own)]

    def _remove_colours(self) -> None:
        if names := self._selected_colours():
            self._change("remove colours", lambda demand: editing.without_colours(demand, names))
        else:
            self._workspace.refused.emit("Select a cell of each colour to remove first.")

    def _show_colour(self, colour: str) -> None:
        self.model.show_colour(colour)
        self._sums.refresh(self.model.columns)
        self._fit()
        self._refresh()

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
            self._sums.refresh(self.model.columns)
            if (demand.sizes, demand.branches) != (before.sizes, before.branches):
                self._fit()
        colours = editing.columns_by_colour(demand)
        self._colour.offer([("All colours", ""), *((c, c) for c in colours)], self.model.colour)
        self._colour_tools.setVisible(bool(colours))
        self._figure.setText(f"{amount(demand.total)} pieces wanted")
        facts = f"by {counted(len(demand.branches), 'branch', 'branches')}"
        if demand.colours:
            facts += f" in {counted(len(demand.colours), 'colour', 'colours')}"
        planned = draft.brief.planned.total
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
        shown = self.model.columns
        own = demand.values[rows].sum(0)[shown] if rows else None
        self._curves.show_curves(
            [demand.sizes[at] for at in shown], demand.values.sum(0)[shown], own
        )
        which = demand.branches[rows[0]] if len(rows) == 1 else "the selected branches"
        line = f"line: {which}" if rows else "select a branch to see its own"
        self._legend.setText(f"bars: all branches; {line}")
