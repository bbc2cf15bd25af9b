"""A plain cost matrix as a `Problem`: facility location, solved by the search for lot-types.

Site i of n is the lot-type (i, n - i). All have the same lot size and the one multiple 1, so the
total never matters.
"""

from dataclasses import dataclass

import numpy as np

from .family import Listed
from .problem import Floats, Ints, Problem


@dataclass(frozen=True, eq=False, kw_only=True)
class MatrixProblem(Problem):
    matrix: Floats
    """[site, customer]: finite and not negative."""
    opening: Floats
    """[site]"""

    @classmethod
    def of(
        cls, matrix: Floats, opening: Floats, most: int, order: Floats | None
    ) -> "MatrixProblem":
        sites, customers = matrix.shape
        family = Listed(tuple((site, sites - site) for site in range(sites)))
        total = sites * customers
        return cls(
            np.zeros((customers, 2)), family, most, (1, 1), (total, total),
            order=order, matrix=matrix, opening=opening,
        )  # fmt: skip

    def costs_of(self, lots: Ints, multiple: Ints, branch: Ints | slice = slice(None)) -> Floats:
        return np.asarray(self.matrix[lots[..., 0], np.arange(len(self.demand))[branch]] * multiple)

    def fixed(self, lots: Ints) -> Floats:
        return np.asarray(self.opening[lots[:, 0]])

    @property
    def fewer_may_win(self) -> bool:
        return bool(self.opening.any())
