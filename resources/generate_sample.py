"""Make up the sample chain: `python -m lotsmith.resources.generate_sample` rewrites its file."""

import math
import random
from pathlib import Path
from statistics import NormalDist

FILE_NAME = "generated_sample_chain.csv"
SEED = 1221
BRANCHES = 1_104
PIECES = 11_200
SIZE_CURVE = {"S": 0.13, "M": 0.24, "L": 0.28, "XL": 0.22, "XXL": 0.13}
VOLUME_SPREAD = 0.32
TILT_SPREAD = 0.13
NOISE_SPREAD = 0.12


def generate() -> str:
    """The CSV text. Each branch has a volume, a tilt toward small or large sizes, and noise."""
    # random() alone is promised to give the same numbers in every version of Python.
    uniform = random.Random(SEED).random

    def normal(spread: float) -> float:
        return NormalDist(0, spread).inv_cdf(uniform())

    rows = []
    for _ in range(BRANCHES):
        volume, tilt = normal(VOLUME_SPREAD), normal(TILT_SPREAD)
        rows.append(
            [
                share * math.exp(volume + tilt * step + normal(NOISE_SPREAD))
                for step, share in enumerate(SIZE_CURVE.values(), -(len(SIZE_CURVE) // 2))
            ]
        )
    scale = PIECES / math.fsum(wanted for row in rows for wanted in row)
    lines = [",".join(["Branch", *SIZE_CURVE])]
    for number, row in enumerate(rows, 1):
        lines.append(",".join([f"{number:04}", *(f"{wanted * scale:.2f}" for wanted in row)]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name(FILE_NAME).write_text(generate(), encoding="ascii", newline="\n")
