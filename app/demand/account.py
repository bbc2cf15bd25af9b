"""What became of each row of a file."""

from dataclasses import dataclass
from enum import StrEnum

from ..phrases import AccountNote, AllRowsUsed, counted, joined, phrase


class Reason(StrEnum):
    """Why rows were not simply used. The last three change cells, and set no row aside."""

    RETURNS = "returns"
    VOIDED = "voided"
    MOVEMENTS = "movements"
    PARTS = "parts"
    NO_BRANCH = "no-branch"
    NO_SIZE = "no-size"
    NO_COLOUR = "no-colour"
    TOTALS = "totals"
    REMARKS = "remarks"
    NO_QUANTITY = "no-quantity"
    HEADERS = "headers"
    FILTERED = "filtered"
    SPELLINGS = "spellings"
    CARRIED = "carried"
    SIGNS = "signs"


_FATES = {
    Reason.RETURNS: ("return taken off", "returns taken off"),
    Reason.VOIDED: ("voided or cancelled set aside",) * 2,
    Reason.MOVEMENTS: ("other stock movement set aside", "other stock movements set aside"),
    Reason.PARTS: (
        "repeating its parent or child line set aside",
        "repeating their parent or child lines set aside",
    ),
    Reason.NO_BRANCH: ("without a branch set aside",) * 2,
    Reason.NO_SIZE: ("without a size set aside",) * 2,
    Reason.NO_COLOUR: ("without a colour set aside",) * 2,
    Reason.TOTALS: ("total set aside", "totals set aside"),
    Reason.REMARKS: ("remark set aside", "remarks set aside"),
    Reason.NO_QUANTITY: ("without a quantity set aside",) * 2,
    Reason.HEADERS: ("repeat of the header set aside", "repeats of the header set aside"),
    Reason.FILTERED: ("filtered out",) * 2,
}

OVERRULES = {
    Reason.RETURNS: "Leave returns out, and do not take them off",
    Reason.VOIDED: "Count voided and cancelled lines",
    Reason.MOVEMENTS: "Count other stock movements",
    Reason.PARTS: "Count both parent and child lines",
    Reason.NO_BRANCH: "Count rows without a branch as one more branch",
    Reason.NO_SIZE: "Count rows without a size as one more size",
    Reason.NO_COLOUR: "Count rows without a colour as one more colour",
    Reason.TOTALS: "Count totals like any other row",
    Reason.REMARKS: "Count remarks and averages like any other row",
    Reason.SPELLINGS: "Keep different spellings of a name apart",
    Reason.CARRIED: "Do not carry names down into blank cells",
    Reason.SIGNS: "Read negative quantities as returns",
}
"""What the user may ask for instead. The other reasons concern no pieces, or are their own wish."""


@dataclass(frozen=True)
class Part:
    """The rows of a file that were set aside, or taken off as returns, for one reason."""

    reason: Reason
    rows: int
    pieces: float
    """Negative for returns that were taken off."""

    @property
    def text(self) -> str:
        """Say what became of these rows, as in "3 returns left out"."""
        if self.reason is Reason.RETURNS and self.pieces >= 0:
            return counted(self.rows, "return") + " left out"
        if self.reason is Reason.RETURNS and not self.rows:  # they have a column of their own
            return counted(round(-self.pieces), "returned piece") + " taken off"
        return counted(self.rows, *_FATES[self.reason])

    def __str__(self) -> str:
        return str(self.text)


@dataclass(frozen=True)
class Account:
    """How many rows of one file were used, and what became of the others."""

    file: str
    rows: int
    """The filled rows under the header: those that were used plus those of the `parts`."""
    used: int
    pieces: float
    """The pieces in the rows that were used, before returns are taken off."""
    parts: tuple[Part, ...] = ()
    open_to: tuple[Reason, ...] = ()
    """The reasons that applied to this file and can be overruled, whether they are or not."""

    def __str__(self) -> str:
        return str(self.text)

    @property
    def text(self) -> str:
        used = "all used" if self.used == self.rows else phrase("{:,} used", self.used)
        return counted(self.rows, "row") + ": " + joined(", ", [used, *self._told])

    @property
    def _told(self) -> list[str]:
        return [part.text for part in self.parts if part.rows or part.reason is Reason.RETURNS]

    @property
    def note(self) -> AccountNote:
        kind = AccountNote if self._told or self.used != self.rows else AllRowsUsed
        return kind(self.text + ".")

    def to_dict(self) -> dict[str, object]:
        parts = [{**vars(part), "reason": str(part.reason)} for part in self.parts]
        return {key: getattr(self, key) for key in ("file", "rows", "used", "pieces")} | {
            "parts": parts
        }
