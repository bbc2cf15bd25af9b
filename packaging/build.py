"""Make the desktop bundle for this system, in dist/. `./run bundle` runs it."""

import os
import platform
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from licences import gather_licences
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, DIST = ROOT / "build" / "bundle", ROOT / "dist"
SOURCES = ("app", "docs", "resources", "solver_core", "LICENSE", "README.md", "pyproject.toml")


def main() -> None:
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir(parents=True)
    install_wheel()
    draw_icon()
    shutil.copy(HERE / "entry.py", WORK)
    recipe = [str(HERE / "lotsmith.spec"), "--workpath", str(WORK), "--distpath", str(WORK / "out")]
    environment = os.environ | {"PYTHONPATH": str(WORK / "site"), "LOTSMITH_BUNDLE_WORK": str(WORK)}
    command = [sys.executable, "-m", "PyInstaller", "--log-level", "WARN", *recipe]
    subprocess.run(command, check=True, cwd=WORK, env=environment)

    bundle = DIST / "Lotsmith"
    shutil.rmtree(bundle, ignore_errors=True)
    if sys.platform == "darwin":
        shutil.copytree(WORK / "out" / "Lotsmith.app", bundle / "Lotsmith.app", symlinks=True)
    else:
        shutil.copytree(WORK / "out" / "Lotsmith", bundle, symlinks=True)
        shutil.copytree(HERE / platform.system().lower(), bundle, dirs_exist_ok=True)
    shutil.copy(ROOT / "LICENSE", bundle / "LICENSE.txt")
    gather_licences(WORK / "lotsmith", bundle / "licences")
    name = f"Lotsmith-{version('lotsmith')}-{platform.system()}-{platform.machine()}"
    kind = "zip" if sys.platform == "win32" else "gztar"  # a zip would lose the links
    archive = Path(shutil.make_archive(str(DIST / name), kind, DIST, bundle.name))
    size = sum(file.lstat().st_size for file in bundle.rglob("*"))
    print(f"{bundle}: {size / 1e6:,.0f} MB\n{archive}: {archive.stat().st_size / 1e6:,.0f} MB")


def install_wheel() -> None:
    """PyInstaller cannot follow an editable installation, whose folders have other names."""
    copy = WORK / "source"
    copy.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target"]
    command = [sys.executable, "-m", "pip", "install", *options, str(WORK / "site"), str(copy)]
    subprocess.run(command, check=True)
    for record in (WORK / "site").glob("*.dist-info/direct_url.json"):
        record.unlink()  # it names this folder


def draw_icon() -> None:
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    if not image.save(str(WORK / "icon.png")):
        raise OSError(f"Could not write the icon in {WORK}")


if __name__ == "__main__":
    main()
