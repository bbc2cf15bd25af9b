"""`lotsmith network`: the workbook that comes in, the proof, and the workbook that goes out."""

import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from lotsmith.errors import InputError
from lotsmith.network import reading
from lotsmith.network.example import generate, write_chain
from lotsmith.network.reading import read_chain
from lotsmith.network.serving import serve
from solver_core.network import search
from tests.app.cli.commands import answer, run

SHEETS = {
    "Suppliers": [("Supplier", "Article", "Supply"), ("Mill", "Polo", 20), ("Loom", "Polo", 50)],
    "Warehouses": [
        ("Warehouse", "Fixed cost", "Cost per piece", "Least", "Most"),
        ("North", 10, 0.5, 5, 25),
        ("=South", 4, None, None, None),
    ],
    "Demand": [("Branch", "Article", "Quantity"), ("001", "Polo", 20), ("North", "Polo", 10)],
    "Routes": [
        ("From", "To", "Cost per piece"),
        ("Mill", "North", 1),
        ("Loom", "North", 2),
        ("Loom", "=South", 2),
        ("North", "001", 1),
        ("North", "North", 0),
        ("=South", "001", 4),
        ("=South", "North", 1),
    ],
}
# North takes 001 for 10 + 20 × (0.5 + 1 + 1), and South the other for 4 + 10 × (2 + 1).
LEAST = 94


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(sheets=SHEETS, **cells):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in itertools.chain(*sheet.rows):
            cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    for place, value in cells.items():
        name, address = place.split("_")
        book[name][address] = value
    book.save("n.xlsx")
    return Path("n.xlsx")


def least_by_trying_all(network):
    """Two suppliers: each article's pieces go to the first where that saves most."""
    least, (centres, zones) = math.inf, network.outbound.shape
    for choice in map(np.array, itertools.product(range(centres), repeat=zones)):
        needs = np.array(
            [[row[choice == k].sum() for k in range(centres)] for row in network.demand]
        )
        used, through = np.isin(range(centres), choice), needs.sum(0)
        if (through > network.most).any() or (through < network.least * used).any():
            continue
        cost = network.fixed @ used + network.variable @ through
        cost += network.outbound[choice, range(zones)] @ network.demand.sum(0)
        extra = network.inbound[0] - network.inbound[1]
        for need, (first, second) in zip(needs, network.supply, strict=True):
            moved = min(first, max(need[extra < 0].sum(), need.sum() - second))
            cost += network.inbound[1] @ need if need.sum() <= first + second else math.inf
            for k in extra.argsort():
                cost, moved = cost + extra[k] * min(moved, need[k]), moved - min(moved, need[k])
        least = min(least, cost)
    return least


def small(seed):
    chain, random = (
        generate(6, 3, 2, 2, (1.05, 1.3, 2.5)[seed % 3], seed),
        np.random.default_rng(seed),
    )
    own = chain.network
    outbound = np.where(random.random(own.outbound.shape) < 0.15, math.inf, own.outbound)
    least = own.most * random.uniform(0, 0.9, 3).round(1)
    return replace(chain, network=replace(own, outbound=outbound, least=least))


@pytest.mark.parametrize("seeds", [range(5), range(5, 10)])
def test_optimal_and_impossible_agree_with_trying_every_assignment(seeds, monkeypatch):
    statuses = set()
    for seed in seeds:
        monkeypatch.setattr(search, "_FEW_PAIRS", 1000 * (seed % 2))  # or split and round first
        chain = small(seed)
        got, least = serve(chain).to_dict(), least_by_trying_all(chain.network)
        statuses.add(got["status"])
        assert got["status"] == ("optimal" if least < math.inf else "infeasible")
        assert (got["objective"] or math.inf) == pytest.approx(least, rel=1e-7)
        assert bool(got["reasons"]) == (least == math.inf)
    assert statuses == {"optimal", "infeasible"}


