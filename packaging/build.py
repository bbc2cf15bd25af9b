"""Make the desktop bundles, in dist/. `./run bundle` runs it."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import for_unix
import for_windows
from parts import DIST, WORK, Refused, draw_icon, install_wheel


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bundle", description="Makes a bundle in dist/.")
    parser.add_argument(
        "python",
        nargs="?",
        type=Path,
        metavar="EMBEDDABLE_PYTHON",
        help='python.org\'s "Windows embeddable package (64-bit)", as its zip file or unpacked. '
        "With it, the installer and the portable zip for Windows are made. "
        "Without it, the bundle for this Linux or macOS is.",
    )
    python = parser.parse_args().python
    if python is None and sys.platform == "win32":
        parser.error(for_windows.WHICH_PYTHON)
    try:
        shutil.rmtree(WORK, ignore_errors=True)
        WORK.mkdir(parents=True)
        DIST.mkdir(exist_ok=True)
        if python:
            for_windows.take_python(python)
        install_wheel()
        draw_icon()
        made = for_windows.build() if python else for_unix.build()
    except (Refused, subprocess.CalledProcessError) as error:
        sys.exit(f"No bundle was made. {error}")
    for path in made:
        size = sum(file.lstat().st_size for file in (path, *path.rglob("*")))
        print(f"{path}: {size / 1e6:,.0f} MB")


if __name__ == "__main__":
    main()
