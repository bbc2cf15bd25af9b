"""PyInstaller's recipe for all three systems. build.py runs it, on an installed wheel."""

import os
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

WORK = Path(os.environ["LOTSMITH_BUNDLE_WORK"])
OURS = ("lotsmith", "solver_core")
NOT_NEEDED = [
    *("dask", "distributed", "IPython", "matplotlib", "pytest", "scipy", "setuptools", "tkinter"),
    *("fsspec", "jinja2"),
    *("pyarrow.flight", "pyarrow._flight", "pyarrow.substrait", "pyarrow._substrait"),
    *("pyarrow.tests", "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "readline"),
]
LEFT_OUT = (
    "pyarrow/include/",
    "pyarrow/src/",
    "pyarrow/tests/",
    "PySide6/Qt/translations/",
    "_flight",
    # Qt's theme for GTK would mix the system's GTK with the libraries in the bundle.
    *("libqgtk3", "libatk", "libcairo", "libgdk", "libgtk", "libpango", "libpixman"),
)

modules = [name for package in OURS for name in collect_submodules(package)]
found = Analysis(
    [str(WORK / "entry.py")],
    hiddenimports=modules,
    datas=[*collect_data_files("lotsmith"), *copy_metadata("lotsmith")],
    excludes=NOT_NEEDED,
    # numba keeps a compiled kernel only if it finds the kernel's source at a fixed place.
    module_collection_mode={
        name: "py"
        for package in OURS
        for name, file in (
            (".".join(path.relative_to(WORK / "site").with_suffix("").parts), path)
            for path in (WORK / "site" / package).rglob("*.py")
        )
        if "@kernel" in file.read_text(encoding="utf-8")
    }
    | {"fpdf": "py"},  # the LGPL asks that it can be replaced
)
binaries, datas = (
    [entry for entry in part if not any(name in Path(entry[0]).as_posix() for name in LEFT_OUT)]
    for part in (found.binaries, found.datas)
)
archive, icon = PYZ(found.pure), None if sys.platform == "linux" else str(WORK / "icon.png")

# Windows and macOS tell a program with a console from one without, so they get one of each.
programs = (
    {"lotsmith": True} if sys.platform == "linux" else {"lotsmith-cli": True, "Lotsmith": False}
)
starters = [
    EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in programs.items()
]
folder = COLLECT(*starters, binaries, datas, name="Lotsmith")

if sys.platform == "darwin":
    kind = "app.lotsmith.project"
    BUNDLE(
        folder,
        name="Lotsmith.app",
        icon=icon,
        bundle_identifier="app.lotsmith",
        version=version("lotsmith"),
        info_plist={
            "CFBundleExecutable": "Lotsmith",
            "LSBackgroundOnly": False,
            "CFBundleDocumentTypes": [{"CFBundleTypeRole": "Editor", "LSItemContentTypes": [kind]}],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": kind,
                    "UTTypeDescription": "Lotsmith project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["lotsmith"]},
                }
            ],
        },
    )
