"""The fields for what stands on the order, but does not shape the plan."""

from collections.abc import Callable
from datetime import date
from typing import Any

from ...planning.terms.parsing import amount
from ...project.days import parse_date
from ...project.details import DATE_LABELS, LABELS
from ...project.money import parse_currency, split_currency
from ..state.workspace import Draft, Workspace
from ..widgets.numerals import parse_decimal, price_text
from .fields import Changes, Field


def detail_fields(workspace: Workspace) -> list[Field]:
    names = [DetailField(workspace, title, key, str.strip, "") for key, title in LABELS.items()]
    currency = DetailField(workspace, "Currency", "currency", parse_currency, "", "such as EUR")
    days = [
        DetailField(workspace, title, key, parse_date, None, f"such as {date.today()}")
        for key, title in DATE_LABELS.items()
    ]
    return [*names, PriceField(workspace), currency, *days]


class DetailField(Field):
    """One detail in one box."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        key: str,
        parse: Callable[[str], Any],
        empty: object,
        example: str = "",
    ) -> None:
        super().__init__(title)
        self._workspace, self._key, self._parse, self._empty = workspace, key, parse, empty
        self._box = self._entry()
        self._box.setPlaceholderText(example)
        self._arrange(self._box)

    def read(self) -> Changes:
        return {self._key: self._box.read(self._parse) or self._empty}

    def show_asked(self, draft: Draft) -> None:
        self._box.put(str(getattr(self._workspace.article.details, self._key) or ""))


class PriceField(Field):
    """A sign that is typed with the price, as in €4.20, also sets the currency."""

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

    def show_asked(self, draft: Draft) -> None:
        price = self._workspace.article.details.price
        self._box.put("" if price is None else price_text(price))
