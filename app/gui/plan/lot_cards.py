"""A card for each lot-type of the plan."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from ...demand.lot_text import format_lot_type
from ...demand.variants import size_of, variants_in
from ...planning.results.result import Result
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace, among
from ..widgets import theme
from ..widgets.numerals import counted, number
from ..widgets.parts import (
    Align,
    button,
    column,
    draw_badge,
    draw_fitted,
    holder,
    row,
    scrolling,
    tip,
)
from ..widgets.size_strip import SizeGrid, SizeStrip
from .lot_editor import LotEditor
from .lot_groups import LotGroup, lot_groups_of

TALL, GAP, PAD = 118, 12, 13
"""Cards are tall, with a picture of the lot, while they fit in one row."""
SCROLL_BAR = 10
BESIDE_STRIP, AROUND_STRIP = 2 * PAD + 22, 34
"""What a short card needs in width and in height, apart from its sizes."""
COLOUR_LINE = 17
LINKS = 136
"""The width of Lock, Edit and Ban."""


class LotCard(QFrame):
    _group: LotGroup
    _result: Result

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self._live = workspace, live
        self._sizes: Sequence[str] = ()
        self._tallest, self._locked = 1, False
        self.strip: SizeStrip | None = None
        """Shown in place of the picture, if the card is short."""
        self.colour_lines: list[str] = []
        """The lot-type's lots by colour, where each colour has a line of its own."""
        self._beside_links = ""
        self._lock = button("Lock", "link", "Keep this lot-type in every plan")
        self._edit = button("Edit", "link", "Change its pieces and see what that costs")
        self._ban = button("Ban", "link", "Plan without this lot-type")
        self._lock.clicked.connect(self._toggle_lock)
        self._edit.clicked.connect(self._open_editor)
        self._ban.clicked.connect(self._forbid)
        links = row(self._lock, self._edit, self._ban, None, spacing=6)
        self.setLayout(column(None, links, margins=(PAD - 5, 0, 0, 6)))

    def show_group(
        self, group: LotGroup, result: Result, sizes: Sequence[str], tallest: int
    ) -> None:
        self._group, self._result, self._sizes, self._tallest = group, result, sizes, tallest
        self._locked = among(group.lot, result.terms.require) and not result.terms.available
        self._lock.setText("Unlock" if self._locked else "Lock")
        for link in (self._lock, self._edit, self._ban):
            link.setAccessibleName(f"{link.text()} lot-type {group.name}")
            steers = link is self._edit or not result.terms.offer
            link.setEnabled(steers and not result.terms.available)
        facts = [f"Lot-type {group.name}: {format_lot_type(group.ratio)}", *self._facts()]
        facts += self._by_colour()
        self.setAccessibleName(", ".join(facts))
        by_size = ", ".join(f"{n} × {size}" for size, n in zip(sizes, group.ratio, strict=True))
        self.setToolTip(tip("\n".join([*facts, by_size])))
        self.update()

    def _facts(self) -> tuple[str, str]:
        group = self._group
        return (
            f"{counted(group.lots, 'lot')} of {counted(sum(group.ratio), 'piece')}",
            counted(group.branches, "branch", "branches") + (" · locked" if self._locked else ""),
        )

    def _by_colour(self) -> list[str]:
        """Return a text for the lots of each colour, and one for the lots that are held back."""
        lines = [line for line in self._group.lines if line.colour]
        held = [f"{number(self._group.reserve)} held back"] if self._result.has_reserve else []
        if len(lines) == 1:
            return [f"{lines[0].colour}: {counted(lines[0].lots, 'lot')}", *held]
        return [*(f"{line.colour} {number(line.lots)}" for line in lines), *held]

    def wrap_colours(self, width: int) -> None:
        """Break the lots by colour into lines for a card of this width.

        A short card has one colour beside its links, if that fits.
        """
        measure, parts = QFontMetrics(theme.font(12)).horizontalAdvance, self._by_colour()
        self._beside_links = ""
        if self.strip and len(parts) == 1 and not self._result.has_reserve:
            terse = f"{self._group.lines[0].colour} {number(self._group.lots)}"
            room = 1.1 * (width - LINKS - PAD)
            self._beside_links = next((t for t in (parts[0], terse) if measure(t) < room), "")
            parts = [] if self._beside_links else parts
        lines = self.colour_lines = parts[:1]
        for part in parts[1:]:
            if measure(joined := f"{lines[-1]} · {part}") < width - 2 * PAD:
                lines[-1] = joined
            else:
                lines.append(part)

    def _fits(self) -> bool:
        """Tell whether the card suits the present sizes.

        It may be clicked just after they changed.
        """
        draft = self._workspace.draft
        return draft is not None and draft.suits(self._result)

    def _toggle_lock(self) -> None:
        if self._fits():
            self._workspace.toggle_lock(self._group.lot)

    def _forbid(self) -> None:
        if self._fits() and not among(self._group.lot, self._workspace.terms.forbid):
            self._workspace.toggle_ban(self._group.lot)

    def _open_editor(self) -> None:
        if self._fits():
            editor = LotEditor(self._group, self._workspace, self._live, self.window())
            editor.open_at(self.mapToGlobal(QPoint(0, self.height() + 4)))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            if self.strip:
                self._paint_short(painter, self.strip)
            else:
                self._paint_tall(painter)
            top = self._ban.y() - COLOUR_LINE * len(self.colour_lines) - 1
            for at, text in enumerate(self.colour_lines):
                place = QRectF(PAD, top + at * COLOUR_LINE, self.width() - 2 * PAD, COLOUR_LINE)
                draw_fitted(painter, place, text, theme.font(12), theme.colors().text)

    def tall_width(self) -> int:
        """Return the least width at which a tall card's picture has a label for every size."""
        name = QFontMetrics(theme.font(13, QFont.Weight.DemiBold)).horizontalAdvance
        picture = (self._label_width(10) + 2) * len(self._sizes)
        named = name(format_lot_type(self._group.ratio)) + 36
        return 2 * PAD + max(self._text_width() + picture, named)

    def _label_width(self, pixels: int) -> int:
        return max(map(QFontMetrics(theme.font(pixels)).horizontalAdvance, self._sizes))

    def _text_width(self) -> int:
        return max(130, QFontMetrics(theme.font(12)).horizontalAdvance(self._facts()[0]) + 8)

    def _paint_tall(self, painter: QPainter) -> None:
        colors, right = theme.colors(), self.width() - PAD
        name, bold = format_lot_type(self._group.ratio), theme.font(16, QFont.Weight.DemiBold)
        plain = theme.font(13)
        lots, branches = self._facts()
        roomy = max(30, self._label_width(11) + 6) * len(self._sizes)
        width = min(right - PAD - self._text_width(), roomy)
        name_end = PAD + 36 + QFontMetrics(bold).horizontalAdvance(name)
        top = 14 if name_end < right - width else 42
        draw_badge(painter, QRectF(PAD, 13, 24, 24), self._group.badge, self._group.letter)
        draw_fitted(painter, QRectF(PAD + 34, 13, right - PAD - 34, 24), name, bold, colors.text)
        room = right - width - PAD - 4
        draw_fitted(painter, QRectF(PAD, 49, room, 19), lots, plain, colors.text)
        draw_fitted(painter, QRectF(PAD, 68, room, 19), branches, plain, colors.muted)
        stacks = QRectF(right - width, top, width, TALL - (40 if self.colour_lines else 27) - top)
        self._paint_stacks(painter, stacks)
        slot = width / len(self._sizes)
        small = theme.font(11 if slot >= self._label_width(11) + 4 else 10)
        for at, size in enumerate(self._sizes):
            rect = QRectF(stacks.left() + slot * at, stacks.bottom() + 4, slot, 15)
            draw_fitted(painter, rect, size, small, colors.muted, Align.AlignCenter)

    def _paint_short(self, painter: QPainter, strip: SizeStrip) -> None:
        colors, right = theme.colors(), self.width() - PAD
        draw_badge(painter, QRectF(PAD, 12, 20, 20), self._group.badge, self._group.letter)
        room = self.width() - BESIDE_STRIP
        strip.paint(painter, QRectF(PAD + 26, 7, room, strip.height(room)), self._group.ratio)
        left, lots = self._ban.geometry().right() + 4, counted(self._group.lots, "lot")
        if self._beside_links:
            text, ink = self._beside_links, colors.text
        else:
            text, ink = f"{lots} of {number(sum(self._group.ratio))}", colors.muted
            text = lots if right - left < 90 else text
        draw_fitted(
            painter,
            QRectF(left, self._ban.y(), right - left, self._ban.height()),
            text,
            theme.font(12),
            ink,
            Align.AlignRight | Align.AlignVCenter,
        )

    def _paint_stacks(self, painter: QPainter, rect: QRectF) -> None:
        """Paint a block for each piece, or a bar where blocks would be too thin to count."""
        colors = theme.colors()
        slot, step = rect.width() / len(self._sizes), min(19, rect.height() / self._tallest)
        width, seam = min(32, slot * 0.8), 3 if step >= 12 else 1
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for at, pieces in enumerate(self._group.ratio):
            left = rect.left() + slot * (at + 0.5) - width / 2
            painter.setBrush(
                colors.lot_type(self._group.badge) if pieces else theme.translucent(colors.line, 1)
            )
            if pieces and step >= 4:
                blocks = [(step * (n + 1) - seam, step - seam) for n in range(pieces)]
            else:
                blocks = [(max(2, step * pieces),) * 2]
            for rise, height in blocks:
                radius = min(3, height / 4, width / 4)
                block = QRectF(left, rect.bottom() - rise, width, height)
                painter.drawRoundedRect(block, radius, radius)


