"""Compiling ahead of the first use."""

import pkgutil
from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from .assignment import knapsack
from .bounds import costs, tabulating, volume
from .model import uncertainty
from .runtime.compiling import Kernel

OF_THE_SEARCH: Sequence[Kernel[..., Any]] = (
    tabulating.scan,
    costs.sum_reduced_costs,
    volume.take_steps,
    volume.step,
    knapsack.advance,
    tabulating.descend,
    uncertainty.left_over,
)


def compile_kernels(
    on_step: Callable[[int, int], None] | None = None,
    kernels: Sequence[Kernel[..., Any]] = OF_THE_SEARCH,
) -> None:
    """Compile the kernels or load them from the cache, calling `on_step(done, of)`."""
    for done, kernel in enumerate(kernels):
        if on_step is not None:
            on_step(done, len(kernels))
        kernel.load()
    if on_step is not None:
        on_step(len(kernels), len(kernels))


def kernels_in(*packages: ModuleType) -> list[Kernel[..., Any]]:
    modules = [
        import_module(found.name)
        for package in packages
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    named = (value for module in modules for value in vars(module).values())
    return list(dict.fromkeys(value for value in named if isinstance(value, Kernel)))
