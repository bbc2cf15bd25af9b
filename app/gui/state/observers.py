"""Telling whoever watches, without knowing who they are."""

import sys
from collections.abc import Callable

Alive = Callable[[object], bool]
"""Whether an object may still be called. A widget can be destroyed while Python holds it."""


class Observers:
    """A signal without Qt. Its observers are told at once, in the order in which they connected."""

    def __init__(self, alive: Alive) -> None:
        self._alive = alive
        self._observers: list[Callable[..., object]] = []

    def connect(self, observer: Callable[..., object]) -> None:
        """Add an observer. A method is called only for as long as its object is alive."""
        self._observers.append(observer)

    def emit(self, *news: object) -> None:
        """Call each living observer. One that fails is reported, and the rest still hear."""
        for observer in tuple(self._observers):
            try:
                if self._alive(getattr(observer, "__self__", observer)):
                    observer(*news)
            except Exception:  # or one view's fault would leave the others with old numbers
                sys.excepthook(*sys.exc_info())
