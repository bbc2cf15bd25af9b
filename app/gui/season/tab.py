"""The tab: a line for each article, and the commands for all of them."""

from typing import Any

from PySide6.QtCore import QModelIndex, QTimer, Signal
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from ..state.workspace import Workspace
from ..widgets import theme
from ..widgets.numerals import counted, localized, number
from ..widgets.parts import Line, card, clicking, column, named, row
from ..widgets.tables import Grid, Index, Role, Rows
from .budget import BudgetRow
from .work import SeasonWork


class _Overview(Rows):
    decimals = 0
    troubled: frozenset[int] = frozenset()

    def is_text(self, column: int) -> bool:
        return column < 2 or column == len(self.headers) - 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ForegroundRole and index.column() == 1 and index.row() in self.troubled:
            return QColor(theme.colors().warn)
        return super().data(index, role)


class SeasonTab(QWidget):
    article_wanted = Signal()

    def __init__(self, workspace: Workspace, work: SeasonWork) -> None:
        super().__init__()
        self._workspace, self._work = workspace, work
        self._figure, self._facts = Line(role="figure"), Line(role="muted")
        self._model = _Overview()
        self._table = Grid("Season overview", self._model)
        self._table.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self._table.activated.connect(self._open)
        self._activity = Line(role="muted")
        self._bar = named(QProgressBar(textVisible=False, maximum=100), "Progress")
        self._bar.setFixedWidth(140)
        self._busy = (self._activity, self._bar, clicking("Stop", "small", work.stop))
        self._idle = (
            clicking("Import a season sheet…", "small", work.import_sheet),
            clicking("Plan all", "small", work.plan_all, "The articles that have no plan yet"),
            clicking("Export all…", "small", work.export_all, "A workbook each, and an overview"),
        )
        figures = column(self._figure, self._facts, spacing=0)
        top = row(figures, None, *self._busy, *self._idle, spacing=8, margins=(7, 0, 0, 0))
        self._budget = BudgetRow(work)
        page = column(top, self._budget, spacing=12, margins=(0, 12, 0, 0))
        page.addWidget(card(column(self._table, margins=(0, 6, 0, 5))), 1)
        self.setLayout(page)
        self._soon = QTimer(self, singleShot=True, interval=100)
        self._soon.timeout.connect(self._refresh)
        for signal in (workspace.project_changed, work.changed):
            signal.connect(self._changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._table.fit_columns()

    def _changed(self) -> None:
        if not self._work.activity:
            self._refresh()
        elif not self._soon.isActive():
            self._soon.start()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        from ...season.overview import assumption, overview_table

        work, lines = self._work, self._work.lines()
        for part in (*self._busy, *self._idle):
            part.setVisible((part in self._busy) == bool(work.activity))
        self._bar.setValue(round(100 * work.share))
        self._activity.setText(work.activity)
        table, assumed = overview_table(lines), assumption(lines)
        self._budget.refresh(work.articles, assumed)
        rows = [
            [
                row[0] or "",
                *("" if c is None else localized(c) if isinstance(c, str) else c for c in row[1:]),
            ]
            for row in (*table.rows, table.total or ())
        ]
        self._model.troubled = frozenset(
            at for at, line in enumerate(lines) if line.status not in ("", "optimal")
        )
        header = list(table.header)
        if assumed and all(line.closer is None for line in lines):
            del header[-3:-1]  # the usual pack's empty columns make room for the profit
            rows = [[*cells[:-3], cells[-1]] for cells in rows]
        self._model.show(header, rows)
        self._table.fit_columns()
        proved = sum(line.status == "optimal" for line in lines)
        self._figure.setText(counted(sum(line.pieces or 0 for line in lines), "piece"))
        self._facts.setText(
            f"{number(proved)} of {counted(len(lines), 'article')} proved; a double click opens one"
        )

    def _open(self, index: QModelIndex) -> None:
        if index.row() < self._model.count - 1:
            self._workspace.show_article(index.row())
            self.article_wanted.emit()
