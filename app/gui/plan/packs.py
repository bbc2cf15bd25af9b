"""What each branch is sent in one colour or in all, as "2 A + 1 B + 3 loose"."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...planning.results.result import Result
from ..widgets.numerals import number
from .colour_view import ALL, ColourView


@dataclass(frozen=True, eq=False)
class Packs:
    letters: list[str]
    lots: np.ndarray
    """[branch, letter]: the lots that the branch gets of that lot-type."""
    on_top: np.ndarray
    """[branch]: its single pieces."""
    loose: np.ndarray
    """[branch]: whether it gets loose pieces in place of lots."""
    spelled_out: bool
    """Whether a letter, with the branch's number of lots, cannot say it all."""

    @classmethod
    def of(
        cls, result: Result, colour: str, for_all: Callable[[np.ndarray], np.ndarray]
    ) -> "Packs":
        """Return a plan's packs in one colour or in all.

        `for_all` makes room for the branches that the plan leaves out.
        """
        plan, lines = result.sent, result.lot_types
        assert plan is not None
        own = [at for at, line in enumerate(lines) if colour == ALL or line.colour in ("", colour)]
        own.sort(key=lambda at: (len(lines[at].letter), lines[at].letter))
        lots = plan.lots[:, own]
        pieces = plan.loose_pieces[:, ColourView(result.demand.sizes, colour).columns].sum(1)
        on_top = np.zeros_like(pieces) if result.terms.top_up is None else pieces
        several = bool(result.stacking or on_top.any() or ((lots > 0).sum(1) > 1).any())
        arrays = lots, on_top, plan.loose & (lots.sum(1) == 0)
        lots, on_top, loose = map(for_all, arrays)
        return cls([lines[at].letter for at in own], lots, on_top, loose, several)

    def parts(self, branch: int) -> list[tuple[str, str]]:
        """Return each of a branch's letters with the text before it.

        Loose pieces have no letter.
        """
        parts = [
            (f"{number(lots)} " if self.spelled_out else "", letter)
            for lots, letter in zip(self.lots[branch].tolist(), self.letters, strict=True)
            if lots
        ]
        if singles := self.on_top[branch]:
            parts.append((f"{number(singles)} loose", ""))
        return parts[:1] + [(f" + {text}", letter) for text, letter in parts[1:]]

    def text(self, branch: int) -> str:
        without = "loose" if self.loose[branch] else "none"
        return "".join(map("".join, self.parts(branch))) or without

    def longest(self) -> list[int]:
        """Return a few branches, among which is the one with the longest text."""
        digits = np.log10(10 * np.column_stack([self.lots, self.on_top]) + 1).astype(int)
        letters = (digits + 5 * (digits > 0)).sum(1) + 3 * (self.on_top > 0)
        return list(np.argsort(letters)[-20:].tolist())

    def ranks(self) -> np.ndarray:
        """Return each branch's rank by its letters, from 1.

        Branches that read the same share one.
        """
        held = self.lots > 0
        first = (held & (held.cumsum(1) == 1)) @ np.arange(1, len(self.letters) + 1)
        rest = [self.lots, self.on_top] if self.spelled_out else []
        keys = np.column_stack([first, self.loose, *rest])
        return np.unique(keys, axis=0, return_inverse=True)[1].ravel() + 1
