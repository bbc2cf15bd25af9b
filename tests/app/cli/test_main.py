import io
import json
import os
import signal
import subprocess
import sys
from importlib.metadata import version
from types import SimpleNamespace

import openpyxl
import pytest

import lotsmith
from lotsmith.cli import progress
from lotsmith.cli.main import main
from tests.app.cli.commands import run

TABLE = "Branch,S,M,L\n[bold]Mall[/x],1,2.5,1\n東京 :smile:,2,4,3\n007,3,5,2\n"


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "demand.csv"
    path.write_text(TABLE, encoding="utf-8")
    return path


def process(*words):
    return [sys.executable, "-m", "lotsmith", *map(str, words)]


def test_json_is_alone_on_standard_output_and_equals_the_function(sheet):
    done = run("plan", sheet, "--json", "--lot-types", 2, "--forbid", "1:2:1", "--sweep", "1:2")
    answer = json.loads(done.stdout)
    same = lotsmith.plan(lotsmith.read_demand(sheet), lot_types=2, forbid=[[1, 2, 1]], sweep=(1, 2))
    assert done.exit_code == 0
    assert all(answer[key] == same.to_dict()[key] for key in ("terms", "branches", "objective"))
    assert [step["terms"]["lot_types"] for step in answer["sweep"]] == [1, 2]


def test_the_summary_and_the_workbook_state_the_order(sheet, tmp_path):
    out = tmp_path / "order.xlsx"
    done = run("plan", sheet, "--between", "24:24", "--usual", "1-1-1", "--out", out)
    total = next(line for line in done.stdout.splitlines() if line.startswith("Total"))
    assert total.split()[-1] == "24"
    assert all(words in done.stdout for words in ("Best possible", "usual pack", "Lots per branch"))
    assert ("Total", 24) in [(r[0], r[-1]) for r in openpyxl.load_workbook(out)["Order"].values]


def test_the_sample_takes_flags_over_its_own_terms():
    answer = json.loads(run("plan", "--sample", "--lot-types", 1, "--json").stdout)
    assert (len(answer["lot_types"]), answer["usual"]["status"]) == (1, "optimal")


def test_show_prints_names_as_they_are(sheet):
    shown = run("show", sheet).stdout
    assert all(name in shown for name in ("[bold]Mall[/x]", "東京 :smile:", "007", "23.5"))
    assert json.loads(run("show", sheet, "--json").stdout)["demand"]["007"] == [3, 5, 2]


def test_reading_flags_reach_the_reader(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Ort;Kanal;Size;Quantity\nKöln;Laden;S;1,500\nWeb;Netz;S;2\n", "cp1252")
    flags = "--column", "branch=Ort", "--where", "Kanal=Laden", "--encoding", "cp1252"
    done = run("show", path, *flags, "--decimal", ",", "--json")
    assert json.loads(done.stdout)["demand"] == {"Köln": [1.5]}


def test_no_plan_exits_3_and_the_flags_it_offers_work(sheet, tmp_path):
    words = "plan", sheet, "--total", 4, "--per-size", "1:2", "--multiples", "1:3"
    done = run(*words, "--json", "--out", tmp_path / "order.csv")
    assert done.exit_code == 3
    assert "need 9 pieces" in done.stderr
    assert not (tmp_path / "order.csv").exists()
    remedies = json.loads(done.stdout)["remedies"]
    assert [run(*words, *remedy["flags"].split()).exit_code for remedy in remedies] == [0, 0, 0]


def test_no_time_for_any_plan_exits_4(sheet):
    done = run("plan", sheet, "--time-limit", 0, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (4, "unknown")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["plan", "FILE", "--total", "many"], '--total: "many"'),
        (["plan", "FILE", "--exclude", "[/red]\x1b[2J"], '"[/red] [2J"'),
        (["plan", "FILE", "--out", "order.doc"], ".xlsx"),
        (["plan", "FILE", "--lots", "none.csv"], "none.csv"),
        (["plan"], "FILE or --sample"),
        (["show", "none.xlsx"], "none.xlsx"),
        (["none.xlsx"], "none.xlsx"),
        (["pln", "FILE"], 'Did you mean "plan"'),
        (["FILE", "--total", "9"], "lotsmith plan"),
    ],
)
def test_bad_input_exits_2_with_a_message(sheet, words, said):
    done = run(*(sheet if word == "FILE" else word for word in words))
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


def test_out_never_overwrites_an_input(sheet, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lots.csv").write_text("S,M,L\n1,2,1\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for out in ("demand.csv", "./lots.csv"):
        assert "is being read" in run("plan", sheet, "--lots", "lots.csv", "--out", out).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_ctrl_c_gives_the_best_plan_so_far(monkeypatch):
    def pressed_at_the_first_plan(*arguments, plan_terms=progress.plan_terms, **keywords):
        pending = [signal.SIGINT]
        return plan_terms(
            *arguments, **keywords, on_plan=lambda _: pending and signal.raise_signal(pending.pop())
        )

    monkeypatch.setattr(progress, "plan_terms", pressed_at_the_first_plan)
    handler = signal.getsignal(signal.SIGINT)
    done = run("plan", "--sample", "--lot-types", 5, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (0, "feasible")
    assert signal.getsignal(signal.SIGINT) is handler


def test_without_a_command_the_window_opens(sheet, monkeypatch):
    opened = []
    window = SimpleNamespace(open_window=lambda path, sample: opened.append((path, sample)))
    monkeypatch.setitem(sys.modules, "lotsmith.gui.shell.start", window)
    monkeypatch.setattr("lotsmith.desktop.window_obstacle", lambda: None)
    assert [run(*words).exit_code for words in ([], [sheet], ["--sample"])] == [0, 0, 0]
    assert opened == [(None, False), (sheet, False), (None, True)]
    monkeypatch.setattr("lotsmith.desktop.window_obstacle", lambda: "There is no screen.")
    assert (run().exit_code, run().stderr) == (2, "Error: There is no screen.\n")


def test_warm_up_shows_progress_and_is_hidden():
    assert "Kernels: 1 of" in run("warm-up").stderr
    assert "warm-up" not in run("--help").stdout
    assert run("--version").stdout == f"lotsmith {version('lotsmith')}\n"


def test_help_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", "-m", "lotsmith", "plan", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "numba", "pandas", "openpyxl", "rich", "PySide6"}


def test_a_console_without_unicode_still_gets_the_table(sheet):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(process("show", sheet), capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u6771\u4eac" in done.stdout


def test_on_windows_a_pipe_gets_utf8_and_not_the_code_page(sheet, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    windows = SimpleNamespace(platform="win32", stdout=pipe, stderr=None)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr("lotsmith.cli.main.sys", windows)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "argv", ["lotsmith", "show", str(sheet)])
    with pytest.raises(SystemExit, match="0"):
        main()
    assert "東京".encode() in pipe.buffer.getvalue()


def test_a_closed_pipe_is_no_error(sheet):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(process("show", sheet), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
