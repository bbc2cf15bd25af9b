"""How kernels are compiled: on first use, for one signature, without the GIL, cached on disk.

numba's cache does not notice a change in a callee's file. So a kernel calls no other kernel, and
its helpers are nested functions, or else marked `inlined`, whose source the cache's seal covers.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, Generic, ParamSpec, TypeVar, cast

from .kernel_cache import KernelCache
from .shipped import aim_numba
from .watch import off_the_clock

P = ParamSpec("P")
R = TypeVar("R")

# Enough to vectorise sums. Full fastmath would also assume that nothing is infinite.
_FASTMATH = {"reassoc", "nsz", "contract"}
_INLINED: list[Callable[..., object]] = []


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a plain function as one that kernels may call too."""
    _INLINED.append(function)
    return function


@cache
def _register(function: Callable[..., object]) -> None:
    from numba.extending import register_jitable

    register_jitable(fastmath=_FASTMATH, error_model="numpy", forceinline=True)(function)


class Kernel(Generic[P, R]):
    def __init__(self, function: Callable[P, R], signature: str) -> None:
        self._function = function
        self._signature = signature

    @cached_property
    def _compiled(self) -> Callable[P, R]:
        try:
            dispatcher = self._through_cache()
        except Exception:
            # There is no folder to cache in, or the cache cannot be used. If the fault is the
            # kernel's own, it is raised again here.
            dispatcher = self._dispatcher(cache=False)
            dispatcher.compile(self._signature)
        dispatcher.disable_compile()
        return cast(Callable[P, R], dispatcher)

    def _through_cache(self) -> Any:
        dispatcher = self._dispatcher(cache=True)
        cache = KernelCache(dispatcher.stats.cache_path, self._function, self._callees)
        if not cache.is_whole():
            cache.discard()
        try:
            dispatcher.compile(self._signature)
        except Exception:
            cache.discard()
            if not dispatcher.signatures:  # otherwise only saving failed, as on a full disk
                raise
        else:
            if dispatcher.stats.cache_misses:
                cache.seal()
        return dispatcher

    @property
    def _callees(self) -> list[Callable[..., object]]:
        """Return all `inlined` functions of each module from which the kernel's module uses one."""
        named = filter(callable, self._function.__globals__.values())
        modules = {each.__module__ for each in named if each in _INLINED}
        return [each for each in _INLINED if each.__module__ in modules]

    def _dispatcher(self, cache: bool) -> Any:
        aim_numba()
        import numba

        for callee in self._callees:
            _register(callee)
        jit = numba.njit(cache=cache, nogil=True, fastmath=_FASTMATH, error_model="numpy")
        return jit(self._function)

    def load(self) -> Callable[P, R]:
        """Compile the kernel, or fetch it from the cache. Neither counts toward a time limit."""
        if "_compiled" in vars(self):
            return self._compiled
        with off_the_clock():
            return self._compiled

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.load()(*args, **kwargs)


def kernel(signature: str) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    return lambda function: Kernel(function, signature)
