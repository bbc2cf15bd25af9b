import ast
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
INSTALLED_AS = {"app": "lotsmith", "resources": "lotsmith/resources", "solver_core": "solver_core"}


def test_a_built_wheel_holds_every_module_and_resource(tmp_path):
    # Built from a copy: setuptools leaves folders behind, and would pack what is stale in them.
    expected = set()
    for folder, package in INSTALLED_AS.items():
        copy = tmp_path / folder
        shutil.copytree(ROOT / folder, copy, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        files = [file for file in copy.rglob("*") if file.is_file() and file.name != "README.md"]
        expected |= {f"{package}/{file.relative_to(copy).as_posix()}" for file in files}
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, tmp_path)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True)
    (wheel,) = (tmp_path / "dist").iterdir()
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_dependencies_are_exactly_what_the_source_imports():
    imported = set()
    for file in (file for folder in INSTALLED_AS for file in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    foreign = imported - sys.stdlib_module_names - {"lotsmith", "solver_core"}
    providers = packages_distributions()
    needed = {canonical(providers.get(module, [module])[0]) for module in foreign}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    assert set(map(canonical, declared)) == needed


def canonical(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")
