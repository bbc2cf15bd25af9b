"""One report of a plan: what is added to it reaches all of the buyer's fronts, and nobody else."""

from dataclasses import replace

import pytest

from lotsmith import write_order
from lotsmith.cli.plan_report import print_result
from lotsmith.order.readers import READERS
from lotsmith.order.report import Figure, Report, Unit
from lotsmith.project.details import Details
from tests.app.order.audit import told_by
from tests.app.order.plans import made_up_result, numbered


@pytest.fixture
def result():
    made = made_up_result(numbered(8), proved=False)
    return replace(made, terms=replace(made.terms, price=4.0, retail=9.0))


def with_a_further_figure(monkeypatch):
    """Give the section on the fit one more line, as a later release might."""
    fit, figure = Report.fit, Figure("Hangers needed", 1234.5, Unit.TENTHS)

    def longer(report):
        return [*fit(report), figure] if report.reader in figure.readers else fit(report)

    monkeypatch.setattr(Report, "fit", longer)


def test_a_further_figure_is_printed_in_the_terminal(result, monkeypatch, capsys):
    with_a_further_figure(monkeypatch)
    print_result(result, Details())
    assert "Hangers needed: 1,234.5." in capsys.readouterr().out.splitlines()


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
@pytest.mark.parametrize("for_", [None, "supplier"])
def test_a_further_figure_is_in_the_buyers_files_only(result, monkeypatch, tmp_path, name, for_):
    with_a_further_figure(monkeypatch)
    write_order(result, tmp_path / name, for_=for_)
    assert ("hangers needed" in told_by(tmp_path)) == (for_ is None)


@pytest.mark.parametrize("reader", READERS)
def test_no_other_reader_gets_a_section_on_money_or_the_fit(result, reader):
    own, other = (Report(result, each, Details(price=4.0)) for each in (None, reader))
    for section in (Report.value, Report.money, Report.fit, Report.warnings):
        assert section(own)
        assert section(other) == []
