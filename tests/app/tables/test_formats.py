import gzip
import random
import subprocess
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import lotsmith
from lotsmith.errors import InputError
from lotsmith.order.demand_file import write_template
from lotsmith.tables.formats import Pasted, tab
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.demand import read_demand, read_file
from tests.app.tables.writers import ERROR, UNCALCULATED, WRITERS, Padded, zipped

HEADER = ["Store", "S", "M"]
CSV = b"Store,S,M\n0007,1,2.5\n0012,3,4\n"
WANTED = {"0007": [1, 2.5], "0012": [3, 4]}


@pytest.fixture
def read(tmp_path):
    def read(data, **choices):
        (tmp_path / "report.xls").write_bytes(data)
        return read_demand(tmp_path / "report.xls", **choices)

    return read


@pytest.mark.parametrize("kind", WRITERS)
def test_leading_zeros_stay_and_hidden_rows_are_read(read, kind):
    demand = read(WRITERS[kind]([HEADER, [Padded(7), 1, 2.5], [Padded(12), 3, 4]], hidden=[2]))
    assert demand.to_dict()["demand"] == WANTED
    assert any("Hidden" in note and "row 3" in note for note in demand.notes)


@pytest.mark.parametrize("kind", WRITERS)
def test_an_error_is_never_zero(read, kind):
    with pytest.raises(InputError, match=r"cell C3.*#N/A"):
        read(WRITERS[kind]([HEADER, ["a", 1, 2], ["b", 3, ERROR], ["c", 1, 1]]))


@pytest.mark.parametrize("kind", ["xls", "ods", "spreadsheet_xml"])
def test_a_formula_without_its_result_is_never_zero(read, kind):
    with pytest.raises(InputError, match=r"cell B3.*never calculated"):
        read(WRITERS[kind]([HEADER, ["a", 1, 2], ["b", UNCALCULATED, 4], ["c", 1, 1]]))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_cut_off_anywhere_is_refused_or_whole(read, kind):
    rows = [HEADER, *([f"b{n}", n % 7, 1.5] for n in range(150))]
    data, whole = WRITERS[kind](rows), {name: rest for name, *rest in rows[1:]}
    refused = 0
    for end in random.Random(1).sample(range(len(data)), 25):
        try:
            assert read(data[:end]).to_dict()["demand"] == whole
        except InputError:
            refused += 1
    assert refused > 5


def test_spans_in_a_web_page_keep_cells_in_their_columns(read):
    page = b"""<table><tr><th rowspan=2>Region<th rowspan=2>Store<th colspan=2>Size
    <tr><th>S<th>M<tr><td rowspan=2>North<td>0007<td>1<td>2.5<tr><td>0012<td>3<td>4</table>"""
    assert read(page).to_dict()["demand"] == WANTED


def test_parquet_in_nanoseconds_is_read_without_pandas_as_in_a_bundle(tmp_path):
    (tmp_path / "pandas.py").write_text("raise ImportError")
    script = """
import sys; sys.path.insert(0, sys.argv[1])
import pyarrow as pa
from lotsmith.tables.formats.parquet import cells_of
for kind in pa.timestamp("ns"), pa.duration("ns"), pa.time64("ns"):
    exact, finer = (pa.array([3600 * 10**9 + more], kind) for more in (0, 123))
    assert cells_of(finer) == cells_of(exact) != [""]
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)


def test_parquet_with_the_branches_in_its_index(read):
    frame = pd.DataFrame({"S": [1, 3], "M": np.float32([0.1, 4])}, index=["0007", "0012"])
    assert read(frame.to_parquet()).to_dict()["demand"] == {"0007": [1, 0.1], "0012": [3, 4]}
    with pytest.raises(InputError, match="cut off"):
        read(frame.to_parquet()[:-20])


def test_the_files_of_a_zip_are_its_sheets(read):
    litter = {"__MACOSX/._a.csv": b"\0\5", "terms.pdf": b"%PDF-1.7", "readme.txt": b"Enjoy"}
    assert read(zipped(CSV, "a.csv", **litter)).to_dict()["demand"] == WANTED
    two = zipped(CSV, "a.csv", **{"b.csv": b"Store,S,M\nx,9,9\n"})
    with pytest.raises(InputError, match="several sheets"):
        read(two)
    assert read(two, sheet="b.csv").total == 18


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_the_limit_on_unpacked_size(read, monkeypatch, pack):
    monkeypatch.setattr(tab, "MOST_BYTES", 50_000)
    monkeypatch.setattr("lotsmith.tables.formats.archives._KEPT_UNSEEN", 1000)
    assert read(pack(CSV + b"\n" * 40_000)).total == 10.5
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(pack(CSV + b"\n" * 60_000))


def test_too_many_branches_are_refused_from_the_first_rows(read, monkeypatch):
    for name in ("demand.MOST_BRANCHES", "body.MOST_BRANCHES"):
        monkeypatch.setattr(f"lotsmith.tables.readers.{name}", 100)
    monkeypatch.setattr("lotsmith.tables.readers.demand.FIRST_ROWS", 120)
    wide = "Store,S,M\n" + "".join(f"b{n},1,2\n" for n in range(500)) + '"never reached'
    with pytest.raises(InputError, match="over 120 branches, and the limit is 100"):
        read(wide.encode())
    long = [["Store", "Size", "Qty"], *([f"b{n}", s, 1] for n in range(90) for s in "SML")]
    assert read(WRITERS["ods"](long)).total == 270


def test_cells_from_the_clipboard():
    text = "Filiale\tS\tM\r\n0007\t1\t2,5\r\n0012\t3\t4\r\n"
    assert read_file(Pasted(text), Reading()).to_dict()["demand"] == WANTED


@pytest.mark.parametrize("choice", [{"size_suffix": 1}, {"size_after": "-"}])
def test_sizes_inside_the_product_code(read, choice):
    lines = [
        "Store,SKU,Qty",
        "0007,47-11-M,2.5",
        "0007,47-11-S,1",
        "0012,47-11-S,3",
        "0012,47-11-M,4",
    ]
    assert read("\n".join(lines).encode(), **choice).to_dict()["demand"] == WANTED


def test_a_half_size_that_became_a_date(workbook):
    path = workbook(Shoes=[["Filiale", 6, datetime(2026, 5, 6), 7], ["a", 1, 2, 3], ["b", 4, 5, 6]])
    assert read_demand(path).sizes == ("6", "6.5", "7")


def test_the_header_row_and_layout_can_be_given(read):
    data = b"x,36,38\n40,1,2\n42,3,4\n"
    assert read(data, layout="turned", header_row=1).branches == ("36", "38")
    assert read(data, layout="wide", column={"branch": "#1"}).branches == ("40", "42")


@pytest.mark.parametrize("name", ["out.xlsx", "out.csv"])
def test_written_demand_reads_back(tmp_path, name):
    values = np.array([[1.25, 0], [1 / 3, 1000], [2, 7.125]])
    demand = lotsmith.Demand(("0007", "=A1", "NA"), ("4-5", "6-7"), values, ("A note.",))
    lotsmith.write_demand(demand, tmp_path / name)
    again = read_demand(tmp_path / name)
    assert (again.branches, again.sizes) == (demand.branches, demand.sizes)
    assert again.values == pytest.approx(values, rel=1e-14)


def test_the_template_can_be_planned(tmp_path):
    write_template(tmp_path / "demand.xlsx")
    assert lotsmith.plan(read_demand(tmp_path / "demand.xlsx")).status == "optimal"
