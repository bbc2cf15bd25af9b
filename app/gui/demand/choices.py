"""A control for each of the reader's guesses."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QWidget

from ...tables.grid import letters
from ...tables.options import Reading, Role, Shape
from ...tables.preview import Preview
from ..widgets.parts import Choice, Line, column
from .raw_model import role_name

AUTO = "as found"
_SHAPES = {
    "A row per branch": Shape.WIDE,
    "A row per size": Shape.TURNED,
    "A row per branch and size": Shape.LONG,
    "A column per day, week or month": Shape.PERIODS,
    "One size only": Shape.ONE_SIZE,
}
_ONLY_IN_SALES = (Shape.PERIODS, Role.RETURNS, Role.KIND, Role.RECEIPT, Role.PARENT)
_ENCODINGS = {
    "Unicode (UTF-8)": "utf-8",
    "Western": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Vietnamese": "cp1258",
    "Old Mac": "mac_roman",
    "DOS": "cp850",
    "Chinese": "gb18030",
    "Japanese": "cp932",
    "Korean": "cp949",
}
_MARKS = {"(": "In brackets", " ": "After the last space", " - ": "After a dash between spaces"}
_CODES = [*((n, None) for n in (1, 2, 3, 4)), *((None, mark) for mark in (*"-_/.,|:", *_MARKS))]
_MOST_VALUES = 300
_UNKNOWN = "?", None
"""The first entry of a list while the reader has found no value for it."""


class Choices(QWidget):
    chosen = Signal(object)
    """Carries the `Reading` that the controls now stand for."""

    def __init__(self) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self._column = 0
        self._roles: list[tuple[str, Role]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(10)
        self._captions: dict[Choice, Line] = {}
        self._sheet = self._add("Sheet", self._choose_sheet)
        self._shape = self._add("Layout", lambda shape: self.change(shape=shape))
        self._header = self._add("Header row", lambda row: self.change(header_row=row, columns=()))
        self.role = self._add("Column holds", self._choose_role)
        self._value = self._add("Only rows with", self._choose_value)
        self._encoding = self._add("Alphabet", lambda name: self.change(encoding=name))
        self._decimal = self._add("Decimal mark", lambda mark: self.change(decimal=mark))
        self._code = self._add("Size in the product code", self._choose_code)
        self._dates = self._add("Dates", lambda order: self.change(day_first=order))

    def _add(self, name: str, act: Callable[[Any], None]) -> Choice:
        box, place = Choice(name), len(self._captions)
        box.picked.connect(act)
        self._captions[box] = Line(name, "caption")
        self._grid.addLayout(column(self._captions[box], box, spacing=2), place // 5, place % 5)
        self._grid.setColumnStretch(place % 5, 1)
        return box

    def show_preview(self, preview: Preview) -> None:
        self._preview, reading, sheet = preview, preview.reading, preview.sheet
        if len(preview.sheets) > 1:
            every = [("One for each colour", None)] if preview.sheet_by_colour else []
            read = sheet.name if sheet and not every else None
            self._sheet.offer([*every, *((name, name) for name in preview.sheets)], read)
        else:
            self._sheet.offer([("the only one", None)], None)
        self._sheet.setEnabled(len(preview.sheets) > 1)
        found = preview.layout.shape if preview.layout else reading.shape
        shapes = [(text, shape) for text, shape in _SHAPES.items() if self._suits(shape, found)]
        self._shape.offer(shapes if found else [_UNKNOWN, *shapes], found)
        numbers: Sequence[int] = sheet.row_numbers[:100] if sheet else []
        header = sheet.row_numbers[preview.header] if sheet and preview.header is not None else None
        rows = [(str(n), n) for n in numbers]
        self._header.offer(rows if header else [_UNKNOWN, *rows], header)
        self._encoding.offer([(AUTO, None), *_ENCODINGS.items()], reading.encoding)
        marks = [(AUTO, None), ("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")]
        self._decimal.offer(marks, reading.decimal)
        code = reading.size_suffix, reading.size_after
        codes = dict.fromkeys([(None, None), *_CODES, code])
        self._code.offer([(_code_name(*each), each) for each in codes], code)
        orders = [(AUTO, None), ("Day first", True), ("Month first", False)]
        self._dates.offer(orders, reading.day_first)
        for part in (self._dates, self._captions[self._dates]):
            part.setVisible(preview.of_sales)
        self.show_column(self._column)

    def show_column(self, at: int) -> None:
        """Point the two controls that are about a single column at the column with this number."""
        preview = self._preview
        if preview is None:
            return
        sheet, layout, usable = preview.sheet, preview.layout, bool(preview.headings)
        self.role.setEnabled(usable)
        self._value.setEnabled(usable)
        if not usable or sheet is None or preview.header is None:
            return
        self._column = at = min(max(at, 0), sheet.width - 1)
        letter, shape = letters(sheet.column_numbers[at]), layout.shape if layout else None
        self._captions[self.role].setText(f"Column {letter} holds")
        self._captions[self._value].setText(f"Only rows where column {letter} is")
        given = {heading: role for role, heading in preview.reading.columns}.get(self._heading())
        current = layout.roles[at] if layout else given
        self._roles = [
            (role_name(role, shape), role) for role in Role if self._suits(role, current)
        ]
        self.role.offer(self._roles if current else [_UNKNOWN, *self._roles], current)
        kept = tuple(value for name, value in preview.reading.where if name == self._heading())
        rows = sheet.rows[preview.header + 1 : preview.header + 20_000]
        values = list(dict.fromkeys([(), kept, *((str(row[at]),) for row in rows if row[at])]))
        texts = (" or ".join(v or "blank" for v in each) or "anything" for each in values)
        self._value.offer(list(zip(texts, values[:_MOST_VALUES], strict=False)), kept)

    def offer_roles(self, at: int, place: QPoint) -> None:
        """Open a menu of what this column can hold, at that place on the screen."""
        self.show_column(at)
        if not self.role.isEnabled():
            return
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, role in self._roles:
            action = menu.addAction(text)
            action.setCheckable(True)
            action.setChecked(role is self.role.value)
            action.triggered.connect(partial(self._choose_role, role))
        menu.popup(place)

    def _suits(self, option: Role | Shape, current: Role | Shape | None) -> bool:
        of_sales = self._preview is not None and self._preview.of_sales
        return of_sales or option is current or option not in _ONLY_IN_SALES

    def _heading(self) -> str:
        """Return the name under which a choice for the selected column is stored.

        That is its heading if no other has the same, since a heading outlasts a column being added.
        """
        assert self._preview is not None
        assert self._preview.sheet is not None
        headings = self._preview.headings
        heading = str(headings[self._column])
        unique = heading and list(headings).count(heading) == 1
        return heading if unique else f"#{self._preview.sheet.column_numbers[self._column]}"

    def change(self, **changes: Any) -> None:
        """Emit `chosen` with the preview's reading, changed by these keywords."""
        assert self._preview is not None
        reading, sheet = self._preview.reading, self._preview.sheet
        alone = len(self._preview.sheets) > 1 and not self._preview.sheet_by_colour
        if sheet and alone:  # a choice is about the sheet on view
            reading = replace(reading, sheet=sheet.name)
        self.chosen.emit(replace(reading, **changes))

    def _choose_sheet(self, name: str | None) -> None:
        assert self._preview is not None
        if name is not None:
            self.chosen.emit(Reading(name, encoding=self._preview.reading.encoding))

    def _choose_code(self, code: tuple[int | None, str | None]) -> None:
        self.change(size_suffix=code[0], size_after=code[1])

    def _choose_role(self, role: Role | None) -> None:
        assert self._preview is not None
        preview, heading = self._preview, self._heading()
        several = {Role.IGNORE, Role.TOTAL, Role.RETURNS, Role.KIND}
        shape = preview.layout.shape if preview.layout else preview.reading.shape
        if shape not in (Shape.LONG, Shape.ONE_SIZE) and (shape or not preview.of_sales):
            several.add(Role.QUANTITY)
        columns = [
            (other, name)
            for other, name in preview.reading.columns
            if name != heading and (other is not role or role in several)
        ]
        self.change(columns=(*columns, *([(role, heading)] if role else [])))

    def _choose_value(self, values: tuple[str, ...]) -> None:
        assert self._preview is not None
        heading = self._heading()
        where = [pair for pair in self._preview.reading.where if pair[0] != heading]
        self.change(where=(*where, *((heading, value) for value in values)))


def _code_name(length: int | None, mark: str | None) -> str:
    if mark:
        return _MARKS.get(mark, f"After the last {mark}")
    return f"Its last {length}" if length else "No"
