"""The licences of all that PyInstaller has put into the bundle."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path

_LICENCE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")
_PREAMBLE = """Lotsmith includes the following, unchanged. Each has a folder here with its licence.

Qt and PySide6 are used under the LGPL, version 3. They are separate shared libraries in this
bundle, which you may replace; their source is at https://download.qt.io.

fpdf2 is used under the LGPL, version 3. Its source files are in this bundle's folder fpdf, and you
may replace them.

"""


def gather_licences(work: Path, target: Path) -> None:
    """`work` holds PyInstaller's lists of what it took."""
    taken = {
        Path(path).resolve()
        for toc in ("COLLECT-00", "PYZ-00")
        for path in _sources(work / f"{toc}.toc")
    }
    stdlib = Path(sysconfig.get_path("stdlib"))
    python = [
        stdlib / "LICENSE.txt",
        Path(sys.base_prefix, "LICENSE.txt"),
        Path(f"/usr/share/doc/{stdlib.name}/copyright"),
    ]
    found = {f"Python {sys.version.split()[0]}": [file for file in python if file.exists()][:1]}
    stated = {}
    for package in distributions():
        files = [Path(str(file.locate())).resolve() for file in package.files or ()]
        if package.name != "lotsmith" and (package.name == "pyinstaller" or taken & set(files)):
            name, about = f"{package.name} {package.version}", package.metadata
            stated[name] = (about["License-Expression"] or about["License"] or "").split("\n")[0]
            found[name] = [
                f for f in files if _LICENCE.search(f.name) and f.suffix not in (".py", ".pyc")
            ]
            if not found[name] and "LGPL" in stated[name]:
                found[name] = [f for f in (_COMMON / "LGPL-3", _COMMON / "GPL-3") if f.exists()]
            taken -= set(files)
    for system_package in _system_packages(taken):
        found[system_package] = [Path("/usr/share/doc", system_package, "copyright")]
    for name, files in found.items():
        (target / name).mkdir(parents=True)
        for number, file in enumerate(filter(Path.is_file, files), 1):
            shutil.copyfile(file, target / name / f"{number} {file.name}")
        if not any((target / name).iterdir()):
            print(f"{name} comes without its licence's text: add it to {target / name}")
    if _COMMON.is_dir():
        shutil.copytree(_COMMON, target / "common-licenses")  # Debian's notices refer to these
    lines = (
        f"{name}  {stated.get(name, '')[:80]}".strip() for name in sorted(found, key=str.lower)
    )
    (target / "README.txt").write_text(_PREAMBLE + "\n".join(lines) + "\n", encoding="utf-8")


def _sources(toc: Path) -> Iterator[str]:
    entries = ast.literal_eval(toc.read_text(encoding="utf-8"))[-1]
    return (source for _, source, kind in entries if source and kind != "SYMLINK")


def _system_packages(files: set[Path]) -> set[str]:
    """Those that the libraries came from, on Debian and its kin."""
    names = [
        f"*/{file.name}" for file in files if ".so" in file.name and file.parts[1] in ("usr", "lib")
    ]
    if not names or not shutil.which("dpkg-query"):
        return set()
    listing = subprocess.run(
        ["dpkg-query", "--search", *names], capture_output=True, text=True
    ).stdout
    return {line.partition(":")[0] for line in listing.splitlines() if ".so" in line}
