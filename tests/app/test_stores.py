import json
from pathlib import Path

import pytest

from lotsmith.errors import InputError
from lotsmith.stores import Store
from lotsmith.tables import remembered
from lotsmith.tables.options import Reading, Role, Shape
from tests.app.scanner import Scanner

SAVED = Path(__file__).parents[1] / "saved"
STORE = Store("things.json", 1)


def test_entries_are_kept_beside_each_other():
    STORE.put("a", [1])
    STORE.put("b", "ü")
    assert STORE.read() == {"format": 1, "a": [1], "b": "ü"}


def test_a_newer_file_is_left_alone():
    Store("things.json", 2).put("a", 1)
    before = STORE.path.read_bytes()
    with pytest.raises(InputError, match="newer"):
        STORE.put("a", 2)
    assert STORE.path.read_bytes() == before


def test_a_damaged_file_is_kept_beside_the_new_one(user_folder):
    user_folder.mkdir()
    STORE.path.write_text('{"format": 1, "a"')
    STORE.put("b", 2)
    assert STORE.read()["b"] == 2
    assert (user_folder / "things.damaged-1.json").read_text() == '{"format": 1, "a"'


def test_a_scanner_that_holds_the_file_for_a_moment_is_waited_for(user_folder, monkeypatch):
    user_folder.mkdir()
    STORE.path.write_text("damaged")
    scanner = Scanner(monkeypatch)
    scanner.hold("read_bytes", None, times=2)
    scanner.hold("replace", 32, times=2, name=STORE.name)
    STORE.put("b", 2)
    assert (STORE.read()["b"], len(scanner.pauses)) == (2, 4)


def test_readings_of_format_1_open(user_folder, tmp_path):
    path = tmp_path / "demand.xlsx"
    user_folder.mkdir()
    saved = (SAVED / "readings-1.json").read_text()
    remembered.STORE.path.write_text(saved.replace('"FILE"', json.dumps(str(path.resolve()))))
    columns, where = ((Role.BRANCH, "Code"),), (("Channel", "Shop"),)
    expected = Reading("Spring", columns, where, None, ",", 2, Shape.LONG, False, 2)
    assert remembered.recall(path) == (expected, {"A doubt."})
    remembered.remember(tmp_path / "other.csv", expected, [])
    assert remembered.recall(tmp_path / "other.csv") == (expected, set())
    assert remembered.recall(path)[0] == expected
