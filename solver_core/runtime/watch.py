"""Ending a search early."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias

Ending: TypeAlias = Literal["running", "proof", "gap", "time", "stop", "effort", "failure"]
"""Why a search ended. `effort`: it can go no further within its memory, or by its method.
`failure`: the process that it ran in died."""


class Interrupted(Exception):
    """Unwinds a search that has to end. The best plan so far is kept elsewhere."""

    def __init__(self, ending: Ending) -> None:
        self.ending: Ending = ending


class _Clock:
    """Seconds that pass, less those that were spent `off_the_clock`."""

    paused = 0.0

    def now(self) -> float:
        return time.perf_counter() - self.paused


class _OfThread(threading.local):
    def __init__(self) -> None:
        self.clock = _Clock()


_thread = _OfThread()


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Keep the time of this block from counting toward the limits that this thread has set."""
    began = time.perf_counter()
    try:
        yield
    finally:
        _thread.clock.paused += time.perf_counter() - began


class Watch:
    """Asked between kernel calls, each of which is kept to a few milliseconds."""

    def __init__(self, stop: Callable[[], bool] | None = None, seconds: float = math.inf) -> None:
        self.stop, self._clock = stop, _thread.clock
        self._deadline = self._clock.now() + seconds

    @property
    def left(self) -> float:
        """Return the seconds that remain, which are negative once the time has run out."""
        return self._deadline - self._clock.now()

    def share(self, fraction: float, most: float = math.inf) -> Watch:
        """Return a watch for this fraction of the time that is left, and at `most` so long."""
        return Watch(self.stop, min(fraction * self.left, most))

    def is_over(self) -> bool:
        return bool(self.stop and self.stop()) or self.left < 0

    def check(self) -> None:
        if self.stop is not None and self.stop():
            raise Interrupted("stop")
        if self.left < 0:
            raise Interrupted("time")


UNWATCHED = Watch()
