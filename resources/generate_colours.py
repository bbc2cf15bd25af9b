"""Make up the sample in three colours: `python -m lotsmith.resources.generate_colours`."""

import math
import random
from pathlib import Path
from statistics import NormalDist

from .generate_sample import generate as generate_chain

FILE_NAME = "generated_sample_colours.csv"
SEED = 1503
COLOURS = {"Navy": (1.3, 0.08), "White": (0.9, 0.0), "Red": (0.6, -0.15)}
"""How much of the plain sample's demand each has, and its tilt toward large sizes."""
TASTE_SPREAD = 0.2


def generate() -> str:
    """The CSV text: the sample chain's branches, each with a taste of its own in colours."""
    uniform = random.Random(SEED).random
    (_, *sizes), *rows = (line.split(",") for line in generate_chain().splitlines())
    lines = [",".join(["Branch", "Colour", *sizes])]
    for branch, *cells in rows:
        for colour, (share, tilt) in COLOURS.items():
            taste = NormalDist(0, TASTE_SPREAD).inv_cdf(uniform())
            wanted = (
                float(cell) * share * math.exp(taste + tilt * step)
                for step, cell in enumerate(cells, -(len(sizes) // 2))
            )
            lines.append(",".join([branch, colour, *(f"{pieces:.2f}" for pieces in wanted)]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name(FILE_NAME).write_text(generate(), encoding="ascii", newline="\n")
