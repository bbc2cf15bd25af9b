import pytest

from lotsmith.cli import progress
from tests.app.cli.commands import run


def test_data_that_ends_early_is_reported_with_its_cause_and_not_as_aborted(monkeypatch):
    def fail(everything):
        raise EOFError("Ran out of input")

    monkeypatch.setattr(progress, "compile_visibly", fail)
    with pytest.raises(RuntimeError, match="ended too early") as fault:
        run("warm-up")
    assert str(fault.value.__cause__) == "Ran out of input"
