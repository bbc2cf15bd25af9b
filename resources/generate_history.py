"""Make up the sample history: `python -m lotsmith.resources.generate_history` rewrites it."""

import gzip
import math
import random
from collections import Counter
from datetime import date, timedelta
from pathlib import Path
from statistics import NormalDist

from .generate_sample import SIZE_CURVE

SALES, DELIVERIES = "generated_sample_sales.csv.gz", "generated_sample_deliveries.csv.gz"
SEED = 2112
BRANCHES = 240
PRODUCTS = [
    f"{cut} {kind}"
    for kind in ("shirt", "polo")
    for cut in ("Plain", "Striped", "Check", "Linen", "Oxford")
]
USUAL_PACK = (2, 2, 2, 2, 2)
"""Flatter than demand, so that the middle sizes sell out."""
FIRST_DAY = date(2025, 2, 3)
DAYS_ON_SALE = 56


def generate() -> dict[str, str]:
    """The text of each file. Customers arrive at random, and buy while there is stock."""
    uniform = random.Random(SEED).random

    def normal(spread: float) -> float:
        return NormalDist(0, spread).inv_cdf(uniform())

    branches = [(math.exp(normal(0.4)), normal(0.18)) for _ in range(BRANCHES)]
    rows: dict[str, Counter[str]] = {SALES: Counter(), DELIVERIES: Counter()}
    for number, name in enumerate(PRODUCTS):
        launch, appeal = FIRST_DAY + timedelta(weeks=2 * number), 14 * math.exp(normal(0.25))
        for branch, (volume, tilt) in enumerate(branches, 1):
            if uniform() < 0.15:
                continue
            packs = max(1, round(1.3 * volume))
            for step, (size, share) in enumerate(SIZE_CURVE.items()):
                what = f"{branch:04},{4710 + number},{name},{size}"
                rows[DELIVERIES][f"{launch},{what}"] = stock = packs * USUAL_PACK[step]
                rate, moment = appeal * volume * share * math.exp(tilt * (step - 2)), 0.0
                while stock and (moment := moment - math.log(1 - uniform()) / rate) < 1:
                    day = launch + timedelta(int(DAYS_ON_SALE * moment**1.4))
                    rows[SALES][f"{day},{what}"] += 1
                    stock -= 1
    header = "Date,Branch,Article,Description,Size,Quantity\n"
    return {
        file: header + "".join(f"{row},{pieces}\n" for row, pieces in sorted(counts.items()))
        for file, counts in rows.items()
    }


if __name__ == "__main__":
    for file, text in generate().items():
        Path(__file__).with_name(file).write_bytes(gzip.compress(text.encode(), mtime=0))
