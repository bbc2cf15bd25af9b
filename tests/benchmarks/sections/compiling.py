"""What a new user waits for once: compiling the kernels of the first plan."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import timed
from tests.benchmarks.report import duration
from tests.benchmarks.yardstick import yardstick

GOAL = 250


def first_plan(folder):
    """Seconds for a new process to prove the sample's plan, with numba's cache in this folder."""
    command = [sys.executable, "-m", "lotsmith", "plan", "--sample"]
    environment = os.environ | {"NUMBA_CACHE_DIR": folder}
    options = {"env": environment, "stdout": subprocess.DEVNULL, "check": True}
    return timed(lambda: subprocess.run(command, **options))[0]


def measure(report):
    with tempfile.TemporaryDirectory() as folder:
        cold = first_plan(folder)
        kernels = len(list(Path(folder).rglob("*.nbi")))
        if not kernels:
            raise AssertionError("nothing was compiled into the empty cache")
        warm = first_plan(folder)
    report.table(
        ["`lotsmith plan --sample`", "Time"],
        [
            [f"With an empty cache, compiling {kernels} kernels", duration(cold)],
            ["The next time", duration(warm)],
        ],
    )
    compiling = cold - warm
    met = compiling <= GOAL * yardstick()
    report.goal(f"compiling, the difference, at most {GOAL} y", duration(compiling), met)
