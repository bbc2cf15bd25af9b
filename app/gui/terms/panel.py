"""The terms at the side of the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from ...demand.lot_text import format_lot_type, parse_lot_type
from ...demand.variants import sizes_in
from ...planning.terms.declared import SEPARATE
from ..colours.section import Colours
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.numerals import counted, counted_roughly
from ..widgets.parts import Fold, Line, button, clear, column, holder, label, row, scrolling
from .detail_fields import detail_fields
from .fields import Field, RangeField, TextField
from .folded_fields import folded_fields
from .form import Form
from .money_fields import MONEY, money_fields
from .term_fields import CountField, ForecastField, LotSizeField, SizesField, TotalField

WIDTH = 270


class TermsPanel(QWidget):
    lot_types_wanted = Signal()

    def __init__(self, workspace: Workspace, live: LivePlan, form: Form) -> None:
        super().__init__()
        self._workspace = workspace
        self._choices = button("", "link", "Set them by size, or as a list")
        self._choices.clicked.connect(self.lot_types_wanted)
        self._marks = column(spacing=2)
        self._marked: object = None
        self._count, self._lot_size = CountField(), LotSizeField()
        self._per_size = RangeField("Pieces of each size in a lot", "per_size")
        self._usual = TextField("Usual pack, for comparison", "usual", parse_lot_type, str)
        self._multiples = RangeField("Lots per branch", "multiples")
        self.colours = Colours(workspace, live)
        folds = folded_fields(workspace)
        rule = holder(row(), "rule")
        rule.setFixedHeight(1)
        body = column(
            row(label("Terms", "section"), None, self.colours.add),
            self.colours,
            TotalField(workspace),
            ForecastField(workspace),
            self._count,
            self._multiples,
            self._lot_size,
            column(self._per_size, row(self._choices, None), self._marks, spacing=5),
            self._usual,
            rule,
            column(
                *self._fold(MONEY, *money_fields(workspace)),
                *(part for title, fields in folds.items() for part in self._fold(title, *fields)),
                *self._fold("Sizes to plan", SizesField()),
                *self._fold("Order details", *detail_fields(workspace)),
                spacing=2,
            ),
            None,
            spacing=12,
            margins=(18, 14, 18, 12),
        )
        self._area = scrolling(holder(body, "terms"))
        self._area.setObjectName("sidebar")
        self.setLayout(column(self._area))
        self.setFixedWidth(WIDTH)
        form.take_fields_of(self)
        workspace.changed.connect(self._show)
        workspace.typo_changed.connect(self._reveal_error)

    def _fold(self, title: str, *fields: QWidget) -> tuple[QWidget, QWidget]:
        body = holder(column(*fields, spacing=10, margins=(0, 2, 0, 10)))
        fold = Fold(title, body)
        fold.toggled.connect(self._reveal)
        return fold, body

    def _reveal(self, opened: bool) -> None:
        fold = self.sender()
        if opened and isinstance(fold, Fold):
            self._scroll_to(fold.body)

    def _reveal_error(self) -> None:
        for field in self.findChildren(Field):
            if not field.error.isHidden() and field.isAncestorOf(self.focusWidget()):
                self._scroll_to(field.error)

    def _scroll_to(self, part: QWidget) -> None:
        """Scroll this part into view, once the layout has made room for it."""
        QTimer.singleShot(30, self, partial(self._area.ensureWidgetVisible, part, 0, 8))

    def _show(self) -> None:
        draft = self._workspace.draft
        assert draft is not None
        terms, count = draft.terms, draft.brief.problem.family.count
        self._choices.setText(f"{counted_roughly(count, 'lot-type')} to choose from")
        ones = format_lot_type((1,) * len(sizes_in(draft.brief.planned.sizes)))
        apart = draft.brief.terms.colour_lots == SEPARATE
        self._count.caption.setText("Lot-types per colour, at most" if apart else self._count.title)
        each = ", in each colour" if draft.brief.stacking else ""
        self._multiples.caption.setText(self._multiples.title + each)
        self._usual.entry.setPlaceholderText(f"such as {ones}")
        self._count.setEnabled(not terms.given_lots)
        self._lot_size.setEnabled(not terms.given_lots)
        self._per_size.setEnabled(not terms.given_lots and terms.lots is None)
        self._show_marks()

    def _show_marks(self) -> None:
        """List the terms that are set by a click elsewhere, each with a link that drops it."""
        space, terms = self._workspace, self._workspace.terms
        marked = (terms.require, terms.forbid, terms.exclude, terms.pin, terms.offer, terms.lots)
        if (marked, terms.available) == self._marked:
            return
        self._marked = marked, terms.available
        clear(self._marks)
        if terms.available:
            text = f"{counted(sum(each.lots for each in terms.available), 'lot')} available"
            self._mark(text, "Drop", space.return_to_order)
        elif terms.offer:
            text = f"An offer of {counted(len(terms.offer), 'pack')}"
            self._mark(text, "Drop", partial(space.change, "drop the offer", offer=()))
        if terms.lots is not None:
            text = f"A list of {counted(len(terms.lots), 'lot-type')}"
            self._mark(text, "Drop", partial(space.change, "drop the list", lots=None))
        for lot in terms.require:
            self._mark(f"Locked {lot}", "Unlock", partial(space.toggle_lock, lot))
        for lot in terms.forbid:
            self._mark(f"Banned {lot}", "Allow", partial(space.toggle_ban, lot))
        if terms.pin:
            text = f"{counted(len(terms.pin), 'branch', 'branches')} pinned"
            self._mark(text, "Release", partial(space.change, "unpin", pin=()))
        if terms.exclude:
            text = f"{counted(len(terms.exclude), 'branch', 'branches')} left out"
            self._mark(text, "Take back", partial(space.change, "take back", exclude=()))

    def _mark(self, text: str, verb: str, remove: Callable[[], None]) -> None:
        link = button(verb, "link")
        link.setAccessibleName(f"{verb}: {text}")
        link.clicked.connect(lambda: remove())
        self._marks.addWidget(holder(row(Line(text), None, link, margins=(8, 3, 3, 3)), "mark"))
