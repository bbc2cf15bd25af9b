"""A plan branch by branch, as a table model that filters and sorts in NumPy."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from ...demand.table import Demand
from ...phrases import natural
from ...planning.results.result import Result
from ..widgets.clipboard import Cell
from ..widgets.numerals import amount, number
from ..widgets.parts import LEFT, RIGHT, Align, tip
from ..widgets.tables import ROOT, Index, Role
from .colour_view import ALL, ColourView
from .lot_groups import badges_of
from .packs import Packs

BRANCH, FIRST_PACKS = range(2)
_TEXT_ROLES = {int(Role.DisplayRole), int(Role.AccessibleTextRole), int(Role.ToolTipRole)}


class BranchModel(QAbstractTableModel):
    """The table of branches.

    Its arrays have an entry for every branch of the file, and `rows` picks those on view.
    """

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.names: tuple[str, ...] = ()
        self.headers: tuple[str, ...] = ()
        self.packs: list[Packs] = []
        """What the branches are sent: one column, or one for each colour if a lot holds one."""
        self.lots_column, self.first_size = FIRST_PACKS + 1, FIRST_PACKS + 2
        self.badges: dict[str, int] = {}
        self.adds_up = False
        """Whether a size's column holds several colours."""
        self.pinned: set[str] = set()
        self.left_out = np.zeros(0, bool)
        self.rows = self.lots = np.zeros(0, np.int64)
        self._singles = np.zeros((0, 0), np.int64)
        self.sent = np.zeros((0, 0), np.int64)
        self.wanted = np.zeros((0, 0))
        """The demand less the stock on hand."""
        self.on_hand: np.ndarray | None = None
        self.off = np.zeros(0)
        self.decimals = 1
        """The decimals with which the demand is shown: none if it is in whole pieces."""
        self.large_miss = 1.0
        """A miss of this many pieces gets the deepest shade."""
        self._found = np.zeros(0, bool)
        self._needle = ""
        self._sort = (-1, Qt.SortOrder.AscendingOrder)
        self._name_ranks: np.ndarray | None = None

    def show_result(self, demand: Demand, result: Result, colour: str = ALL) -> None:
        """Show a plan in this colour. `demand` also has the branches that the plan leaves out."""
        plan = result.outcome.plan
        assert plan is not None
        view = ColourView(result.demand.sizes, colour)
        apart = result.demand.colours if result.stacking and colour == ALL else ()
        headers = ("Branch", *(apart or ["Lot-type"]), "Lots", *view.sizes, "Off demand")
        reset = demand.branches is not self.names or headers != self.headers
        if reset:
            self.beginResetModel()
            self.names, self.headers, self._name_ranks = demand.branches, headers, None
            self._found = self._matches()
        count = len(self.names)
        planned = np.arange(count)
        if len(result.demand.branches) < count:
            place = {name: at for at, name in enumerate(self.names)}
            planned = np.array([place[name] for name in result.demand.branches])

        def for_all(values: np.ndarray) -> np.ndarray:
            every = np.zeros((count, *values.shape[1:]), values.dtype)
            every[planned] = values
            return every

        self.packs = [Packs.of(result, each, for_all) for each in apart or [colour]]
        self.lots_column = FIRST_PACKS + len(self.packs)
        self.first_size = self.lots_column + 1
        self.badges, self.adds_up = badges_of(result), view.adds_up
        self.lots = np.sum([each.lots.sum(1) for each in self.packs], 0)
        self.left_out = ~for_all(np.ones(len(planned), bool))
        self._singles = for_all(view.by_size(plan.loose_pieces))
        self.pinned = {pin.branch for pin in result.terms.pin}
        self.sent = for_all(view.by_size(result.supply))
        self.wanted = for_all(view.by_size(result.need))
        self.on_hand = for_all(view.by_size(result.on_hand)) if result.terms.on_hand else None
        self.decimals = int((self.wanted.round(9) % 1).any())
        misses = np.abs(self.sent - self.wanted)
        self.off = for_all(np.abs(result.supply - result.need)[:, view.columns].sum(1))
        self.large_miss = max(1.5, 3 * float(misses.mean()))
        if reset:
            self.rows = self._arranged()
            self.endResetModel()
        else:
            self._rearrange()

    def find(self, text: str) -> None:
        """Show only the branches whose names contain the text, in any case."""
        self.beginResetModel()
        self._needle = text.strip().casefold()
        self._found = self._matches()
        self.rows = self._arranged()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort = (column, order)
        self._rearrange()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Role.DisplayRole:
            arrow = " ↑" if self._sort[1] == Qt.SortOrder.AscendingOrder else " ↓"
            return self.headers[section] + (arrow if section == self._sort[0] else "")
        if role == Role.ToolTipRole:
            return tip(self.headers[section])
        if role == Role.TextAlignmentRole:
            if self.is_size(section):
                return Align.AlignCenter
            return LEFT if section < self.first_size else RIGHT
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _TEXT_ROLES or not index.isValid():
            return None
        branch, column = int(self.rows[index.row()]), index.column()
        cell = self.cell(branch, column)
        text = cell if isinstance(cell, str) else number(cell, isinstance(cell, float))
        if role != Role.DisplayRole and text and self.is_size(column):
            wanted = self.wanted[branch, column - self.first_size]
            miss = float(cell) - wanted
            side = "short" if miss < 0 else "over"
            singles = self._singles[branch, column - self.first_size]
            text += " sent" + (f" ({number(singles)} loose)" if singles else "")
            if self.on_hand is not None:
                held = self.on_hand[branch, column - self.first_size]
                text, wanted = f"{text}, {amount(held)} on hand", wanted + held
            text = f"{text}, demand {number(wanted, 1)}: {number(abs(miss), 1)} {side}"
        elif role != Role.DisplayRole and self.says_pinned(branch, column):
            text += ", pinned"
        return tip(text) if role == Role.ToolTipRole else text

    def is_size(self, column: int) -> bool:
        return self.first_size <= column < len(self.headers) - 1

    def packs_in(self, column: int) -> Packs | None:
        return self.packs[column - FIRST_PACKS] if BRANCH < column < self.lots_column else None

    def says_pinned(self, branch: int, column: int) -> bool:
        return column == self.lots_column - 1 and self.names[branch] in self.pinned

    def cell(self, branch: int, column: int) -> Cell:
        if column == BRANCH:
            return self.names[branch]
        if self.left_out[branch]:
            return "left out" if column == FIRST_PACKS else ""
        if packs := self.packs_in(column):
            return packs.text(branch)
        if column == self.lots_column:
            return int(self.lots[branch])
        if self.is_size(column):
            return int(self.sent[branch, column - self.first_size])
        return round(float(self.off[branch]), 6)

    def _matches(self) -> np.ndarray:
        return np.array([self._needle in name.casefold() for name in self.names], bool)

    def _arranged(self) -> np.ndarray:
        """Return the places of the branches that the search finds, in the order on screen."""
        rows = np.flatnonzero(self._found)
        column, order = self._sort
        if not 0 <= column < len(self.headers):
            return rows
        key = self._sort_key(column)[rows]
        ascending = order == Qt.SortOrder.AscendingOrder
        return rows[np.argsort(key if ascending else -key, kind="stable")]

    def _sort_key(self, column: int) -> np.ndarray:
        if column == BRANCH:
            if self._name_ranks is None:
                keys = [natural(name) for name in self.names]
                self._name_ranks = np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
            return self._name_ranks
        if self.is_size(column):
            return self.sent[:, column - self.first_size]
        if packs := self.packs_in(column):
            return np.where(self.left_out, 0, packs.ranks())
        return self.lots if column == self.lots_column else self.off

    def _rearrange(self) -> None:
        """Sort the rows anew, and reset the model only if their order has changed."""
        rows = self._arranged()
        if not np.array_equal(rows, self.rows):
            # Not a layout change, for which Qt would track every selected cell one by one.
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif len(rows):
            last = self.index(len(rows) - 1, len(self.headers) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
