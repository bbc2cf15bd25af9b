"""Errors and notes in the words of the window, which has no flags."""

from collections.abc import Iterable, Sequence

from ...demand.account import Account
from ...errors import InputError, KeywordError, OutputError
from ...phrases import AccountNote, Doubt, Guess, capitalized, finding_of
from .numerals import localized, number

_MOST_ACCOUNTS = 3


def for_the_window(message: str, hint: str = "") -> str:
    """Return the message with `hint`, which points at the controls, in place of a flag's remedy."""
    finding = finding_of(message)
    return localized(finding + f" {hint}" if hint and finding != message else finding)


def error_text(error: InputError | OutputError) -> str:
    """Word an error for a place that has neither flags nor the buttons that answer a question."""
    if isinstance(error, OutputError):
        return str(error)
    if isinstance(error, KeywordError):
        return f"{capitalized(error.keyword.replace('_', '-'))}: {for_the_window(error.problem)}"
    return for_the_window(error.message)


def problem_text(error: InputError) -> str:
    """Word an error without the name of its term, for a place where that is plain."""
    if isinstance(error, KeywordError):
        return capitalized(for_the_window(error.problem))
    return for_the_window(error.message)


def accounts_text(accounts: Sequence[Account]) -> str:
    """Say what became of the rows, with a line for each file unless they are many."""
    lines = [
        (f"{each.file}: " if len(accounts) > 1 else "") + localized(each.text) for each in accounts
    ]
    if len(lines) > _MOST_ACCOUNTS:
        rows, used = sum(each.rows for each in accounts), sum(each.used for each in accounts)
        return f"{number(rows)} rows in {number(len(accounts))} tables: {number(used)} used"
    return "\n".join(lines)


def notes_text(
    notes: Iterable[str], hint: str = "", shown: Sequence[Account] = (), *, guesses: bool = False
) -> str:
    """Return a line for each note, and first those that ask for a check.

    The accounts that `accounts_text` has `shown` in full are not said again, and neither are the
    guesses that the sentence on a file has shown, unless `guesses` asks for them.
    """
    said = 0 < len(shown) <= _MOST_ACCOUNTS
    rest = (note for note in notes if not (said and isinstance(note, AccountNote)))
    rest = (note for note in rest if guesses or not isinstance(note, Guess))
    ordered = sorted(rest, key=lambda note: not isinstance(note, Doubt))
    return "\n".join(
        f"{'Check: ' if isinstance(n, Doubt) else ''}{for_the_window(n, hint)}" for n in ordered
    )
