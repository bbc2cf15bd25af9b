"""Running HiGHS on a program, in a child process.

HiGHS heeds neither an interrupt nor its time limit during presolve and the first relaxation, so it
is given neither: the process is killed.
"""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Literal, TypeAlias, cast

from ..model.arrays import Floats
from ..runtime.watch import Watch
from .program import Program
from .wire import receive, send

BUNDLE_COMMAND = "highs-child"
"""A frozen application has no `python -m`. Given this argument, it must call `child.main`."""

_SECONDS_BETWEEN_LOOKS = 0.02
_SECONDS_TO_DIE = 0.3

State: TypeAlias = Literal["running", "solved", "infeasible"]
Options: TypeAlias = Mapping[str, bool | int | float | str]


@dataclass(frozen=True, eq=False)
class News:
    """What HiGHS says. `solved` means within the gap that the options allow."""

    state: State
    bound: float
    """Minus infinity while there is none."""
    solution: Floats | None
    """[variable], if there is a new one."""


class Died(Exception):
    """HiGHS ended without an answer. The message says what is known of the cause."""


def run(
    program: Program,
    start: Floats | None,
    options: Options,
    watch: Watch,
    on_news: Callable[[News], None],
) -> News:
    """Run HiGHS in a child process and return its last news; `on_news` gets all before that.

    The child never outlives this call.

    `start` must be feasible: HiGHS does not say if it is not.
    """
    watch.check()
    heard: SimpleQueue[News | Died] = SimpleQueue()
    try:
        errors = tempfile.TemporaryFile()  # noqa: SIM115 (the thread closes it)
        child = _spawn(errors)
    except OSError as error:
        raise Died(f"its process could not be started: {error}") from error

    def attend() -> None:
        with errors:
            try:
                _converse(child, program, start, options, heard.put)
            except (EOFError, OSError):
                _end(child, patience=1.0)
                heard.put(Died(_cause(child.returncode, errors)))
            except Exception as error:  # or the caller would wait for ever
                heard.put(Died(repr(error)))
            finally:
                _end(child, patience=0.0)

    # A pipe can block for as long as the child likes, so the calling thread never touches one.
    attendant = threading.Thread(target=attend, name="highs", daemon=True)
    try:
        attendant.start()
        while True:
            try:
                news = heard.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except Empty:
                watch.check()
                continue
            if isinstance(news, Died):
                raise news
            if news.state != "running":
                return news
            on_news(news)
            watch.check()
    finally:
        child.kill()
        if attendant.is_alive():
            attendant.join(_SECONDS_TO_DIE)


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, BUNDLE_COMMAND]
    # -P: a file named numpy.py in the working folder is not NumPy.
    return [sys.executable, "-P", "-m", f"{__package__}.child"]


def _spawn(errors: IO[bytes]) -> "subprocess.Popen[bytes]":
    path = [*filter(None, sys.path), Path(__file__).parents[2]]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    # In a group of its own, so that Ctrl-C is a Stop for the parent and no death for the child.
    return subprocess.Popen(
        _command(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))},
        start_new_session=True,
        creationflags=flags,
    )


def _converse(
    child: "subprocess.Popen[bytes]",
    program: Program,
    start: Floats | None,
    options: Options,
    tell: Callable[[News], None],
) -> None:
    assert child.stdin is not None
    assert child.stdout is not None
    for block in program.variable_blocks():
        send(child.stdin, "variables", *block)
    for block in program.constraint_blocks():
        send(child.stdin, "constraints", *block)
    send(child.stdin, "run", *([] if start is None else [start]), **options)
    state = "running"
    while state == "running":
        state, facts, arrays = receive(child.stdout)
        tell(News(cast(State, state), facts["bound"], arrays[0] if arrays else None))


def _end(child: "subprocess.Popen[bytes]", patience: float) -> None:
    with suppress(subprocess.TimeoutExpired):
        child.wait(patience)
    child.kill()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):  # what is left unsent has nowhere to go
            pipe.close()
    child.wait()


def _cause(status: int, errors: IO[bytes]) -> str:
    errors.seek(0)
    if last_words := errors.read().decode(errors="replace").strip():
        return last_words.splitlines()[-1].strip()
    if status < 0:
        return f"its process was ended by signal {-status}, perhaps for lack of memory"
    return f"its process ended with status {status}"
