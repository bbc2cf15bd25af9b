"""The terms that need more than a box: quantities, the number of lot-types, cartons and sizes."""

import math
import re

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSlider

from ...demand.variants import Variant, sizes_in
from ...errors import InputError
from ...planning.terms.declared import ANY_ORDER
from ..state.quantity import has_own_forecast, pieces_to_order, table_total
from ..state.workspace import ArticleDraft, Workspace
from ..widgets.numerals import counted, exact, number, parse_decimal, parse_whole
from ..widgets.parts import Line, button, clear, label, literal, named, restyle, row, tip
from .fields import Changes, Field, Span

_ORDER, _FORECAST = "Pieces to order", "Forecast of sales"


class TotalField(Field):
    """The pieces to order, with a slider from half the demand to one and a half times it.

    Under the aim profit the order is free while the boxes are empty.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(_ORDER)
        self._workspace = workspace
        self._total = self._entry()
        self._sign = label("±", "caption")
        self._tolerance = self._entry("Tolerance in percent")
        self._slider = named(QSlider(Qt.Orientation.Horizontal), "Pieces to order, slider")
        self._slider.setRange(50, 150)
        self._slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._slider.valueChanged.connect(self._slid)
        self._slider.installEventFilter(self)
        self._slider.sliderPressed.connect(self.paused)
        self._middle, self._sliding = 1.0, False
        self._interval = Span(self._entry("Order at least"), self._entry("Order at most"))
        self._outcome = Line(role="caption")
        self._switch = button("", "link")
        self._switch.setAccessibleName("Tolerance or interval")
        self._switch.clicked.connect(self._switched)
        self._heading.addWidget(self._switch)
        inputs = row(self._total, self._sign, self._tolerance)
        self._arrange(inputs, self._slider, self._interval, self._outcome)
        self._between, self._free, self._back = (0, 0), False, ""

    def read(self) -> Changes:
        total = self._total.read(lambda text: parse_whole(text, 1))
        if not self._interval.isHidden():
            return {"total": total, "tolerance": None, "between": self._interval.read()}
        tolerance = self._tolerance.read(lambda text: parse_decimal(text, "%"))
        return {"total": total, "tolerance": tolerance, "between": None}

    def show_asked(self, draft: ArticleDraft) -> None:
        terms = draft.terms
        total = pieces_to_order(terms)
        self._total.put("" if total is None else number(total))
        self._tolerance.put("" if terms.tolerance is None else f"{exact(terms.tolerance)} %")
        self._interval.show_asked(terms.between)
        self._use_interval(terms.between is not None)

    def show_used(self, draft: ArticleDraft) -> None:
        for_profit = draft.terms.aim.chooses_quantity
        frees = for_profit and pieces_to_order(draft.terms) is None
        self._back = "Free the order" if frees else "Use ± %"
        self._free = draft.brief.terms.between == ANY_ORDER
        self._name_switch()
        # Beside an interval or given lots a total only scales, which the forecast's field shows.
        is_apart = has_own_forecast(self._workspace.article)
        self._total.setVisible(not is_apart or self._interval.isHidden())
        total = draft.brief.centre
        self._total.suggest("any" if self._free else number(total))
        tolerance = draft.brief.terms.tolerance
        if tolerance is None and draft.terms.comes_near:
            tolerance = draft.terms.near
        if tolerance is not None:
            self._tolerance.suggest(f"{exact(tolerance)} %")
        elif for_profit:
            self._tolerance.suggest("any")
        self._between = low, high = draft.brief.terms.between or draft.brief.problem.between
        self._interval.show_used(self._between)
        ends = f"{number(low)} to {number(high)} pieces"
        ends = ends if low != high else f"exactly {counted(low, 'piece')}"
        if draft.terms.colour_min and draft.brief.terms.tolerance is not None and low > total + 1:
            ends = f"{number(low)} to {number(high)} with the minimum"
        ends = "The order chooses its own size" if self._free else ends
        shared = f"At most {counted(high, 'piece')} are shared out"
        self._outcome.setText(shared if draft.terms.available else ends)
        for widget in (self._tolerance, self._interval, self._switch):
            widget.setEnabled(not draft.terms.given_lots)
        self._total.setEnabled(not (is_apart and draft.terms.given_lots))
        # A total would scale the whole demand down to what the branches lack.
        may_slide = is_apart or bool(draft.terms.total) or not draft.terms.on_hand
        self._slider.setEnabled(may_slide and self._total.isEnabled())
        if not self._sliding:
            wanted = draft.terms.forecast or draft.demand.total
            self._middle = max(1.0, wanted if wanted / 2 <= total <= wanted * 1.5 else total)
            with QSignalBlocker(self._slider):
                self._slider.setValue(round(100 * total / self._middle))

    def flag(self, message: str) -> None:
        super().flag(message)
        self._outcome.setVisible(not message)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep the wheel for scrolling the panel, so that it never changes the order in passing."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def _slider_total(self) -> int:
        digits = max(0, int(math.log10(self._middle)) - 2)
        return max(1, int(round(self._middle * self._slider.value() / 100, -digits)))

    def _slid(self) -> None:
        self._total.put(number(self._slider_total()))
        self._sliding = True
        self.edited.emit()
        self._sliding = False

    def _switched(self) -> None:
        self._use_interval(self._interval.isHidden())
        self._interval.show_asked(None if self._free else self._between)
        self._act()

    def _use_interval(self, interval: bool) -> None:
        self._interval.setVisible(interval)
        for widget in (self._sign, self._tolerance, self._slider):
            widget.setVisible(not interval)
        self._name_switch()

    def _name_switch(self) -> None:
        self._switch.setText("Use an interval" if self._interval.isHidden() else self._back)


class ForecastField(Field):
    """The pieces expected to sell, shown once there is a retail price or a kept plan.

    Empty, it leaves the table unscaled.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(_FORECAST)
        self._workspace, self._box = workspace, self._entry()
        self._arrange(self._box)
        self.setToolTip(tip("The demand is scaled to this, however many pieces you order."))
        self.hide()

    def read(self) -> Changes:
        return {"forecast": self._box.read(lambda text: parse_whole(text, 1))}

    def show_asked(self, draft: ArticleDraft) -> None:
        forecast = draft.terms.scaled_to
        self._box.put("" if forecast is None else number(forecast))

    def show_used(self, draft: ArticleDraft) -> None:
        article = self._workspace.article
        self.setVisible(has_own_forecast(article) or self._box.hasFocus())
        if not self.isHidden():
            self._box.suggest(number(table_total(article)))


