"""The `run` script's decisions, with the programs that it starts replaced by a record."""

import os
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
        self.script["call_logged"] = self.pip

    def run(self, *words):
        self.steps = []
        self.venv = self.script["environment_for"](list(words))
        return self.script["main"](list(words))

    def call(self, command, stdout, **_):
        assert stdout in (sys.stderr, subprocess.DEVNULL)
        if command[0] != sys.executable and not Path(command[0]).exists():
            raise FileNotFoundError(command[0])
        if any(word in part for word in self.failing for part in command[1:]):
            return 1
        if "venv" in command:
            self.steps.append("venv")
            Path(self.venv.python).parent.mkdir(parents=True, exist_ok=True)
            Path(self.venv.python).touch()
        elif "install" in command:
            self.steps.append(f"install {command[-1]}")
            Path(self.venv.lotsmith).touch()
        elif "warm-up" in command:
            self.steps.append("warm-up")
            cache = Path(os.environ.get("NUMBA_CACHE_DIR") or self.root / "solver_core")
            (cache / "__pycache__").mkdir(parents=True, exist_ok=True)
            (cache / "__pycache__/kernel.nbi").touch()
        return 0

    def pip(self, command, log):
        self.pip_command = command
        log.write_text("Collecting a library\n" * 500 + "ERROR: No space left on device\n")
        return self.call(command, sys.stderr)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    root = tmp_path / "a checkout"
    (root / "solver_core").mkdir(parents=True)
    (root / "pyproject.toml").touch()
    shutil.copy(Path(__file__).parents[1] / "run", root)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", "")  # also puts back what the script sets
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
    assert checkout.steps == ["install ."]
    assert capsys.readouterr().out == ""


def test_kernels_are_compiled_again_once_they_are_gone_or_numba_is_another(checkout):
    checkout.run()
    shutil.rmtree(checkout.root / "solver_core/__pycache__")
    checkout.run()
    assert checkout.steps == ["warm-up"]
    (checkout.root / ".venv/lib/python3/site-packages/numba-9.dist-info").mkdir(parents=True)
    checkout.run()
    assert checkout.steps == ["warm-up"]
    checkout.run()
    assert checkout.steps == []


def test_the_oldest_libraries_get_an_environment_and_kernels_of_their_own(checkout):
    (checkout.root / "pyproject.toml").write_text(
        'requires-python = ">=3.11"\ndependencies = ["a-b>=2.0", "C[d]>=6.1,<7", "e"]'
    )
    checkout.run()
    python, *words = checkout.run("oldest", "-k", "pin")
    oldest, pip = checkout.root / ".venv-oldest", checkout.pip_command
    assert checkout.steps == ["venv", "install .[test]", "warm-up"]
    assert words == ["-m", "pytest", "-k", "pin"]
    assert all(oldest in Path(p).parents for p in (python, pip[0], os.environ["NUMBA_CACHE_DIR"]))
    assert Path(pip[pip.index("--constraint") + 1]).read_text().split() == ["C==6.1", "a-b==2.0"]


def test_pips_log_is_kept_and_only_its_progress_is_shown(checkout, tmp_path, capfd):
    lines = [
        "Collecting numpy>=2.0",
        "  Downloading numpy-2.0.0-cp311-cp311-win_amd64.whl.metadata (60 kB)",
        "Downloading numpy-2.0.0-cp311-cp311-win_amd64.whl (16.5 MB)",
        "Downloading numba-0.61.0-cp311-cp311-win_amd64.whl (2.8 MB)",
        "Installing collected packages: numpy, numba",
    ]
    pip = "import sys; print(*sys.argv[1:], sep='\\n', flush=True); sys.exit('ERROR: no room')"
    call_logged = runpy.run_path(str(checkout.root / "run"))["call_logged"]
    assert call_logged([sys.executable, "-c", pip, *lines], tmp_path / "log") == 1
    assert (tmp_path / "log").read_text().splitlines() == [*lines, "ERROR: no room"]
    shown = capfd.readouterr()
    assert shown.err.splitlines() == ["  Downloading numpy (16 MB)", "  Unpacking"]
    assert shown.out == ""


def test_a_failed_installation_shows_the_end_of_the_log_and_where_the_rest_is(checkout, capsys):
    checkout.failing = {"--editable"}
    with pytest.raises(SystemExit):
        checkout.run()
    shown = capsys.readouterr().err
    assert "ERROR: No space left on device" in shown
    assert str(checkout.root / ".venv" / "pip.log") in shown
    assert len(shown.splitlines()) < 25


def test_the_test_tools_are_installed_only_for_the_tests(checkout):
    checkout.run()
    assert checkout.run("test", "-k", "solver_core")[1:] == ["-m", "pytest", "-k", "solver_core"]
    assert checkout.steps == ["install .[dev]"]
    checkout.run("test")
    assert checkout.steps == []


def test_the_benchmarks_are_started_as_a_module(checkout):
    assert checkout.run("bench", "paper")[1:] == ["-m", "tests.benchmarks", "paper"]


@pytest.mark.parametrize("tool", ["bench", "pictures", "bundle"])
def test_a_developers_tool_runs_in_the_checkout_with_its_tools(checkout, tool):
    *_, program, word = checkout.run(tool, "paper")
    path = Path(__file__).parents[1] / program.removesuffix(".py").replace(".", "/")
    assert word == "paper"
    assert path.with_suffix(".py").exists() or (path / "__main__.py").exists()
    assert f"install .[{'bundle' if tool == 'bundle' else 'dev'}]" in checkout.steps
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
