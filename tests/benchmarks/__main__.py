"""Measure, and rewrite the figures of docs/performance.md. Also `./run bench`.

A section is a module in sections/ with a function `measure(report)`, and a pair of markers in the
page. One that sets `OPT_IN = True` runs only when it is named.
"""

import argparse
import importlib
import pkgutil
import sys
import time
import traceback

from tests.benchmarks import page, sections
from tests.benchmarks.report import Report, conditions
from tests.benchmarks.yardstick import yardstick


def names():
    return sorted(module.name for module in pkgutil.iter_modules(sections.__path__))


def run(name, *, quick, named):
    """Whether the section met its goals."""
    section = importlib.import_module(f"{sections.__name__}.{name}")
    if getattr(section, "OPT_IN", False) and not named:
        return True
    page.check(name)
    print(f"== {name}", file=sys.stderr, flush=True)
    yardstick.cache_clear()
    yardstick()
    began, report = time.perf_counter(), Report(quick)
    section.measure(report)
    text = "\n\n".join([*report.blocks, conditions()])
    print(text, end="\n\n", flush=True)
    print(f"{name} took {time.perf_counter() - began:.0f} s", file=sys.stderr)
    if not quick:
        page.rewrite(name, text)
    return report.met


def main(words=None):
    parser = argparse.ArgumentParser("./run bench", description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(names()))
    parser.add_argument(
        "--quick", action="store_true", help="a trial on small cases, which writes nothing"
    )
    options = parser.parse_args(words)
    if unknown := [name for name in options.sections if name not in names()]:
        parser.error(f"no section {unknown[0]}; choose from {', '.join(names())}")
    failed = []
    for name in options.sections or names():
        try:
            if not run(name, quick=options.quick, named=bool(options.sections)):
                failed.append(f"{name} missed a goal")
        except Exception:  # the other sections are still worth their figures
            traceback.print_exc()
            failed.append(f"{name} failed, and keeps its old figures")
    for line in failed:
        print(line, file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
