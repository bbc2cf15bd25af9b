"""The benchmark command's bookkeeping. No timing is judged here."""

import pytest

from tests.benchmarks import __main__ as command
from tests.benchmarks import page
from tests.benchmarks.sections import export

PAGE = "Über\n<!-- begin export -->\nold\n<!-- end export -->\nafter\n"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "PATH", tmp_path / "performance.md")
    page.PATH.write_text(PAGE, encoding="utf-8")
    return lambda: page.PATH.read_text(encoding="utf-8")


def test_the_page_has_a_place_for_every_section():
    assert "paper" in command.names()
    for name in command.names():
        assert page.around(name)[0].endswith(f"<!-- begin {name} -->")


@pytest.mark.parametrize(("met", "word"), [(True, "**Met.**"), (False, "**Missed.**")])
def test_only_the_sections_figures_are_rewritten(copy, monkeypatch, met, word):
    monkeypatch.setattr(export, "measure", lambda report: report.goal("fast", "so-so", met))
    assert command.main(["export"]) == (0 if met else 1)
    assert copy().startswith(
        f"Über\n<!-- begin export -->\n\nGoal: fast. Measured: so-so. {word}\n"
    )
    assert copy().endswith("</sub>\n\n<!-- end export -->\nafter\n")
    assert "\nold\n" not in copy()


def test_a_quick_run_and_a_failed_one_write_nothing(copy, monkeypatch, capsys):
    assert command.main(["export", "--quick"]) == 0
    assert "| 100 |" in capsys.readouterr().out
    monkeypatch.setattr(export, "measure", lambda report: 1 / 0)
    assert command.main(["export"]) == 1
    assert copy() == PAGE
