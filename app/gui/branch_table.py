"""The table of branches: find, sort, copy, leave out and take back."""

from PySide6.QtCore import QItemSelectionModel, QRectF, Qt
from PySide6.QtGui import QAction, QColor, QFont, QFontMetrics, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QFrame, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ..demand.table import Demand
from ..planning.result import Result
from . import theme
from .branch_model import BRANCH, FIRST_SIZE, LEFT_OUT, LOT_TYPE, LOTS, BranchModel
from .clipboard import copy_table
from .fields import Entry
from .numerals import counted, number
from .tables import ROW_HEIGHT, Index
from .widgets import LEFT, ONE_LINE, RIGHT, Line, button, column, draw_badge, label, named, row
from .workspace import Workspace

LEGEND = "pieces sent, demand in grey; orange is short, blue is over"


class BranchTable(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace = workspace
        self._demand: Demand | None = None
        self._kept: list[int] = []
        self._needs: list[int] = []
        self._name_width = 0
        self.model = BranchModel(self)
        self.view = view = named(QTableView(showGrid=False, wordWrap=False), "Branches")
        view.setModel(self.model)
        view.setItemDelegate(_Cells(self.model, view))
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.setTabKeyNavigation(False)
        view.setMinimumHeight(3 * ROW_HEIGHT)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        header = view.horizontalHeader()
        # With the table's selection, a header asks the model about every row each time it paints.
        header.setSelectionModel(QItemSelectionModel(self.model, header))
        header.setHighlightSections(False)
        header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        header.setSortIndicatorShown(False)  # the model puts an arrow right beside the title
        header.sortIndicatorChanged.connect(view.scrollToTop)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.copy_action = QAction("&Copy branches", self)
        self.copy_action.setShortcut(QKeySequence.StandardKey.Copy)
        self.copy_action.triggered.connect(self.copy)
        self.leave_action = QAction("Leave out", self, enabled=False)
        self.leave_action.setShortcut(QKeySequence.StandardKey.Delete)
        self.leave_action.triggered.connect(self._leave_or_take_back)
        view.addActions([self.copy_action, self.leave_action])
        self._leave = button("", "link")
        self._leave.setAccessibleName("Leave out or take back")
        self._leave.clicked.connect(self.leave_action.trigger)
        self._leave.hide()
        self._legend = Line(LEGEND, "caption", RIGHT)
        self.finder = Entry("Find a branch")
        self.finder.setPlaceholderText("Find a branch")
        self.finder.setClearButtonEnabled(True)
        self.finder.setFixedWidth(188)
        self.finder.textChanged.connect(self.model.find)
        title = label("Branches", "heading")
        top = row(title, self._leave, None, self._legend, self.finder, spacing=12)
        top.setContentsMargins(12, 6, 10, 0)
        self.setLayout(column(top, view, spacing=2, margins=(0, 0, 0, 5)))
        view.selectionModel().selectionChanged.connect(self._offer)
        self.model.modelAboutToBeReset.connect(self._keep_selection)
        self.model.modelReset.connect(self._restore_selection)

    def show_result(self, demand: Demand, result: Result) -> None:
        if demand is not self._demand:
            self._demand = demand
            self.view.clearSelection()
            self.finder.clear()
            self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
            longest = sorted(demand.branches, key=len)[-20:]
            self._name_width = max(map(self.fontMetrics().horizontalAdvance, longest))
        self.model.show_result(demand, result)
        self._measure()
        self._offer()

    def selected(self) -> list[int]:
        """Branches by their place in the file, in the order on screen."""
        selection = self.view.selectionModel().selection()
        spans = (selection.at(index) for index in range(selection.count()))
        rows = {at for span in spans for at in range(span.top(), span.bottom() + 1)}
        return [int(self.model.rows[at]) for at in sorted(rows)]

    def copy(self) -> None:
        """The selected branches, or all on view, under their headings."""
        model, columns = self.model, range(len(self.model.headers))
        branches = self.selected() or model.rows.tolist()
        copy_table([model.headers, *([model.cell(b, at) for at in columns] for b in branches)])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_columns()

    def _keep_selection(self) -> None:
        self._kept = self.selected()

    def _restore_selection(self) -> None:
        """A few branches stay selected wherever they move; thousands would take too long."""
        if 0 < len(self._kept) <= 200:
            kept, flags = set(self._kept), QItemSelectionModel.SelectionFlag
            for at, branch in enumerate(self.model.rows.tolist()):
                if branch in kept:
                    index = self.model.index(at, 0)
                    self.view.selectionModel().select(index, flags.Select | flags.Rows)
        shown, count = len(self.model.rows), len(self.model.names)
        found = f"{number(shown)} of {counted(count, 'branch', 'branches')}"
        self._legend.setText(LEGEND if shown == count else found)
        self._offer()

    def _selected_names(self) -> tuple[list[str], bool]:
        """And whether all of them are left out."""
        names = [self.model.names[branch] for branch in self.selected()]
        return names, bool(names) and set(self._workspace.terms.exclude).issuperset(names)

    def _offer(self) -> None:
        names, left_out = self._selected_names()
        which = counted(len(names), "branch", "branches") if names else "branches"
        text = f"{'Take back' if left_out else 'Leave out'} {which}"
        self.leave_action.setText(text)
        self.leave_action.setEnabled(bool(names))
        self._leave.setText(text)
        self._leave.setVisible(bool(names))

    def _leave_or_take_back(self) -> None:
        names, left_out = self._selected_names()
        excluded = set(self._workspace.terms.exclude)
        excluded = excluded - set(names) if left_out else excluded | set(names)
        self._workspace.change(
            "take back" if left_out else "leave out",
            exclude=tuple(name for name in self.model.names if name in excluded),
        )
        self._offer()

    def _measure(self) -> None:
        model = self.model
        width = QFontMetrics(theme.font(13, QFont.Weight.DemiBold)).horizontalAdvance
        half = max(width(number(model.sent.max())), width(number(model.wanted.max(), 1)) - 4)
        sizes = [max(2 * half + 12, min(130, width(size) + 26)) for size in model.headers[3:-1]]
        self._needs = [
            min(280, max(76, self._name_width + 28)),
            78,
            max(54, width(number(model.lots.max())) + 26),
            *sizes,
            max(98, width(number(model.off.max(), 1)) + 26),
        ]
        self._fit_columns()

    def _fit_columns(self) -> None:
        if not self._needs:
            return
        room = self.contentsRect().width() - self.view.verticalScrollBar().sizeHint().width()
        extra, rest = divmod(max(0, room - sum(self._needs)), len(self._needs))
        for at, need in enumerate(self._needs):
            self.view.setColumnWidth(at, need + extra + (rest if at == BRANCH else 0))


class _Cells(QStyledItemDelegate):
    """Paints straight from the model's arrays, which spares several calls to `data` a cell."""

    def __init__(self, model: BranchModel, parent: QTableView) -> None:
        super().__init__(parent)
        self._model = model
        self._plain, self._small = theme.font(13), theme.font(12)
        self._bold = theme.font(13, QFont.Weight.DemiBold)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, colors, rect = self._model, theme.colors(), option.rect
        branch, at = int(model.rows[index.row()]), index.column()
        choice = int(model.choice[branch])
        painter.save()
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.fillRect(rect, QColor(colors.hover if selected else colors.card))
        painter.fillRect(rect.x(), rect.bottom(), rect.width(), 1, QColor(colors.line))
        if selected and at == BRANCH:
            painter.fillRect(rect.x(), rect.y(), 3, rect.height() - 1, QColor(colors.accent))
        if model.is_size(at):
            if choice != LEFT_OUT:
                self._paint_size(painter, QRectF(rect), branch, at - FIRST_SIZE)
        elif at == LOT_TYPE and choice >= 0:
            badge = QRectF(rect.x() + 12, rect.y() + 3.5, 19, 19)
            draw_badge(painter, badge, choice, model.letters[choice])
        else:
            inner, text = rect.adjusted(12, 0, -12, -1), model.data(index)
            painter.setFont(self._plain)
            grey = choice == LEFT_OUT or at == LOT_TYPE
            painter.setPen(QColor(colors.faint if grey else colors.text))
            if at == BRANCH:
                elide = Qt.TextElideMode.ElideMiddle
                text = painter.fontMetrics().elidedText(text, elide, inner.width())
            align = LEFT if at <= LOTS else RIGHT
            painter.drawText(inner, align.value | ONE_LINE, text)
        painter.restore()

    def _paint_size(self, painter: QPainter, rect: QRectF, branch: int, size: int) -> None:
        colors, model = theme.colors(), self._model
        sent, wanted = int(model.sent[branch, size]), float(model.wanted[branch, size])
        depth = min(1.0, abs(sent - wanted) / model.large_miss)
        if depth > 0.2:
            shade = theme.translucent(
                colors.short if sent < wanted else colors.over, depth * 0.65 - 0.08
            )
            painter.fillRect(rect.adjusted(2, 0, -2, -1), shade)
        half = rect.width() / 2
        painter.setFont(self._bold)
        painter.setPen(QColor(colors.text))
        painter.drawText(rect.adjusted(0, 0, -half - 5, -1), RIGHT, number(sent))
        painter.setFont(self._small)
        painter.setPen(QColor(colors.muted))
        painter.drawText(rect.adjusted(half + 2, 0, 0, -1), LEFT, number(wanted, 1))
