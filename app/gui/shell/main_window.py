"""The frame: it makes the parts of the window, and connects them."""

from functools import cached_property, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget
from shiboken6 import isValid

from ..compare.delivery import share_out
from ..compare.tab import CompareTab
from ..demand.preview_page import PreviewPage
from ..demand.tab import DemandTab
from ..estimate.page import EstimatePage
from ..exact.tab import ExactTab
from ..filing.commands import Filing
from ..filing.exporter import Exporter
from ..filing.keeper import Keeper
from ..filing.opener import Opener
from ..lot_types.tab import LotTypesTab
from ..plan.order_line import OrderLine
from ..plan.tab import PlanTab
from ..reorder.page import ReorderPage
from ..season.tab import SeasonTab
from ..season.work import SeasonWork
from ..state.live_plan import LivePlan
from ..state.tasks import Worker
from ..state.workspace import Workspace
from ..terms.form import Form
from ..terms.panel import TermsPanel
from ..widgets import theme
from ..widgets.later import Later
from ..widgets.messages import notes_text
from ..widgets.parts import Tabs, column, holder, named, order_tabs, row
from .banner import Banner
from .menus import Menus
from .recovery_bar import RecoveryBar
from .top_bar import TopBar
from .welcome import Welcome

Detour = PreviewPage | EstimatePage | ReorderPage
"""A page that takes the place of the tabs for a while. Each is built when it is first needed."""


class MainWindow(QMainWindow):
    @theme.styling_afterwards()
    def __init__(self) -> None:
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
        self.menus = menus = Menus(self, space, self.live, self.filing, self.begin_estimate)
        form = Form(space, self)
        self.terms = TermsPanel(space, self.live, form)
        self.plan = PlanTab(space, self.live)
        self._order_line = OrderLine(space, self.live)
        self.plan.lines.insertWidget(0, self._order_line)
        self.demand, self.season = Later(self._build_demand), Later(self._build_season)
        self.lot_types = LotTypesTab(space, form, self.filing)
        self.compare = Later(partial(CompareTab, space, self.live, self.filing))
        self.tabs = Tabs()
        named(self.tabs.tabBar(), "Views")
        self.tabs.addTab(self.plan, "Plan")
        self.tabs.addTab(self.demand, "Demand")
        self.tabs.addTab(self.lot_types, "Lot-types")
        self.tabs.addTab(self.compare, "Compare")
        self.tabs.addTab(Later(partial(ExactTab, space, self.live)), "Exact check")
        self.tabs.addTab(self.season, "Season")
        menus.build(
            self.tabs,
            self.plan,
            self.season_work,
            go_to=self.go_to,
            find=self.find_branch,
            keep=self.keep_plan,
            share=self.share_out,
            reorder=self.begin_reorder,
            read=self.help,
        )
        self._welcome = Welcome(menus.open, menus.estimate, menus.sample, menus.template)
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

    @cached_property
    def preview(self) -> PreviewPage:
        self._pages.addWidget(page := PreviewPage())
        page.closed.connect(self._refresh)
        return page

    @cached_property
    def estimator(self) -> EstimatePage:
        self._pages.addWidget(page := EstimatePage(self.opener))
        page.toggled.connect(self._refresh)
        page.toggled.connect(partial(self._dismiss, ReorderPage))
        page.sources.in_doubt.connect(self._ask_about_file)
        return page

    @cached_property
    def reorder(self) -> ReorderPage:
        self._pages.addWidget(page := ReorderPage(self.filing))
        page.toggled.connect(self._refresh)
        page.sources.in_doubt.connect(self._ask_about_file)
        return page

    def _active(self, *kinds: type[Detour]) -> list[Detour]:
        """The pages of these kinds that are in use, in that order. Asking builds none."""
        built = list(map(self._pages.widget, range(self._pages.count())))
        return [page for kind in kinds for page in built if isinstance(page, kind) and page.active]

    def _dismiss(self, *kinds: type[Detour]) -> None:
        for page in self._active(*kinds):
            page.dismiss()

    def _build_demand(self) -> DemandTab:
        sources = {
            "Estimate from sales…": self.menus.estimate,
            "How it was read": self.menus.review,
            "Export demand…": self.menus.export_demand,
        }
        tab = DemandTab(self.workspace, sources)
        tab.table_pasted.connect(
            lambda text: self.opener.open_pasted(text, self.workspace.replace_demand)
        )
        return tab

    def _build_season(self) -> SeasonTab:
        tab = SeasonTab(self.workspace, self.season_work)
        tab.article_wanted.connect(lambda: self.go_to(self.plan))
        return tab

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
        self.season_work.imported.connect(lambda: self.go_to(self.season))
        self.terms.lot_types_wanted.connect(lambda: self.go_to(self.lot_types))
        self.plan.earnings.chart_wanted.connect(lambda: self.go_to(self.compare))
        self._order_line.changes_wanted.connect(lambda: self.go_to(self.compare))
        self._order_line.changes_wanted.connect(lambda: self.compare.content.show_changes())
        self._order_line.reserve_wanted.connect(self.menus.reserve.trigger)

    def go_to(self, tab: QWidget | None) -> None:
        assert tab is not None
        self._dismiss(PreviewPage, EstimatePage, ReorderPage)
        self.tabs.setCurrentWidget(tab)
        self.tabs.tabBar().setFocus()

    def begin_estimate(self) -> None:
        self._dismiss(PreviewPage)
        self.estimator.begin()

    def begin_reorder(self) -> None:
        self._dismiss(PreviewPage)
        self.reorder.begin()

    def help(self, link: str) -> None:
        from .manual import Manual

        (self.findChild(Manual) or Manual(self)).open(link)

    def find_branch(self) -> None:
        tab = self.demand if self.demand.isVisible() else self.plan
        finder = self.demand.content.finder if tab is self.demand else self.plan.table.finder
        self.go_to(tab)
        finder.setFocus()
        finder.selectAll()

    def keep_plan(self) -> None:
        self.go_to(self.compare)
        self.compare.content.scenarios.name.setFocus()

    def share_out(self, reserve: bool) -> None:
        if share_out(self, self.workspace, self.live, reserve=reserve):
            self.go_to(self.plan)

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
        detours = self._active(PreviewPage, ReorderPage, EstimatePage)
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
        page = self._pages.currentWidget()
        shown = page.estimate if isinstance(page, EstimatePage) else None
        self._dismiss(PreviewPage, EstimatePage, ReorderPage)
        article = self.workspace.article
        seen = shown is not None and shown.notes == article.demand.notes
        if article.plan is None and not seen and (notes := notes_text(article.demand.notes)):
            self.banner.add(notes, "plain")

    def _estimate_from(self, *found: Any) -> None:
        self.banner.hide()
        self._dismiss(PreviewPage)
        self.estimator.open(*found)

    def _ask_about_file(self, *question: Any) -> None:
        self.banner.hide()
        self.preview.ask(*question)
        self._refresh()


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
