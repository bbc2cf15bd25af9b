"""PyInstaller's recipe for Linux and macOS. for_unix.py runs it, on an installed wheel."""

import sys
from pathlib import Path

from parts import SITE, VERSION, WORK, stays_source
from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from shrinking import linked_to
from unused import MODULES, is_unused, unlinked

IMPORTED_FROM_C = ("numba._devicearray", "numba.mviewbuf", "decimal", "uuid", "zoneinfo")

ours = [file.relative_to(SITE) for file in SITE.rglob("*.py")]
as_source = [".".join(file.with_suffix("").parts) for file in ours if stays_source(file)]
modules = [*collect_submodules("lotsmith"), *collect_submodules("solver_core")]
found = Analysis(
    [str(WORK / "entry.py")],
    hiddenimports=[*modules, *IMPORTED_FROM_C],
    datas=[*collect_data_files("lotsmith"), *copy_metadata("lotsmith")],
    excludes=[*MODULES, "PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtTest"],
    module_collection_mode=dict.fromkeys([*as_source, "fpdf"], "py"),
)
entries = [entry for entry in found.binaries + found.datas if not is_unused(Path(entry[0]))]
if sys.platform == "linux":
    binaries = (entry for entry in entries if entry[2] in ("BINARY", "EXTENSION"))
    dropped = unlinked({Path(name): linked_to(source) for name, source, _ in binaries})
    names = {file.name for file in dropped}  # the symbolic links to them go too
    entries = [entry for entry in entries if Path(entry[0]).name not in names]
archive, icon = PYZ(found.pure), None if sys.platform == "linux" else str(WORK / "icon.png")

# macOS tells a program with a console from one without, so it gets one of each.
programs = (
    {"lotsmith": True} if sys.platform == "linux" else {"lotsmith-cli": True, "Lotsmith": False}
)
starters = [
    EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in programs.items()
]
folder = COLLECT(*starters, entries, name="Lotsmith")

if sys.platform == "darwin":
    kind = "app.lotsmith.project"
    BUNDLE(
        folder,
        name="Lotsmith.app",
        icon=icon,
        bundle_identifier="app.lotsmith",
        version=VERSION,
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
