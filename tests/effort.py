"""How many random cases a seeded test tries."""

import os

EFFORT = int(os.environ.get("LOTSMITH_EFFORT", "1"))


def seeds(count, first=0):
    return range(first * EFFORT, (first + count) * EFFORT)
