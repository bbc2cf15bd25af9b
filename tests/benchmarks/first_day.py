"""A buyer's first day with a bundle: by its keys on a real screen, and by its command line."""

import json
import subprocess
import time
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
from pypdf import PdfReader

from tests.benchmarks.report import duration, figure, megabytes
from tests.processes import wait_for

DIST = Path(__file__).parents[2] / "dist"
STARTS = 3


def newest(pattern):
    if not (files := list(DIST.glob(pattern))):
        raise FileNotFoundError(f"There is no {DIST / pattern}. Make it with ./run bundle.")
    return max(files, key=lambda file: file.stat().st_mtime)


class Laptop:
    """A subclass has `folder`, `documents`, `setting`, `windowed` and `console`, and can `renew`
    the bundle, so that it has never been started and the user has stored nothing.
    """

    def __init__(self, home, screen):
        self.home, self.screen = home, screen

    def run(self, *words):
        return subprocess.run(words, input=b"", capture_output=True, **self.setting)

    def start(self, *words):
        """Not through pipes, which Wine's own processes would keep open."""
        nowhere = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        return subprocess.Popen(words, **nowhere, **self.setting)

    def say(self, *words):
        done = self.run(*self.console, *words)
        if done.returncode:
            raise AssertionError(f"{words} ended with status {done.returncode}: {done.stderr}")
        return done.stdout.decode("utf-8")

    def answer(self, *words):
        return json.loads(self.say(*words, "--json"))

    @contextmanager
    def window(self, *command):
        """Gives the seconds until the window is up, and until it shows a proof."""
        screen, began = self.screen, time.perf_counter()
        with self.start(*(command or [*self.windowed, "--sample"])) as process:
            try:
                wait_for(screen.shows_window)
                up = time.perf_counter() - began
                wait_for(screen.shows_proof)
                yield up, time.perf_counter() - began
                screen.turn_to("Lotsmith")
                screen.press("ctrl+q", pause=0)
                wait_for(lambda: not screen.shows_window(), 20)
                process.wait(20)
            finally:
                process.kill()

    def kernels(self):
        return {file: file.stat().st_mtime_ns for file in self.home.rglob("*.nb[ci]")}

    def gives_name(self, title, name):
        """In a dialog for files."""
        self.screen.turn_to(title)
        self.screen.press("Home", "shift+End", pause=0.2)
        self.screen.type(self.spelled(self.documents / name))
        self.screen.press("Return")
        wait_for((self.documents / name).exists, 30)
        self.screen.turn_to("Lotsmith")

    def spelled(self, path):
        return str(path)


def measure_starts(laptop, report):
    times = {"First": [], "Later": []}
    for _ in range(1 if report.quick else STARTS):
        laptop.renew()
        for found in times.values():
            with laptop.window() as seconds:
                found.append(seconds)
    medians = {name: np.median(found, axis=0) for name, found in times.items()}
    rows = [[name, *map(duration, seconds)] for name, seconds in medians.items()]
    report.table(["Start", "The window is up", "It shows the proved plan"], rows)
    ratio = medians["First"][1] / medians["Later"][1]
    report.goal("a first start within 1.2 times a later one", figure(ratio), ratio <= 1.2)


def measure_size(laptop, report, download):
    size = sum(file.lstat().st_size for file in laptop.folder.rglob("*"))
    packed = download.stat().st_size
    measured = f"{megabytes(size)} and {megabytes(packed)}"
    report.goal("at most 400 MB, and 140 MB packed", measured, size <= 400e6 and packed <= 140e6)


def work(laptop):
    """Each step, and whether it gave what it should."""
    shipped = laptop.kernels()
    with laptop.window():
        steps = {
            "The Exact check confirms the sample's plan": checks(laptop),
            "The window exports the order that the command line plans": exports(laptop),
            "It saves a project that the command line reads": saves(laptop),
        }
    return steps | {
        "It estimates demand, also from Parquet with a time zone": estimates(laptop),
        "It plans a season in two processes": plans_a_season(laptop),
        "It plans mixes, colours and profit": plans_further(laptop),
        "It prints a PDF and labels with a Polish name": prints(laptop),
        "A pipe gets names in any script": pipes(laptop),
        "None of this compiles anything, in either program": shipped
        and laptop.kernels() == shipped,
    }


def report_steps(report, steps):
    report.table(["Step", "Works"], [[step, "Yes" if met else "No"] for step, met in steps.items()])
    report.goal("every step works", None, all(steps.values()))


def checks(laptop):
    screen = laptop.screen
    screen.turn_to("Lotsmith")
    screen.press("ctrl+5", pause=3)
    if screen.shows_proof():
        return False
    screen.press("Tab", "space")
    wait_for(screen.shows_proof)
    screen.press("ctrl+1")
    return True


def exports(laptop):
    laptop.screen.press("ctrl+e")
    laptop.screen.turn_to("Export order")
    laptop.screen.press("Return", pause=2)
    laptop.gives_name("Export order", "order.xlsx")
    *_, last = openpyxl.load_workbook(laptop.documents / "order.xlsx")["Order"].values
    return last[-1] == laptop.answer("plan", "--sample")["total"]


def saves(laptop):
    laptop.screen.press("ctrl+s")
    laptop.gives_name("Save", "spring order.lotsmith")
    saved = laptop.answer("plan", "spring order.lotsmith")
    return saved["lot_types"] == laptop.answer("plan", "--sample")["lot_types"]


def estimates(laptop):
    laptop.answer("estimate", "--sample", "--back-test", "--out", "demand.xlsx")
    days = [datetime(2026, 3, 2) + timedelta(days=day) for day in range(60)]
    nanoseconds = [int(day.timestamp()) * 10**9 + 123 for day in days]
    sales = {
        "Date": pa.array(nanoseconds, pa.timestamp("ns", "Europe/Paris")),
        "Branch": ["Lyon", "Nice"] * 30,
        "Size": ["S", "M", "L"] * 20,
        "Quantity": [2] * 60,
    }
    pq.write_table(pa.table(sales), laptop.documents / "sales.parquet")
    return set(laptop.answer("estimate", "sales.parquet")["demand"]) == {"Lyon", "Nice"}


def plans_a_season(laptop):
    (laptop.documents / "season.csv").write_text("article,demand\nA,demand.xlsx\nB,demand.xlsx\n")
    articles = laptop.answer("batch", "season.csv", "--out", "orders", "--jobs", "2")["articles"]
    return [article["status"] for article in articles] == ["optimal"] * 2


def plans_further(laptop):
    asked = (
        ["--sample", "--mix", "2"],
        ["--sample-in-colours"],
        ["--sample", "--price", "7", "--retail", "20", "--aim", "profit"],
    )
    return all(laptop.answer("plan", *words, "--time-limit", "5")["total"] for words in asked)


def prints(laptop):
    (laptop.documents / "łódź.csv").write_text("Branch,S,M\nŁódź,2,4\nKöln,4,8\n", "utf-8")
    laptop.answer("plan", "łódź.csv", "--supplier", "Łódź", "--out", "order.pdf")
    laptop.answer("plan", "łódź.csv", "--for", "labels", "--out", "labels.pdf")
    pages = (PdfReader(laptop.documents / name).pages[0] for name in ("order.pdf", "labels.pdf"))
    return all("Łódź" in page.extract_text() for page in pages)


def pipes(laptop):
    (laptop.documents / "names.csv").write_text("Branch,S,M\n東京,2,4\nΑθήνα,4,8\n", "utf-8")
    shown = laptop.say("show", "names.csv")
    return "東京" in shown and "Αθήνα" in shown
