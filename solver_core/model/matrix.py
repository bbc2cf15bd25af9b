"""A plain cost matrix as a `Problem`: facility location, solved by the search for lot-types.

Site i of n is the lot-type (i, n - i). All have the same lot size and the one multiple 1, so the
total never matters.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints
from .cost import CostModel
from .family import Listed
from .problem import Problem


@dataclass(frozen=True, eq=False, kw_only=True)
class _MatrixCost(CostModel):
    matrix: Floats
    opening: Floats

    def of(self, lots: Ints, multiple: Ints, branch: Ints | slice = slice(None)) -> Floats:
        return np.asarray(self.matrix[lots[..., 0], np.arange(len(self.need))[branch]] * multiple)

    @cached_property
    def amounts(self) -> Floats:
        return np.append(self.matrix, self.opening)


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

    @cached_property
    def cost(self) -> CostModel:
        return _MatrixCost(
            self.demand, self.norm, self.charges, matrix=self.matrix, opening=self.opening
        )

    def fixed(self, lots: Ints) -> Floats:
        return np.asarray(self.opening[lots[:, 0]])

    @property
    def fewer_may_win(self) -> bool:
        return bool(self.opening.any())
