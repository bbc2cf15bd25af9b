"""Messages that were written for the command line, without its flags."""

import re
from collections.abc import Iterable

from ..phrases import Doubt
from .numerals import localized


def without_flag(message: str) -> str:
    """The window shows an error at its field, and has no flags."""
    return re.sub(r"^--[a-z-]+: (.)", lambda match: match[1].upper(), message)


def for_the_window(message: str, hint: str = "") -> str:
    """A message of the reader's, with the controls in place of the flags that it names."""
    message = re.sub(r"^--([a-z-]+): ", lambda found: f"{found[1].capitalize()}: ", message)
    text = re.sub(r"(?:(?<=\. )[A-Z][^.]*?|, or [^.]*?| or give )--[a-z].*", "", message).rstrip()
    if text == message or "--" in text:
        return localized(message)
    return localized(f"{text.rstrip('.')}. {hint}".rstrip())


def notes_text(notes: Iterable[str], hint: str = "") -> str:
    """A line for each, and first those that ask for a check."""
    ordered = sorted(notes, key=lambda note: not isinstance(note, Doubt))
    return "\n".join(
        f"{'Check: ' * isinstance(n, Doubt)}{for_the_window(n, hint)}" for n in ordered
    )
