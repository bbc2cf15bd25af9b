"""The fields for prices, for the buyer's assumptions, and for the aim."""

from dataclasses import replace

from PySide6.QtWidgets import QRadioButton

from ...phrases import capitalized, listed
from ...planning.results.money import describe_uncertainty
from ...planning.selecting.table_changes import lost_terms
from ...planning.terms.aims import AIMS
from ...planning.terms.declared import COSTS, TERMS, Terms
from ...planning.terms.parsing import amount
from ...project.money import parse_currency, split_currency
from ..state.workspace import ArticleDraft, Workspace
from ..widgets.numerals import exact, number, parse_decimal, parse_whole, price_text
from ..widgets.parts import holder, label, row
from .detail_fields import DetailField
from .fields import Changes, Field, TextField

MONEY = "Prices and profit"
_MOST_BREAKS = 10
_WEIGHTS = {key: getattr(Terms, key) for key, term in TERMS.items() if term.scores == "weight"}


def money_fields(workspace: Workspace) -> list[Field]:
    """Build the fields for the prices, the uncertainty, the aim and the currency."""
    return [
        PriceField(workspace),
        TextField(
            TERMS["retail"].label,
            "retail",
            _parse_price,
            price_text,
            hint="Without VAT. With both prices, each plan shows its expected profit.",
        ),
        TextField(TERMS["salvage"].label, "salvage", _parse_price, price_text, default=0.0),
        UncertaintyField(),
        BreaksField(),
        AimField(workspace),
        DetailField(workspace, "Currency", "currency", parse_currency, "", "such as EUR"),
    ]


def _parse_price(text: str) -> float:
    return parse_decimal(split_currency(text)[0])


class PriceField(Field):
    """The price of a piece. A sign that is typed with it, as in €4.20, also sets the currency."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Price of a piece")
        self._workspace, self._box = workspace, self._entry()
        self._arrange(self._box)

    def read(self) -> Changes:
        if not self._box.text().strip():
            return {"price": None}
        digits, currency = split_currency(self._box.text())
        return {"price": amount(parse_decimal(digits))} | (
            {"currency": currency} if currency else {}
        )

    def show_asked(self, draft: ArticleDraft) -> None:
        price = self._workspace.article.details.price
        self._box.put("" if price is None else price_text(price))


class UncertaintyField(TextField):
    def __init__(self) -> None:
        super().__init__(
            TERMS["uncertainty"].label,
            "uncertainty",
            lambda text: parse_decimal(text, "%"),
            lambda percent: f"{exact(percent)} %",
            default=Terms.uncertainty,
        )

    def show_used(self, draft: ArticleDraft) -> None:
        self.explain(f"You assume {describe_uncertainty(draft.terms.uncertainty)}.")


class BreaksField(Field):
    """The price breaks, a row for each and an empty one for the next. Only a whole row counts."""

    def __init__(self) -> None:
        super().__init__(TERMS["price_breaks"].label)
        self._boxes = [
            (self._entry(f"Break {at}, from pieces"), self._entry(f"Break {at}, price"))
            for at in range(1, _MOST_BREAKS + 1)
        ]
        self._rows = []
        for pieces, price in self._boxes:
            pieces.setPlaceholderText("pieces")
            price.setPlaceholderText("price")
            parts = label("from", "caption"), pieces, label("at", "caption"), price
            self._rows.append(holder(row(*parts)))
        self._arrange(*self._rows)
        self.edited.connect(self._show_rows)

    def read(self) -> Changes:
        rows = (
            (pieces.read(lambda text: parse_whole(text, 1)), price.read(_parse_price))
            for pieces, price in self._boxes
        )
        return {"price_breaks": tuple(each for each in rows if None not in each)}

    def show_asked(self, draft: ArticleDraft) -> None:
        breaks = draft.terms.price_breaks
        for at, (pieces, price) in enumerate(self._boxes):
            pieces.put(number(breaks[at][0]) if at < len(breaks) else "")
            price.put(price_text(breaks[at][1]) if at < len(breaks) else "")
        self._show_rows()

    def _show_rows(self) -> None:
        filled = [sum(bool(box.text().strip()) for box in boxes) for boxes in self._boxes]
        last = max((at for at, count in enumerate(filled) if count), default=-1)
        for at, each in enumerate(self._rows):
            each.setVisible(at <= last + 1)
        self.explain("A break counts once it has its pieces and its price." if 1 in filled else "")


class AimField(Field):
    """The choice of fit or profit. Profit also frees the order's size and drops the weights."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Plan for")
        self._workspace = workspace
        self._radios = {aim: QRadioButton(capitalized(aim.description)) for aim in AIMS.values()}
        for radio in self._radios.values():
            radio.setProperty("role", "plain")
            radio.clicked.connect(self._clicked)
        self._arrange(*self._radios.values())

    def read(self) -> Changes:
        aim = next(aim for aim, radio in self._radios.items() if radio.isChecked())
        if aim.counts_money and aim != self._workspace.terms.aim:
            return {"aim": aim, "tolerance": None, "between": None, **_WEIGHTS}
        return {"aim": aim}

    def show_asked(self, draft: ArticleDraft) -> None:
        self._radios[draft.terms.aim].setChecked(True)

    def _clicked(self) -> None:
        """Change the aim, and tell the buyer which terms that drops or reads anew."""
        before = self._workspace.terms
        self._act()
        now, remarks = self._workspace.terms, []
        freed = replace(before, total=None, forecast=None, tolerance=None, between=None)
        if gone := lost_terms(replace(freed, aim=now.aim), now):
            remarks.append(
                f"The prices now say what a miss costs, so what you set for {listed(gone, 4)} "
                "was dropped. Undo brings it back."
            )
        charged = any(getattr(now, key) for key, term in TERMS.items() if term.scores == "charge")
        if charged and now.aim != before.aim:
            unit = now.aim.charge_unit
            remarks.append(f"The costs under “{COSTS}” now count as {unit}. Check them.")
        if remarks:
            self._workspace.remarked.emit(" ".join(remarks))
