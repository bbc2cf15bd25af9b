"""Every command of the window, in the order of the menus. `w` stands for the window."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from ...project.settings import recent_files
from ..widgets.parts import literal
from .declarations import Borrowed, Command, Keys, Menu
from .main_window import MainWindow, has_project
from .tabs import COMPARE, DEMAND, PLAN


def _recent_menu(window: MainWindow) -> QAction:
    """Make the submenu of recent files, which lists them anew each time it opens."""
    menu = QMenu("Open &recent", window)

    def list_files() -> None:
        menu.clear()
        for path in recent_files():
            entry = menu.addAction(literal(f"{path.name}  ({path.parent})"))
            entry.triggered.connect(lambda _=False, path=path: window.opener.open(path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(list_files)
    return menu.menuAction()


def _shows_branches(window: MainWindow) -> bool:
    return window.live.last_answer is not None and window.live.last_answer is window.plan.shown


def _find_branch(window: MainWindow) -> None:
    in_demand = window.is_showing(DEMAND)
    finder = window.go_to(DEMAND).finder if in_demand else window.go_to(PLAN).table.finder
    finder.setFocus()
    finder.selectAll()


def _step_through_articles(window: MainWindow, by: int) -> None:
    project = window.workspace.project
    assert project is not None
    window.workspace.show_article((project.current + by) % len(project.articles))


def _has_reserve(window: MainWindow) -> bool:
    order = window.live.article.order if has_project(window) else None
    return order is not None and bool(order.plan.reserve_by_size.any())


def _share_out(window: MainWindow, *, reserve: bool) -> None:
    from ..compare.delivery import share_out

    if share_out(window, window.workspace, window.live, reserve=reserve):
        window.go_to(PLAN)


def _open_manual(window: MainWindow, link: str) -> None:
    from .manual import Manual

    (window.findChild(Manual) or Manual(window)).open(link)


_OPEN, _SAVE, _EXPORT = (Menu.FILE, "open"), (Menu.FILE, "save"), (Menu.FILE, "export")
_HISTORY, _TABLE = (Menu.EDIT, "history"), (Menu.EDIT, "table")
_ARTICLES, _STEPS = (Menu.ARTICLE, "articles"), (Menu.ARTICLE, "steps")
_BRANCHES, _SEARCH = (Menu.PLAN, "branches"), (Menu.PLAN, "search")
_DELIVERY, _SEASON, _HELP = (Menu.PLAN, "delivery"), (Menu.SEASON, "all"), (Menu.HELP, "manual")
_with_project = partial(Command[MainWindow], enabled=has_project)

COMMANDS: list[Command[MainWindow] | Borrowed[MainWindow]] = [
    Command(
        _OPEN, "&New project from a sheet…", lambda w: w.filing.new_project(), keys=(Keys.New,)
    ),
    Command(_OPEN, "&Open…", lambda w: w.filing.open(), keys=(Keys.Open,), name="open"),
    Borrowed(_OPEN, _recent_menu),
    Command(
        _OPEN, "Open the &copied table", lambda w: w.filing.open_copied(), keys=("Ctrl+Shift+V",)
    ),
    Command(
        _OPEN,
        "Estimate from sa&les…",
        lambda w: w.begin_estimate(),
        keys=("Ctrl+Shift+E",),
        name="estimate",
    ),
    Command(_OPEN, "Open the sa&mple", lambda w: w.opener.open_sample(), name="sample"),
    Command(_OPEN, "Open the sample in colo&urs", lambda w: w.opener.open_sample(in_colours=True)),
    _with_project(_SAVE, "&Save", lambda w: w.keeper.save(), keys=(Keys.Save,), name="save"),
    _with_project(_SAVE, "Save &as…", lambda w: w.keeper.save_as(), keys=("Ctrl+Shift+S",)),
    Command(
        _EXPORT,
        "&Export order…",
        lambda w: w.filing.export_order(),
        keys=("Ctrl+E",),
        enabled=lambda w: w.exporter.possible,
        name="export",
    ),
    _with_project(
        _EXPORT, "Export &demand…", lambda w: w.filing.export_demand(), name="export_demand"
    ),
    Command(_EXPORT, "Save a &template…", lambda w: w.filing.save_template(), name="template"),
    Command((Menu.FILE, "quit"), "&Quit", lambda w: w.close(), keys=("Ctrl+Q",)),
    Command(
        _HISTORY,
        "&Undo",
        lambda w: w.workspace.undo(),
        keys=(Keys.Undo,),
        enabled=lambda w: w.workspace.history.canUndo() or bool(w.workspace.typo),
        detail=lambda w: w.workspace.history.undoText(),
        name="undo",
        yields_keys=True,
    ),
    Command(
        _HISTORY,
        "&Redo",
        lambda w: w.workspace.history.redo(),
        keys=(Keys.Redo, "Ctrl+Y"),
        enabled=lambda w: w.workspace.history.canRedo(),
        detail=lambda w: w.workspace.history.redoText(),
        name="redo",
        yields_keys=True,
    ),
    Borrowed(_TABLE, lambda w: w.plan.table.copy_action, enabled=_shows_branches),
    Command(_TABLE, "&Find a branch", _find_branch, keys=(Keys.Find,), enabled=_shows_branches),
    _with_project(
        _ARTICLES, "&Add from a sheet…", lambda w: w.filing.add_article(), name="add_article"
    ),
    _with_project(_ARTICLES, "Make a &copy", lambda w: w.workspace.copy_article()),
    _with_project(_ARTICLES, "Replace its &demand…", lambda w: w.filing.replace_demand()),
    _with_project(_ARTICLES, "&Remove from the project", lambda w: w.workspace.remove_article()),
    Command(
        (Menu.ARTICLE, "file"),
        "&How the file was read",
        lambda w: w.opener.review(),
        enabled=lambda w: w.opener.last is not None,
        name="review",
    ),
    _with_project(
        _STEPS, "&Next article", partial(_step_through_articles, by=1), keys=("Alt+Right",)
    ),
    _with_project(
        _STEPS, "&Previous article", partial(_step_through_articles, by=-1), keys=("Alt+Left",)
    ),
    Borrowed(_BRANCHES, lambda w: w.plan.table.pin_action),
    Borrowed(_BRANCHES, lambda w: w.plan.table.unpin_action),
    Borrowed(_BRANCHES, lambda w: w.plan.table.leave_action),
    _with_project(
        _SEARCH,
        "&Keep this plan…",
        lambda w: w.go_to(COMPARE).scenarios.name.setFocus(),
        keys=("Ctrl+K",),
    ),
    Command(
        _SEARCH,
        "&Stop searching",
        lambda w: w.live.stop(),
        keys=("Esc",),
        enabled=lambda w: w.live.searching and not w.tabs.isHidden(),
    ),
    _with_project(_DELIVERY, "Share out a short &delivery…", partial(_share_out, reserve=False)),
    Command(
        _DELIVERY,
        "Send the &reserve…",
        partial(_share_out, reserve=True),
        enabled=_has_reserve,
        name="reserve",
    ),
    Command(_SEASON, "&Import a season sheet…", lambda w: w.season_work.import_sheet()),
    _with_project(_SEASON, "&Plan all", lambda w: w.season_work.plan_all()),
    _with_project(_SEASON, "&Export all…", lambda w: w.season_work.export_all()),
    Command((Menu.SEASON, "reorder"), "&Reorder basics…", lambda w: w.begin_reorder()),
    Command(_HELP, "&Manual", partial(_open_manual, link="index.md"), keys=("F1",)),
    Command(_HELP, "Your &first order", partial(_open_manual, link="first-order.md")),
    Command(_HELP, "&Keys", partial(_open_manual, link="window.md#keys")),
]
