"""How kernels are compiled: on first use, for one signature, without the GIL, cached on disk.

A kernel calls no other kernel, because numba's cache does not notice a change in a callee's file.
Helpers are nested functions, which numba inlines.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")

# Enough to vectorise sums. Full fastmath would also assume that nothing is infinite.
_FASTMATH = {"reassoc", "nsz", "contract"}


class Kernel(Generic[P, R]):
    def __init__(self, function: Callable[P, R], signature: str) -> None:
        self._function = function
        self._signature = signature

    @cached_property
    def _compiled(self) -> Callable[P, R]:
        import numba

        options = {"nogil": True, "fastmath": _FASTMATH, "error_model": "numpy"}
        try:
            dispatcher = numba.njit(cache=True, **options)(self._function)
        except RuntimeError:  # no folder to cache in: compile on every start instead
            dispatcher = numba.njit(**options)(self._function)
        try:
            dispatcher.compile(self._signature)
        except OSError:  # the cache could not be read or written, as on a full disk
            dispatcher = numba.njit(**options)(self._function)
            dispatcher.compile(self._signature)
        dispatcher.disable_compile()
        return cast(Callable[P, R], dispatcher)

    def load(self) -> Callable[P, R]:
        """Compile the kernel, or fetch it from the cache."""
        return self._compiled

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self._compiled(*args, **kwargs)


def kernel(signature: str) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    return lambda function: Kernel(function, signature)
