"""Running the checkout and an earlier commit side by side, each in a process of its own."""

import io
import json
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).parents[2]


class Run(NamedTuple):
    seconds: float
    """The processor's time, which other programs on the machine disturb less than the clock's."""
    status: str
    objective: float | None


def unpack(commit, folder):
    """Put the source of this commit into the folder. The repository is only read."""
    words = ["git", "archive", "--format=zip", commit, "--", "app", "solver_core"]
    done = subprocess.run(words, cwd=CHECKOUT, capture_output=True)
    if done.returncode:
        raise LookupError(f"git cannot unpack {commit}: {done.stderr.decode().strip()}")
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)
    return folder


@contextmanager
def planner_in(tree):
    """Give a function that plans a demand file with this source tree, and returns the `Run`."""
    words = [sys.executable, "-P", Path(__file__).with_name("timed_plans.py"), tree]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def plan(path, terms):
            print(json.dumps([str(path), terms]), file=child.stdin, flush=True)
            if not (answer := child.stdout.readline()):
                raise RuntimeError(f"planning with {tree} failed")
            return Run(*json.loads(answer))

        yield plan


def interleaved(planners, path, terms, rounds):
    """Return each planner's fastest run of this case. They take turns at going first."""
    runs = {planner: [] for planner in planners}
    for number in range(rounds):
        for planner in reversed(planners) if number % 2 else planners:
            runs[planner].append(planner(path, terms))
    return [min(own) for own in runs.values()]
