"""A script that times `lotsmith.plan` of the source tree that its argument names.

Each line of its input is a JSON list of a demand file and the keywords. It answers with a line
that holds the processor's seconds, the status and the objective. It uses only released calls and
imports nothing from the tests, so that it works with any commit.
"""

import importlib.util
import json
import os
import sys
import time
from functools import cache
from pathlib import Path


def import_from(folder, name):
    """Import the package in this folder under this name, whatever else is installed."""
    spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
    sys.modules[name] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def main(tree):
    if hasattr(os, "sched_setaffinity"):  # cores differ in their load, so all trees get the same
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    import_from(tree / "solver_core", "solver_core")
    lotsmith = import_from(tree / "app", "lotsmith")
    read = cache(lotsmith.read_demand)
    for line in sys.stdin:
        path, terms = json.loads(line)
        demand = read(path)
        began = time.process_time()
        result = lotsmith.plan(demand, **terms)
        seconds = time.process_time() - began
        print(json.dumps([seconds, result.status, result.objective]), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
