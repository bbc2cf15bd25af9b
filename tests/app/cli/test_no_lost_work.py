"""Saves that overlap keep each other's work, and no output takes the place of an input."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from lotsmith import files
from lotsmith.cli import progress
from lotsmith.project.file import read_project, write_project
from lotsmith.season.articles import load_season
from lotsmith.season.destination import Destination
from tests.app.cli.commands import answer, run
from tests.app.season.sheets import write_season

PROJECT = Path("p.lotsmith")
INPUTS = {
    "demand.csv": "Branch,S,M\na,4,5\nb,7,9\n",
    "codes.csv": "Size,SKU\nS,x1\nM,x2\n",
    "depots.csv": "Branch,Warehouse\na,North\nb,South\n",
    "stock.csv": "Branch,S,M\na,1,0\nb,0,1\n",
    "lots.csv": "S,M\n1,1\n1,2\n",
    "weights.csv": "1\n2\n",
}
FLAGS = (
    *("--codes", "codes.csv", "--warehouses", "depots.csv", "--on-hand", "stock.csv"),
    *("--lots", "lots.csv", "--objective", "weights:weights.csv"),
)
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in INPUTS.items():
        Path(name).write_text(text)
    yield
    assert {name: (tmp_path / name).read_text() for name in INPUTS} == INPUTS


def save(article, total, source="demand.csv", *flags):
    done = run("plan", source, "--article", article, "--total", total, "--save", PROJECT, *flags)
    assert done.exit_code == 0, done.stderr
    return done.stderr


def totals():
    return {each.name: each.terms.total for each in read_project(PROJECT).articles}


@pytest.fixture
def during_the_search(monkeypatch):
    def arrange(interruption):
        def search(*problem):
            monkeypatch.setattr(progress, "plan_watched", usual)
            interruption()
            return usual(*problem)

        usual = progress.plan_watched
        monkeypatch.setattr(progress, "plan_watched", search)

    return arrange


@pytest.mark.parametrize("before", [{}, {"First": 20}])
def test_an_article_saved_during_the_search_is_kept(during_the_search, before):
    for name, total in before.items():
        save(name, total, "demand.csv", *FLAGS)
    during_the_search(lambda: save("Quick", 24))
    assert "also changed" not in save("Slow", 26)
    assert totals() == before | {"Quick": 24, "Slow": 26}
    assert read_project(PROJECT).article.name == "Slow"


@pytest.mark.parametrize("source", ["demand.csv", PROJECT])
@pytest.mark.parametrize(
    ("other", "total", "expected"),
    [
        ("B", 24, {"A": 26, "B": 24}),
        ("A", 24, {"A": 24, "B": 20, "A (2)": 26}),
        ("A", 26, {"A": 26, "B": 20}),
    ],
)
def test_a_change_during_the_search_is_kept(during_the_search, source, other, total, expected):
    save("A", 20)
    save("B", 20)
    during_the_search(lambda: save(other, total, source))
    said = save("A", 26, source)
    assert totals() == expected
    assert ('kept beside it as "A (2)"' in said) == ("A (2)" in expected)


@pytest.mark.parametrize(("removed", "expected"), [(1, {"A": 26}), (0, {"A": 26, "B": 20})])
def test_an_article_removed_meanwhile_returns_only_if_changed(during_the_search, removed, expected):
    save("A", 20)
    save("B", 20)
    project = replace(read_project(PROJECT), current=removed)
    during_the_search(lambda: write_project(project.without_article(), PROJECT))
    save("A", 26, PROJECT)
    assert totals() == expected


SAVER = """
import sys
from lotsmith.cli.main import lotsmith
for number in range(6):
    try:
        lotsmith(f"plan demand.csv --article {sys.argv[1]}{number} --save p.lotsmith".split())
    except SystemExit as end:
        assert not end.code
    if number == 0:
        print("ready", file=sys.stderr, flush=True)
        sys.stdin.read()
"""
HOLDER = """
import pathlib, sys, lotsmith.files
with lotsmith.files.locked(pathlib.Path("p.lotsmith")):
    print("ready", file=sys.stderr, flush=True)
    sys.stdin.read()
"""


@contextmanager
def started(code, *names):
    """Give a process for each name, once all wait for their input to end."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", code, n], **pipes) for n in names]
    try:
        for process in processes:
            assert b"ready" in map(bytes.strip, process.stderr)
        yield processes
    finally:
        for process in processes:
            with process:
                process.kill()


