"""The lot-types that a plan may choose from: rules for each size, or a list."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QRadioButton

from solver_core.family import LotType

from ...planning.lot_text import format_lot_type
from ...planning.rules import size_ranges
from ...tables.formats import Pasted
from ...tables.lots import read_lots
from ..fields import Changes, Field, Span, passes_on_undo
from ..widgets import Line, clear, column, holder, label, named, row, scrolling
from ..workspace import Draft, Workspace

_LISTED_AT_FIRST = 50


class _Lines(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        return not passes_on_undo(event) and super().event(event)


class LotsField(Field):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Lot-types to choose from")
        self._workspace = workspace
        self._spans: dict[str, Span] = {}
        self._listed: tuple[LotType, ...] | None = None
        self._by_rules, self._by_list = QRadioButton("Rules per size"), QRadioButton("A list")
        self._grid = QGridLayout()
        self._grid.setColumnStretch(1, 1)
        hint = label(
            "Pieces of each size in a lot. Grey values are chosen for you.", "caption", wrap=True
        )
        self._rules = scrolling(
            holder(column(hint, self._grid, None, margins=(0, 0, 4, 0)), "clear")
        )
        self._lines = named(
            _Lines(tabChangesFocus=True, undoRedoEnabled=False), "List of lot-types"
        )
        self._lines.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._lines.setAcceptDrops(False)
        self._lines.textChanged.connect(self.edited)
        self._hint = label(role="caption", wrap=True)
        self._list = holder(column(self._hint, self._lines))
        for choice in (self._by_rules, self._by_list):
            choice.clicked.connect(self._switched)
        choices = row(self._by_rules, self._by_list, None, spacing=18, margins=(0, 4, 0, 6))
        self._arrange(choices, self._rules, self._list)

    def read(self) -> Changes:
        if self._by_list.isChecked():
            text, sizes = self._lines.toPlainText(), tuple(self._spans)
            self._listed = read_lots(Pasted(text, "The list"), sizes) if text.strip() else None
            return {"lots": self._listed}
        ranges = ((size, span.read()) for size, span in self._spans.items())
        return {"lots": None, "per_size": tuple(each for each in ranges if each[1]) or None}

    def show_asked(self, draft: Draft) -> None:
        sizes, lots = draft.brief.demand.sizes, draft.terms.lots
        if sizes != tuple(self._spans):
            self._build(sizes)
        for span, ends in zip(self._spans.values(), size_ranges(draft.terms, sizes), strict=True):
            span.show_asked(ends)
        if lots != self._listed or not self.error.isHidden():
            self._put(lots)
        self._show_way(lots is not None)

    def show_used(self, draft: Draft) -> None:
        self.setEnabled(not draft.terms.offer)
        used = size_ranges(draft.brief.terms, tuple(self._spans))
        for span, ends in zip(self._spans.values(), used, strict=True):
            span.show_used(ends or (0, 0))

    def _build(self, sizes: tuple[str, ...]) -> None:
        clear(self._grid)
        self._entries, self._spans = [], {}
        for at, size in enumerate(sizes):
            ends = (self._entry(f"Size {size}, at least"), self._entry(f"Size {size}, at most"))
            self._spans[size], name = Span(*ends), Line(size, "heading")
            name.setFixedWidth(72)
            self._grid.addWidget(name, at, 0)
            self._grid.addWidget(self._spans[size], at, 1)
        self._hint.setText(
            f"One in each line, as {format_lot_type((1,) * len(sizes))} for {', '.join(sizes)}. "
            "Cells from Excel can be pasted."
        )

    def _put(self, lots: tuple[LotType, ...] | None) -> None:
        self._listed = lots
        with QSignalBlocker(self._lines):
            self._lines.setPlainText("".join(f"{format_lot_type(lot)}\n" for lot in lots or ()))

    def _show_way(self, listed: bool) -> None:
        (self._by_list if listed else self._by_rules).setChecked(True)
        self._list.setVisible(listed)
        self._rules.setVisible(not listed)

    def _switched(self) -> None:
        """A new list starts with all lot-types if those are few, or else with the plan's."""
        listed, draft = self._by_list.isChecked(), self._workspace.draft
        if draft is None or listed != self._list.isHidden():
            return
        self._show_way(listed)
        family, plan = draft.brief.problem.family, self._workspace.article.plan
        if listed and family.count <= _LISTED_AT_FIRST:
            self._put(tuple(map(tuple, family.members().tolist())))
        elif listed:
            self._put(tuple(line.pieces for line in plan.lot_types) if plan else None)
        self._act()
