"""The ways in which HiGHS comes to give no answer."""

from dataclasses import dataclass

from ..model.problem import Outcome
from .size import ModelSize


class Refused(Exception):
    """The model was not built, since at this `size` it would not fit in memory."""

    def __init__(self, size: ModelSize) -> None:
        self.size = size


@dataclass(frozen=True, eq=False)
class Failure(Outcome):
    """The best plan and bound from before HiGHS died, or said something untrue."""

    cause: str = ""


@dataclass(frozen=True, eq=False)
class NoCore(Outcome):
    """The search's plan, where the search left no core to give to HiGHS."""
