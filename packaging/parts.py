"""What the bundles of all systems are made from: Lotsmith's wheel, its icon and its kernels."""

import os
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, DIST = ROOT / "build" / "bundle", ROOT / "dist"
SITE = WORK / "site"
"""Lotsmith as its wheel installs it."""
VERSION = version("lotsmith")
WINDOWS_PYTHON = "3.13"
"""The release that the Windows bundle is made from."""
_SOURCES = ("app", "docs", "resources", "solver_core", "LICENSE", "README.md", "pyproject.toml")
_TRIAL = (
    "warm-up --all",
    "estimate --sample --products polo --out demand.xlsx",
    "plan demand.xlsx --method milp-core --lot-types 1 --out order.pdf",
)
"""Each bundle must get through these, and compile nothing for them."""


class Refused(Exception):
    """The message says what the build lacks, and the remedy."""


def say(step: str) -> None:
    print(step, file=sys.stderr, flush=True)


def pip_install(target: Path, *words: str) -> None:
    options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile", "--target"]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, target, *words], check=True)
    shutil.rmtree(target / "bin", ignore_errors=True)  # these scripts start the builder's Python


def install_wheel() -> None:
    """The editable installation will not do, since its folders have other names."""
    say("Building Lotsmith's wheel")
    copy = WORK / "source"
    copy.mkdir()
    for name in _SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    pip_install(SITE, "--no-index", "--no-build-isolation", str(copy))
    for record in SITE.glob("*.dist-info/direct_url.json"):
        record.unlink()  # it names this folder


def draw_icon() -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    if not image.save(str(WORK / "icon.png")):
        raise Refused(f"Could not write the icon in {WORK}.")
    with Image.open(WORK / "icon.png") as picture:
        picture.save(WORK / "icon.ico")


def pack(bundle: Path, name: str) -> Path:
    """The archive comes into dist/ only once it is whole."""
    draft = WORK / name
    if draft.suffix == ".zip":
        shutil.make_archive(str(draft.with_suffix("")), "zip", bundle.parent, bundle.name)
    else:
        with tarfile.open(draft, "w:xz", preset=2) as archive:
            archive.add(bundle, bundle.name)
    return draft.replace(DIST / name)


def stays_source(file: Path) -> bool:
    """Whether a module, named from the folder of libraries, is shipped as a .py file."""
    if file.parts[0] == "fpdf":
        return True  # the LGPL asks that it can be replaced
    # A compiled kernel is used only beside the source that it was compiled from.
    ours = SITE / file
    return ours.is_file() and any(mark in ours.read_bytes() for mark in (b"@kernel", b"@inlined"))


def run_bundled(
    command: Sequence[str | Path], setting: Mapping[str, str], where: Path = WORK
) -> None:
    """Through pipes, since Python does not start on what Wine makes of a plain file."""
    done = subprocess.run(
        command, env=os.environ | dict(setting), input=b"", capture_output=True, cwd=where
    )
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")
        raise Refused(f"{' '.join(map(str, command))} ended with status {done.returncode}:\n{said}")


def compile_kernels(
    program: Sequence[str | Path], folder: Path, levels: Sequence[str], setting: Mapping[str, str]
) -> None:
    """Have the bundle compile all its kernels into its `folder`, for each level of processor."""

    def warm_up(level: str) -> None:
        run_bundled([*program, "warm-up", "--all"], {**setting, "NUMBA_CPU_NAME": level})

    def compiled() -> dict[Path, int]:
        return {file: file.stat().st_mtime_ns for file in folder.rglob("*.nbc")}

    say(f"Compiling the kernels for {' and '.join(levels)}")
    with ThreadPoolExecutor() as pool:
        list(pool.map(warm_up, levels))
    first = compiled()
    for words in _TRIAL:
        run_bundled([*program, *words.split()], setting)
    declared = sum(file.read_bytes().count(b"\n@kernel(") for file in SITE.rglob("*.py"))
    expected = declared * len(levels)
    if len(first) != expected or compiled() != first:
        raise Refused(f"The bundle does not keep all of its {expected} kernels in {folder}.")
