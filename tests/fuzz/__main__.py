"""Fuzz the readers with atheris: `python -m tests.fuzz all --seconds 600`. It needs Linux.

The targets run in turn, each in a process of its own under a memory cap. The first file to cause
each kind of fault is saved, and the run goes on. The exit code is 1 if anything was found.
"""

import argparse
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

MOST_MEGABYTES, MOST_SECONDS_A_FILE, MOST_BYTES = 2000, 25, 1 << 17


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="+", metavar="TARGET", help="a key of TARGETS, or all")
    parser.add_argument("--seconds", type=int, default=30, help="for each target")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir(), "lotsmith-fuzz"))
    parser.add_argument("--replay", type=Path, metavar="FILE", help="read one saved file again")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.worker:
        return work(asked.targets[0], asked.seconds, asked.folder)
    from tests.fuzz.targets import TARGETS, check

    targets = list(TARGETS) if asked.targets == ["all"] else asked.targets
    if not set(targets) <= set(TARGETS):
        parser.error(f"the targets are {', '.join(TARGETS)} and all")
    (asked.folder / "crashes").mkdir(parents=True, exist_ok=True)
    if asked.replay:
        return check(targets[0], asked.replay.read_bytes(), asked.folder)
    return int(sum(run(target, asked.seconds, asked.folder) for target in targets) > 0)


def run(target, seconds, folder):
    """Start the worker again whenever a hang or the memory cap ends it. Gives the faults' count."""
    log, end, deaths = folder / f"{target}.log", time.monotonic() + seconds, 0
    with log.open("w") as stream:
        while (left := round(end - time.monotonic())) > 0:
            words = [target, "--worker", f"--seconds={left}", f"--folder={folder}"]
            command = [sys.executable, "-m", "tests.fuzz", *words]
            code = subprocess.run(command, stdout=stream, stderr=stream).returncode
            deaths += bool(code)
            if not code or b"Running with entropic" not in log.read_bytes():
                break  # the time is up, or the worker cannot even start
    text = log.read_text(errors="replace")
    runs = sum(map(int, re.findall(r"number_of_executed_units: (\d+)", text)))
    faults = sorted(set(re.findall(r"(?m)^FAULT (.*)", text)))
    counts = f"{runs:,} files, {len(faults)} kinds of fault, {deaths} hangs or deaths"
    print(f"{target}: {counts}; see {log}", *faults, sep="\n  ", flush=True)
    return len(faults) + deaths


def work(target, seconds, folder):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import atheris

    app = Path(__file__).parents[2] / "app"
    compiled = [  # numba cannot compile instrumented code
        ".".join(("lotsmith", *path.relative_to(app).with_suffix("").parts))
        for path in app.rglob("*.py")
        if re.search(rb"(?m)^from solver_core.runtime.compiling ", path.read_bytes())
    ]
    with (
        atheris.instrument_imports(["lotsmith"], compiled, enable_loader_override=False),
        tempfile.TemporaryDirectory() as warm,
    ):
        from tests.fuzz.targets import check, seeds, spoilt

        corpus = folder / "corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds(target)):
            (corpus / f"seed-{number}").write_bytes(seed)
            check(target, seed, Path(warm))  # readers are imported when first needed
    scratch, seen = folder / "scratch" / target, set()
    scratch.mkdir(parents=True, exist_ok=True)

    def attempt(data):
        try:
            check(target, data, scratch)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = ([frame for frame in frames if "/app/" in frame.filename] or frames)[-1]
            name = f"{target}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            if name not in seen:
                seen.add(name)
                (folder / "crashes" / name).write_bytes(data)
                print(f"FAULT {folder / 'crashes' / name}\n{traceback.format_exc()}", flush=True)

    def mutator(data, most, seed):
        def mutate(part):
            return atheris.Mutate(part, len(part) + 64)

        return spoilt(data, random.Random(seed), mutate)[:most]

    # libFuzzer only looks at the memory once a second. This stops one huge request at once.
    resource.setrlimit(resource.RLIMIT_DATA, (2 * MOST_MEGABYTES << 20,) * 2)
    options = {
        "max_total_time": seconds,
        "timeout": MOST_SECONDS_A_FILE,
        "rss_limit_mb": MOST_MEGABYTES,
        "max_len": MOST_BYTES,
        "artifact_prefix": folder / "crashes" / f"{target}-",
        "print_final_stats": 1,
    }
    words = [sys.argv[0], str(corpus), *(f"-{name}={value}" for name, value in options.items())]
    atheris.Setup(words, attempt, custom_mutator=mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    sys.exit(main())
