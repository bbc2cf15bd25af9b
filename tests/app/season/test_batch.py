import json
import signal
import subprocess
import sys

import openpyxl
import psutil
import pytest
from distributed import Client

import lotsmith
from lotsmith.errors import InputError
from lotsmith.season.entries import read_season
from tests.app.cli.commands import answer, run
from tests.app.season.sheets import plain_season, write_demand, write_season
from tests.processes import descendants, wait_for


def batch(season, out, *more):
    done = run("batch", season, "--out", out, "--json", *more)
    return done.exit_code, json.loads(done.stdout)["articles"]


def start(season, out, *more):
    command = [sys.executable, "-m", "lotsmith", "batch", season, "--out", out, "--json", *more]
    # A shell has its background jobs ignore Ctrl-C, and a child inherits that but no handler.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    finally:
        signal.signal(signal.SIGINT, previous)


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


@pytest.mark.own_processes
def test_bad_rows_are_reported_and_the_rest_is_planned(tmp_path):
    demand = lotsmith.read_demand(write_demand(tmp_path / "d.csv", 1))
    (tmp_path / "bad.csv").write_text("Branch,S,M\na,1,2\nb,3,-4\nc,2,2\n")
    (tmp_path / "lots.csv").write_text("1-2-2-1\n2-3-3-2\n")
    good = {"demand": "d.csv", "price": 2, "usual": "1-2-2-1"}
    season = [
        {"article": "=Tee/1", **good, "total": 400},
        {"article": "Gone", "demand": "gone.csv"},
        {"article": "Faulty", "demand": "bad.csv"},
        {"article": "Typo", **good, "total": "many"},
        {"article": "Tight", **good, "total": 10, "multiples": "1:2"},
        {"article": "Sizes", **good, "sizes": "XS"},
        {"article": "Listed", **good, "lots": "lots.csv"},
    ]
    code, articles = batch(write_season(tmp_path / "s.csv", season), tmp_path / "out", "--jobs", 2)
    plans = [
        lotsmith.plan(demand, total=400, usual="1-2-2-1"),
        lotsmith.plan(demand, lots=tmp_path / "lots.csv"),
    ]
    assert code == 1
    assert [a["objective"] for a in articles] == [
        plans[0].objective,
        *[None] * 5,
        plans[1].objective,
    ]
    causes = ["no such file", "bad.csv, cell C3", "s.csv, cell E5", "at most 10", "row 7: sizes:"]
    assert all(cause in a["error"] for cause, a in zip(causes, articles[1:], strict=False))
    assert articles[4]["status"] == "infeasible"
    assert {p.name for p in (tmp_path / "out").glob("*.xlsx")} == {
        "=Tee_1.xlsx",
        "Listed.xlsx",
        "overview.xlsx",
    }
    assert rows(tmp_path / "out" / "=Tee_1.xlsx", "Order")[-1][-1] == plans[0].total
    overview = {row[0]: row for row in rows(tmp_path / "out" / "overview.xlsx", "Overview")}
    pieces = plans[0].total + plans[1].total
    assert (overview["Total"][1], overview["Total"][2], overview["Total"][4]) == (
        "2 of 7 planned",
        pieces,
        2 * pieces,
    )
    assert overview["=Tee/1"][7] == pytest.approx(
        100 - 100 * plans[0].objective / plans[0].usual.objective
    )


def test_a_project_is_planned_as_a_season_but_is_no_season_sheet(tmp_path):
    project = tmp_path / "p.lotsmith"
    run("plan", write_demand(tmp_path / "d.csv", 1, 6), "--save", project)
    assert run("batch", project, "--out", tmp_path / "out").exit_code == 0
    assert (tmp_path / "out" / "d.xlsx").exists()
    with pytest.raises(InputError, match="is a project, not a season sheet"):
        read_season(project)


