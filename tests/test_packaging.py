import ast
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import openpyxl
import pytest
from packaging.requirements import Requirement

from lotsmith.desktop import is_under_wine

ROOT = Path(__file__).parents[1]
INSTALLED_AS = {
    "app": "lotsmith",
    "docs": "lotsmith/manual",
    "resources": "lotsmith/resources",
    "solver_core": "solver_core",
}


@pytest.fixture
def source(tmp_path):
    """A copy: setuptools leaves folders behind, and would pack what is stale in them."""
    copy = tmp_path / "source"
    for folder in INSTALLED_AS:
        ignored = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(ROOT / folder, copy / folder, ignore=ignored, copy_function=shutil.copy)
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, copy)
    return copy


def build_wheel(source):
    if is_under_wine():
        pytest.skip("setuptools copies with CopyFile2, which Wine 8 lacks")
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True)
    (wheel,) = (source / "dist").iterdir()
    return wheel


def test_a_built_wheel_holds_every_module_and_resource(source):
    expected = {
        f"{package}/{file.relative_to(source / folder).as_posix()}"
        for folder, package in INSTALLED_AS.items()
        for file in (source / folder).rglob("*")
        if file.is_file() and file.name != "README.md"
    }
    with zipfile.ZipFile(build_wheel(source)) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected
        assert any(name.endswith("LICENSE") for name in archive.namelist())


def test_an_installed_wheel_plans_and_exports_the_sample_far_from_the_checkout(source, tmp_path):
    venv = pytest.importorskip("venv", reason="the embeddable Python has none")
    wheel, home = build_wheel(source), tmp_path / "elsewhere"
    venv.create(home)
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python, command = shutil.which("python", path=paths["scripts"]), Path(paths["scripts"])
    options = ["--python", python, "install", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([sys.executable, "-m", "pip", *options, wheel], check=True)
    shutil.rmtree(source)
    for ending in "nbi", "nbc", "sha256":  # the same source need not be compiled a second time
        for file in ROOT.glob(f"solver_core/**/*.{ending}"):
            kept = Path(paths["purelib"], file.relative_to(ROOT))
            kept.parent.mkdir(exist_ok=True)
            shutil.copy(file, kept)
    # The libraries come from here. A plain path does not bring the editable installation along.
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))

    def run(*words):
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        return subprocess.check_output(words, cwd=tmp_path, env=environment, text=True)

    where = run(python, "-c", "import lotsmith, solver_core as s; print(lotsmith, s)")
    assert where.count(home.name) == 2
    answer = json.loads(run(command / "lotsmith", "plan", "--sample", "--json", "--out", "o.xlsx"))
    assert answer["status"] == "optimal"
    *_, last = openpyxl.load_workbook(tmp_path / "o.xlsx")["Order"].values
    assert (last[0], last[-1]) == ("Total", answer["total"])


def packages_imported_by(files):
    imported = set()
    for file in files:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    foreign = imported - sys.stdlib_module_names - {"lotsmith", "solver_core", "tests"}
    providers = packages_distributions()
    return {canonical(providers.get(module, [module])[0]) for module in foreign}


def test_the_dependencies_are_exactly_what_the_source_imports():
    source = (file for folder in INSTALLED_AS for file in (ROOT / folder).rglob("*.py"))
    assert set(map(canonical, dependencies())) == packages_imported_by(source)


def test_the_tests_import_only_what_is_declared_for_them():
    imported = packages_imported_by((ROOT / "tests").rglob("*.py"))
    scripts = {canonical(file.stem) for file in (ROOT / "packaging").glob("*.py")}
    assert imported - scripts <= set(map(canonical, dependencies("test", "fuzz")))


def test_every_dependency_has_a_lower_bound_at_which_it_can_be_tested():
    held = runpy.run_path(str(ROOT / "run"))["lower_bounds"]()
    for requirement in map(Requirement, dependencies()):
        bounds = [part.version for part in requirement.specifier if part.operator == ">="]
        assert bounds, f"{requirement} has no lower bound"
        assert f"{requirement.name}=={bounds[0]}" in held


def dependencies(*extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = project["optional-dependencies"]
    return project["dependencies"] + [
        each for key in ("cluster", *extras) for each in optional[key]
    ]


def canonical(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")
