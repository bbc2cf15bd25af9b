"""What a section has to say, as Markdown."""

import os
import platform
import re
from datetime import date
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks.yardstick import yardstick


class Report:
    def __init__(self, quick):
        self.quick = quick
        """Whether to take small cases, only to see that the section works."""
        self.blocks = []
        self.met = True

    def say(self, paragraph):
        self.blocks.append(paragraph)

    def table(self, header, rows):
        lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
        self.say("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))

    def goal(self, goal, measured, met):
        """`measured` is None for a goal that has no figure."""
        verdict = "not judged in a quick run" if self.quick else "met" if met else "missed"
        self.met = self.met and (bool(met) or self.quick)
        found = "" if measured is None else f" Measured: {measured}."
        self.say(f"Goal: {goal}.{found} **{verdict.capitalize()}.**")


def figure(number):
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def duration(seconds):
    clock = f"{figure(seconds * 1000)} ms" if seconds < 1 else f"{figure(seconds)} s"
    return f"{clock} ({figure(seconds / yardstick())} y)"


def megabytes(size):
    return "not measured" if size is None else f"{figure(size / 1e6)} MB"


def conditions():
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "highspy"))
    return (
        f"<sub>{date.today()}; {processor()}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}; "
        f"1 y = {figure(yardstick() * 1000)} ms.</sub>"
    )


def processor():
    listing = Path("/proc/cpuinfo")
    named = listing.exists() and re.search(r"model name\s*: (.+)", listing.read_text())
    return named[1] if named else platform.processor() or platform.machine()