def test_processes_that_save_at_once_keep_every_article():
    with started(SAVER, *"ABC") as processes:
        for process in processes:
            process.stdin.close()
        assert [process.wait() for process in processes] == [0, 0, 0]
    assert set(totals()) == {f"{name}{number}" for name in "ABC" for number in range(6)}
    assert not list(Path().glob(".lotsmith*"))


def test_a_save_waits_for_the_lock_which_ends_with_its_process(monkeypatch):
    with started(HOLDER, "once"), monkeypatch.context() as patch:
        patch.setattr(files, "_SECONDS_FOR_A_TURN", 0.1)
        done = run("plan", "demand.csv", "--save", PROJECT.absolute())
        assert (done.exit_code, PROJECT.exists()) == (2, False)
        assert "another Lotsmith is still saving it" in done.stderr
    save("A", 20)
    assert totals() == {"A": 20}


def is_refused(*words):
    done = run("plan", *words)
    return done.exit_code == 2 and "being read" in done.stderr


@pytest.mark.parametrize("name", INPUTS)
def test_no_input_of_the_command_or_of_any_article_is_replaced(name):
    assert is_refused("demand.csv", *FLAGS, "--out", name)
    save("A", 20, "demand.csv", *FLAGS)
    assert is_refused(PROJECT, "--out", name)
    save("B", 20, shutil.copy("demand.csv", "other.csv"))
    Path("sub").mkdir()
    assert is_refused(PROJECT, "--article", "B", "--out", Path("sub", "..", name))
    assert is_refused("other.csv", "--save", PROJECT, "--out", name)


def test_the_second_file_of_the_erp_table_spares_a_list():
    save("A", 20, "demand.csv", "--codes", shutil.copy("codes.csv", "erp-bom.csv"))
    assert is_refused(PROJECT, "--for", "erp", "--out", "erp.csv")


@posix_only
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("target", ["codes.csv", PROJECT])
def test_a_link_is_no_way_round(link, target):
    save("A", 20, "demand.csv", *FLAGS)
    link(Path("order.csv"), target)
    assert is_refused("demand.csv", "--save", PROJECT, "--out", "order.csv")


def workbook_of(name, path):
    book = openpyxl.Workbook()
    for line in INPUTS[name].splitlines():
        book.active.append([int(c) if c.isdecimal() else c for c in line.split(",")])
    book.save(path)
    return Path(path).read_bytes()


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("codes.csv", {"codes": "A.xlsx"}),
        ("weights.csv", {"objective": "weights:A.xlsx"}),
        ("lots.csv", {"lots": "A.xlsx"}),
    ],
)
def test_a_season_spares_the_files_that_a_row_names(name, cells):
    before = workbook_of(name, "A.xlsx")
    season = write_season(Path("s.csv"), [{"article": "A", "demand": "demand.csv"} | cells])
    assert answer("batch", season, "--out", ".")["articles"][0]["file"] == "A (2).xlsx"
    assert Path("A.xlsx").read_bytes() == before
    articles = load_season(season, lambda *_: None)[0]
    assert Destination.of(articles, Path(), None, None).files == ["A (2).xlsx"]


def test_a_season_spares_the_demand_of_a_faulty_row():
    before = workbook_of("demand.csv", "A.xlsx")
    faulty = {"article": "B", "demand": "A.xlsx", "total": "many"}
    season = write_season(Path("s.csv"), [{"article": "A", "demand": "demand.csv"}, faulty])
    assert run("batch", season, "--out", ".").exit_code == 1
    assert Path("A.xlsx").read_bytes() == before
    assert Path("A (2).xlsx").exists()


@posix_only
def test_an_export_follows_no_link_in_a_readers_folder_to_an_input():
    season = write_season(Path("s.csv"), [{"article": "A", "demand": "demand.csv"}])
    Path("for the supplier").mkdir()
    Path("for the supplier/A.xlsx").symlink_to("../demand.csv")
    articles = load_season(season, lambda *_: None)[0]
    assert Destination.of(articles, Path(), "supplier", None).files == ["A (2).xlsx"]


@posix_only
def test_a_season_follows_no_link_in_its_folder_to_an_input():
    season = write_season(Path("s.csv"), [{"article": "A", "demand": "demand.csv"}])
    Path("out").mkdir()
    Path("out/A.xlsx").symlink_to("../demand.csv")
    assert answer("batch", season, "--out", "out")["articles"][0]["file"] == "A (2).xlsx"
