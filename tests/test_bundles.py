"""What the bundles' recipes decide. The bundles themselves are tried by `./run bench`."""

import compileall
import re
import shutil
import struct
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path, PurePath

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


@pytest.fixture
def recipe(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return import_module


def test_the_windows_bundle_has_every_library_within_its_bounds():
    lines = (ROOT / "packaging/windows/libraries.txt").read_text().splitlines()
    pins = (line.split("==") for line in lines if not line.startswith("#"))
    pinned = {canonicalize_name(name): version for name, version in pins}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        if wanted.name != "pandas":
            assert pinned[canonicalize_name(wanted.name)] in wanted.specifier, wanted


def test_a_library_that_another_needs_on_windows_alone_may_not_be_missing(recipe, tmp_path):
    def install(name, version, *needs):
        (folder := tmp_path / f"{name}-{version}.dist-info").mkdir()
        facts = [f"Name: {name}", f"Version: {version}", *(f"Requires-Dist: {n}" for n in needs)]
        (folder / "METADATA").write_text("\n".join(facts))

    wholeness = recipe("wholeness")
    install("a", "1", "b>=2", "Colorama; os_name == 'nt'", "c; os_name != 'nt'", "pandas")
    install("b", "1")
    with pytest.raises(wholeness.Refused, match=r"\na needs b>=2\na needs Colorama$"):
        wholeness.check_requirements(tmp_path)


def test_nothing_that_the_source_imports_is_left_out(recipe):
    unused = recipe("unused")
    sources = [file for folder in ("app", "solver_core") for file in (ROOT / folder).rglob("*.py")]
    text = "\n".join(file.read_text("utf-8") for file in sources)
    imported = set(re.findall(r"^ *(?:from|import) (\w[\w.]*)", text, re.MULTILINE))
    for short, package in ("np", "numpy"), ("pa", "pyarrow"), ("pg", "pyqtgraph"):
        imported |= {f"{package}.{name}" for name in re.findall(rf"\b{short}\.(\w+)", text)}
    files = {name: PurePath(f"{name.replace('.', '/')}.pyd") for name in imported}
    left_out = {name for name, file in files.items() if unused.is_unused(file)}
    assert left_out == {"distributed", "pandas"}
    ours = [PurePath("lotsmith", *file.relative_to(ROOT).parts[1:]) for file in sources]
    assert not list(filter(unused.is_unused, ours))


@pytest.mark.parametrize(
    ("file", "kept"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/iconengines/libqsvgicon.so", True),
        ("PySide6/Qt/lib/QtCore.framework/Versions/A/QtCore", True),
        ("PySide6/Qt/plugins/platformthemes/libqgtk3.so", False),
        ("PySide6/QtQuick.pyd", False),
        ("PySide6/designer.exe", False),
        ("pyarrow/_dataset.cp313-win_amd64.pyd", False),
        ("pyarrow/_csv.cp313-win_amd64.pyd", True),
        ("numpy/_core/tests/test_api.py", False),
    ],
)
def test_what_is_left_out(recipe, file, kept):
    assert recipe("unused").is_unused(PurePath(file)) != kept


def test_a_shared_library_stays_while_anything_that_stays_links_to_it(recipe):
    links = {
        "arrow/lib.pyd": {"Arrow.dll"},
        "arrow/arrow.dll": {"runtime.dll"},
        "runtime.dll": set(),
        "arrow/flight.dll": {"arrow.dll", "grpc.dll"},
        "arrow/grpc.dll": {"flight.dll"},
        "llvmlite/llvmlite.dll": set(),
        "arrow/lib.cpython-311-x86_64-linux-gnu.so": set(),
    }
    left = recipe("unused").unlinked({PurePath(file): names for file, names in links.items()})
    assert {file.name for file in left} == {"flight.dll", "grpc.dll"}


def test_a_dll_that_only_wine_has_stops_the_build(recipe, monkeypatch):
    wholeness = recipe("wholeness")
    links = {PurePath("a.pyd"): {"kernel32.dll", "api-ms-win-crt-heap-l1-1-0.dll", "msvcp140.dll"}}
    monkeypatch.setattr(wholeness, "_links", lambda _: links)
    with pytest.raises(wholeness.Refused, match=r"these:\na\.pyd needs msvcp140\.dll$"):
        wholeness.check_links(ROOT)
    links[PurePath("_internal/MSVCP140.dll")] = set()
    wholeness.check_links(ROOT)


def test_archived_modules_are_imported_and_find_what_lies_beside_them(recipe, tmp_path):
    (package := tmp_path / "libraries" / "shop").mkdir(parents=True)
    for name in "__init__.py", "till.py", "fast.py", "fast.cp313-win_amd64.pyd", "kernel.py":
        (package / name).write_text(f"NAME = {name!r}")
    compileall.compile_dir(package, quiet=1, legacy=True)
    for name in "__init__.py", "till.py", "fast.py", "kernel.pyc":
        (package / name).unlink()
    (package / "prices.txt").write_text("4.20")
    recipe("archived").archive_modules(package.parent)
    left = {"__init__.pyc", "fast.pyc", "fast.cp313-win_amd64.pyd", "kernel.py", "prices.txt"}
    assert {file.name for file in package.iterdir()} == left

    shutil.copy(ROOT / "packaging/archived.py", tmp_path)
    (tmp_path / "entry.py").write_text(
        "import importlib.resources, pkgutil, shop.kernel, shop.till\n"
        "def start():\n"
        "    print(shop.NAME, shop.till.NAME, shop.kernel.NAME)\n"
        "    print(pkgutil.get_data('shop', 'prices.txt').decode())\n"
        "    print((importlib.resources.files(shop) / 'prices.txt').read_text())\n"
    )
    start = "import runpy, sys; sys.path.append(''); runpy.run_module('archived', {}, '__main__')"
    said = subprocess.check_output([sys.executable, "-c", start], cwd=tmp_path, text=True)
    assert said.split() == ["__init__.py", "till.py", "kernel.py", "4.20", "4.20"]


def test_icus_data_keeps_what_sorts_each_file_at_its_place(recipe):
    def package(files):
        names = b"".join(name + b"\0" for name in files)
        first = 4 + 8 * len(files)
        padding = -(first + len(names)) % 16
        table = [
            struct.pack("<II", first + names.index(name), first + len(names) + padding + 16 * at)
            for at, name in enumerate(files)
        ]
        header = struct.pack("<H2s12x", 16, b"\xda\x27") + struct.pack("<I", len(files))
        return b"".join([header, *table, names, bytes(padding), *(16 * f[-5:-4] for f in files)])

    needed = [b"icudt73l/coll/sv.res", b"icudt73l/root.res"]
    whole = package([needed[0], b"icudt73l/curr/de.res", needed[1], b"icudt73l/zone/fr.res"])
    assert recipe("shrinking").thinned(whole) == package(needed)


@pytest.mark.parametrize("given", ["missing.zip", "notes.txt", "for ARM"])
def test_what_is_not_the_embeddable_python_is_refused_at_once(recipe, monkeypatch, tmp_path, given):
    windows = recipe("for_windows")
    monkeypatch.setattr(windows, "_find", str)
    monkeypatch.setattr(windows, "WORK", tmp_path)
    (tmp_path / "notes.txt").write_text("no zip")
    (tmp_path / "for ARM").mkdir()
    (tmp_path / "for ARM/python313._pth").touch()
    (tmp_path / "for ARM/python313.dll").write_bytes(b"MZ PE\0\0\x64\xaa")
    with pytest.raises(windows.Refused, match=f"{given} .* embeddable package"):
        windows.take_python(tmp_path / given)
