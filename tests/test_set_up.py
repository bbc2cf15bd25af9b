"""The tests lean on nothing but what `./run test` sets up, and CI gives them no more than that."""

import re
import sys
from pathlib import Path

from lotsmith import desktop
from lotsmith.order import fonts
from tests.fonts import STYLES

ROOT = Path(__file__).parents[1]
FOR_PYTHON = {"python3", "python3-venv"}


def test_ci_installs_only_python_and_the_libraries_that_the_window_asks_for(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(desktop, "_load", lambda _: None)
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == "apt-get")
    asked_for = desktop.library_obstacle("offscreen").partition("apt-get install")[2].split()
    script = re.sub(r"#.*", "", (ROOT / ".ci/run").read_text())
    listed = " ".join(re.findall(r"packages\+?=\(([^)]*)\)", script)).split()
    assert set(listed) == {*asked_for, *FOR_PYTHON}
    for words in re.findall(r"\binstall\b(.*)", script):
        assert re.match(r'( -[\w-]+)* "\$\{packages\[@\]\}"( 2>|$)', words)
    assert set(re.findall(r"export (\w+)", script)) == {"CI", "LOTSMITH_EFFORT"}


def test_the_workflow_runs_the_tests_with_no_set_up_of_its_own():
    workflow = (ROOT / ".github/workflows/systems.yml").read_text()
    job = re.search(r"(?s)\n  test:\n(.*?)\n  \w", workflow)[1]
    assert re.findall(r"\brun: (.*)", job) == [".ci/run", "python run test"]
    assert re.findall(r"uses: (.*)@", job) == ["actions/checkout", "actions/setup-python"]


def test_a_pdf_finds_no_font_of_this_machine():
    assert set(fonts._installed(fonts.FOLDERS)) == {f"dejavu{s.lower()}.ttf" for s in STYLES}
