"""Messages and notes as values, and small parts of their wording.

Each is a `str` with the text that the terminal prints and that programs get. The window words it
from its parts instead: without the advice that names a flag, and with the locale's numbers.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from string import Formatter
from typing import Any, Self


class Phrase(str):
    """A text that knows where its numbers are. `phrase` makes one, and `+` keeps them.

    `parts` alternates between words and numbers, and begins and ends with words, as in
    `("Order ", "5,520", " pieces")`. An f-string or `str` makes plain text of it.
    """

    parts: tuple[str, ...]

    def __new__(cls, *parts: str) -> Self:
        text = super().__new__(cls, "".join(parts))
        text.parts = parts
        return text

    def __add__(self, other: str) -> str:
        return joined("", (self, other))

    def __radd__(self, other: str) -> str:
        return joined("", (other, self))


class Message(Phrase):
    """A note or an error: a finding for every front, and advice that only the terminal gives.

    The advice is a sentence of its own (`by_flag`), the end of the finding's last sentence
    (`or_by_flag`), or bare `flags` in brackets before the full stop.
    """

    finding: Phrase
    advice: dict[str, str]

    def __new__(
        cls, finding: str, *, by_flag: str = "", or_by_flag: str = "", flags: str = ""
    ) -> Self:
        *start, end = parts_of(finding)
        if or_by_flag:
            end = f"{end.removesuffix('.')}, or {or_by_flag}"
        if flags:
            end = f"{end.removesuffix('.')} ({flags})."
        message = super().__new__(cls, *start, f"{end} {by_flag}" if by_flag else end)
        advice = {"by_flag": by_flag, "or_by_flag": or_by_flag, "flags": flags}
        message.finding = Phrase(*parts_of(finding))
        message.advice = {key: text for key, text in advice.items() if text}
        return message


class Doubt(Message):
    """A note on a guess that the user should see before relying on the result."""


class Guess(Doubt):
    """A note on what a column of a file was taken for."""


class AccountNote(Message):
    """A note on what became of a file's rows. A front that shows the accounts leaves it out."""


class AllRowsUsed(AccountNote):
    """The account of a file whose rows were all used as they stand."""


class KnownExport(Phrase):
    """A note that names the till or shop system whose export a file is."""


_KINDS: dict[str, type[Phrase]] = {
    "phrase": Phrase,
    "message": Message,
    "doubt": Doubt,
    "guess": Guess,
    "account": AccountNote,
    "all-used": AllRowsUsed,
    "export": KnownExport,
}
"""The kinds of note, by the names under which a project stores them."""


def note_to_json(note: str) -> object:
    """Return the stored form of a note: its plain text, or its kind, parts and advice."""
    if not isinstance(note, Phrase):
        return note
    kind = next(name for name, each in _KINDS.items() if type(note) is each)
    advice = note.advice if isinstance(note, Message) else {}
    return {"kind": kind, "parts": list(parts_of(finding_of(note))), **advice}


def note_from_json(stored: Any) -> str:
    """Return the note that `note_to_json` stored. Raises if that is damaged."""
    if isinstance(stored, str):
        return stored
    advice = {key: str(text) for key, text in stored.items() if key not in ("kind", "parts")}
    if len(stored["parts"]) % 2 == 0:
        raise ValueError("a note does not end in words")
    return _of_kind(_KINDS[stored["kind"]], Phrase(*stored["parts"]), advice)


def _of_kind(kind: type[Phrase], finding: str, advice: dict[str, str]) -> Phrase:
    return kind(finding, **advice) if issubclass(kind, Message) else kind(*parts_of(finding))


def parts_of(text: str) -> tuple[str, ...]:
    """Return the words and numbers of a text in turn. A plain text is all words."""
    return text.parts if isinstance(text, Phrase) else (text,)


def phrase(template: str, *values: object) -> str:
    """Fill in the template as `str.format` does, and keep the numbers apart from the words.

    A field with a format, such as `{:,}`, is a number. A value that is a `Phrase` keeps its own.
    """
    texts, given = [], iter(values)
    for words, field, spec, _ in Formatter().parse(template):
        texts.append(words)
        if field is not None:
            value = next(given)
            if spec:
                texts.append(numeral(format(value, spec)))
            else:
                texts.append(value if isinstance(value, str) else str(value))
    return joined("", texts)


def numeral(text: str) -> str:
    """Mark a text, such as "1,200.50", as one number."""
    return Phrase("", text, "")


def joined(separator: str, texts: Iterable[str]) -> str:
    """Join the texts as `separator.join` does, and keep their numbers."""
    parts = [""]
    for at, text in enumerate(texts):
        first, *rest = parts_of(text)
        parts[-1] += separator + str(first) if at else str(first)
        parts += rest
    return Phrase(*parts)


def finding_of(text: str) -> str:
    """Return a note or an error without its advice by flag."""
    return text.finding if isinstance(text, Message) else text


def without_advice(text: str) -> str:
    """Return a note of the same kind that gives no advice by flag, not even in the terminal."""
    return type(text)(text.finding) if isinstance(text, Message) else text


def with_flags_renamed(text: str, rename: Callable[[str], str]) -> str:
    """Apply `rename` to an error's advice, or to all of an error that has no advice of its own."""
    if isinstance(text, Message) and text.advice:
        return type(text)(text.finding, **{key: rename(each) for key, each in text.advice.items()})
    return rename(text)


def reworded(text: str, finding: str) -> str:
    """Return a note or an error of the same kind and with the same advice, for another finding."""
    if not isinstance(text, Phrase):
        return finding
    return _of_kind(type(text), finding, text.advice if isinstance(text, Message) else {})


def led_by(lead: str, text: str) -> str:
    """Put a lead, such as a file's name, before a note or an error, which keeps its kind."""
    return reworded(text, lead + finding_of(text))


def without_lead(lead: str, text: str) -> str:
    """Take back what `led_by` put before a note or an error."""
    first, *rest = parts_of(finding_of(text))
    return reworded(text, Phrase(first.removeprefix(lead), *rest))


def with_first_letter(change: Callable[[str], str], text: str) -> str:
    """Return the text with its first letter changed, as by `str.lower`, and its numbers kept."""
    first, *rest = parts_of(text)
    return Phrase(change(first[:1]) + first[1:], *rest)


def capitalized(clause: str) -> str:
    return with_first_letter(str.upper, clause)


def quoted(text: str) -> str:
    """Return a user's text in quotation marks, cut to a length that a message can carry."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[str], most: int = 8) -> str:
    """List the first `most` items with commas, and say how many more there are."""
    rest = phrase(" and {:,} more", len(items) - most) if len(items) > most else ""
    return joined(", ", items[:most]) + rest


def counted(count: int, one: str, many: str = "") -> str:
    """Write a number with its noun, as in "1,200 lots". The plural is `many`, or ends in s."""
    return Phrase("", f"{count:,}", f" {one if count == 1 else many or one + 's'}")


def natural(name: str) -> list[tuple[int, str]]:
    """Return a key that sorts Shop 2 before Shop 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if at % 2 else (0, part)
        for at, part in enumerate(parts)
    ]


def composed(text: str) -> str:
    """Return the text in the one Unicode form (NFC) in which "é" is a single character."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def loosely(name: str) -> str:
    """Return a key for comparing names, without case or leading zeros: Excel shows 0007 as 7."""
    name = composed(name.strip().casefold())
    return name.lstrip("0") or "0" if name.isdecimal() else name