class LotCards(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self._cards: list[LotCard] = []
        self._count, self._tall_width = 0, 0
        self._strip = SizeStrip(("",), 1)
        self._shape: object = None
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(GAP)
        self._grid.setVerticalSpacing(8)
        self.setLayout(column(scrolling(holder(self._grid, "clear"))))

    def show_result(self, result: Result) -> None:
        groups, sizes = lot_groups_of(result), result.selection.lot_columns
        mixed = bool(variants_in(sizes))
        sizes = sizes if mixed else tuple(map(size_of, sizes))
        while len(self._cards) < len(groups):
            self._cards.append(LotCard(self._workspace, self._live))
        tallest = max((max(group.ratio) for group in groups), default=1)
        for card, group in zip(self._cards, groups, strict=False):
            card.show_group(group, result, sizes, tallest)
        self._count, self._strip = len(groups), (SizeGrid if mixed else SizeStrip)(sizes, tallest)
        self._tall_width = max(
            (card.tall_width() for card in self._cards[: len(groups)]), default=0
        )
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Lay the cards out in as many rows and columns as the width allows."""
        count, width = self._count, self.width() + GAP
        tall = count * (self._tall_width + GAP) <= width and not isinstance(self._strip, SizeGrid)
        most = max(1, (width - SCROLL_BAR) // (max(200, self._strip.width + BESIDE_STRIP) + GAP))
        rows = 1 if tall else math.ceil(count / most)
        columns = max(1, math.ceil(count / rows))
        needed = self._tall_width if tall else self._strip.width + BESIDE_STRIP
        halved = count == 1 and 2 * needed + GAP < width
        self._grid.setContentsMargins(0, 0, width // 2 if halved else 0, 0)
        room = (width - SCROLL_BAR) // columns - GAP - BESIDE_STRIP
        each = TALL if tall else self._strip.height(room) + AROUND_STRIP
        for card in self._cards:
            card.strip = None if tall else self._strip
            card.wrap_colours(width // 2 - GAP if halved else room + BESIDE_STRIP)
        if lines := max((len(card.colour_lines) for card in self._cards[:count]), default=0):
            each += lines * COLOUR_LINE + (8 if tall else 0)
        if (count, columns, each) == self._shape:
            return
        self._shape = (count, columns, each)
        for index, card in enumerate(self._cards):
            self._grid.removeWidget(card)
            if index < count:
                card.setFixedHeight(each)
                self._grid.addWidget(card, *divmod(index, columns))
            card.setVisible(index < count)
        for at in range(max(columns, self._grid.columnCount())):
            self._grid.setColumnStretch(at, 1 if at < columns else 0)
        # Part of a further row shows that there is more to scroll to.
        height = min(rows * (each + 8) - 8, max(each, 174))
        self.setFixedHeight(height if count else 0)
