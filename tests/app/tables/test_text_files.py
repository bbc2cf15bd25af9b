import gzip
import subprocess
import sys

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.readers.demand import read_demand


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", ["Köln", "東京"]),
        ("utf-16", ["Köln", "東京"]),
        ("utf-16-be", ["Köln", "Ulm"]),
        ("utf-32", ["Köln", "Ulm"]),
        ("cp1252", ["Köln", "Besançon", "Århus", "Cádiz"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław"]),
        ("cp1254", ["İzmir", "Eskişehir", "Muğla"]),
        ("mac_roman", ["Köln", "München", "Orléans"]),
        ("cp850", ["Köln", "München", "Gießen"]),
        ("cp1251", ["Москва", "Новосибирск", "Казань", "Самара"]),
    ],
)
def test_names_survive_their_encoding(text_file, encoding, names):
    text = " / ".join(["Store;S;M", *(f"{name};1;2" for name in names)])
    assert list(read_demand(text_file(text, encoding)).branches) == names


@pytest.mark.parametrize("names", ["Köln;1;2\nMünchen;1;2", "Москва;1;2"])
def test_a_stray_byte_does_not_turn_the_other_names_to_nonsense(tmp_path, names):
    (tmp_path / "d.csv").write_bytes(b"Store;S;M\nGie\xdfen;1;2\n" + names.encode())
    with pytest.raises(InputError, match="line 2 is not utf-8"):
        read_demand(tmp_path / "d.csv")


def test_rows_added_in_another_encoding_are_refused_however_many(tmp_path):
    added = "".join(f"Gießen {number};1;2\n" for number in range(20)).encode("cp1252")
    (tmp_path / "d.csv").write_bytes("Store;S;M\nKöln;1;2\nMünchen;1;2\n".encode() + added)
    with pytest.raises(InputError, match="line 4 is not utf-8"):
        read_demand(tmp_path / "d.csv")


def test_a_named_encoding_is_used_or_refused(text_file):
    path = text_file("Store;S;M / Plzeň;1;2", "cp1250")
    assert read_demand(path, encoding="cp1250").branches == ("Plzeň",)
    with pytest.raises(InputError, match="line 2 is not utf-8"):
        read_demand(path, encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Store;S;M / a;1,5;2,5 / b;1.250;3", [1.5, 2.5, 1250, 3]),
        ("Store;S;M / a;1.250;980 / b;2.300;12", [1250, 980, 2300, 12]),
        ("Store;S;M / a;1 250,5;1\u202f000 / b;0,5;2", [1250.5, 1000, 0.5, 2]),
        ("Store;S;M / a;1'250.5;1.5 / b;-;", [1250.5, 1.5, 0, 0]),
        ("Store,S,M / a,1.250,2.375 / b,4.000,1.125", [1.25, 2.375, 4, 1.125]),
        ('Store,S,M / a,"1,5","2,25" / b,3,1E+01', [1.5, 2.25, 3, 10]),
        ('Store,S,M / a, "1,250", 980 / b,"1,00,000",12 pcs', [1250, 980, 100000, 12]),
        ("sep=| / Store|S|M / a|1|2 / b|3|4", [1, 2, 3, 4]),
        ("Store S M / a   1 2 / b 3 4", [1, 2, 3, 4]),
        (
            "Shirts, blue, 2027 / Store\tS\tM / a, b\t1,5\t2,5 / c, d\t3,5\t4,5",
            [1.5, 2.5, 3.5, 4.5],
        ),
    ],
)
def test_numbers_are_read_in_their_own_spelling(text_file, text, values):
    assert read_demand(text_file(text)).values.ravel().tolist() == values


@pytest.mark.parametrize("separator", ";\t,")
def test_a_number_that_reads_two_ways_needs_the_decimal_mark(text_file, separator):
    path = text_file("Store;S;M / a;1.250;3 / b;2.100;4".replace(";", separator))
    with pytest.raises(InputError, match=r'B2: "1\.250" can mean 1\.25 or 1250.*--decimal'):
        read_demand(path)
    assert read_demand(path, decimal=",").values[0, 0] == 1250
    assert read_demand(path, decimal=".").values[0, 0] == 1.25


def test_names_stay_as_shown(text_file):
    names = ["007", "7", "NA", "=2*3", "<i>x</i>", "2E3", "#12", "7.0", "null"]
    text = " / ".join(["Store,S,M", *(f"{name},1,2" for name in names), '="0042",1,2'])
    assert list(read_demand(text_file(text)).branches) == [*names, "0042"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \r\n,,\r\n", "empty"),
        (b"Store,S,M,L\na,1,2,3\nb,1,2,3\nc,1", "cut off"),
        (b'Store,S,M\n"a,1,2\nb,1,2\nc,1,2\n', "line 2 opens a quotation mark"),
        (gzip.compress(b"Store,S\na,1\n", mtime=0)[:-9], "damaged or cut off"),
        (b"<html><table><tr><td>Store", "ends in the middle of a table"),
        (b"<html><p>Please log in</p></html>", "web page without a table"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04" + bytes(40), "cut off or damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(40), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (bytes(range(256)), "no kind of table"),
    ],
)
def test_a_file_is_refused_for_what_it_is_whatever_its_name(tmp_path, data, words):
    (tmp_path / "a.xlsx").write_bytes(data)
    with pytest.raises(InputError, match=rf"^a\.xlsx.*{words}"):
        read_demand(tmp_path / "a.xlsx")


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_demand(tmp_path / "none.csv")
    with pytest.raises(InputError, match="folder"):
        read_demand(tmp_path)


def test_a_csv_waits_for_no_heavy_library(text_file):
    script = (
        "import sys; from lotsmith.tables.readers.demand import read_demand;"
        "read_demand(sys.argv[1]);"
        "print({'pandas', 'openpyxl', 'numba'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, text_file("Store,S,M / a,1,2")]
    assert subprocess.check_output(command, text=True).strip() == "set()"
