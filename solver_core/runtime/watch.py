"""Ending a search early."""

import math
import time
from collections.abc import Callable

from ..model.problem import Ending


class Interrupted(Exception):
    """Unwinds a search that has to end. The best plan so far is kept elsewhere."""

    def __init__(self, ending: Ending) -> None:
        self.ending: Ending = ending


class Watch:
    """Asked between kernel calls, each of which is kept to a few milliseconds."""

    def __init__(self, stop: Callable[[], bool] | None = None, seconds: float = math.inf) -> None:
        self._stop = stop
        self._deadline = time.perf_counter() + seconds

    def wait_for(self, compiling: Callable[[], object]) -> None:
        """Compiling a kernel on its first use does not count against the time limit."""
        began = time.perf_counter()
        compiling()
        self._deadline += time.perf_counter() - began

    def is_over(self) -> bool:
        return bool(self._stop and self._stop()) or time.perf_counter() > self._deadline

    def check(self) -> None:
        if self._stop is not None and self._stop():
            raise Interrupted("stop")
        if time.perf_counter() > self._deadline:
            raise Interrupted("time")
