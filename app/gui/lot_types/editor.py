"""The lot-types that a plan may choose from: rules for each size, or a list."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QRadioButton

from ...demand.lot_text import Lot, format_lot_type
from ...demand.variants import colours_in, sizes_in
from ...errors import InputError
from ...planning.completing.lot_rules import size_ranges
from ...planning.completing.struck_lots import sentences, struck
from ...tables.formats import Pasted
from ...tables.readers.lots import read_lots
from ..state.workspace import ArticleDraft, Workspace
from ..terms.fields import Changes, Field, Span, passes_on_undo
from ..widgets.messages import error_text
from ..widgets.numerals import localized, number
from ..widgets.parts import Align, Line, clear, column, holder, label, named, row, scrolling
from .typed_lists import Lots, Sizes, Typed, TypedLists

_LISTED_AT_FIRST = 50
_MOST_REASONS = 500
_SIZES_IN_A_LINE = 15


class _Lines(QPlainTextEdit):
    finished = Signal()
    """A line or a paste is complete, so that a later bad line does not take it back."""

    def event(self, event: QEvent) -> bool:
        return not passes_on_undo(event) and super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        lines = self.blockCount()
        super().keyPressEvent(event)
        if self.blockCount() > lines or event.matches(QKeySequence.StandardKey.Paste):
            self.finished.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.finished.emit()


class LotsField(Field):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Lot-types to choose from")
        self._workspace = workspace
        self._spans: dict[str, Span] = {}
        self._draft: ArticleDraft | None = None
        self._lists = TypedLists(workspace)
        self._own: dict[Sizes, Typed] = {}
        """The lists of the article on screen."""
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
        self._lines.finished.connect(self.paused)
        self._hint = label(role="caption", wrap=True)
        self._list = holder(column(self._hint, self._lines))
        for choice in (self._by_rules, self._by_list):
            choice.clicked.connect(self._switched)
        choices = row(self._by_rules, self._by_list, None, spacing=18, margins=(0, 4, 0, 6))
        self._reasons = label(wrap=True)
        self._reasons.setAlignment(Align.AlignTop)
        self._reasons.setProperty("tone", "warn")
        self._remarks = scrolling(holder(column(self._reasons), "clear"))
        self._remarks.setFixedHeight(8 * self.fontMetrics().lineSpacing())
        self._aside = label(
            "Your list is kept. Click “A list” to go back to it.", "caption", wrap=True
        )
        self._arrange(choices, self._aside, self._rules, self._list, self._remarks)
        workspace.project_changed.connect(self._follow_article)

    def read(self) -> Changes:
        if self._by_list.isChecked():
            return {"lots": self._read_list()}
        ranges = ((size, span.read()) for size, span in self._spans.items())
        return {"lots": None, "per_size": tuple(each for each in ranges if each[1]) or None}

    def show_asked(self, draft: ArticleDraft) -> None:
        sizes, lots = draft.brief.demand.sizes, draft.terms.lots
        if sizes != tuple(self._spans):
            self._build(sizes)
        for span, ends in zip(self._spans.values(), size_ranges(draft.terms, sizes), strict=True):
            span.show_asked(ends)
        own = self._lists.own()
        # Undo takes back refused text. Another article, or another term, leaves it to be mended.
        taken_back = own is self._own and draft is self._draft and not self.error.isHidden()
        self._own, typed = own, own.get(sizes)
        if lots is not None:
            self._put(typed if typed and typed.lots == lots and not taken_back else Typed.of(lots))
        self._show_way(lots is not None)

    def show_used(self, draft: ArticleDraft) -> None:
        self._draft, typed = draft, self._own.get(self._sizes)
        if typed and typed.fault and draft.terms.lots:
            self._own[self._sizes] = replace(typed, lots=draft.terms.lots)
        self.setEnabled(not draft.terms.given_lots)
        used = size_ranges(draft.brief.terms, self._sizes)
        for span, ends in zip(self._spans.values(), used, strict=True):
            span.show_used(ends or (0, 0))
        self._remark()

    def flag(self, message: str) -> None:
        super().flag(message)
        self._remark()

    @property
    def _sizes(self) -> Sizes:
        return tuple(self._spans)

    def _read_list(self) -> Lots:
        text, sizes = self._lines.toPlainText(), self._sizes
        try:
            lots = read_lots(Pasted(text, "The list"), sizes) if text.strip() else None
        except InputError as error:
            self._own[sizes] = replace(
                self._own.get(sizes, Typed()), text=text, fault=error_text(error)
            )
            raise
        self._own[sizes] = Typed(text, lots)
        return lots

    def _follow_article(self) -> None:
        """Show the lists of another article. The form does not, for a copy with the same draft."""
        if self._workspace.draft and self._lists.own() is not self._own:
            self.show_asked(self._workspace.draft)
            self._remark()

    def _remark(self) -> None:
        """Say of each listed pack that the plan cannot use why that is."""
        draft, listed = self._workspace.draft, self._by_list.isChecked()
        if draft is None:
            return
        typed, lines = self._own.get(self._sizes, Typed()), []
        if listed and typed.fault and self.error.isHidden():
            lines.append(f"⚠ {typed.fault} Until then the list counts as it was before.")
        reasons = sentences(self._lists.unplanned(self._sizes))
        if listed:
            reasons += sentences(struck(draft.brief.terms)) + sentences(typed.repeats())
        if reasons:
            lines += ["Struck from the list:", *map(localized, reasons[:_MOST_REASONS])]
        if len(reasons) > _MOST_REASONS:
            lines.append(f"{number(len(reasons) - _MOST_REASONS)} more are struck too.")
        self._reasons.setText(self._breakable("\n".join(lines)))
        self._remarks.setVisible(bool(lines))
        self._aside.setVisible(not listed and self._lists.set_aside(self._sizes) is not None)

    def _build(self, sizes: tuple[str, ...]) -> None:
        clear(self._grid)
        self._entries, self._spans = [], {}
        colours, columns = colours_in(sizes), ", ".join(sizes_in(sizes))
        if colours:
            columns += f" in {', then '.join(colours)}"
        for at, size in enumerate(sizes):
            ends = (self._entry(f"Size {size}, at least"), self._entry(f"Size {size}, at most"))
            self._spans[size], name = Span(*ends), Line(size, "heading")
            name.setFixedWidth(112 if colours else 72)
            self._grid.addWidget(name, at, 0)
            self._grid.addWidget(self._spans[size], at, 1)
        ones = self._breakable(format_lot_type((1,) * len(sizes)))
        self._hint.setText(
            f"One in each line, as {ones} for {columns}. Cells from Excel can be pasted. "
            "Cartons and bans apply to a list; pieces per lot and per size do not."
        )

    def _breakable(self, text: str) -> str:
        """Let a label break a long pack such as 1-2-2-1 at its hyphens, which Qt never does."""
        return text.replace("-", "-\u200b") if len(self._spans) > _SIZES_IN_A_LINE else text

    def _put(self, typed: Typed) -> None:
        self._own[self._sizes] = typed
        if typed.text != self._lines.toPlainText():
            with QSignalBlocker(self._lines):
                self._lines.setPlainText(typed.text)

    def _show_way(self, listed: bool) -> None:
        (self._by_list if listed else self._by_rules).setChecked(True)
        self._list.setVisible(listed)
        self._rules.setVisible(not listed)

    def _switched(self) -> None:
        listed, draft = self._by_list.isChecked(), self._workspace.draft
        if draft is None or listed != self._list.isHidden():
            return
        self._show_way(listed)
        if listed:
            self._put(self._lists.set_aside(self._sizes) or self._first_list(draft))
        self._act()

    def _first_list(self, draft: ArticleDraft) -> Typed:
        """Return the list to start from: all lot-types if those are few, or else the plan's."""
        family, plan = draft.brief.problem.family, self._workspace.article.plan
        if family.count <= _LISTED_AT_FIRST:
            return Typed.of(tuple(Lot(tuple(lot)) for lot in family.members().tolist()))
        return Typed.of(tuple({line.lot.plain: 0 for line in plan.lot_types}) if plan else None)
