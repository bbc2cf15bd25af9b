"""Sales read the same however they were exported, in short files and in long ones."""

import gzip
import zipfile
from collections import Counter
from datetime import date, datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from lotsmith.errors import InputError
from lotsmith.tables.options import reading_from_flags
from lotsmith.tables.readers.sales import streaming
from lotsmith.tables.readers.sales.files import read_ledger
from tests.app.demand.shops import saved, simulate

SALES = simulate(30, 3, pieces=5)[1].astype(
    dict.fromkeys(["date", "branch", "product", "size"], str)
)
SALES["branch"] = SALES.branch.replace("0030", "Köln, Süd")
SALES.loc[7, "quantity"] = -1
DAYS = pd.to_datetime(SALES.date)


def rows_of(ledger):
    rows = Counter()
    for day, *codes, pieces in zip(
        ledger.day, ledger.branch, ledger.product, ledger.size, ledger.pieces, strict=True
    ):
        lists = ledger.branches, ledger.products, ledger.sizes
        names = (each[code] for each, code in zip(lists, codes, strict=True))
        rows[str(date.fromordinal(day)), *names] += pieces
    return {row: pieces for row, pieces in rows.items() if pieces}


def expected(frame=SALES):
    sums = frame.groupby(["date", "branch", "product", "size"]).quantity.sum()
    return sums[sums != 0].to_dict()


def read(*paths, **flags):
    return read_ledger(paths, reading_from_flags(**flags))


@pytest.fixture(params=["whole", "streamed"], autouse=True)
def length(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(streaming, "_HEAD_BYTES", 1500)
        monkeypatch.setattr("lotsmith.tables.formats.delimited._SAMPLE_LENGTH", 1500)
        monkeypatch.setattr("lotsmith.tables.formats.decoding._BLOCK_BYTES", 2048)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y"),
        *("%Y-%m-%dT09:%d:00Z", "%m/%d/%Y 3:%d PM", "%a, %d %b %Y", "%d%m%Y", "%y%m%d"),
    ],
)
def test_dates_in_any_spelling(tmp_path, spelling):
    path = saved(SALES.assign(date=DAYS.dt.strftime(spelling)), tmp_path / "sales.csv")
    assert rows_of(read(path)) == expected()


@pytest.mark.parametrize("spelling", ["%G%V", "%G-W%V", "KW %V/%G", "%V.%G", "%gW%V"])
def test_a_week_counts_on_its_thursday(tmp_path, spelling):
    frame = SALES.drop(columns="date").assign(Week=DAYS.dt.strftime(spelling))
    thursdays = (DAYS + pd.to_timedelta(3 - DAYS.dt.day_of_week, "D")).astype(str)
    assert rows_of(read(saved(frame, tmp_path / "s.csv"))) == expected(SALES.assign(date=thursdays))


def test_year_month_and_day_in_columns_of_their_own(tmp_path):
    parts = {"Jahr": DAYS.dt.year, "Monat": DAYS.dt.month, "Tag": DAYS.dt.day}
    path = saved(SALES.drop(columns="date").assign(**parts), tmp_path / "s.csv")
    assert rows_of(read(path)) == expected()


@pytest.mark.parametrize(
    "options",
    [
        {"sep": ";", "encoding": "cp1252", "lineterminator": "\r\n"},
        {"sep": "\t", "encoding": "utf-16"},
        {"encoding": "utf-8-sig", "quoting": 1},
    ],
)
def test_separators_and_encodings(tmp_path, options):
    german = SALES.set_axis(["Datum", "Filiale", "Artikel", "Größe", "Menge"], axis=1)
    path = saved(german.assign(Umsatz="19,99"), tmp_path / "s.csv", **options)
    assert rows_of(read(path)) == expected()


def test_workbooks_parquet_and_archives(tmp_path):
    typed = SALES.assign(date=DAYS + pd.Timedelta(hours=15))
    typed.to_parquet(tmp_path / "s.parquet")
    with pd.ExcelWriter(tmp_path / "s.xlsx") as book:
        typed[:99].to_excel(book, sheet_name="March", index=False, startrow=2)
        typed[99:].to_excel(book, sheet_name="Later", index=False)
        typed.to_excel(book, sheet_name="Deliveries", index=False)
    text = SALES.to_csv(index=False).encode()
    (tmp_path / "s.gz").write_bytes(gzip.compress(text))
    with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
        archive.writestr("sales.csv", text)
    assert all(rows_of(read(path)) == expected() for path in tmp_path.iterdir())


def test_titles_gaps_repeated_headers_totals_and_footers_are_skipped(tmp_path):
    header, *lines = SALES.to_csv(index=False).splitlines()
    end = [f",Total,,,{SALES.quantity.sum()}", "", "Printed by the till"]
    path = tmp_path / "s.csv"
    path.write_text("\n".join(["Sales", "", header, *lines[:90], "", header, *lines[90:], *end]))
    ledger = read(path)
    assert rows_of(ledger) == expected()
    assert "s.csv: Set aside 1 row repeating the header: 95." in ledger.notes


