"""The frame: it makes the parts of the window, and connects them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget
from shiboken6 import isValid

from ..filing.commands import Filing
from ..filing.exporter import Exporter
from ..filing.keeper import Keeper
from ..filing.opener import Opener
from ..plan.tab import PlanTab
from ..season.work import SeasonWork
from ..state.live_plan import LivePlan
from ..state.tasks import Worker
from ..state.workspace import Workspace
from ..terms.form import Form
from ..terms.panel import TermsPanel
from ..widgets import theme
from ..widgets.lazy_page import LazyPage
from ..widgets.messages import notes_text
from ..widgets.parts import Tabs, Widget, column, holder, named, order_tabs, row
from .banner import Banner
from .declarations import Borrowed, Command, Menu, Tab
from .menus import Menus
from .recovery_bar import RecoveryBar
from .top_bar import TopBar
from .welcome import Welcome

if TYPE_CHECKING:
    from ..demand.preview_page import PreviewPage
    from ..estimate.page import EstimatePage
    from ..reorder.page import ReorderPage

    Detour = PreviewPage | EstimatePage | ReorderPage

_PREVIEW, _REORDER, _ESTIMATE = _DETOURS = "preview", "reorder", "estimate"
"""The pages that take the place of the tabs for a while. The first that is in use is on top."""


class MainWindow(QMainWindow):
    """The window with the given tabs and commands, which `tabs.py` and `commands.py` declare."""

    @theme.styling_afterwards()
    def __init__(
        self,
        tabs: Sequence[Tab[MainWindow, Any]],
        commands: Sequence[Command[MainWindow] | Borrowed[MainWindow]],
    ) -> None:
        super().__init__()
        self.workspace = space = Workspace(alive=isValid)
        self.banner = Banner()
        # First of all who watch, so that it hides the old message and not one about this change.
        space.changed.connect(self.banner.hide)
        self.live = LivePlan(space, self)
        self.keeper = Keeper(space, self.live, self)
        self.opener = Opener(space, self.keeper, self)
        self.exporter = Exporter(space, self.live, self)
        self.filing = Filing(self, space, self.live, self.keeper, self.opener, self.exporter)
        self.season_work = SeasonWork(space, self.live, self.filing, self)
        views = (_view_command(tab, number) for number, tab in enumerate(tabs, 1))
        self.menus = menus = Menus[MainWindow](self, [*commands, *views])
        self.form = Form(space, self)
        self.terms = TermsPanel(space, self.live, self.form)
        self.tabs = Tabs()
        named(self.tabs.tabBar(), "Views")
        self._tab_pages = {tab: LazyPage(partial(tab.build, self)) for tab in tabs}
        for tab in tabs:
            self._add_tab(tab)
        menus.fill_bar()

        self._welcome = Welcome(
            menus["open"], menus["estimate"], menus["sample"], menus["template"]
        )
        self._detours: dict[str, Detour] = {}
        """The pages that have been built so far."""
        self._pages = QStackedWidget()
        self._pages.addWidget(self._welcome)
        self._pages.addWidget(self.tabs)
        self.recovery, self._top = RecoveryBar(self.keeper), TopBar(space, self.live, menus)
        parts = (self.recovery, self.banner, self._pages)
        page = holder(column(*parts, spacing=6, margins=(16, 8, 16, 10)), "page")
        self._root = holder(column(self._top, row(self.terms, page, spacing=0), spacing=0))
        self.setCentralWidget(self._root)
        self._root.setFocus()  # or the first button would open with a focus ring
        self.setWindowIcon(theme.icon())
        self.setAcceptDrops(True)
        self.setMinimumSize(960, 600)
        self.resize(1366, 768)
        self._connect()
        self._refresh()

    def tab(self, tab: Tab[MainWindow, Widget]) -> Widget:
        """Return the widget of a declared tab, and build it if it is not there yet."""
        widget: Widget = self._tab_pages[tab].content
        return widget

    def go_to(self, tab: Tab[MainWindow, Widget]) -> Widget:
        """Bring a declared tab to the front, and return its widget."""
        self._dismiss(*_DETOURS)
        self.tabs.setCurrentWidget(self._tab_pages[tab])
        self.tabs.tabBar().setFocus()
        return self.tab(tab)

    def is_showing(self, tab: Tab[MainWindow, Any]) -> bool:
        return self._tab_pages[tab].isVisible()

    @cached_property
    def plan(self) -> PlanTab:
        """Return the Plan tab, which is built with the window."""
        (tab,) = self.tabs.findChildren(PlanTab)
        return tab

    @cached_property
    def preview(self) -> PreviewPage:
        """Return the page that shows how a file is read. It is built on first use."""
        from ..demand.preview_page import PreviewPage

        self._add_detour(_PREVIEW, page := PreviewPage())
        page.closed.connect(self._refresh)
        return page

    @cached_property
    def estimator(self) -> EstimatePage:
        """Return the page that estimates a demand from sales. It is built on first use."""
        from ..estimate.page import EstimatePage

        self._add_detour(_ESTIMATE, page := EstimatePage(self.opener))
        page.toggled.connect(self._refresh)
        page.toggled.connect(partial(self._dismiss, _REORDER))
        page.sources.in_doubt.connect(self._ask_about_file)
        return page

    @cached_property
    def reorder(self) -> ReorderPage:
        """Return the page that reorders basics. It is built on first use."""
        from ..reorder.page import ReorderPage

        self._add_detour(_REORDER, page := ReorderPage(self.filing))
        page.toggled.connect(self._refresh)
        page.sources.in_doubt.connect(self._ask_about_file)
        return page

    def _add_tab(self, tab: Tab[MainWindow, Any]) -> None:
        if tab.at_start:
            self.tab(tab)
        if tab.shown_on:
            tab.shown_on(self).connect(lambda: self.go_to(tab))
        self.tabs.addTab(self._tab_pages[tab], tab.title)

    def _add_detour(self, name: str, page: Detour) -> None:
        self._detours[name] = page
        self._pages.addWidget(page)

    def _active(self, *names: str) -> list[Detour]:
        """Return those of the named pages that are in use, in that order, and build none."""
        built = (self._detours[name] for name in names if name in self._detours)
        return [page for page in built if page.active]

    def _dismiss(self, *names: str) -> None:
        for page in self._active(*names):
            page.dismiss()

    def _connect(self) -> None:
        space = self.workspace
        for signal in (
            space.project_changed,
            space.history.marked,
            self.live.changed,
            self.opener.activity_changed,
            self.season_work.changed,
            self.exporter.said,
            self.keeper.said,
        ):
            signal.connect(self._refresh)
        for signal in (self.exporter.said, self.keeper.said, self.season_work.said, self._top.said):
            signal.connect(self.banner.say)
        space.refused.connect(self.banner.complain)
        space.remarked.connect(self.banner.add)
        self.opener.failed.connect(self.banner.complain)
        self.opener.opened.connect(self._opened)
        self.opener.in_doubt.connect(self._ask_about_file)
        self.opener.sales_found.connect(self._estimate_from)

    def begin_estimate(self) -> None:
        self._dismiss(_PREVIEW)
        self.estimator.begin()

    def begin_reorder(self) -> None:
        self._dismiss(_PREVIEW)
        self.reorder.begin()

    def join(self) -> None:
        """Wait for the workers, after closing. A kernel that is compiling cannot be cut short."""
        for worker in self.findChildren(Worker):
            worker.join()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.keeper.may_leave():
            event.ignore()
            return
        self.keeper.close()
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
            # Later, since a question asked now would hold up the program that it came from.
            QTimer.singleShot(0, self, lambda: self.opener.open(path))

    def _refresh(self) -> None:
        project = self.workspace.project
        detours = self._active(*_DETOURS)
        page = detours[0] if detours else self.tabs if project else self._welcome
        self._pages.setCurrentWidget(page)
        self.terms.setVisible(page is self.tabs)
        # Qt puts the modified mark in place of [*], and reads a doubled one as plain text.
        title = f"{self.keeper.title.replace('[*]', '[*][*]')}[*] – " if project else "[*]"
        self.setWindowTitle(f"{title}Lotsmith")
        self.setWindowModified(self.workspace.modified)
        self._top.refresh(self.opener.activity or self.season_work.activity)
        self.menus.refresh()

    def _opened(self) -> None:
        from_estimate = self._pages.currentWidget() is self._detours.get(_ESTIMATE)
        shown = self.estimator.estimate if from_estimate else None
        self._dismiss(*_DETOURS)
        article = self.workspace.article
        seen = shown is not None and shown.notes == article.demand.notes
        if article.plan is None and not seen and (notes := notes_text(article.demand.notes)):
            self.banner.add(notes, "plain")

    def _estimate_from(self, *found: Any) -> None:
        self.banner.hide()
        self._dismiss(_PREVIEW)
        self.estimator.open(*found)

    def _ask_about_file(self, *question: Any) -> None:
        self.banner.hide()
        self.preview.ask(*question)
        self._refresh()


def has_project(window: MainWindow) -> bool:
    return window.workspace.project is not None


def _view_command(tab: Tab[MainWindow, Any], number: int) -> Command[MainWindow]:
    """Return the command that brings the tab with this number to the front."""
    place, keys = (Menu.VIEW, "tabs"), (f"Ctrl+{number}",)
    return Command(place, tab.title, lambda w: w.go_to(tab), keys=keys, enabled=has_project)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