class CountField(Field):
    """Buttons for the usual numbers of lot-types, and a box for any other."""

    def __init__(self) -> None:
        super().__init__("Lot-types, at most")
        self._buttons = {count: button(number(count), "choice") for count in range(1, 6)}
        layout = row(spacing=4)
        for count, choice in self._buttons.items():
            choice.setCheckable(True)
            choice.setAccessibleName(f"At most {counted(count, 'lot-type')}")
            choice.clicked.connect(self._clicked)
            layout.addWidget(choice, 1)
        self._other = self._entry()
        self._other.setPlaceholderText("…")
        self._other.setFixedWidth(42)
        self._other.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._other.textEdited.connect(self._release)
        layout.addWidget(self._other)
        self._auto = label(role="caption")
        self._heading.addWidget(self._auto)
        self._arrange(layout)

    def read(self) -> Changes:
        if self._other.isModified():
            return {"lot_types": self._other.read(lambda text: parse_whole(text, 1))}
        pressed = (count for count, choice in self._buttons.items() if choice.isChecked())
        return {"lot_types": next(pressed, None)}

    def show_asked(self, draft: ArticleDraft) -> None:
        asked = draft.terms.lot_types
        self._other.setText("" if asked is None or asked in self._buttons else str(asked))
        self._press(asked)

    def show_used(self, draft: ArticleDraft) -> None:
        auto = draft.brief.problem.lot_types if draft.terms.lot_types is None else None
        self._auto.setText(f"auto: {auto}" if auto else "")
        for count, choice in self._buttons.items():
            restyle(choice, "chosen", count == auto)

    def _press(self, pressed: int | None) -> None:
        for count, choice in self._buttons.items():
            choice.setChecked(count == pressed)

    def _release(self) -> None:
        self._press(None)

    def _clicked(self) -> None:
        self._press(next(n for n, choice in self._buttons.items() if choice is self.sender()))
        self._other.setText("")
        self._act()


