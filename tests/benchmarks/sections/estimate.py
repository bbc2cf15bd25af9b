"""From millions of rows of sales to an estimate, against reading them with pandas."""

import tempfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

import lotsmith
from lotsmith.sample import sample_history
from tests.app.demand.shops import simulate
from tests.benchmarks.measuring import in_fresh_process, peak_of_process, timed
from tests.benchmarks.report import duration, figure, megabytes


def write(folder, products):
    frames = simulate(1000, products, pieces=30.0)[1:]
    for frame, name in zip(frames, ("sales.csv", "deliveries.csv"), strict=True):
        options = pyarrow.csv.WriteOptions(quoting_style="none")
        pyarrow.csv.write_csv(pa.Table.from_pandas(frame), folder / name, options)
    return len(frames[0])


def ours(files):
    sales, deliveries = sample_history()
    lotsmith.estimate(sales, deliveries=deliveries)  # imports, and loads the kernels
    return best_of_three(
        lambda: lotsmith.estimate(files[0], deliveries=files[1:])
    ), peak_of_process()


def theirs(files):
    return best_of_three(lambda: [pd.read_csv(file) for file in files])


def best_of_three(job):
    return min(timed(job)[0] for _ in range(3))


def measure(report):
    rows, figures = [], []
    for products in (1, 2) if report.quick else (48, 240, 480):
        with tempfile.TemporaryDirectory() as name:
            count = in_fresh_process(write, Path(name), products)
            for deliveries in ([], [Path(name, "deliveries.csv")]):
                files = [Path(name, "sales.csv"), *deliveries]
                (seconds, peak), read = (
                    in_fresh_process(ours, files),
                    in_fresh_process(theirs, files),
                )
                figures.append((seconds / read, peak or 0, seconds / count))
                times = duration(seconds), duration(read), figure(seconds / read)
                rows.append([f"{count:,}", "yes" if deliveries else "no", *times, megabytes(peak)])
    report.table(["Rows", "Deliveries", "Estimate", "pandas reads", "Ratio", "Memory"], rows)
    ratio, peak, per_row = map(max, zip(*figures[-2:], strict=True))
    growth = per_row / figures[1][2]
    report.goal("ten million rows in at most 3 times the reading", figure(ratio), ratio <= 3)
    report.goal("under 1 GB", megabytes(peak), peak < 1e9)
    report.goal(
        "linear: time per row at most 1.5 times that of a tenth", figure(growth), growth <= 1.5
    )
