"""From the command to the window with the sample's proved plan."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.report import duration

LIBRARIES = """
import charset_normalizer, click, highspy, numba, numpy, openpyxl, pandas, platformdirs, psutil
import pyarrow, pyqtgraph, PySide6.QtWidgets, fpdf, rich, xlrd, xlsxwriter
print("imported", flush=True)
"""
WINDOW = """
import os, sys
from lotsmith.cli.main import main
from lotsmith.gui.plan.headline import SearchStatus
from lotsmith.gui.shell.top_bar import TopBar

def say_when(widget, word, ready):
    def paint(self, event):
        if ready(self):
            print(word, flush=True)
    widget.paintEvent = paint

say_when(TopBar, "up", lambda _: True)
say_when(SearchStatus, "proved", lambda verdict: "Best possible" in verdict.value.text())
sys.argv[1:] = ["--sample"]
main()
"""


def moments(words, last, **environment):
    """The seconds until the process first says each line."""
    with tempfile.TemporaryDirectory() as home:
        environment = (
            os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_DATA_HOME": home} | environment
        )
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # the libraries have their bytecode too
        began, said = time.perf_counter(), {}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        with subprocess.Popen([sys.executable, *words], env=environment, **options) as process:
            for line in process.stdout:
                said.setdefault(line.strip(), time.perf_counter() - began)
                if last in said:
                    process.kill()
    return said


def measure(report):
    moments(["-c", WINDOW], "proved")
    runs = [
        moments(["-c", LIBRARIES], "imported")
        | moments(["-c", WINDOW], "proved")
        | moments(["-m", "lotsmith", "--help"], "Commands:")
        for _ in range(1 if report.quick else 7)
    ]
    usual = {key: statistics.median(run[key] for run in runs) for key in runs[0]}
    with tempfile.TemporaryDirectory() as empty:
        first = moments(["-c", WINDOW], "proved", NUMBA_CACHE_DIR=empty)
    rows = {
        "Importing the libraries that Lotsmith depends on": usual["imported"],
        "`lotsmith --help`": usual["Commands:"],
        "The window is up": usual["up"],
        "It shows the sample's proved plan": usual["proved"],
        "With nothing compiled: the window is up": first["up"],
        "With nothing compiled: the proved plan": first["proved"],
    }
    report.table(
        ["From the start of the process", "Time"], [[k, duration(v)] for k, v in rows.items()]
    )
    ratio = usual["proved"] / usual["imported"]
    report.goal(
        "the proved plan in at most twice the time of the imports", f"{ratio:.2f}", ratio <= 2
    )
