"""Progress on standard error, and Ctrl-C."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from solver_core import methods
from solver_core.runtime.watch import Watch

from ..demand.table import Demand
from ..planning.building.feasible_brief import brief_for
from ..planning.highs_models import ModelSize, admit_whole_model, describe_size
from ..planning.planner import plan_terms
from ..planning.results.result import Result
from ..planning.results.wording import describe_status
from ..planning.terms.declared import Terms
from .terminal import print_note

_COMPILING = "Getting the search ready. This can take a moment."
_SECONDS_TO_LOAD = 2.0
_SECONDS_BETWEEN_LINES = 5.0


def plan_watched(demand: Demand, terms: Terms) -> Result:
    """Plan while the terminal shows the progress. Ctrl-C keeps the best plan so far."""
    # This look ahead is kept short, since planning completes the terms again.
    brief, whole = brief_for(demand, terms, Watch(seconds=terms.time_limit / 10)), None
    if brief.feasible:
        if whole := admit_whole_model(brief):
            _state_size(whole)
        # Kernels that were compiled before load too quickly for the notice to appear.
        notice = threading.Timer(_SECONDS_TO_LOAD, print_note, [_COMPILING])
        notice.start()
        try:
            methods.load(brief.terms.method)
        finally:
            notice.cancel()
    with searching() as (stop, update):

        def report(result: Result) -> None:
            fit = "" if result.objective is None else f"Deviation {result.objective:,.1f}. "
            update(f"{fit}{describe_status(result)}. Ctrl-C keeps the best plan so far.")

        on_model = None if whole else _state_size  # the core's size is known only after a search
        return plan_terms(demand, terms, stop=stop, on_progress=report, on_model=on_model)


@contextmanager
def searching() -> Iterator[tuple[Callable[[], bool], Callable[[str], None]]]:
    """Show a search's progress. Yields a test for Ctrl-C, and a setter of the status line."""
    with ctrl_c() as stop, _status("Searching.", _SECONDS_BETWEEN_LINES) as update:
        yield stop, update


def _state_size(size: ModelSize) -> None:
    print_note(describe_size(size))


def compile_visibly(everything: bool) -> None:
    """Compile the search's kernels, or all, while the terminal shows the progress."""
    print_note(_COMPILING)
    with _status("Loading the compiler", 0.0) as update:
        import solver_core
        from solver_core.warmup import OF_THE_SEARCH, compile_kernels, kernels_in

        from .. import demand, tables

        kernels = kernels_in(solver_core, demand, tables) if everything else OF_THE_SEARCH
        compile_kernels(lambda done, of: update(f"Kernels: {done} of {of}"), kernels)
    print_note("The search is ready.")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Show a progress bar. Yields a function that takes the step's name and the share done."""
    with _status("Starting", _SECONDS_BETWEEN_LINES) as update:

        def draw(step: str, share: float) -> None:
            done = round(24 * min(share, 1))
            update(f"[{'#' * done}{'-' * (24 - done)}] {min(share, 1):4.0%}  {step}")

        yield draw


@contextmanager
def _status(first: str, pause: float) -> Iterator[Callable[[str], None]]:
    """Yield a function that rewrites the status line, or logs it at most every `pause` seconds."""
    console = Console(stderr=True)
    if sys.stderr and sys.stderr.isatty() and not console.is_dumb_terminal:
        with console.status(Text(first), spinner="line") as status:
            yield lambda text: status.update(Text(text))
        return
    due = time.monotonic() + pause

    def log(text: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + pause
            print_note(text)

    yield log


@contextmanager
def ctrl_c() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether Ctrl-C was pressed. A second press ends the program."""
    pressed = False

    def press(*_: object) -> None:
        nonlocal pressed
        if pressed:
            raise KeyboardInterrupt
        pressed = True

    previous = signal.signal(signal.SIGINT, press)
    try:
        yield lambda: pressed
    finally:
        signal.signal(signal.SIGINT, previous)
