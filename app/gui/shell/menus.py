"""The menus, their shortcuts, and when each entry can be used."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QTabWidget, QWidget

from ...project.settings import recent_files
from ..compare.delivery import has_reserve
from ..filing.commands import Filing
from ..plan.tab import PlanTab
from ..season.work import SeasonWork
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.parts import literal

Keys = QKeySequence.StandardKey
Command = Callable[[], object]


class Menus(QObject):
    def __init__(
        self,
        window: QMainWindow,
        space: Workspace,
        live: LivePlan,
        filing: Filing,
        estimate: Command,
    ) -> None:
        super().__init__(window)
        self._window, self._space, self._live, self._filing = window, space, live, filing
        make = self._action
        self.open = make("&Open…", filing.open, Keys.Open)
        self.save = make("&Save", filing.keeper.save, Keys.Save)
        self.sample = make("Open the sa&mple", filing.opener.open_sample)
        self.estimate = make("Estimate from sa&les…", estimate, "Ctrl+Shift+E")
        self.export = make("&Export order…", filing.export_order, "Ctrl+E")
        self.export_demand = make("Export &demand…", filing.export_demand)
        self.template = make("Save a &template…", filing.save_template)
        self.review = make("&How the file was read", filing.opener.review)
        self.undo = make("&Undo", space.undo, Keys.Undo)
        self.redo = make("&Redo", space.history.redo, Keys.Redo, "Ctrl+Y")
        self.add_article = make("&Add from a sheet…", filing.add_article)
        self._stop = make("&Stop searching", live.stop, "Esc")
        self._recent = QMenu("Open &recent", window)
        self._recent.aboutToShow.connect(self._list_recent)
        self._needing_project: list[QAction] = [self.save, self.export_demand]
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow_focus)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A command's keys are its own, though a text box on Linux claims Ctrl+E and Ctrl+K."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        commands = set(self.findChildren(QAction)) - {self.undo, self.redo}
        keys = QKeySequence(event.keyCombination())
        return any(keys in action.shortcuts() for action in commands)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and self._window.isAncestorOf(new):
            new.installEventFilter(self)

    def build(
        self,
        tabs: QTabWidget,
        plan: PlanTab,
        season: SeasonWork,
        *,
        go_to: Callable[[QWidget | None], None],
        find: Command,
        keep: Command,
        share: Callable[[bool], None],
        reorder: Command,
        read: Callable[[str], None],
    ) -> None:
        """Once the tabs are there. `read` opens a page of the manual."""
        window, space, filing, make = self._window, self._space, self._filing, self._action
        self._tabs, self._plan, table = tabs, plan, plan.table
        self._find = make("&Find a branch", find, Keys.Find)
        new = make("&New project from a sheet…", filing.new_project, Keys.New)
        pasted = make("Open the &copied table", filing.open_copied, "Ctrl+Shift+V")
        in_colours = partial(filing.opener.open_sample, in_colours=True)
        samples = [self.sample, make("Open the sample in colo&urs", in_colours)]
        save_as = make("Save &as…", filing.keeper.save_as, "Ctrl+Shift+S")
        articles = [
            self.add_article,
            make("Make a &copy", space.copy_article),
            make("Replace its &demand…", filing.replace_demand),
            make("&Remove from the project", space.remove_article),
        ]
        steps = [
            make("&Next article", partial(self._step, 1), "Alt+Right"),
            make("&Previous article", partial(self._step, -1), "Alt+Left"),
        ]
        keeping = make("&Keep this plan…", keep, "Ctrl+K")
        short = make("Share out a short &delivery…", partial(share, False))
        self.reserve = make("Send the &reserve…", partial(share, True))
        views = [
            make(tabs.tabText(at), partial(go_to, tabs.widget(at)), f"Ctrl+{at + 1}")
            for at in range(tabs.count())
        ]
        for_all = [make("&Plan all", season.plan_all), make("&Export all…", season.export_all)]
        self._needing_project += [*for_all, save_as, *articles, *steps, keeping, short, *views]
        menus = {
            "&File": [
                [new, self.open, self._recent.menuAction(), pasted, self.estimate, *samples],
                [self.save, save_as],
                [self.export, self.export_demand, self.template],
                [make("&Quit", window.close, "Ctrl+Q")],
            ],
            "&Edit": [[self.undo, self.redo], [table.copy_action, self._find]],
            "&Article": [articles, [self.review], steps],
            "&Plan": [
                [table.pin_action, table.unpin_action, table.leave_action],
                [keeping, self._stop],
                [short, self.reserve],
            ],
            "&Season": [
                [make("&Import a season sheet…", season.import_sheet), *for_all],
                [make("&Reorder basics…", reorder)],
            ],
            "&View": [views],
            "&Help": [
                [
                    make("&Manual", partial(read, "index.md"), "F1"),
                    make("Your &first order", partial(read, "first-order.md")),
                    make("&Keys", partial(read, "window.md#keys")),
                ]
            ],
        }
        for title, groups in menus.items():
            menu = window.menuBar().addMenu(title)
            for group in groups:
                menu.addActions(group)
                menu.addSeparator()

    def refresh(self) -> None:
        space, history, live, filing = self._space, self._space.history, self._live, self._filing
        for action in self._needing_project:
            action.setEnabled(space.project is not None)
        self.reserve.setEnabled(space.project is not None and has_reserve(live.article))
        self.review.setEnabled(filing.opener.last is not None)
        self.export.setEnabled(filing.exporter.possible)
        self.undo.setEnabled(history.canUndo() or bool(space.typo))
        self.undo.setText(f"&Undo {literal(history.undoText())}".strip())
        self.redo.setEnabled(history.canRedo())
        self.redo.setText(f"&Redo {literal(history.redoText())}".strip())
        self._stop.setEnabled(live.searching and not self._tabs.isHidden())
        for action in (self._find, self._plan.table.copy_action):
            action.setEnabled(live.result is not None and live.result is self._plan.shown)

    def _action(self, text: str, slot: Command, *keys: Keys | str) -> QAction:
        action = QAction(text, self)
        shortcuts: list[QKeySequence] = []
        for key in keys:
            found = QKeySequence.keyBindings(key) if isinstance(key, Keys) else [QKeySequence(key)]
            shortcuts += [each for each in found if each not in shortcuts]
        action.setShortcuts(shortcuts)
        action.triggered.connect(lambda: slot())
        return action

    def _step(self, by: int) -> None:
        space = self._space
        assert space.project is not None
        space.show_article((space.project.current + by) % len(space.project.articles))

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            entry = self._recent.addAction(literal(f"{path.name}  ({path.parent})"))
            entry.triggered.connect(lambda _=False, path=path: self._filing.opener.open(path))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)
