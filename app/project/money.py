"""A price and its currency, as they are typed and as they are shown."""

import re
from typing import NamedTuple

from ..errors import InputError
from ..planning.terms.parsing import ungrouped_amount

# ISO 4217. With a list, "4.20 pcs" and a slip such as "ERU" are refused.
_CODES = frozenset(
    re.findall(
        r"\w+",
        """AED AFN ALL AMD AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP
        BYN BZD CAD CDF CHF CLP CNH CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP
        GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS
        KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR
        MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF
        SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS
        UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG""",
    )
)
_SIGNS = {
    "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "HK$": "HKD", "A$": "AUD",
    "CA$": "CAD", "NZ$": "NZD", "R$": "BRL", "₹": "INR", "₺": "TRY", "TL": "TRY", "₪": "ILS",
    "₩": "KRW", "₫": "VND", "฿": "THB", "৳": "BDT", "₴": "UAH", "₽": "RUB", "ZŁ": "PLN",
    "KČ": "CZK", "FT": "HUF", "RMB": "CNY", "円": "JPY", "￥": "¥", "KR": "kr", "KR.": "kr",
}  # fmt: skip
_SHARED_SIGNS = {
    "$": "USD CAD AUD NZD HKD SGD TWD MXN ARS CLP COP BRL UYU DOP",
    "¥": "JPY CNY CNH",
    "kr": "SEK NOK DKK ISK",
}
"""Several currencies have these, so they stay as they were typed."""
_AROUND_A_NUMBER = re.compile(r"(\D*?)\s*([+-]?[.,]?\d(?:.*\d)?)(\D*)", re.DOTALL)


class Pricing(NamedTuple):
    """What a piece costs to buy, before any price break, and in which currency."""

    price: float | None = None
    currency: str = ""


def parse_currency(text: str) -> str:
    """Return a currency's code, such as EUR for €. A sign that several have, such as $, stays."""
    if not (typed := str(text).strip()):
        return ""
    if currency := _known(typed):
        return currency
    raise InputError(f'"{typed}" is not a currency. Give its three letters, such as EUR or USD.')


def split_currency(text: str) -> tuple[str, str]:
    """Split typed text into its number and its currency. Other words stay with the number."""
    if found := _AROUND_A_NUMBER.fullmatch(text := text.strip()):
        before, number, after = map(str.strip, found.groups())
        if all(map(_known, filter(None, (before, after)))):
            return number, agreed_currency(_known(before), _known(after))
    return text, ""


def parse_price(text: object) -> tuple[float, str]:
    """Return the amount in a text or number, and the currency if one stands before or after it."""
    number, currency = split_currency(text) if isinstance(text, str) else (text, "")
    return ungrouped_amount(number), currency


def agreed_currency(stated: str, of_price: str) -> str:
    """Return the one currency that both name, if any does. Raises InputError if they differ."""
    for exact, loose in (stated, of_price), (of_price, stated):
        if loose in ("", exact) or exact in _SHARED_SIGNS.get(loose, "").split():
            return exact
    raise InputError(f"the price is in {of_price}, but the currency is {stated}. Give only one.")


def with_currency(amount_text: str, currency: str) -> str:
    """Return an amount with its currency, as in 4.20 EUR or $4.20."""
    if currency in ("$", "¥"):
        return currency + amount_text
    return amount_text + f" {currency}".rstrip()


def _known(text: str) -> str:
    name = _SIGNS.get(text.upper(), text.upper())
    return name if name in _CODES or name in _SHARED_SIGNS else ""
