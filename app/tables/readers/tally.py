"""Keeps the account and the notes while a table is read."""

from collections.abc import Iterable

from ...demand.account import OVERRULES, Account, Part, Reason
from ..options import Reading


class Tally:
    def __init__(self, reading: Reading, notes: Iterable[str] = ()) -> None:
        self.reading, self.notes = reading, list(notes)
        self.used = 0
        """The number of rows that were used."""
        self._parts: dict[Reason, Part] = {}
        self._met: set[Reason] = set()

    def applies(self, reason: Reason) -> bool:
        """Record that the file gives this reason, and tell whether the user has let it stand."""
        self._met.add(reason)
        return reason not in self.reading.overruled

    def add(self, reason: Reason, rows: int, pieces: float) -> None:
        earlier = self._parts.get(reason, Part(reason, 0, 0.0))
        self._parts[reason] = Part(reason, earlier.rows + int(rows), earlier.pieces + float(pieces))

    def take_over(self, other: "Tally") -> None:
        """Add another tally's notes and reasons to this one, but not its rows."""
        self.notes += other.notes
        self._met |= other._met

    def account(self, file: str, rows: int, used: int, pieces: float) -> Account:
        parts = tuple(self._parts[reason] for reason in Reason if reason in self._parts)
        open_to = tuple(reason for reason in OVERRULES if reason in self._met)
        return Account(file, int(rows), int(used), float(pieces), parts, open_to)
