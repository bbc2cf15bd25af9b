"""A whole season through the command, from the sheets to the workbooks."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.app.season.sheets import write_season
from tests.benchmarks.problems import generated
from tests.benchmarks.report import duration, megabytes

TERMS = {"lot_types": 3, "per_size": "1:3", "multiples": "1:3", "usual": "1-2-2-2-1"}


def sheets(folder, count):
    rows = []
    for number in range(count):
        values = generated(1119, 3, seed=number).demand
        lines = [f"{n:04},{','.join(f'{v:.3f}' for v in row)}" for n, row in enumerate(values)]
        (folder / f"{number}.csv").write_text("\n".join(["Branch,S,M,L,XL,XXL", *lines]))
        rows.append({"article": f"Article {number}", "demand": f"{number}.csv", **TERMS})
    return rows


def batch(folder, rows, jobs):
    """Seconds, the most memory of all its processes together, and the articles."""
    season, out = write_season(folder / "season.csv", rows), folder / f"out-{len(rows)}-{jobs}"
    command = [sys.executable, "-m", "lotsmith", "batch", season, "--out", out, "--json"]
    with tempfile.TemporaryFile() as said:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [*command, "--jobs", str(jobs)], stdout=said, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        said.seek(0)
        return seconds, peak, json.load(said)["articles"]


def measure(report):
    many, few = (6, 3) if report.quick else (500, 50)
    with tempfile.TemporaryDirectory() as name:
        rows = sheets(Path(name), many)
        batch(Path(name), rows[:1], 1)  # compiles, if need be
        runs = {
            (n, jobs): batch(Path(name), rows[:n], jobs)
            for n, jobs in ((many, 1), (many, 2), (few, 2))
        }
    report.table(
        ["Articles", "Processes", "Time", "Memory", "Proved"],
        [
            [
                *key,
                duration(seconds),
                megabytes(peak),
                sum(a["status"] == "optimal" for a in articles),
            ]
            for key, (seconds, peak, articles) in runs.items()
        ],
    )
    one, two, small = runs.values()
    proved = one[2] == two[2] and all(each["status"] == "optimal" for each in one[2])
    report.goal("all proved, and the same with one process and two", None, proved)
    report.goal(
        "two processes at least 1.6 times as fast", f"{one[0] / two[0]:.2f}", one[0] >= 1.6 * two[0]
    )
    growth = two[1] / small[1]
    report.goal(
        f"memory for {many} within 1.1 times that for {few}", f"{growth:.2f}", growth <= 1.1
    )
