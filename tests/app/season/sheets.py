import csv

import numpy as np


def write_demand(path, seed, branches=30):
    values = np.random.default_rng(seed).gamma(6, 1 / 6, (branches, 4)) * [2, 4, 4, 2]
    lines = [f"{n:03},{','.join(f'{v:.2f}' for v in row)}" for n, row in enumerate(values, 1)]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(["Branch,S,M,L,XL", *lines]))
    return path


def write_season(path, rows):
    """Each row is a dictionary by heading."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def plain_season(folder, count, branches=30, **cells):
    rows = []
    for number in range(count):
        write_demand(folder / "demand" / f"{number}.csv", number, branches)
        rows.append({"article": f"A{number}", "demand": f"demand/{number}.csv", "lot_types": 2})
    return write_season(folder / "season.csv", [row | cells for row in rows])
