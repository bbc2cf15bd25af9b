"""The part of a plan that a chart or a table shows: one colour, or all."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...demand.variants import size_of, sizes_in, variants_in
from ..widgets.parts import Choice

ALL = ""


class ColourView:
    """The columns of one colour or of all: one for each size, with the colours added up."""

    def __init__(self, columns: Sequence[str], colour: str = ALL) -> None:
        variants = variants_in(columns)
        self.columns = [
            at for at in range(len(columns)) if colour == ALL or variants[at].colour == colour
        ]
        own = [columns[at] for at in self.columns]
        self.sizes = sizes_in(own) if variants else tuple(own)
        self.adds_up = len(self.sizes) < len(own)
        self._sums = np.equal.outer(np.array([*map(size_of, own)]), self.sizes)

    def by_size(self, values: NDArray[Any]) -> NDArray[Any]:
        own = values[..., self.columns]
        return np.asarray(own @ self._sums) if self.adds_up else own


class ColourChoice(Choice):
    """The list from which a colour is picked. It is hidden for an article in one colour."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setProperty("role", "small")
        self.setFixedWidth(124)
        self.hide()

    def show_colours(self, colours: Sequence[str], chosen: str) -> None:
        self.offer([("All colours", ALL), *zip(colours, colours, strict=True)], chosen)
        self.setVisible(bool(colours))
