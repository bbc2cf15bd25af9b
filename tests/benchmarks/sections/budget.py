"""A season within a budget, against the same season without one."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.app.season.sheets import write_season
from tests.benchmarks.report import duration
from tests.benchmarks.sections.season import sheets


def priced(rows):
    """With margins of many kinds, and a price break for every fourth article."""
    rng = np.random.default_rng(0)
    for number, row in enumerate(rows):
        price = round(rng.uniform(3, 20), 2)
        row |= {"aim": "profit", "multiples": "0:4", "usual": "", "price": price}
        row["retail"], row["salvage"] = (
            round(price * x, 2) for x in rng.uniform((1.6, 0), (4, 0.6))
        )
        row["uncertainty"] = rng.choice([20, 30, 45])
        row["price_breaks"] = "" if number % 4 else f"10000={0.95 * price:.2f}"
    return rows


def batch(season, out, *flags):
    """The seconds of CPU in all its processes, and what it says."""
    command = [sys.executable, "-m", "lotsmith", "batch", season, "--out", out, "--json"]
    began = sum(os.times()[2:4])
    done = subprocess.run([*command, "--jobs", "1", *flags], capture_output=True, check=True)
    return sum(os.times()[2:4]) - began, json.loads(done.stdout)


def measure(report):
    count = 6 if report.quick else 200
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = priced(sheets(folder, count))
        batch(write_season(folder / "one.csv", rows[:1]), folder / "one")  # compiles, if need be
        season = write_season(folder / "season.csv", rows)
        plain_seconds, plain = batch(season, folder / "plain")
        cost, profit = (
            sum(a["money"][key] for a in plain["articles"]) for key in ("cost", "profit")
        )
        seconds, held = batch(season, folder / "held", "--budget", f"{0.75 * cost:.0f}")
    budget = held["budget"]

    def row(name, seconds, said, *money):
        proved = sum(each["status"] == "optimal" for each in said["articles"])
        return [name, count, duration(seconds), *(f"{each:,.0f}" for each in money), proved]

    report.table(
        ["Budget", "Articles", "CPU time", "Cost", "Expected profit", "Proved"],
        [
            row("None", plain_seconds, plain, cost, profit),
            row("75 % of that cost", seconds, held, budget["cost"], budget["profit"]),
        ],
    )
    kept = budget["cost"] <= budget["budget"] and budget["gap"] <= 0.1
    report.goal("within the budget, and within 0.1 % of the bound", f"{budget['gap']:.3f} %", kept)
    times = seconds / plain_seconds
    report.goal("at most five times the plain batch", f"{times:.2f}", times <= 5)
