"""Clocks and memory gauges."""

import multiprocessing
import re
import statistics
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from solver_core import search
from solver_core.warmup import compile_kernels

TIME_LIMIT = 60


def timed(job):
    """Seconds on the wall clock, and the job's result."""
    began = time.perf_counter()
    result = job()
    return time.perf_counter() - began, result


def timed_search(problem, time_limit=TIME_LIMIT):
    """The median seconds of up to five searches, fewer if they are long, and the outcome."""
    compile_kernels()
    search.solve(problem, time_limit=0.05)  # loads what is compiled only on demand
    runs = []
    while len(runs) < 5 and sum(runs) < 1:
        seconds, outcome = timed(lambda: search.solve(problem, time_limit=time_limit))
        runs.append(seconds)
    return statistics.median(runs), outcome


def verdict(outcome):
    if outcome.status != "feasible":
        return "proved" if outcome.status == "optimal" else "no plan"
    return f"within {1 - outcome.bound / outcome.plan.objective:.2%}"


def in_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def search_with_peak(problem, time_limit=TIME_LIMIT):
    """`timed_search` and the process's peak memory. For `in_fresh_process`."""
    return *timed_search(problem, time_limit), peak_of_process()


def peak_of_process():
    """Resident bytes, or None where the standard library cannot tell."""
    if sys.platform == "linux":  # getrusage would count the parent's peak too
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return None


def peak_allocated(job):
    """The most bytes that the job itself holds at once, arrays included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