class LotSizeField(Field):
    def __init__(self) -> None:
        super().__init__("Pieces per lot")
        self._span = Span(
            self._entry("Pieces per lot, at least"), self._entry("Pieces per lot, at most")
        )
        self._cartons = self._entry("Cartons")
        self._cartons.setPlaceholderText("cartons, such as 6, 12")
        self._switch = button("", "link")
        self._switch.setAccessibleName("Range or cartons")
        self._switch.clicked.connect(self._switched)
        self._heading.addWidget(self._switch)
        self._arrange(self._span, self._cartons)

    def read(self) -> Changes:
        return {
            "lot_size": None if self._span.isHidden() else self._span.read(),
            "carton": None if self._cartons.isHidden() else self._cartons.read(_parse_cartons),
        }

    def show_asked(self, draft: ArticleDraft) -> None:
        terms = draft.terms
        self._span.show_asked(terms.lot_size)
        self._cartons.put(", ".join(map(str, terms.carton or ())))
        self._use_cartons(bool(terms.carton))
        if terms.lot_size:
            self._span.show()

    def show_used(self, draft: ArticleDraft) -> None:
        brief = draft.brief
        sizes = brief.problem.family.counts or [0]
        self._span.setEnabled(draft.terms.lots is None)
        self._span.show_used(brief.terms.lot_size or (min(sizes), max(sizes)))

    def _switched(self) -> None:
        self._use_cartons(self._cartons.isHidden())
        if not self._cartons.isHidden():
            self._cartons.setFocus()
        self._act()

    def _use_cartons(self, cartons: bool) -> None:
        self._cartons.setVisible(cartons)
        self._span.setVisible(not cartons)
        self._switch.setText("Use a range" if cartons else "Use cartons")


def _parse_cartons(text: str) -> tuple[int, ...] | None:
    parts = filter(None, re.split(r"[\s,;]+", text))
    try:
        return tuple(sorted({parse_whole(part, 1) for part in parts})) or None
    except InputError:
        raise InputError("Type the pieces in each carton, such as 6, 12.") from None


class SizesField(Field):
    def __init__(self) -> None:
        super().__init__("Lots hold only the ticked sizes")
        self._grid = QGridLayout()
        self._boxes: dict[str, dict[str, QCheckBox]] = {"size": {}, "colour": {}}
        self._planned: dict[str, set[str]] = {}
        self._arrange(self._grid, hint="A change clears locks, bans, pins and any offer.")

    def read(self) -> Changes:
        names: list[str] = []
        changes: Changes = {}
        for what, boxes in self._boxes.items():
            ticked = [name for name, box in boxes.items() if box.isChecked()]
            if boxes and not ticked:
                raise InputError(f"Tick at least one {what}.")
            names += ticked if len(ticked) < len(boxes) else []
            if boxes and set(ticked) != self._planned[what]:
                # A lot-type names its pieces by position, so it means nothing for other sizes.
                changes = dict.fromkeys(("require", "forbid", "pin", "offer"), ())
                changes |= {"usual": None, "lots": None}
        return {"sizes": tuple(names) or None} | changes

    def show_asked(self, draft: ArticleDraft) -> None:
        every = {"size": sizes_in(draft.whole.sizes), "colour": draft.whole.colours}
        if {what: tuple(boxes) for what, boxes in self._boxes.items()} != every:
            self._build(every)
        self.show_used(draft)
        for what, boxes in self._boxes.items():
            for name, box in boxes.items():
                box.setChecked(name in self._planned[what])

    def show_used(self, draft: ArticleDraft) -> None:
        columns = draft.brief.planned.sizes
        colours = {column.colour for column in columns if isinstance(column, Variant)}
        self._planned = {"size": set(sizes_in(columns)), "colour": colours}

    def _build(self, every: dict[str, tuple[str, ...]]) -> None:
        clear(self._grid)
        metrics, top = self.fontMetrics(), 0
        widest = max(metrics.horizontalAdvance(name) for names in every.values() for name in names)
        columns = max(1, min(4, 220 // (widest + 32)))
        for what, names in every.items():
            self._boxes[what] = {}
            for index, name in enumerate(names):
                text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, 185)
                box = named(QCheckBox(literal(text)), f"Plan {what} {name}")
                box.setToolTip(tip(name))
                box.clicked.connect(self._act)
                self._grid.addWidget(box, top + index // columns, index % columns)
                self._boxes[what][name] = box
            top += math.ceil(len(names) / columns)
