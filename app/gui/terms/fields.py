"""The kinds of field that the terms panel is made of."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from ...errors import InputError
from ...planning.terms.declared import Range, SizeRanges
from ...planning.terms.writing import is_by_size
from ..state.workspace import ArticleDraft
from ..widgets.numerals import number, parse_whole
from ..widgets.parts import Line, Part, column, label, restyle, row, tip

Changes = dict[str, Any]
Value = TypeVar("Value")
_ENTRY_PADDING = 22
"""The width of a box that its text cannot use."""


def passes_on_undo(event: QEvent) -> bool:
    """Hand the keys for undo and redo on to the window, and return whether these were such keys."""
    keys = QKeySequence.StandardKey
    if isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo)):
        event.ignore()
        return True
    return False


class Entry(QLineEdit):
    """A box for a term. Undo and redo are left to the window, so there is one history."""

    def __init__(self, name: str) -> None:
        super().__init__(maxLength=200)
        self._suggested = ""
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

    def event(self, event: QEvent) -> bool:
        return not passes_on_undo(event) and super().event(event)

    def read(self, parse: Callable[[str], Value]) -> Value | None:
        """Return the parsed text, or None if the box is empty."""
        return parse(self.text()) if self.text().strip() else None

    def suggest(self, text: str) -> None:
        """Show in grey what an empty box stands for."""
        self._suggested, full = text, f"auto: {text}"
        fits = self.fontMetrics().horizontalAdvance(full) <= self.width() - _ENTRY_PADDING
        self.setPlaceholderText(full if fits else text)
        self.setToolTip(f"Left empty, this is chosen from the data: {text}")

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._suggested:
            self.suggest(self._suggested)

    def put(self, text: str) -> None:
        """Show this text, and leave the cursor alone if it is there already."""
        if text != self.text():
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)


class Field(QWidget):
    """A caption, the inputs for one or more terms, and room to say what is wrong with them."""

    edited = Signal()
    paused = Signal()
    """Tells that the typing has paused, so that the next edit is a new step to undo."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.fault = ""
        self.error = label(role="error", wrap=True)
        self.error.hide()
        self._hint = label(role="caption", wrap=True)
        self._entries: list[Entry] = []
        self.caption = Line(title, "caption")
        self._heading = row(self.caption, None)

    def read(self) -> Changes:
        """Return the terms as they stand on screen, by keyword. Raises InputError."""
        raise NotImplementedError

    def show_asked(self, draft: ArticleDraft) -> None:
        """Put the terms into the inputs. Not called while the buyer types in them."""
        raise NotImplementedError

    def show_used(self, draft: ArticleDraft) -> None:
        """Show what follows from the terms, such as a value chosen from the data."""

    def flag(self, message: str) -> None:
        """Show an error under the field and mark its box. An empty message clears both."""
        if not message and not self.fault:
            return
        self.fault = message
        self.error.setText(f"⚠ {message}" if message else "")
        self.error.setVisible(bool(message))
        culprits = [entry for entry in self._entries if entry.hasFocus()] or self._entries
        for entry in self._entries:
            restyle(entry, "invalid", bool(message) and entry in culprits)
            entry.setAccessibleDescription(message)

    def explain(self, hint: str) -> None:
        self._hint.setText(hint)
        self._hint.setVisible(bool(hint))

    def _entry(self, name: str = "") -> Entry:
        entry = Entry(name or self.title)
        entry.textEdited.connect(self.edited)
        entry.editingFinished.connect(self.paused)
        self._entries.append(entry)
        return entry

    def _arrange(self, *parts: Part, hint: str = "") -> None:
        self.setLayout(column(self._heading, *parts, self.error, self._hint))
        self.explain(hint)

    def _act(self) -> None:
        """Announce an edit by one click, which is a step of its own to undo."""
        self.paused.emit()
        self.edited.emit()
        self.paused.emit()


class TextField(Field):
    """A field with one box for one term. Empty, it stands for `default`."""

    def __init__(
        self,
        title: str,
        term: str,
        parse: Callable[[str], Any],
        write: Callable[[Any], str],
        *,
        default: object = None,
        hint: str = "",
    ) -> None:
        super().__init__(title)
        self._term, self._parse, self._write, self._default = term, parse, write, default
        self.entry = self._entry()
        self.entry.setPlaceholderText("none" if default is None else write(default))
        self._arrange(self.entry, hint=hint)

    def read(self) -> Changes:
        value = self.entry.read(self._parse)
        return {self._term: self._default if value is None else value}

    def show_asked(self, draft: ArticleDraft) -> None:
        value = getattr(draft.terms, self._term)
        self.entry.put("" if value == self._default else self._write(value))


class Span(QWidget):
    """Two boxes for a range. An empty one stands for the grey value in it."""

    def __init__(self, low: Entry, high: Entry) -> None:
        super().__init__()
        self._low, self._high = low, high
        self._used: Range = (0, 0)
        self._fallback: Range | None = None
        self.setLayout(row(low, label("to", "caption"), high))

    def read(self) -> Range | None:
        low, high = self._low.read(parse_whole), self._high.read(parse_whole)
        if low is None and high is None:
            self._fallback = None
            return None
        # Kept from the first keystroke, or the 1 on the way to 12 would drag the other end down.
        self._fallback = fallback = self._fallback or self._used
        if low is None:
            assert high is not None
            low = min(fallback[0], high)
        if high is None:
            high = max(fallback[1], low)
        if low > high:
            raise InputError(f"{number(low)} is more than {number(high)}.")
        return low, high

    def show_asked(self, asked: Range | None) -> None:
        self._fallback = None
        self._low.put(number(asked[0]) if asked else "")
        self._high.put(number(asked[1]) if asked else "")

    def show_used(self, used: Range) -> None:
        self._used = used
        self._low.suggest(number(used[0]))
        self._high.suggest(number(used[1]))


class RangeField(Field):
    def __init__(self, title: str, term: str) -> None:
        super().__init__(title)
        self._term = term
        self._span = Span(self._entry(f"{title}, at least"), self._entry(f"{title}, at most"))
        self._by_size = label(role="caption", wrap=True)
        self._arrange(self._span, self._by_size)

    def read(self) -> Changes:
        return {self._term: self._span.read()}

    def show_asked(self, draft: ArticleDraft) -> None:
        asked = getattr(draft.terms, self._term)
        self._span.show_asked(None if is_by_size(asked) else asked)

    def show_used(self, draft: ArticleDraft) -> None:
        terms = draft.brief.terms
        used: Any = getattr(terms, self._term)
        if used is None:  # the pieces of a size, where the lot-types are listed
            pieces = {each for lot in terms.lots or () for each in lot.ratio} or {0}
            used = min(pieces), max(pieces)
        by_size: SizeRanges = used if is_by_size(used) else ()
        if by_size:
            used = min(low for _, (low, _) in by_size), max(high for _, (_, high) in by_size)
        self._span.show_used(used)
        # Non-breaking spaces and word joiners keep each size on one line with its range.
        each = [f"{size}:\xa0{low}\u2060–\u2060{high}" for size, (low, high) in by_size]
        text = ", ".join(each)
        self._by_size.setText(text if len(text) < 90 else "Differs by size: point here to see how")
        self._by_size.setToolTip(tip("\n".join(each)))
        self._by_size.setVisible(bool(by_size))
