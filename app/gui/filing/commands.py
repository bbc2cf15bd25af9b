"""The commands that ask for a file, and then hand it to the opener or the exporter."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ...errors import InputError, OutputError
from ...files import is_one_of, safe_name
from ...order.readers import LABELS, NAMES, SUFFIXES, check_folder, files_for
from ...project import settings
from ...project.model import Article
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.dialogs import ANY_FILES, ORDER, WORKBOOK, WORKBOOK_OR_CSV, ask_sources, ask_target
from ..widgets.messages import error_text
from .export_dialog import ExportDialog, Sending
from .exporter import PROOF_GRACE_MS, Exporter
from .keeper import Keeper
from .opener import Opener

_LABELS = {"Labels (*.pdf)": ".pdf"}


class Filing:
    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        live: LivePlan,
        keeper: Keeper,
        opener: Opener,
        exporter: Exporter,
    ) -> None:
        self._window, self._workspace, self.keeper = window, workspace, keeper
        self.opener, self.exporter = opener, exporter
        self._live, self._sending = live, Sending()

    @property
    def folder(self) -> Path:
        return self.opener.folder

    def open(self) -> None:
        """Ask for a project, a demand sheet or past sales, and open it."""
        title = "Open a project, a demand sheet or past sales"
        for path in ask_sources(self._window, title, self.folder, ANY_FILES):
            self.opener.open(path)

    def new_project(self) -> None:
        """Ask for a file and start a project from it, once the open one may be left."""
        if (
            path := self.source("Start a project from a demand sheet or past sales")
        ) and self.keeper.may_leave():
            self.opener.open(path, self._workspace.start_with)

    def add_article(self) -> None:
        if path := self.source("Add an article from its demand sheet or past sales"):
            self.opener.open(path, self._workspace.add)

    def replace_demand(self) -> None:
        if path := self.source("Replace this article's demand"):
            self.opener.open(path, self._workspace.replace_demand)

    def open_copied(self) -> None:
        self.opener.open_pasted(QGuiApplication.clipboard().text())

    def export_order(self) -> None:
        if self._workspace.article.strays:  # the question will name the plan on screen
            self._live.await_plan(PROOF_GRACE_MS)
        article = self._live.article
        what = article.delivery or "order"
        if (sending := self.ask_sending(f"Export {what}", article)) is None:
            return
        reader = sending.reader
        kinds = {name: end for name, end in ORDER.items() if end in SUFFIXES[reader]}
        name = f"{article.name} {what}" + (f" for the {NAMES[reader]}" if reader else "")
        if reader == LABELS:
            name, kinds = f"{article.name} {article.delivery}".strip() + " labels", _LABELS
        changed = any(rows != getattr(article.details, key) for key, rows in sending.lists.items())
        if changed or sending.files:
            article = _with_lists(article, sending)
            now = _with_lists(self._workspace.article, sending)
            self._workspace.revise("change codes or warehouses", now)
        if target := self._target(f"Export {what}", name, kinds, sending=sending):
            self.exporter.export(target, sending, article)

    def ask_sending(
        self, title: str, article: Article | None = None, remark: str = ""
    ) -> Sending | None:
        """Ask how the order is to be exported, and remember it. Return None on Cancel."""
        sending = ExportDialog(
            self._window, title, self._sending, article, remark, self.folder
        ).ask()
        self._sending = sending or self._sending
        if sending and sending.company != settings.company():
            with suppress(InputError, OutputError):  # this order has it, and the next one asks
                settings.keep_company(sending.company)
        return sending

    def export_demand(self) -> None:
        from ...demand.marks import FromSales
        from ...order.demand_file import write_demand

        article = self._workspace.article
        demand, origin = article.demand, article.origin
        if origin.from_sales:
            demand = FromSales(
                **vars(demand.plain()), closed=origin.closed, products=origin.products
            )
        writer = partial(write_demand, demand)
        self.write("Export demand", f"{article.name} demand", writer, WORKBOOK_OR_CSV)

    def save_template(self) -> None:
        from ...order.demand_file import write_template

        self.write("Save a template", "demand", write_template)

    def source(self, title: str) -> Path | None:
        return next(iter(ask_sources(self._window, title, self.folder)), None)

    def write(
        self,
        title: str,
        name: str,
        writer: Callable[[Path], object],
        kinds: Mapping[str, str] = WORKBOOK,
        spare: Sequence[Path] = (),
    ) -> None:
        if target := self._target(title, name, kinds, spare):
            self.exporter.write(target, writer)

    def _target(
        self,
        title: str,
        name: str,
        kinds: Mapping[str, str],
        spare: Sequence[Path] = (),
        sending: Sending | None = None,
    ) -> Path | None:
        """Ask where to write, but never over a file that the project was made from."""
        offer = self.folder / f"{safe_name(name)}{next(iter(kinds.values()))}"
        if (target := ask_target(self._window, title, offer, kinds)) is None:
            return None
        try:
            check_folder(target.parent, sending.reader if sending else None)
        except InputError as error:
            self._workspace.refused.emit(error_text(error))
            return None
        project = self._workspace.project
        articles = project.articles if project else ()
        read: dict[str, list[Path | str]] = {
            "project": [*filter(None, [self._workspace.home])],
            "demand": [*spare, *(file for each in articles for file in each.origin.files)],
            "stock": [file for each in articles for file in each.terms.files],
            "codes, the warehouses or another input": [*project.files] if project else [],
        }
        for file, what in product(files_for(target, sending.reader if sending else None), read):
            if is_one_of(file, read[what]):
                self._workspace.refused.emit(f"{file.name} holds the {what}. Choose another name.")
                return None
        return target


def _with_lists(article: Article, sending: Sending) -> Article:
    return replace(article, details=replace(article.details, **sending.lists)).made_from(
        sending.files
    )
