"""The licences of all that is in a bundle."""

import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from importlib.metadata import Distribution
from pathlib import Path

_LICENCE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_DEBIANS = Path("/usr/share/common-licenses")
_PREAMBLE = """Lotsmith includes parts of the following. Each has a folder here with its licence.

Qt and PySide6 are used under the LGPL, version 3. They are separate shared libraries in this
bundle, which you may replace; their source is at https://download.qt.io.

fpdf2 is used under the LGPL, version 3. Its source files are in this bundle's folder fpdf, and you
may replace them. The text of the LGPL is in its folder here.

"""


def write_licences(
    target: Path, packages: Iterable[Distribution], others: Mapping[str, list[Path]]
) -> None:
    """`others` are the licence files of what is no Python package, by its name."""
    found, stated = dict(others), {}
    for package in packages:
        if package.name != "lotsmith":
            name, about = f"{package.name} {package.version}", package.metadata
            said = about.get_all("License-Expression") or about.get_all("License") or [""]
            stated[name] = said[0][:80]
            files = [Path(str(file.locate())) for file in package.files or ()]
            found[name] = [
                f for f in files if _LICENCE.search(f.name) and f.suffix not in (".py", ".pyc")
            ]
            if "LGPL" in stated[name]:
                found[name] += [_DEBIANS / "LGPL-3", _DEBIANS / "GPL-3"]  # Qt's wheels lack them
    for name, files in found.items():
        (target / name).mkdir(parents=True)
        for number, file in enumerate(filter(Path.is_file, files), 1):
            shutil.copyfile(file, target / name / f"{number} {file.name}")
        if not any((target / name).iterdir()):
            print(f"{name} comes without its licence's text: add it to {target / name}")
    lines = (
        f"{name}  {stated.get(name, '')}".splitlines()[0].strip()
        for name in sorted(found, key=str.lower)
    )
    (target / "README.txt").write_text(_PREAMBLE + "\n".join(lines) + "\n", encoding="utf-8")


def of_system_libraries(files: set[Path]) -> dict[str, list[Path]]:
    """By the package that each library came from, on Debian and its kin."""
    names = [
        f"*/{file.name}" for file in files if ".so" in file.name and file.parts[1] in ("usr", "lib")
    ]
    if not names or not shutil.which("dpkg-query"):
        return {}
    listing = subprocess.run(
        ["dpkg-query", "--search", *names], capture_output=True, text=True
    ).stdout
    packages = {line.partition(":")[0] for line in listing.splitlines() if ".so" in line}
    notices = {name: [Path("/usr/share/doc", name, "copyright")] for name in packages}
    return notices | {"common-licenses": sorted(_DEBIANS.iterdir())}  # the notices refer to these
