"""The notes of project formats 1 to 3, which were stored as the terminal's bare text.

This is the only place that looks at a note's wording.
"""

import re
from typing import Any

from ..phrases import Doubt, Phrase, note_to_json

_QUOTED = r'"[^"]*"'
_FLAG = re.compile(r"(?<![^ (])--[a-z]")
_ADVICE_STARTS = re.compile(r"(?<=[.?]) (?=[A-Z])|, or | \((?=--)")
_NUMBER = re.compile(r"\b\d{1,3}(?:,\d{3})+(?:\.\d+)?\b")


def give_notes_their_parts(index: dict[str, Any]) -> None:
    """Rewrite the notes of all tables and plans in the index of format 3 as format 4 has them."""
    doubts: tuple[str, ...] = ()
    for table in index["demands"]:
        notes, marked = table["notes"], table.pop("doubts")
        doubts += tuple(_without_advice(notes[at]) for at in marked)
        table["notes"] = [_stored(note, at in marked) for at, note in enumerate(notes)]
    plans = [part["plan"] for each in index["articles"] for part in (each, *each["scenarios"])]
    for plan in filter(None, plans):  # a plan repeats its tables' notes, a stock's after a lead
        plans.append(plan["usual"])
        plan["notes"] = [_stored(n, _without_advice(n).endswith(doubts)) for n in plan["notes"]]
        plan["conflict"] = _stored(plan["conflict"], is_doubt=False)


def _stored(text: str, is_doubt: bool) -> object:
    """Return the stored form of an old note, without its advice and with its numbers set apart."""
    text = _without_advice(text)
    cuts = [at for number in _NUMBER.finditer(_masked(text)) for at in number.span()]
    parts = [text[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    note = Phrase(*parts) if cuts else text
    return note_to_json(Doubt(note) if is_doubt else note)


def _without_advice(text: str) -> str:
    """Cut off the sentence, the clause or the brackets with the first flag, and all after it."""
    masked = _masked(text)
    flag = _FLAG.search(masked)
    starts = list(_ADVICE_STARTS.finditer(masked, 0, flag.end())) if flag else []
    if not starts:
        return text
    finding = text[: starts[-1].start()]
    return finding if starts[-1][0] == " " else f"{finding}."


def _masked(text: str) -> str:
    """Blank out what is in quotation marks, since a user's text may look like a flag or number."""
    return re.sub(_QUOTED, lambda quoted: "_" * len(quoted[0]), text)
