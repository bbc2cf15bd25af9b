"""The kernels that a bundle brings along, compiled.

numba compiles for the very processor it runs on, and keeps the result under the source's full path.
Neither is known when a bundle is built. So a bundle has a folder of kernels for each level of
processor, and numba is told to aim at the highest level that this one reaches.
"""

import hashlib
import os
import platform
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Self

FOLDER_VARIABLE = "LOTSMITH_KERNELS"
"""Names the folder of the levels. Only a bundle sets it, and its child processes inherit it."""

X86_LEVELS = {
    "x86-64-v3": (
        *("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"),
        *("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"),
    ),
    "x86-64": (),
}
"""What each level needs, the highest first. The names are LLVM's, the levels the x86-64 psABI's."""


def levels() -> Mapping[str, tuple[str, ...]]:
    return X86_LEVELS if platform.machine().lower() in ("amd64", "x86_64") else {"generic": ()}


def highest_level(features: Mapping[str, bool]) -> str:
    return next(name for name, needs in levels().items() if all(map(features.get, needs)))


@cache
def aim_numba() -> None:
    """Call this before numba is imported. Outside a bundle it does nothing."""
    if FOLDER_VARIABLE not in os.environ:
        return
    if os.environ.get("NUMBA_CPU_NAME") not in levels():  # the build names each level in turn
        os.environ["NUMBA_CPU_NAME"] = highest_level(_features())
    os.environ["NUMBA_CPU_FEATURES"] = ""
    os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = f"{__name__}.{Locator.__name__}"


def _features() -> Mapping[str, bool]:
    """Return which features the processor has and the system has switched on."""
    from llvmlite.binding import get_host_cpu_features

    try:
        return dict(get_host_cpu_features())
    except RuntimeError:  # LLVM cannot tell on every system
        return {}


class Locator:
    """Tells numba where a kernel is kept. The methods are those of numba's own cache locators."""

    def __init__(self, function: FunctionType, source: str) -> None:
        self._function, self._py_file = function, source

    @classmethod
    def from_function(cls, function: FunctionType, source: str) -> Self:
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(Path(os.environ[FOLDER_VARIABLE], os.environ["NUMBA_CPU_NAME"]))

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> bytes:
        """Return a stamp in place of numba's own, which in a bundle is that of whichever program
        was started.
        """
        return hashlib.sha256(Path(self._py_file).read_bytes()).digest()

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)
