"""The frame: menus, the top bar, the terms and the tabs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QMimeData, Qt
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from . import theme
from .banner import Banner
from .demand.preview_page import PreviewPage
from .demand.tab import DemandTab
from .dialogs import WORKBOOK, WORKBOOK_OR_CSV, ask_sources, ask_target
from .estimate.page import EstimatePage
from .exact.tab import ExactTab
from .exporter import Exporter
from .live_plan import LivePlan
from .numerals import counted
from .opener import Opener
from .plan_tab import PlanTab
from .tasks import Worker
from .terms_panel import WIDTH, TermsPanel
from .welcome import Welcome
from .widgets import (
    Line,
    Tabs,
    action_button,
    button,
    column,
    holder,
    literal,
    named,
    order_tabs,
    row,
)
from .workspace import Workspace

Keys = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = Workspace(self)
        self.banner = Banner()
        # First of all who watch, so that it hides the old message and not one about this change.
        self.workspace.changed.connect(self.banner.hide)
        self.live = LivePlan(self.workspace, self)
        self.opener = Opener(self.workspace, self)
        self.exporter = Exporter(self.workspace, self.live, self)
        self.terms = TermsPanel(self.workspace)
        self.plan = PlanTab(self.workspace, self.live)
        self.tabs = Tabs()
        named(self.tabs.tabBar(), "Views")
        self.tabs.addTab(self.plan, "Plan")
        self.estimator = EstimatePage(self.opener)
        self._build_menus()
        sources = {
            "Estimate from sales…": self._estimate,
            "How it was read": self._review,
            "Export demand…": self._export_demand,
        }
        self.demand = DemandTab(self.workspace, sources)
        self.tabs.addTab(self.demand, "Demand")
        self.tabs.addTab(ExactTab(self.workspace, self.live), "Exact check")
        self.preview = PreviewPage()
        self._welcome = Welcome(self._open, self._estimate, self._sample, self._template)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._welcome)
        self._pages.addWidget(self.tabs)
        self._pages.addWidget(self.preview)
        self._pages.addWidget(self.estimator)
        page = holder(column(self.banner, self._pages, spacing=6, margins=(16, 8, 16, 10)), "page")
        self._root = holder(
            column(self._build_top_bar(), row(self.terms, page, spacing=0), spacing=0)
        )
        self.setCentralWidget(self._root)
        self._root.setFocus()  # or the first button would open with a focus ring
        self.setWindowIcon(theme.icon())
        self.setAcceptDrops(True)
        self.setMinimumSize(960, 600)
        self.resize(1366, 768)

        self.workspace.refused.connect(self.banner.complain)
        self.workspace.history.indexChanged.connect(self._refresh)
        self.live.changed.connect(self._refresh)
        self.opener.activity_changed.connect(self._refresh)
        self.opener.opened.connect(self._opened)
        self.opener.failed.connect(self.banner.complain)
        self.opener.in_doubt.connect(self._ask_about_file)
        self.preview.closed.connect(self._refresh)
        self.estimator.toggled.connect(self._refresh)
        self.estimator.sources.in_doubt.connect(self._ask_about_file)
        self.demand.table_pasted.connect(self.opener.open_pasted)
        self.exporter.said.connect(self.banner.say)
        self.exporter.said.connect(self._refresh)
        self._refresh()

    def join(self) -> None:
        """Wait for the workers, after closing. A kernel that is compiling cannot be cut short."""
        for worker in self.findChildren(Worker):
            worker.join()

    def closeEvent(self, event: QCloseEvent) -> None:
        for worker in self.findChildren(Worker):
            worker.close()

    def focusNextPrevChild(self, forward: bool) -> bool:
        order_tabs(self._root)  # cards, sizes and remedies come and go
        return super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            self._welcome.highlight(True)
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dragLeaveEvent(self, event: QEvent) -> None:
        self._welcome.highlight(False)

    def dropEvent(self, event: QDropEvent) -> None:
        self._welcome.highlight(False)
        if path := _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.opener.open(path)

    def _action(self, text: str, slot: Callable[[], object], *keys: Keys | str) -> QAction:
        action = QAction(text, self)
        shortcuts: list[QKeySequence] = []
        for key in keys:
            found = QKeySequence.keyBindings(key) if isinstance(key, Keys) else [QKeySequence(key)]
            shortcuts += [each for each in found if each not in shortcuts]
        action.setShortcuts(shortcuts)
        action.triggered.connect(slot)
        return action

    def _build_menus(self) -> None:
        self._open = self._action("&Open…", self._ask_file, Keys.Open)
        self._sample = self._action("Open the &sample", self.opener.open_sample)
        self._export = self._action("&Export order…", self._ask_target, "Ctrl+E")
        self._paste = self._action("Open the &copied table", self._open_copied, "Ctrl+Shift+V")
        self._estimate = self._action("Estimate from s&ales…", self.estimator.begin, "Ctrl+Shift+E")
        self._review = self._action("&How the file was read", self.opener.review)
        self._export_demand = self._action("Export &demand…", self._ask_demand_target)
        self._template = self._action("Save a &template…", self._ask_template_target)
        self._undo = self._action("&Undo", self.workspace.undo, Keys.Undo)
        self._redo = self._action("&Redo", self.workspace.history.redo, Keys.Redo, "Ctrl+Y")
        self._find = self._action("&Find a branch", self._focus_finder, Keys.Find)
        self._stop = self._action("&Stop searching", self.live.stop, "Esc")
        table = self.plan.table
        menus = {
            "&File": [
                [self._open, self._paste, self._estimate, self._sample, self._review],
                [self._export, self._export_demand, self._template],
                [self._action("&Quit", self.close, "Ctrl+Q")],
            ],
            "&Edit": [[self._undo, self._redo], [table.copy_action, self._find]],
            "&Plan": [[table.leave_action], [self._stop]],
        }
        for title, groups in menus.items():
            menu = self.menuBar().addMenu(title)
            for group in groups:
                menu.addActions(group)
                menu.addSeparator()

    def _build_top_bar(self) -> QWidget:
        self._name, self._facts = Line(role="heading"), Line(role="muted")
        self._name.setMaximumWidth(440)
        self._notes = button("", "link", "What was repaired, skipped or assumed")
        self._notes.setAccessibleName("Notes")
        self._notes.clicked.connect(self._show_notes)
        self._activity = Line(role="muted")
        links = {"Open": self._open, "Undo": self._undo, "Redo": self._redo}
        left = holder(row(*(action_button(a, text, "quiet") for text, a in links.items()), None))
        left.setFixedWidth(WIDTH - 4)
        export = action_button(self._export, "Export order", "primary")
        parts = (left, self._name, self._facts, self._notes, None, self._activity, export)
        return holder(row(*parts, spacing=12, margins=(8, 3, 16, 7)), "topbar")

    def _refresh(self) -> None:
        article, history = self.workspace.article, self.workspace.history
        page: QWidget = self.tabs if article else self._welcome
        if self.preview.preview or self.estimator.active:
            page = self.preview if self.preview.preview else self.estimator
        self._pages.setCurrentWidget(page)
        self.terms.setVisible(page is self.tabs)
        self._review.setEnabled(self.opener.last is not None)
        self._export_demand.setEnabled(article is not None)
        self.setWindowTitle(f"{article.demand.source} – Lotsmith" if article else "Lotsmith")
        if article:
            branches = counted(len(article.demand.branches), "branch", "branches")
            self._name.setText(article.demand.source)
            self._facts.setText(f"{branches}, {counted(len(article.demand.sizes), 'size')}")
        notes = self._all_notes()
        self._notes.setText(counted(len(notes), "note"))
        self._notes.setVisible(bool(notes))
        compiling = "Getting the search ready…" if self.live.compiling and not article else ""
        self._activity.setText(self.opener.activity or compiling)
        self._export.setEnabled(self.exporter.possible)
        self._undo.setEnabled(history.canUndo() or bool(self.workspace.typo))
        self._undo.setText(f"&Undo {literal(history.undoText())}".strip())
        self._redo.setEnabled(history.canRedo())
        self._redo.setText(f"&Redo {literal(history.redoText())}".strip())
        self._stop.setEnabled(self.live.searching and page is self.tabs)
        for action in (self._find, self.plan.table.copy_action):
            action.setEnabled(self.live.result is not None and self.live.result is self.plan.shown)

    def _all_notes(self) -> list[str]:
        article, result = self.workspace.article, self.live.current
        if article is None:
            return []
        # The further notes of a result without a plan are its conflict and remedies, shown already.
        return list(result.notes if result and not result.conflict else article.brief.notes)

    def _show_notes(self) -> None:
        self.banner.say("\n".join(self._all_notes()))

    def _opened(self) -> None:
        assert self.workspace.article is not None
        self.preview.dismiss()
        self.estimator.dismiss()
        if notes := self.workspace.article.demand.notes:
            self.banner.say("\n".join(notes))

    def _focus_finder(self) -> None:
        self.tabs.setCurrentWidget(self.plan)
        self.plan.table.finder.setFocus()
        self.plan.table.finder.selectAll()

    def _ask_about_file(self, *question: Any) -> None:
        self.banner.hide()
        self.preview.ask(*question)
        self._refresh()

    def _ask_file(self) -> None:
        for path in ask_sources(self, "Open a demand sheet", self.opener.folder):
            self.opener.open(path)

    def _open_copied(self) -> None:
        self.opener.open_pasted(QGuiApplication.clipboard().text())

    def _target(self, title: str, ending: str) -> Path | None:
        """Ask where to write, but never over a file that demand was read from."""
        assert self.workspace.article is not None
        name = f"{Path(self.workspace.article.demand.source).stem} {ending}.xlsx"
        target = ask_target(self, title, self.opener.folder / name, WORKBOOK_OR_CSV)
        if target and self.opener.has_read(target):
            self.banner.complain(f"{target.name} holds the demand. Give the {ending} another name.")
            return None
        return target

    def _ask_target(self) -> None:
        if target := self._target("Export order", "order"):
            self.exporter.export(target)

    def _ask_demand_target(self) -> None:
        from ..order.demand_file import write_demand

        if (target := self._target("Export demand", "demand")) and self.workspace.article:
            self.exporter.write(target, partial(write_demand, self.workspace.article.demand))

    def _ask_template_target(self) -> None:
        from ..order.demand_file import write_template

        offer = self.opener.folder / "demand.xlsx"
        if target := ask_target(self, "Save a template", offer, WORKBOOK):
            self.exporter.write(target, write_template)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
