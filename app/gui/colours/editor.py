"""The pop-up in which an article gets its colours, each with a share or a quantity."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QRadioButton, QWidget

from ...errors import InputError
from ...phrases import capitalized, listed
from ...planning.results.result import Result
from ...planning.selecting.table_changes import lost_terms
from ...planning.terms.declared import TERMS, Terms
from ..plan.priced_popup import PricedPopup
from ..state.live_plan import LivePlan
from ..state.quantity import pieces_to_order, with_order
from ..state.workspace import Workspace
from ..terms.fields import Entry
from ..widgets.messages import error_text
from ..widgets.numerals import amount, exact, number, parse_decimal, parse_whole
from ..widgets.parts import RIGHT, Line, clicking, column, holder, order_tabs, row, scrolling
from .recolouring import Split, as_pieces, as_shares, recoloured

_ROW_HEIGHT, _ROWS_IN_VIEW = 32, 8


@dataclass
class _Row:
    was: str
    """The colour's name when the pop-up opened."""
    name: Entry
    amount: Entry
    share: Line
    remove: QWidget

    @property
    def colour(self) -> str:
        return " ".join(self.name.text().split())


class ColourEditor(PricedPopup):
    """The pop-up for colours.

    Each keystroke starts from the terms as they were when it opened, so that a half-typed name
    loses nothing.
    """

    def __init__(self, workspace: Workspace, live: LivePlan, parent: QWidget) -> None:
        prompt = "Name two colours or more. Each gets the table’s sizes and branches."
        super().__init__("change of the colours", prompt, workspace, live, parent)
        assert workspace.draft is not None
        self._draft, split = workspace.draft, self._terms.colour_split or ()
        self._shares, self._pieces = QRadioButton("Shares in %"), QRadioButton("Pieces")
        self._article = workspace.article
        counted = sum(share for _, share in split) == pieces_to_order(self._terms) != 100
        self._in_pieces = counted
        """Whether the amounts in the rows are pieces, and not shares."""
        self._total: int | None = None
        """The order that was typed as pieces, which stays when they become shares."""
        (self._pieces if counted else self._shares).setChecked(True)
        self._rows: list[_Row] = []
        self._lines = column()
        self._list = scrolling(holder(column(self._lines, None), "clear"))
        for name, share in split:
            self._add_row(name, number(share) if counted else exact(share))
        for way in (self._shares, self._pieces):
            way.clicked.connect(self._convert)
        ways = row(self._shares, self._pieces, None, spacing=18)
        self._arrange("Colours", column(ways, self._list, spacing=8))
        self._tidy()
        self.setFocusProxy(self._rows[0].name)

    def _add_row(self, colour: str = "", share: str = "") -> None:
        at = len(self._rows) + 1
        name, quantity = Entry(f"Colour {at}"), Entry(f"Amount of colour {at}")
        remove = clicking("Remove", "link", lambda: self._remove(new))
        remove.setAccessibleName(f"Remove colour {at}")
        new = _Row(colour, name, quantity, Line("", "caption", RIGHT), remove)
        name.setPlaceholderText("such as Navy" if at == 1 else "another colour")
        for entry, text in ((name, colour), (quantity, share)):
            entry.put(text)
            entry.textEdited.connect(self._changed)
        quantity.setFixedWidth(72)
        new.share.setFixedWidth(44)
        self._rows.append(new)
        self._lines.addWidget(line := holder(row(name, quantity, new.share, remove)))
        line.show()

    def _remove(self, gone: _Row) -> None:
        gone.name.clear()
        gone.amount.clear()
        gone.was = ""
        self._rows[-1].name.setFocus()
        if gone is not self._rows[-1] and (line := gone.name.parentWidget()):
            line.hide()
        self._changed()

    def _tidy(self) -> None:
        """Update each row's share and buttons, and keep an empty row for the next colour."""
        while len(self._rows) < 3 or self._rows[-1].colour:
            self._add_row()
        split = dict(self._workspace.terms.colour_split or ())
        for each in self._rows:
            share = 100 * split.get(each.colour, 0) / (sum(split.values()) or 1)
            each.share.setText(f"{amount(share)} %" if share else "")
            each.amount.setPlaceholderText("pieces" if self._pieces.isChecked() else "the rest")
            each.remove.setEnabled(bool(each.colour))
            each.remove.setFocusPolicy(each.share.focusPolicy())  # Tab leads to the next name
        shown = sum(each.name.isVisibleTo(self._list) for each in self._rows)
        self._list.setFixedSize(340, _ROW_HEIGHT * min(shown, _ROWS_IN_VIEW))
        order_tabs(self)
        self.adjustSize()

    def _convert(self) -> None:
        """Write the amounts as pieces or as shares, whichever was just chosen."""
        if self._pieces.isChecked() == self._in_pieces:
            return
        rows = [each for each in self._rows if each.colour]
        try:
            amounts = self._amounts(rows)
        except InputError:  # half-typed amounts are not guessed at, and must not change meaning
            amounts = []
        texts = [""] * len(rows)
        if len(rows) > 1 and any(amounts):
            if self._in_pieces:
                texts = list(map(exact, as_shares([round(each) for each in amounts])))
            else:
                texts = list(map(number, as_pieces(amounts, self._total or self._order())))
        for each, text in zip(rows, texts, strict=True):
            each.amount.put(text)
        self._in_pieces = self._pieces.isChecked()
        self._changed()

    def _order(self) -> int:
        """Return the pieces that the order was to have when the pop-up opened."""
        brief = self._draft.brief
        if brief.terms.tolerance is None and not self._terms.comes_near and self._before:
            return self._before.total or round(brief.centre)
        return round(brief.centre)

    def _changed(self) -> None:
        """Try the colours as they are typed, or show why they cannot be used."""
        try:
            self._try(self._read())
        except InputError as error:
            self._refusal = capitalized(error_text(error))
        if refusal := self._refusal:  # the "Nav" on the way to a second "Navy" was never meant
            self._try(self._terms)
            self._refusal = refusal
            self._show_cost()
        self._tidy()

    def _read(self) -> Terms:
        rows = [each for each in self._rows if each.colour]
        if len(rows) < 2:
            return recoloured(self._draft, None, {})
        split: Split = TERMS["colour_split"].parse(
            tuple(zip((each.colour for each in rows), self._amounts(rows), strict=True))
        )
        terms = recoloured(self._draft, split, {each.was: each.colour for each in rows if each.was})
        if self._in_pieces:
            self._total = round(sum(share for _, share in split))
        if self._total is None:
            return terms
        return with_order(self._article, replace(terms, total=self._total, between=None))

    def _amounts(self, rows: list[_Row]) -> list[float]:
        """Return each row's pieces or share.

        Colours without a share have equal parts of what the others leave of 100 %.
        """
        pieces, typed = self._in_pieces, []
        for each in rows:
            try:
                typed.append(
                    each.amount.read(
                        lambda text: parse_whole(text) if pieces else parse_decimal(text, "%")
                    )
                )
            except InputError as error:
                raise InputError(f"{each.colour}: {error_text(error)}") from None
        rest = 100 - sum(filter(None, typed))
        if None in typed and (pieces or rest < 0.01):
            lacking = rows[typed.index(None)].colour
            raise InputError(f"Give {lacking} its {'pieces' if pieces else 'share'}.")
        return [round(rest / typed.count(None), 4) if each is None else each for each in typed]

    def _finish(self) -> None:
        if not self._refusal:
            self.close()

    def _remark(self, result: Result) -> str:
        # A forecast that equals the order need not be stated, and is not lost by that.
        gone = lost_terms(
            replace(self._terms, colour_split=None, forecast=None), self._workspace.terms
        )
        return f"This drops {listed(gone, len(gone))}." if gone else ""
