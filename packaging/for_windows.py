"""The installer and the portable zip for Windows, made on Windows or, with Wine, on Linux.

The folder holds python.org's embeddable Python, the libraries' wheels for Windows, and two small
programs that start that Python on `archived`.
"""

import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

import archived
from licences import write_licences
from parts import (
    DIST,
    HERE,
    ROOT,
    SITE,
    VERSION,
    WINDOWS_PYTHON,
    WORK,
    Refused,
    compile_kernels,
    pack,
    pip_install,
    run_bundled,
    say,
    stays_source,
)
from unused import is_unused
from wholeness import check_links, check_requirements, drop_unlinked

from solver_core.runtime.shipped import X86_LEVELS

WHICH_PYTHON = (
    f'Name the "Windows embeddable package (64-bit)" of Python {WINDOWS_PYTHON} from python.org, '
    "as its zip file or unpacked."
)
RECIPES = HERE / "windows"
BUNDLE = WORK / "Lotsmith"
INNER = BUNDLE / "_internal"
LIBRARIES = INNER / archived.LIBRARIES
_DIGITS = WINDOWS_PYTHON.replace(".", "")
_PYTHON = f"python{_DIGITS}"
"""The name of its DLL, of its zipped modules and of the file with its paths."""
_WINE = [] if sys.platform == "win32" else ["wine"]
_WINE_SETTING = {
    "WINEPREFIX": str(WORK / "wine"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no downloads, and no menu entries
}
_SETTING = _WINE_SETTING if _WINE else {}


def take_python(python: Path) -> None:
    """Unpack the Python, and refuse at once what would fail minutes later."""
    for tool in ("makensis", *_WINE):
        if _find(tool) is None:
            raise Refused(
                f"{tool} is missing. On Debian and Ubuntu, install the packages nsis, wine and "
                "wine64. On Windows, install NSIS 3."
            )
    unpacked = python if python.is_dir() else WORK / "python"
    try:
        if unpacked != python:
            shutil.unpack_archive(python, unpacked, "zip")
    except (OSError, ValueError):
        raise Refused(f"{python} is neither a folder nor a zip file. {WHICH_PYTHON}") from None
    marks = [*unpacked.glob(f"{_PYTHON}._pth"), *unpacked.glob(f"*/{_PYTHON}._pth")]
    if not marks or not _is_for_amd64(marks[0].with_suffix(".dll")):
        raise Refused(f"{python} does not hold the right Python. {WHICH_PYTHON}")
    shutil.copytree(marks[0].parent, INNER)


def build() -> list[Path]:
    say("Installing the libraries")
    wheels = ["--platform", "win_amd64", "--python-version", WINDOWS_PYTHON, "--only-binary=:all:"]
    pip_install(LIBRARIES, *wheels, "--requirement", str(RECIPES / "libraries.txt"))
    packages = distributions(path=[str(LIBRARIES)])
    python = {f"Python {WINDOWS_PYTHON}": [INNER / "LICENSE.txt"]}
    write_licences(BUNDLE / "licences", packages, python)
    shutil.copy(ROOT / "LICENSE", BUNDLE / "LICENSE.txt")
    shutil.copytree(SITE, LIBRARIES, dirs_exist_ok=True)
    check_requirements(LIBRARIES)
    for name in "archived.py", "entry.py":
        shutil.copy(HERE / name, INNER)
    # With this file, Python heeds neither the registry nor the environment nor another Python.
    (INNER / f"{_PYTHON}._pth").write_text(f"{_PYTHON}.zip\n.\n{LIBRARIES.name}\n")
    _trim()
    _compile_modules()
    archived.archive_modules(LIBRARIES)
    _build_programs()
    check_links(BUNDLE)
    program: list[str | Path] = [*_WINE, BUNDLE / "lotsmith-cli.exe"]
    compile_kernels(program, INNER / "kernels", list(X86_LEVELS), _SETTING)
    say("Packing")
    portable = pack(BUNDLE, f"Lotsmith-{VERSION}-portable.zip")
    return [BUNDLE, portable, _make_installer(BUNDLE, DIST / f"Lotsmith-{VERSION}-setup.exe")]


def _find(tool: str) -> str | None:
    nsis = Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS")  # it does not join the path
    return shutil.which(tool) or shutil.which(tool, path=nsis)


def _is_for_amd64(file: Path) -> bool:
    return file.exists() and b"PE\0\0\x64\x86" in file.read_bytes()[:1024]


def _trim() -> None:
    # numba needs Microsoft's C++ library too, which Wine has and a new Windows has not. One copy
    # beside Python serves all, and Qt's copy of its C library would come too late to be loaded.
    for file in [*LIBRARIES.glob("*/msvcp140.dll"), *LIBRARIES.glob("*/msvcp140_?.dll")]:
        file.replace(INNER / file.name)
    for file in LIBRARIES.glob("*/vcruntime140*.dll"):
        file.unlink()
    for folder, files in (INNER, INNER.iterdir()), (LIBRARIES, LIBRARIES.rglob("*")):
        for file in list(filter(Path.is_file, files)):
            if is_unused(file.relative_to(folder)):
                file.unlink()
    drop_unlinked(INNER)


def _compile_modules() -> None:
    """Python's bytecode takes the place of the source, so that a first start need not make it."""
    say("Compiling the modules")
    options = ["-q", "-b", "-s", LIBRARIES.name, "--invalidation-mode", "checked-hash"]
    python: list[str | Path] = [*_WINE, INNER / "python.exe", "-B", "-m", "compileall", *options]
    run_bundled([*python, LIBRARIES.name], _SETTING, INNER)
    for file in list(LIBRARIES.rglob("*.py")):
        if stays_source(file.relative_to(LIBRARIES)):
            (cache := file.with_name("__pycache__")).mkdir(exist_ok=True)
            file.with_suffix(".pyc").replace(cache / f"{file.stem}.cpython-{_DIGITS}.pyc")
        else:
            file.unlink()
    for name in "python.exe", "pythonw.exe", "python.cat":
        (INNER / name).unlink(missing_ok=True)
    for folder in sorted(filter(Path.is_dir, INNER.rglob("*")), reverse=True):
        if not any(folder.iterdir()):
            folder.rmdir()


def _build_programs() -> None:
    say("Building the two programs")
    numbers = ",".join(_four_numbers())
    facts = f'VERSION "{VERSION}"', f"NUMBERS {numbers}", f'PYTHON L"{_PYTHON}.dll"'
    (WORK / "version.h").write_text("".join(f"#define {fact}\n" for fact in facts))
    for file in RECIPES.glob("launcher.*"):
        shutil.copy(file, WORK)
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-Os", "-s"]
    for name, subsystem in ("Lotsmith.exe", "windows"), ("lotsmith-cli.exe", "console"):
        options = ["-municode", f"-Wl,--subsystem,{subsystem}", "-o", str(BUNDLE / name)]
        subprocess.run([*zig, *options, "launcher.c", "launcher.rc"], check=True, cwd=WORK)


def _four_numbers() -> list[str]:
    """Windows has no other way to write a version."""
    return [*re.findall(r"\d+", VERSION)[:3], "0", "0", "0"][:4]


def _make_installer(bundle: Path, target: Path) -> Path:
    """Its uninstaller knows each file by name, and so removes nothing of the user's."""
    inside = sorted(bundle.rglob("*"), reverse=True)  # a folder comes after its files
    lines = (
        '{} "$INSTDIR\\{}"\n'.format(
            "RMDir" if path.is_dir() else "Delete",
            "\\".join(path.relative_to(bundle).parts).replace("$", "$$"),
        )
        for path in inside
    )
    removals, draft = bundle.with_name("removals.nsh"), bundle.with_name(target.name)
    removals.write_text("".join(lines), encoding="utf-8-sig")
    facts = {
        "BUNDLE": bundle,
        "REMOVALS": removals,
        "TARGET": draft,
        "ICON": WORK / "icon.ico",
        "VERSION": VERSION,
        "NUMBERS": ".".join(_four_numbers()),
        "KILOBYTES": sum(path.stat().st_size for path in inside) // 1024,
    }
    defines = [f"-D{name}={value}" for name, value in facts.items()]
    makensis = [str(_find("makensis")), "-V2", "-WX", *defines, str(RECIPES / "installer.nsi")]
    subprocess.run(makensis, check=True)
    return draft.replace(target)
