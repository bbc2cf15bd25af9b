"""The table of branches: find, sort, copy, pin and leave out."""

from PySide6.QtCore import QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import (
    QAction,
    QFont,
    QFontMetrics,
    QHideEvent,
    QKeySequence,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QFrame, QTableView

from ...demand.table import Demand
from ...planning.results.result import Result
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets import theme
from ..widgets.clipboard import copy_table
from ..widgets.frozen_table import FrozenTable
from ..widgets.numerals import counted, number
from ..widgets.parts import (
    RIGHT,
    Line,
    action_button,
    button,
    column,
    label,
    row,
)
from ..widgets.tables import ROW_HEIGHT, Keys, bindings
from .branch_cells import BranchCells
from .branch_model import BRANCH, BranchModel
from .colour_view import ColourChoice
from .mixing import MixingLine
from .pin_editor import PinEditor

LEGEND = "pieces sent, {} in grey; orange is short, blue is over"


class BranchTable(QFrame):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self._live = workspace, live
        self._shown: Result | None = None
        self._demand: Demand | None = None
        self._kept: list[int] = []
        self._needs: list[int] = []
        self._name_width = 0
        self.model = BranchModel(self)
        self.view = view = FrozenTable("Branches", self.model)
        self._cells = BranchCells(self.model, view)
        view.setItemDelegate(self._cells)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setMinimumHeight(3 * ROW_HEIGHT)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        header = view.horizontalHeader()
        header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        header.setSortIndicatorShown(False)  # the model puts an arrow right beside the title
        header.sortIndicatorChanged.connect(view.scrollToTop)
        header.sortIndicatorChanged.connect(self._fit_columns)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.copy_action = QAction("&Copy branches", self)
        self.copy_action.setShortcut(QKeySequence.StandardKey.Copy)
        self.copy_action.triggered.connect(self.copy)
        self.leave_action = QAction("Leave out", self, enabled=False)
        self.leave_action.setShortcuts(bindings(Keys.Delete))
        self.leave_action.triggered.connect(self._leave_or_take_back)
        self.pin_action = QAction("&Pin…", self, enabled=False)
        self.pin_action.setShortcut("Ctrl+I")
        self.pin_action.triggered.connect(self._open_pin_editor)
        view.activated.connect(self._open_pin_editor)
        self.unpin_action = QAction("&Unpin", self, enabled=False)
        self.unpin_action.setShortcut("Ctrl+Shift+I")
        self.unpin_action.triggered.connect(self._unpin)
        view.addActions([self.copy_action, self.pin_action, self.unpin_action, self.leave_action])
        pins = [action_button(self.pin_action, "Pin…", "link")]
        pins.append(action_button(self.unpin_action, "Unpin", "link"))
        for action, link in zip((self.pin_action, self.unpin_action), pins, strict=True):
            link.hide()
            action.enabledChanged.connect(link.setVisible)
        self._leave = button("", "link")
        self._leave.setAccessibleName("Leave out or take back")
        self._leave.clicked.connect(self.leave_action.trigger)
        self._leave.hide()
        self._legend = Line("", "caption", RIGHT)
        self.finder = Entry("Find a branch")
        self.finder.setPlaceholderText("Find a branch")
        self.finder.setClearButtonEnabled(True)
        self.finder.setFixedWidth(188)
        self.finder.textChanged.connect(self.model.find)
        title = label("Branches", "heading")
        self.colours = ColourChoice("Colour in the table")
        links = (*pins, self._leave)
        top = row(title, self.colours, *links, None, self._legend, self.finder, spacing=12)
        top.setContentsMargins(12, 6, 10, 0)
        self.mixing = MixingLine(workspace, live)
        self.setLayout(column(top, view, self.mixing, spacing=2, margins=(0, 0, 0, 5)))
        view.selectionModel().selectionChanged.connect(self._offer)
        self.model.modelAboutToBeReset.connect(self._keep_selection)
        self.model.modelReset.connect(self._restore_selection)

    def show_result(self, demand: Demand, result: Result, colour: str) -> None:
        if demand is not self._demand:
            self._demand = demand
            self.view.clearSelection()
            self.finder.clear()
            self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
            longest = sorted(demand.branches, key=len)[-20:]
            self._name_width = max(map(self.fontMetrics().horizontalAdvance, longest))
        self._shown = result
        self.model.show_result(demand, result, colour)
        self._measure()
        self._explain()
        self._offer()

    def selected(self) -> list[int]:
        """Return the selected branches' places in the file, in the order on screen."""
        selection = self.view.selectionModel().selection()
        spans = (selection.at(index) for index in range(selection.count()))
        rows = {at for span in spans for at in range(span.top(), span.bottom() + 1)}
        return [int(self.model.rows[at]) for at in sorted(rows)]

    def copy(self) -> None:
        """Copy the selected branches, or else all on view, with their headings."""
        model, columns = self.model, range(len(self.model.headers))
        branches = self.selected() or model.rows.tolist()
        copy_table([model.headers, *([model.cell(b, at) for at in columns] for b in branches)])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_columns()

    def showEvent(self, event: QShowEvent) -> None:
        self._offer()

    def hideEvent(self, event: QHideEvent) -> None:
        self.leave_action.setEnabled(False)  # a stray Backspace must not act on what nobody sees

    def _keep_selection(self) -> None:
        self._kept = self.selected()

    def _restore_selection(self) -> None:
        """Select the same branches again after a reset, unless they are so many that it is slow."""
        if 0 < len(self._kept) <= 200:
            kept, flags = set(self._kept), QItemSelectionModel.SelectionFlag
            for at, branch in enumerate(self.model.rows.tolist()):
                if branch in kept:
                    index = self.model.index(at, 0)
                    self.view.selectionModel().select(index, flags.Select | flags.Rows)
        self._explain()
        self._offer()

    def _explain(self) -> None:
        shown, count = len(self.model.rows), len(self.model.names)
        found = f"{number(shown)} of {counted(count, 'branch', 'branches')}"
        legend = LEGEND.format("demand" if self.model.on_hand is None else "demand less stock")
        legend = f"colours added up: {legend}" if self.model.adds_up else legend
        self._legend.setText(legend if shown == count else found)

    def _selected_names(self) -> tuple[list[str], bool]:
        """Return the names of the selected branches, and whether all of them are left out."""
        names = [self.model.names[branch] for branch in self.selected()]
        return names, bool(names) and set(self._workspace.terms.exclude).issuperset(names)

    def _offer(self) -> None:
        """Word and enable the commands to pin and to leave out, for the selected branches."""
        names, left_out = self._selected_names()
        which = counted(len(names), "branch", "branches") if names else "branches"
        text = f"{'Take back' if left_out else 'Leave out'} {which}"
        self.leave_action.setText(text)
        self.leave_action.setEnabled(bool(names) and self.isVisible())
        self._leave.setText(text)
        self._leave.setVisible(bool(names))
        self.pin_action.setEnabled(bool(names))
        self.unpin_action.setEnabled(not self.model.pinned.isdisjoint(names))

    def _open_pin_editor(self) -> None:
        names, shown, draft = self._selected_names()[0], self._shown, self._workspace.draft
        if names and shown and draft and draft.suits(shown):
            editor = PinEditor(names, shown, self._workspace, self._live, self.window())
            editor.open_at(self.mapToGlobal(QPoint(8, -editor.sizeHint().height() - 4)))

    def _unpin(self) -> None:
        names = set(self._selected_names()[0])
        pins = tuple(pin for pin in self._workspace.terms.pin if pin.branch not in names)
        self._workspace.change("unpin", pin=pins)

    def _leave_or_take_back(self) -> None:
        names, left_out = self._selected_names()
        excluded = set(self._workspace.terms.exclude)
        excluded = excluded - set(names) if left_out else excluded | set(names)
        self._workspace.change(
            "take back" if left_out else "leave out",
            exclude=tuple(name for name in self.model.names if name in excluded),
            pin=tuple(pin for pin in self._workspace.terms.pin if pin.branch not in excluded),
        )
        self._offer()

    def _measure(self) -> None:
        """Work out the columns' widths from their longest contents."""
        model = self.model
        width = QFontMetrics(theme.font(13, QFont.Weight.DemiBold)).horizontalAdvance
        small = QFontMetrics(theme.font(12)).horizontalAdvance
        half = max(
            width(number(model.sent.max())), small(number(model.wanted.max(), model.decimals))
        )
        packs = [
            20 + max(36, *(self._cells.width_of(each.parts(at)) for at in each.longest()))
            for each in model.packs
        ]
        packs[0] = max(packs[0], 78 if model.left_out.any() or len(packs) == 1 else 0)
        if model.pinned:
            packs[-1] += 48
        self._needs = [
            min(280, self._name_width + 28),
            *packs,
            width(number(model.lots.max())) + 26,
            *[2 * half + 14] * model.sent.shape[1],
            width(number(model.off.max(), 1)) + 26,
        ]
        self._fit_columns()

    def _fit_columns(self) -> None:
        if not self._needs:
            return
        room = self.contentsRect().width() - self.view.verticalScrollBar().sizeHint().width()
        heading = self.view.horizontalHeader().sectionSizeHint
        needs = [max(need, min(160, heading(at))) for at, need in enumerate(self._needs)]
        extra, rest = divmod(max(0, room - sum(needs)), len(needs))
        for at, need in enumerate(needs):
            self.view.setColumnWidth(at, need + extra + (rest if at == BRANCH else 0))
