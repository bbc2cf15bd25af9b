"""Compiling ahead of the first search."""

from collections.abc import Callable

from ..assignment import knapsack
from ..bounds import costs, tabulating, volume
from ..model import uncertainty


def compile_kernels(on_step: Callable[[int, int], None] | None = None) -> None:
    """Compile the search's kernels or load them from the cache, calling `on_step(done, of)`."""
    steps = [
        tabulating.scan.load,
        costs.sum_reduced_costs.load,
        volume.choose_rows.load,
        volume.step.load,
        knapsack.advance.load,
        tabulating.descend.load,
        uncertainty.left_over.load,
    ]
    for done, step in enumerate(steps):
        if on_step is not None:
            on_step(done, len(steps))
        step()
    if on_step is not None:
        on_step(len(steps), len(steps))