def test_sizes_in_the_code_channels_and_rows_that_are_pieces(tmp_path):
    shops = SALES[SALES.quantity > 0]
    both = pd.concat([shops.assign(channel="Shop"), shops[:50].assign(channel="Web")])
    both["product"] += "-" + both.pop("size")
    path = saved(both.drop(columns="quantity").assign(receipt=range(len(both))), tmp_path / "s.csv")
    assert rows_of(read(path, size_after="-", where="channel=shop")) == expected(shops)
    with pytest.raises(InputError, match='--size-after "-"'):
        read(path)


def test_a_column_for_each_size(tmp_path):
    wide = SALES.pivot_table("quantity", ["date", "branch", "product"], "size", "sum").reset_index()
    assert rows_of(read(saved(wide, tmp_path / "s.csv"))) == expected()


def test_files_settle_each_others_dates_and_spellings(tmp_path):
    slashed = SALES.assign(date=DAYS.dt.strftime("%d/%m/%Y"))
    early = DAYS < "2025-03-12"
    short = slashed[early].assign(branch=slashed.branch.str.lstrip("0")).replace("XXL", "2XL")
    first, rest = saved(short, tmp_path / "a.csv"), saved(slashed[~early], tmp_path / "b.csv")
    assert rows_of(read(rest, first)) == expected()
    with pytest.raises(InputError, match=r"a.csv, cell A\d+: .* --day-first .* --month-first"):
        read(first)
    assert read(first, day_first=True).period[1] == date(2025, 3, 11)
    assert "Several files" in read(rest, saved(slashed[~early], tmp_path / "copy.csv")).notes[-1]


def test_dates_that_excel_turned_around_are_turned_back(tmp_path):
    cells = [datetime(d.year, d.day, d.month) if d.day < 13 else f"{d:%d/%m/%Y}" for d in DAYS]
    SALES.assign(date=cells).to_excel(tmp_path / "s.xlsx", index=False)
    assert rows_of(read(tmp_path / "s.xlsx")) == expected()


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("quantity", "#N/A", "cell E202: the quantity is the error #N/A"),
        ("quantity", "two", 'cell E202: the quantity is "two"'),
        ("date", "2025-02-30", 'cell A202: the date is "2025-02-30"'),
        ("date", "soon", 'cell A202: the date is "soon"'),
        ("branch", "#REF!", "cell B202: the branch name is the error"),
        ("size", "#REF!", "cell D202: the size is the error"),
    ],
)
def test_a_faulty_cell_is_named(tmp_path, column, cell, words):
    frame = SALES.astype(str)
    frame.loc[200, column] = cell
    with pytest.raises(InputError, match=f"s.csv, {words}"):
        read(saved(frame, tmp_path / "s.csv"))


def test_money_is_never_taken_for_pieces(tmp_path):
    path = saved(SALES.drop(columns="quantity").assign(Sales=19.99), tmp_path / "s.csv")
    with pytest.raises(InputError, match="looks like money"):
        read(path)
    assert read(path, column="ignore=Sales").pieces.sum() == len(SALES)


def test_a_name_that_holds_the_separator_does_not_shift_the_cells(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text(SALES.to_csv(index=False).replace('"', ""), encoding="utf-8")
    with pytest.raises(InputError):
        read(path)


def test_a_quotation_mark_that_swallows_rows_is_refused(tmp_path):
    lines = SALES.to_csv(index=False).splitlines()
    lines[100] = lines[100].replace(",P", ',"P')
    (tmp_path / "s.csv").write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(InputError, match="line 101 opens a quotation mark"):
        read(tmp_path / "s.csv")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_thousands_of_awkward_names_come_through(tmp_path, ending):
    names = [f'Shirt {n * 7919 % 9973}, 32" {"é" * (n % 9)}x' for n in range(6000)]
    frame = SALES.sample(len(names), replace=True, random_state=0).assign(product=names)
    frame.iloc[3000, 2] = "Two\nlines"
    path = saved(frame, tmp_path / "s.csv", lineterminator=ending, quoting=2)
    assert rows_of(read(path)) == expected(frame)


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("K7TAN{}", r'Give --size-suffix 2 .* as "38" in "K7TAN38"'),
        ("K7-TAN-{}", r'Give --size-after "-" .* as "38" in "K7-TAN-38"'),
        ("{}Q1", "no column holds the size, and none looks like it"),
        ("{}QZ", "no column holds the size, and none looks like it"),
    ],
)
def test_a_size_in_the_product_code_is_pointed_out(tmp_path, code, advice):
    rows = [f"2025-03-03,North,{code.format(size)},1" for size in (38, 39, 40)]
    (tmp_path / "s.csv").write_text("\n".join(["Date,Branch,Product,Quantity", *rows]))
    with pytest.raises(InputError, match=advice):
        read_ledger([tmp_path / "s.csv"], reading_from_flags())


@pytest.mark.parametrize("zone", ["Europe/Paris", "Asia/Kathmandu", "-03:30", "UTC", None])
def test_a_sale_in_parquet_counts_on_the_day_of_its_own_time_zone(zone):
    seconds = np.random.default_rng(1).integers(1_770_000_000, 1_800_000_000, 3000)
    moments = pa.array([*(seconds * 10**9 + 123).tolist(), None], pa.timestamp("ns", zone))
    stamps = pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone)
    assert streaming._local_days(moments).to_pylist() == [*stamps.date, None]
