"""The bundle in dist/, as a buyer gets it: on a real X server, by its keys and its command line."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import psutil
from PIL import ImageGrab

from tests.benchmarks.report import duration, megabytes

OPT_IN = True
DIST = Path(__file__).parents[3] / "dist"
PROVED = (0x11, 0x77, 0x4F)
"""The colour of "Best possible" and of "Confirmed"."""
NOBODY = {"user": 65534, "group": 65534} if hasattr(os, "getuid") and not os.getuid() else {}
"""An administrator could write in a read-only folder."""


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(condition.__name__)
        time.sleep(0.02)
    return value


@contextmanager
def screen():
    words = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


class Laptop:
    def __init__(self, folder, display):
        self.display, self.home = display, folder / "home"
        self.archive = max(DIST.glob("*.tar.gz"), key=lambda file: file.stat().st_mtime)
        self.bundle = folder / "read only" / "Lotsmith"
        shutil.unpack_archive(self.archive, self.bundle.parent)
        subprocess.run(["chmod", "-R", "a+rX,a-w", self.bundle], check=True)
        folder.chmod(0o755)
        self.home.mkdir()
        self.home.chmod(0o777)
        environment = {"HOME": str(self.home), "DISPLAY": display, "PATH": "", "LANG": "C.UTF-8"}
        self._setting = {"cwd": self.home, "env": environment, **NOBODY}

    def answer(self, *words):
        words = [self.bundle / "lotsmith", *words, "--json"]
        return json.loads(subprocess.check_output(words, **self._setting))

    @contextmanager
    def window(self):
        """The process, and the seconds until the window is up and until it shows the proof."""
        began = time.perf_counter()
        with subprocess.Popen([self.bundle / "lotsmith", "--sample"], **self._setting) as process:
            try:
                wait_for(lambda: self._sees((255, 255, 255)))
                up = time.perf_counter() - began
                wait_for(self.sees_proof)
                yield process, (up, time.perf_counter() - began)
            finally:
                process.kill()
        wait_for(lambda: not self._sees((255, 255, 255)))

    def sees_proof(self):
        return self._sees(PROVED)

    def does(self, *words, pause=1):
        subprocess.run(["xdotool", *words], env=os.environ | {"DISPLAY": self.display}, check=True)
        time.sleep(pause)

    def turns_to(self, title):
        """There is no window manager to hand the keyboard over."""
        self.does("search", "--sync", "--onlyvisible", "--name", title, "windowfocus")

    def kernels(self):
        return {file: file.stat().st_mtime_ns for file in self.home.rglob("*.nb[ci]")}

    def _sees(self, colour):
        headline = ImageGrab.grab((0, 100, 1366, 150), xdisplay=self.display)
        return colour in {each for _, each in headline.getcolors(1 << 16)}


def checks_in_a_child(laptop, process):
    laptop.turns_to("Lotsmith")
    laptop.does("key", "ctrl+5")
    if laptop.sees_proof():
        return False
    laptop.does("key", "Tab")
    laptop.does("key", "space", pause=0)
    wait_for(psutil.Process(process.pid).children, 30)
    return wait_for(laptop.sees_proof)


def exports(laptop):
    laptop.does("key", "ctrl+e")
    laptop.turns_to("Export order")
    laptop.does("type", str(laptop.home / "order.xlsx"))
    laptop.does("key", "Return")
    wait_for((laptop.home / "order.xlsx").exists, 20)
    *_, last = openpyxl.load_workbook(laptop.home / "order.xlsx")["Order"].values
    return last[-1] == laptop.answer("plan", "--sample", "--out", "order.pdf")["total"]


def plans_a_season(laptop):
    laptop.answer("estimate", "--sample", "--out", "demand.xlsx")
    (laptop.home / "season.csv").write_text("article,demand\nA,demand.xlsx\nB,demand.xlsx\n")
    articles = laptop.answer("batch", "season.csv", "--out", "orders")["articles"]
    return [article["status"] for article in articles] == ["optimal"] * 2


def measure(report):
    with tempfile.TemporaryDirectory() as folder, screen() as display:
        laptop = Laptop(Path(folder), display)
        size = sum(file.lstat().st_size for file in laptop.bundle.rglob("*"))
        with laptop.window() as (_, first):
            compiled = laptop.kernels()
        with laptop.window() as (process, second):
            same = compiled and compiled == laptop.kernels()
            goals = {
                "the second start compiles nothing": same,
                "the Exact check confirms, in a child process": checks_in_a_child(laptop, process),
                "the window exports the order that the command line plans": exports(laptop),
                "it estimates, and plans a season": plans_a_season(laptop),
            }
    packed = megabytes(laptop.archive.stat().st_size)
    report.say(f"The folder takes {megabytes(size)}, and its archive {packed}.")
    rows = [["First", *map(duration, first)], ["Second", *map(duration, second)]]
    report.table(["Start", "The window is up", "It shows the proved plan"], rows)
    for goal, met in goals.items():
        report.goal(goal, None, met)
