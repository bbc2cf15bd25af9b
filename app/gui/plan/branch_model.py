"""A plan branch by branch, as a table model that filters and sorts in NumPy."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from ...demand.table import Demand
from ...phrases import natural
from ...planning.result import OrderLine, Result
from ..widgets.clipboard import Cell
from ..widgets.numerals import amount, number
from ..widgets.parts import LEFT, RIGHT, Align, tip
from ..widgets.tables import ROOT, Index, Role
from .colour_view import ALL, ColourView
from .kinds import badges_of

BRANCH, LOT_TYPE, LOTS, FIRST_SIZE = range(4)
NOTHING, LEFT_OUT, LOOSE = -1, -2, -3
"""In `choice`: a branch gets nothing, is not planned for, or gets only loose pieces."""
_WITHOUT_LOTS = {NOTHING: "none", LEFT_OUT: "left out", LOOSE: "loose"}
_TEXT_ROLES = {int(Role.DisplayRole), int(Role.AccessibleTextRole), int(Role.ToolTipRole)}


class BranchModel(QAbstractTableModel):
    """The arrays have an entry for every branch of the file; `rows` picks those on view."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.names: tuple[str, ...] = ()
        self.headers: tuple[str, ...] = ()
        self.lines: list[OrderLine] = []
        """The lot-types on view, colour after colour."""
        self.badges: dict[str, int] = {}
        self.given = np.zeros((0, 0), np.int64)
        """[branch, line]: the lots."""
        self.spelled_out = False
        """Whether a letter alone cannot say what each branch gets."""
        self.adds_up = False
        """Whether a size's column holds several colours."""
        self._names_colours = False
        self._loose = np.zeros(0, bool)
        self.pinned: set[str] = set()
        self.rows = self.choice = self.lots = np.zeros(0, np.int64)
        self.sent = np.zeros((0, 0), np.int64)
        self.wanted = np.zeros((0, 0))
        """The demand less the stock on hand."""
        self.on_hand: np.ndarray | None = None
        self.off = np.zeros(0)
        self.decimals = 1
        """Of the demand, which has none if it is in whole pieces."""
        self.large_miss = 1.0
        """A miss of this many pieces gets the deepest shade."""
        self._found = np.zeros(0, bool)
        self._needle = ""
        self._sort = (-1, Qt.SortOrder.AscendingOrder)
        self._name_ranks: np.ndarray | None = None

    def show_result(self, demand: Demand, result: Result, colour: str = ALL) -> None:
        """`demand` is the whole table, with the branches that `result` leaves out."""
        plan = result.outcome.plan
        assert plan is not None
        view = ColourView(result.demand.sizes, colour)
        headers = ("Branch", "Lot-type", "Lots", *view.sizes, "Off demand")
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

        lines, colours = result.lot_types, ("", *result.demand.colours)
        shown = [at for at, line in enumerate(lines) if not colour or line.colour in ("", colour)]
        shown.sort(key=lambda at: colours.index(lines[at].colour))
        self.lines, self.badges = [lines[at] for at in shown], badges_of(result)
        self.given, self.adds_up = for_all(plan.lots[:, shown]), view.adds_up
        self.lots = self.given.sum(1)
        singles = np.asarray(plan.loose_pieces[:, view.columns].any(1))
        self._loose = for_all(singles if result.stacking else plan.loose | singles)
        self._names_colours = bool(result.stacking) and colour == ALL
        several = (self.given > 0).sum(1) + self._loose > 1
        self.spelled_out = self._names_colours or bool(several.any())
        first = self.given.argmax(1) if shown else 0
        choice = np.where(self.lots, first, np.where(self._loose, LOOSE, NOTHING))
        self.choice = np.full(count, LEFT_OUT)
        self.choice[planned] = choice[planned]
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
            return LEFT if section < FIRST_SIZE else RIGHT
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _TEXT_ROLES or not index.isValid():
            return None
        branch, column = int(self.rows[index.row()]), index.column()
        cell = self.cell(branch, column)
        text = cell if isinstance(cell, str) else number(cell, isinstance(cell, float))
        if role != Role.DisplayRole and text and self.is_size(column):
            wanted = self.wanted[branch, column - FIRST_SIZE]
            miss = float(cell) - wanted
            side = "short" if miss < 0 else "over"
            text += " sent"
            if self.on_hand is not None:
                held = self.on_hand[branch, column - FIRST_SIZE]
                text, wanted = f"{text}, {amount(held)} on hand", wanted + held
            text = f"{text}, demand {number(wanted, 1)}: {number(abs(miss), 1)} {side}"
        elif role != Role.DisplayRole and column == LOT_TYPE and self.names[branch] in self.pinned:
            text += ", pinned"
        return tip(text) if role == Role.ToolTipRole else text

    def is_size(self, column: int) -> bool:
        return FIRST_SIZE <= column < len(self.headers) - 1

    def packs(self, branch: int) -> list[tuple[str, str]]:
        """What it gets, as "Navy 2 A + 1 B · Red 1 B": each letter with the text before it."""
        parts: list[tuple[str, str]] = []
        last = None
        for at in np.flatnonzero(self.given[branch]).tolist():
            line, lead = self.lines[at], " + "
            if line.colour != last:
                lead = " · " * bool(parts) + f"{line.colour} " * self._names_colours
            lots = f"{number(int(self.given[branch, at]))} " * self.spelled_out
            parts.append((lead + lots, line.letter))
            last = line.colour
        return parts + [(" + loose", "")] * bool(parts and self._loose[branch])

    def cell(self, branch: int, column: int) -> Cell:
        choice = self.choice[branch]
        if column == BRANCH:
            return self.names[branch]
        if column == LOT_TYPE:
            return "".join(map("".join, self.packs(branch))) or _WITHOUT_LOTS[choice]
        if choice == LEFT_OUT:
            return ""
        if column == LOTS:
            return int(self.lots[branch])
        if self.is_size(column):
            return int(self.sent[branch, column - FIRST_SIZE])
        return round(float(self.off[branch]), 6)

    def _matches(self) -> np.ndarray:
        return np.array([self._needle in name.casefold() for name in self.names], bool)

    def _arranged(self) -> np.ndarray:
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
            return self.sent[:, column - FIRST_SIZE]
        if column == LOT_TYPE and self.spelled_out:
            return np.argsort(np.lexsort([*self.given.T[::-1], self.choice]))
        return self.choice if column == LOT_TYPE else self.lots if column == LOTS else self.off

    def _rearrange(self) -> None:
        rows = self._arranged()
        if not np.array_equal(rows, self.rows):
            # Not a layout change, for which Qt would track every selected cell one by one.
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif len(rows):
            last = self.index(len(rows) - 1, len(self.headers) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
