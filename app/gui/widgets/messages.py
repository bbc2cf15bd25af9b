"""Messages that were written for the command line, without its flags."""

import re
from collections.abc import Iterable, Sequence

from ...demand.account import Account
from ...errors import InputError
from ...phrases import Doubt
from ...tables.refusal import Question
from .numerals import localized

_MOST_ACCOUNTS = 3


def capitalized(clause: str) -> str:
    return clause[:1].upper() + clause[1:]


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


def error_text(error: InputError) -> str:
    """A question is given without its choices, which the preview offers as buttons."""
    return f"{error.file}: {error.asked}" if isinstance(error, Question) else str(error)


def accounts_text(accounts: Sequence[Account]) -> str:
    """What became of the rows, with a line for each file unless they are many."""
    lines = [f"{each.file}: " * (len(accounts) > 1) + localized(str(each)) for each in accounts]
    if len(lines) > _MOST_ACCOUNTS:
        rows, used = sum(each.rows for each in accounts), sum(each.used for each in accounts)
        return localized(f"{rows:,} rows in {len(accounts):,} tables: {used:,} used")
    return "\n".join(lines)


def notes_text(notes: Iterable[str], hint: str = "", shown: Sequence[Account] = ()) -> str:
    """A line for each, and first those that ask for a check.

    The accounts that `accounts_text` has `shown` in full are not said again.
    """
    said = tuple(f"{account}." for account in shown) if len(shown) <= _MOST_ACCOUNTS else ()
    rest = (note for note in notes if not note.endswith(said))
    ordered = sorted(rest, key=lambda note: not isinstance(note, Doubt))
    return "\n".join(
        f"{'Check: ' * isinstance(n, Doubt)}{for_the_window(n, hint)}" for n in ordered
    )
