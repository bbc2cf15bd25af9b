"""The `run` script's decisions, with the programs that it starts replaced by a record."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest


class Checkout:
    def __init__(self, root):
        self.root = root
        self.failing = set()
        self.steps = []
        self.script = runpy.run_path(str(root / "run"))["main"].__globals__
        self.script["hand_over"] = lambda command: command
        self.script["subprocess"] = SimpleNamespace(call=self.call, DEVNULL=subprocess.DEVNULL)

    def run(self, *words):
        self.steps = []
        return self.script["main"](list(words))

    def call(self, command, stdout, **_):
        assert stdout in (sys.stderr, subprocess.DEVNULL)
        if command[0] != sys.executable and not Path(command[0]).exists():
            raise FileNotFoundError(command[0])
        if any(word in part for word in self.failing for part in command[1:]):
            return 1
        if "venv" in command:
            self.steps.append("venv")
            self.script["SCRIPTS"].mkdir(parents=True, exist_ok=True)
            Path(self.script["PYTHON"]).touch()
        elif "install" in command:
            self.steps.append(f"install {command[-1]}")
            Path(self.script["LOTSMITH"]).touch()
        elif "warm-up" in command:
            self.steps.append("warm-up")
        return 0


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    root = tmp_path / "a checkout"
    (root / "solver_core").mkdir(parents=True)
    (root / "pyproject.toml").touch()
    shutil.copy(Path(__file__).parents[1] / "run", root)
    monkeypatch.chdir(tmp_path)
    return Checkout(root)


def test_each_step_runs_again_only_when_its_input_changed(checkout, capsys):
    checkout.run()
    assert checkout.steps == ["venv", "install .", "warm-up"]
    checkout.run()
    assert checkout.steps == []
    (checkout.root / "solver_core" / "kernel.py").touch()
    checkout.run()
    assert checkout.steps == ["warm-up"]
    (checkout.root / "pyproject.toml").write_text("# changed")
    checkout.run()
    assert checkout.steps == ["install .", "warm-up"]
    assert capsys.readouterr().out == ""


def test_the_test_tools_are_installed_only_for_the_tests(checkout):
    checkout.run()
    assert checkout.run("test", "-k", "solver_core")[1:] == ["-m", "pytest", "-k", "solver_core"]
    assert checkout.steps == ["install .[dev]"]
    checkout.run("test")
    assert checkout.steps == []


def test_the_benchmarks_are_started_as_a_module(checkout):
    assert checkout.run("bench", "paper")[1:] == ["-m", "tests.benchmarks", "paper"]


@pytest.mark.parametrize("tool", ["bench", "pictures", "bundle"])
def test_a_developers_tool_runs_in_the_checkout_with_the_test_tools(checkout, tool):
    *_, program, word = checkout.run(tool, "paper")
    path = Path(__file__).parents[1] / program.removesuffix(".py").replace(".", "/")
    assert word == "paper"
    assert path.with_suffix(".py").exists() or (path / "__main__.py").exists()
    assert "install .[dev]" in checkout.steps
    assert Path.cwd() == checkout.root


def test_a_moved_checkout_is_installed_again(checkout):
    checkout.run()
    moved = Checkout(checkout.root.rename(checkout.root.with_name("moved")))
    moved.run()
    assert "install ." in moved.steps


def test_a_failed_installation_is_resumed_without_its_half_installed_package(checkout):
    checkout.failing = {"--editable"}
    with pytest.raises(SystemExit):
        checkout.run()
    packages = checkout.root / ".venv/lib/python3/site-packages"
    for name in "whole.dist-info", "half.dist-info":
        (packages / name).mkdir(parents=True)
    (packages / "whole.dist-info/INSTALLER").touch()
    checkout.failing = set()
    checkout.run()
    assert checkout.steps == ["install .", "warm-up"]
    assert [path.name for path in packages.iterdir()] == ["whole.dist-info"]


def test_words_go_to_lotsmith_in_the_folder_they_were_typed_in(checkout, tmp_path):
    assert checkout.run("plan", "my file.csv")[1:] == ["plan", "my file.csv"]
    assert Path.cwd() == tmp_path
    assert checkout.run()[1:] == ["--sample"]


def test_a_relative_test_path_still_leads_to_its_file(checkout, tmp_path):
    (tmp_path / "test_a.py").touch()
    assert checkout.run("test", "test_a.py::test_b")[-1] == f"{tmp_path / 'test_a.py'}::test_b"


def test_too_old_a_python_is_told_so(checkout, capsys):
    checkout.script["OLDEST_PYTHON"] = (3, 99)
    with pytest.raises(SystemExit):
        checkout.run()
    assert "needs Python 3.99 or newer" in capsys.readouterr().err
    assert checkout.steps == []


def test_a_python_without_ensurepip_gets_the_install_line(checkout, capsys):
    checkout.failing = {"ensurepip"}
    with pytest.raises(SystemExit):
        checkout.run()
    assert f"apt-get install python3.{sys.version_info.minor}-venv" in capsys.readouterr().err