def test_a_second_run_plans_only_what_changed_and_retires_what_no_longer_holds(tmp_path):
    season, out = plain_season(tmp_path, 5), tmp_path / "out"
    first = answer("batch", season, "--out", out)["articles"]
    write_demand(tmp_path / "demand" / "1.csv", 99)
    season.write_text(season.read_text().replace("2.csv,2", "2.csv,3").replace("4.csv", "no.csv"))
    (out / "A3.xlsx").unlink()
    _, second = batch(season, out)
    assert [each["reused"] for each in second] == [True, False, False, False, False]
    same = [a["objective"] == b["objective"] for a, b in zip(first, second, strict=True)]
    assert same == [True, False, False, True, False]
    assert [(out / name).exists() for name in ("A3.xlsx", "A4.xlsx", "outdated/A4.xlsx")] == [
        True,
        False,
        True,
    ]


CTRL_C = pytest.param(
    signal.SIGINT,
    marks=pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C goes to a whole console"),
)


@pytest.mark.parametrize("ending", [CTRL_C, signal.SIGTERM])
def test_an_interrupted_run_leaves_no_process_and_goes_on(tmp_path, ending):
    season, out = plain_season(tmp_path, 60), tmp_path / "out"
    process = start(season, out, "--jobs", "1")
    wait_for(lambda: len(list(out.glob(".lotsmith-batch/*.json"))) >= 3)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(ending)
    process.communicate(timeout=30)
    assert process.returncode
    wait_for(lambda: not any(c.is_running() and c.status() != "zombie" for c in children))
    code, articles = batch(season, out)
    assert code == 0
    assert 3 <= sum(each["reused"] for each in articles) < 60


def test_a_process_that_dies_costs_no_article(tmp_path):
    season, out = plain_season(tmp_path, 40), tmp_path / "out"
    process = start(season, out, "--jobs", "2")
    wait_for(lambda: list(out.glob("*.xlsx")))
    descendants("spawn_main")[-1].kill()
    articles = json.loads(process.communicate(timeout=90)[0])["articles"]
    assert [each["status"] for each in articles] == ["optimal"] * 40


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on the loopback address, each in a folder of its own."""
    processes, announced = [], tmp_path / "scheduler.json"

    def dask(*words):
        folder = tmp_path / f"node{len(processes)}"
        folder.mkdir()
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        dask("scheduler", "--port", "0", "--scheduler-file", announced)
        wait_for(lambda: announced.exists() and announced.read_text().rstrip().endswith("}"))
        address = json.loads(announced.read_text())["address"]
        for _ in range(2):
            dask("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.timeout(240)
def test_a_cluster_that_loses_a_worker_gives_the_plans_of_this_machine(tmp_path, cluster):
    address, (scheduler, doomed, _) = cluster
    season, far, near = plain_season(tmp_path, 60), tmp_path / "far", tmp_path / "near"
    process = start(season, far, "--scheduler", address)
    wait_for(lambda: len(list(far.glob("*.xlsx"))) >= 10)
    doomed.kill()
    assert len(list(far.glob("*.xlsx"))) < 60
    said, complained = process.communicate(timeout=120)
    assert process.returncode == 0, complained
    assert json.loads(said)["articles"] == batch(season, near)[1]
    for book in ("A0.xlsx", "A17.xlsx", "A59.xlsx"):
        assert rows(far / book, "Allocation") == rows(near / book, "Allocation")

    priced = plain_season(far, 3, 12, aim="profit", price=7, retail=20)
    shared = batch(priced, far / "far", "--budget", 2000, "--scheduler", address)
    assert shared[0] == 0
    assert 1980 <= sum(each["money"]["cost"] for each in shared[1]) <= 2000

    process = start(season, tmp_path / "cut", "--scheduler", address)
    wait_for(lambda: list((tmp_path / "cut").glob("*.xlsx")))
    scheduler.kill()
    complained = process.communicate(timeout=90)[1]
    assert (process.returncode, "The scheduler is gone" in complained) == (2, True), complained
