"""Notes that advise a flag, in projects of today and of earlier releases."""

import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QAbstractButton, QLabel, QTextEdit, QWidget

import lotsmith
from lotsmith.order.report import Figure, Report
from lotsmith.phrases import Doubt, Guess, Message, phrase
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.file import read_project, write_project
from lotsmith.project.model import Article, Project

SAVED = Path(__file__).parents[2] / "saved"
NOTES = (
    Doubt(phrase("{:,} rows look odd.", 1200), by_flag="If so, leave them out with --exclude."),
    Guess('"1,200" was taken for a size.', by_flag='If it is 1.2, give --decimal ",".'),
    Message("Two colours were added up.", or_by_flag="keep them apart with --by-colour."),
    Message("This works: Order 9 pieces.", flags="--total 9 --tolerance 0"),
)
FINDINGS = [
    "1,200 rows look odd.",
    '"1,200" was taken for a size.',
    "Two colours were added up.",
    "This works: Order 9 pieces.",
]


def new_project(folder, sheet):
    demand = replace(lotsmith.read_demand(sheet), notes=NOTES)
    article = Article(demand, Terms(lot_types=1), plan=lotsmith.plan(demand, lot_types=1))
    write_project(Project((article,)), folder / "new.lotsmith")
    return folder / "new.lotsmith"


def old_project(folder, version, notes=NOTES):
    """A released file in which every table and every plan has these notes, as bare text."""

    def with_notes(entry):
        own = {"notes": list(notes)} if "notes" in entry else {}
        return entry | own | ({"doubts": [0]} if "doubts" in entry else {})

    path = folder / "old.lotsmith"
    with (
        zipfile.ZipFile(SAVED / f"project-{version}.lotsmith") as old,
        zipfile.ZipFile(path, "w") as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            if name == "project.json":
                data = json.dumps(json.loads(data, object_hook=with_notes) | {"current": 0})
            new.writestr(name, data)
    return path


def all_text(buyer):
    window = buyer.window
    texts = [
        each.text() for kind in (QLabel, QAbstractButton) for each in window.findChildren(kind)
    ]
    texts += [each.toPlainText() for each in window.findChildren(QTextEdit)]
    return "\n".join(texts + [each.toolTip() for each in window.findChildren(QWidget)])


def test_notes_come_back_with_their_kind_their_numbers_and_their_advice(tmp_path, sheet):
    article = read_project(new_project(tmp_path, sheet)).article
    for notes in (article.demand.notes, article.plan.notes):
        assert [(type(n), n, vars(n)) for n in notes] == [(type(n), n, vars(n)) for n in NOTES]
    assert json.loads(json.dumps(article.plan.to_dict()))["notes"][2:] == [
        "Two colours were added up, or keep them apart with --by-colour.",
        "This works: Order 9 pieces (--total 9 --tolerance 0).",
    ]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_old_note_loses_its_advice_and_nothing_else(tmp_path, version):
    lookalike = 'Skipped row 3 ("Shop. Or --web"). It is empty.'
    article = read_project(old_project(tmp_path, version, (*NOTES, lookalike))).articles[0]
    for notes in (article.demand.notes, *(each.plan.notes for each in article.scenarios)):
        assert list(notes) == [*FINDINGS, lookalike]
        assert [isinstance(note, Doubt) for note in notes] == [True, False, False, False, False]


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_the_window_shows_no_flag_of_a_stored_note(newcomer, tmp_path, sheet, version):
    path = new_project(tmp_path, sheet) if version == 4 else old_project(tmp_path, version)
    QLocale.setDefault(QLocale("de_DE"))
    newcomer.choose_file("Open a file…", path)
    newcomer.result()
    newcomer.click("Notes")
    assert newcomer.window.banner.text.startswith("Check: 1.200 rows look odd.\n")
    assert all(finding in newcomer.window.banner.text for finding in FINDINGS[1:])
    tabs = newcomer.find("Views")
    for at in range(tabs.count()):
        newcomer.go_to(tabs.tabText(at))
        assert not re.findall(r".*--[a-z].*", all_text(newcomer))


def test_a_further_figure_of_the_report_is_shown_in_the_locale(buyer, monkeypatch):
    QLocale.setDefault(QLocale("de_DE"))
    monkeypatch.setattr(Report, "fit", lambda report: [Figure("Hangers needed", 1234)])
    buyer.type("Pieces to order", "400")
    buyer.result()
    assert buyer.sees("Hangers needed: 1.234.")
