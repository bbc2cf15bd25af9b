"""Small parts of messages and notes."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Self


class Message(str):
    """The text for the command line. `finding` is the same without the remedy that takes a flag.

    `by_flag` is a sentence of its own, and `or_by_flag` ends the finding's last one.
    """

    finding: str

    def __new__(cls, finding: str, *, by_flag: str = "", or_by_flag: str = "") -> Self:
        text = f"{finding.removesuffix('.')}, or {or_by_flag}" if or_by_flag else finding
        message = super().__new__(cls, f"{text} {by_flag}" if by_flag else text)
        message.finding = finding
        return message


class Doubt(Message):
    """A note on a guess that the user should see before relying on the result."""


class Guess(Doubt):
    """A note on what a column of a file was taken for."""


def finding_of(text: str) -> str:
    return text.finding if isinstance(text, Message) else text


def led_by(lead: str, text: str) -> str:
    """`lead + text`, as a message of the same kind."""
    led = type(text)(lead + text)
    if isinstance(led, Message):
        led.finding = lead + finding_of(text)
    return led


def quoted(text: str) -> str:
    """A user's text, cut to a length that a message can carry."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first of `items`, and how many more there are."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def natural(name: str) -> list[tuple[int, str]]:
    """A key that sorts Shop 2 before Shop 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if at % 2 else (0, part)
        for at, part in enumerate(parts)
    ]


def composed(text: str) -> str:
    """Return the text in the one Unicode form (NFC) in which "é" is a single character."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def loosely(name: str) -> str:
    """A key for comparing names. Excel shows the branch 0007 as 7, and people type it so."""
    name = composed(name.strip().casefold())
    return name.lstrip("0") or "0" if name.isdecimal() else name
