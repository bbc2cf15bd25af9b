"""A card for each lot-type of the plan."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from ...demand.lot_text import format_lot_type
from ...planning.result import OrderLine, Result
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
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
from ..widgets.size_strip import SizeStrip
from .lot_editor import LotEditor

TALL, GAP, PAD = 118, 12, 13
"""Cards are tall, with a picture of the lot, while they fit in one row."""
SCROLL_BAR = 10
BESIDE_STRIP, AROUND_STRIP = 2 * PAD + 22, 34
"""What a short card needs in width and in height, apart from its sizes."""


class LotCard(QFrame):
    def __init__(self, index: int, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._index, self._workspace, self._live = index, workspace, live
        self._line = OrderLine("", (0,), 0, 0)
        self._sizes: Sequence[str] = ()
        self._tallest, self._locked = 1, False
        self.strip: SizeStrip | None = None
        """Shown in place of the picture, if the card is short."""
        self._lock = button("Lock", "link", "Keep this lot-type in every plan")
        self._edit = button("Edit", "link", "Change its pieces and see what that costs")
        self._ban = button("Ban", "link", "Plan without this lot-type")
        self._lock.clicked.connect(self._toggle_lock)
        self._edit.clicked.connect(self._open_editor)
        self._ban.clicked.connect(self._forbid)
        links = row(self._lock, self._edit, self._ban, None, spacing=6)
        self.setLayout(column(None, links, margins=(PAD - 5, 0, 0, 6)))

    def show_line(self, line: OrderLine, sizes: Sequence[str], tallest: int, locked: bool) -> None:
        self._line, self._sizes, self._tallest, self._locked = line, sizes, tallest, locked
        self._lock.setText("Unlock" if locked else "Lock")
        for link in (self._lock, self._edit, self._ban):
            link.setAccessibleName(f"{link.text()} lot-type {line.name}")
            link.setEnabled(link is self._edit or not self._workspace.terms.offer)
        facts = [f"Lot-type {line.name}: {format_lot_type(line.pieces)}", *self._facts()]
        self.setAccessibleName(", ".join(facts))
        by_size = ", ".join(f"{n} × {size}" for size, n in zip(sizes, line.pieces, strict=True))
        self.setToolTip(tip("\n".join([*facts, by_size])))
        self.update()

    def _facts(self) -> tuple[str, str]:
        line = self._line
        return (
            f"{counted(line.lots, 'lot')} of {counted(sum(line.pieces), 'piece')}",
            counted(line.branches, "branch", "branches") + (" · locked" if self._locked else ""),
        )

    def _fits(self) -> bool:
        """A card of the last plan can still be clicked just after the sizes changed."""
        draft = self._workspace.draft
        return draft is not None and draft.brief.demand.sizes == self._sizes

    def _toggle_lock(self) -> None:
        if self._fits():
            self._workspace.toggle_lock(self._line.pieces)

    def _forbid(self) -> None:
        if self._fits() and self._line.pieces not in self._workspace.terms.forbid:
            self._workspace.toggle_ban(self._line.pieces)

    def _open_editor(self) -> None:
        if self._fits():
            editor = LotEditor(self._line, self._workspace, self._live, self.window())
            editor.open_at(self.mapToGlobal(QPoint(0, self.height() + 4)))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            if self.strip:
                self._paint_short(painter, self.strip)
            else:
                self._paint_tall(painter)

    def tall_width(self) -> int:
        """The least at which the picture has a label for every size."""
        name = QFontMetrics(theme.font(13, QFont.Weight.DemiBold)).horizontalAdvance
        picture = (self._label_width(10) + 2) * len(self._sizes)
        named = name(format_lot_type(self._line.pieces)) + 36
        return 2 * PAD + max(self._text_width() + picture, named)

    def _label_width(self, pixels: int) -> int:
        return max(map(QFontMetrics(theme.font(pixels)).horizontalAdvance, self._sizes))

    def _text_width(self) -> int:
        return max(130, QFontMetrics(theme.font(12)).horizontalAdvance(self._facts()[0]) + 8)

    def _paint_tall(self, painter: QPainter) -> None:
        colors, right = theme.colors(), self.width() - PAD
        name, bold = format_lot_type(self._line.pieces), theme.font(16, QFont.Weight.DemiBold)
        plain = theme.font(13)
        lots, branches = self._facts()
        roomy = max(30, self._label_width(11) + 6) * len(self._sizes)
        width = min(right - PAD - self._text_width(), roomy)
        name_end = PAD + 36 + QFontMetrics(bold).horizontalAdvance(name)
        top = 14 if name_end < right - width else 42
        draw_badge(painter, QRectF(PAD, 13, 24, 24), self._index, self._line.name)
        draw_fitted(painter, QRectF(PAD + 34, 13, right - PAD - 34, 24), name, bold, colors.text)
        room = right - width - PAD - 4
        draw_fitted(painter, QRectF(PAD, 49, room, 19), lots, plain, colors.text)
        draw_fitted(painter, QRectF(PAD, 68, room, 19), branches, plain, colors.muted)
        stacks = QRectF(right - width, top, width, TALL - 27 - top)
        self._paint_stacks(painter, stacks)
        slot = width / len(self._sizes)
        small = theme.font(11 if slot >= self._label_width(11) + 4 else 10)
        for at, size in enumerate(self._sizes):
            rect = QRectF(stacks.left() + slot * at, stacks.bottom() + 4, slot, 15)
            draw_fitted(painter, rect, size, small, colors.muted, Align.AlignCenter)

    def _paint_short(self, painter: QPainter, strip: SizeStrip) -> None:
        colors, right = theme.colors(), self.width() - PAD
        draw_badge(painter, QRectF(PAD, 12, 20, 20), self._index, self._line.name)
        room = self.width() - BESIDE_STRIP
        strip.paint(painter, QRectF(PAD + 26, 7, room, strip.height(room)), self._line.pieces)
        left, lots = self._ban.geometry().right() + 4, counted(self._line.lots, "lot")
        draw_fitted(
            painter,
            QRectF(left, self._ban.y(), right - left, self._ban.height()),
            lots if right - left < 90 else f"{lots} of {number(sum(self._line.pieces))}",
            theme.font(12),
            colors.muted,
            Align.AlignRight | Align.AlignVCenter,
        )

    def _paint_stacks(self, painter: QPainter, rect: QRectF) -> None:
        """A block for each piece, or a bar where blocks would be too thin to count."""
        colors = theme.colors()
        slot, step = rect.width() / len(self._sizes), min(19, rect.height() / self._tallest)
        width, seam = min(32, slot * 0.8), 3 if step >= 12 else 1
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for at, pieces in enumerate(self._line.pieces):
            left = rect.left() + slot * (at + 0.5) - width / 2
            painter.setBrush(
                colors.lot_type(self._index) if pieces else theme.translucent(colors.line, 1)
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
        lines, sizes = result.lot_types, result.demand.sizes
        while len(self._cards) < len(lines):
            self._cards.append(LotCard(len(self._cards), self._workspace, self._live))
        tallest = max((max(line.pieces) for line in lines), default=1)
        for card, line in zip(self._cards, lines, strict=False):
            card.show_line(line, sizes, tallest, line.pieces in result.terms.require)
        self._count, self._strip = len(lines), SizeStrip(sizes, tallest)
        self._tall_width = max((card.tall_width() for card in self._cards[: len(lines)]), default=0)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        count, width = self._count, self.width() + GAP
        tall = count * (self._tall_width + GAP) <= width
        most = max(1, (width - SCROLL_BAR) // (max(200, self._strip.width + BESIDE_STRIP) + GAP))
        rows = 1 if tall else math.ceil(count / most)
        columns = max(1, math.ceil(count / rows))
        halved = count == 1 and 2 * self._tall_width + GAP < width
        self._grid.setContentsMargins(0, 0, width // 2 if halved else 0, 0)
        room = (width - SCROLL_BAR) // columns - GAP - BESIDE_STRIP
        each = TALL if tall else self._strip.height(room) + AROUND_STRIP
        for card in self._cards:
            card.strip = None if tall else self._strip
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