def test_the_answer_splits_an_order():
    got = answer("network", workbook(), "--out", "served.xlsx")
    assert (got["status"], got["objective"], got["bound"]) == ("optimal", LEAST, LEAST)
    assert (got["open"], got["branches"]) == (
        ["North", "=South"],
        {"001": "North", "North": "=South"},
    )
    assert [tuple(flow.values()) for flow in got["flows"]] == [
        ("Mill", "North", "Polo", 20),
        ("Loom", "=South", "Polo", 10),
    ]
    assert list(openpyxl.load_workbook("served.xlsx")["Warehouses"].values)[-1][-1] == LEAST
    Path("d.csv").write_text("Branch,S,M\n001,3,6\nNorth,2,4\n")
    answer("plan", "d.csv", "--offer", "5x1-2", "--warehouses", "served.xlsx", "--out", "a.csv")
    assert '"001","North"' in Path("a.csv").read_text("utf-8")
    assert "being read" in run("network", "n.xlsx", "--out", "n.xlsx").stderr


def test_a_written_network_reads_back():
    chain = small(1)
    write_chain(chain, "n.xlsx")
    read = read_chain(Path("n.xlsx"))
    assert (read.branches, read.warehouses, read.notes) == (chain.branches, chain.warehouses, ())
    for name in ("demand", "outbound", "fixed", "variable", "least", "most"):
        assert getattr(read.network, name) == pytest.approx(getattr(chain.network, name))


def test_an_untidy_workbook_reads_like_a_clean_one():
    untidy = {
        f"Sheet {at}": [("Our chain",), (), *((*row[::-1], "x") for row in rows)]
        for at, rows in enumerate(SHEETS.values())
    }
    untidy["Sheet 2"].append((30, None, "Total"))
    untidy["Sheet 3"][6] = ("1,0", 1, " NORTH ")
    untidy["Sheet 3"].append((1, "009", "North"))
    clean, read = read_chain(workbook()), read_chain(workbook(untidy))
    for name, values in vars(clean.network).items():
        assert np.array_equal(getattr(read.network, name), values)
    assert "Total" in read.notes[0]
    assert '"009"' in read.notes[1]


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("Suppliers_C2", None, '"Supply" is missing'),
        ("Suppliers_A3", "mill", "listed in row 2 already"),
        ("Warehouses_D2", 26, "Least is more than Most"),
        ("Warehouses_B2", -1, "is negative"),
        ("Warehouses_B2", 1e13, "over the limit"),
        ("Demand_C2", "many", "not a number"),
        ("Demand_A2", None, "is missing here"),
        ("Routes_A2", "Mil", "no supplier and no warehouse"),
        ("Routes_B2", "001", "there can be no route"),
        ("Routes_C2", "#N/A", "is the error"),
    ],
)
def test_a_faulty_cell_is_named(place, value, words):
    with pytest.raises(InputError, match=words) as error:
        read_chain(workbook(**{place: value}))
    assert 'n.xlsx, sheet "{}", cell {}:'.format(*place.split("_")) in str(error.value)


def test_a_missing_sheet_and_too_large_a_network_are_refused(monkeypatch):
    with pytest.raises(InputError, match='Add a sheet "Routes"'):
        read_chain(workbook(Routes_A1="Start"))
    monkeypatch.setattr(reading, "MOST_PAIRS", 7)
    with pytest.raises(InputError, match="more than 7 combinations"):
        read_chain(workbook())


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Suppliers_C3": 4}, "have 24: 6 are lacking"),
        ({"Warehouses_E3": 2}, "at most 27: 3 too few"),
        ({"Warehouses_E2": 18, "Warehouses_E3": 19}, '"001" needs 20 pieces'),
        ({"Demand_A4": "003", "Demand_B4": "Polo"}, 'No route leads to 1 branch ("003")'),
        ({"Warehouses_E3": 8}, 'Raise Most of "=South" from 8 to 10.'),
    ],
)
def test_an_impossible_network_is_explained_in_numbers(cells, words):
    done = run("network", workbook(**cells), "--out", "served.xlsx")
    assert (done.exit_code, Path("served.xlsx").exists()) == (3, False)
    assert words in done.stdout


def test_a_stopped_search_keeps_its_design_and_a_true_bound():
    chain, heard = generate(150, 8, 3, 4, 1.2, 2), []
    service = serve(
        chain, on_progress=heard.append, stop=lambda: any(s.outcome.design for s in heard)
    )
    assert service.outcome.design.is_feasible()
    assert (service.outcome.status, service.outcome.ending) == ("feasible", "stop")
    assert 0 < service.gap <= 100
    assert serve(chain, stop=lambda: True).to_dict()["status"] == "unknown"
