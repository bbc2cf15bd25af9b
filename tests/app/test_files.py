import errno
import os
import sys

import pytest

from lotsmith.errors import OutputError
from lotsmith.files import check_writable, move, write_atomically
from tests.app.scanner import Scanner

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes, links or locks")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "order.xlsx"
    path.write_bytes(b"old")
    return path


@pytest.fixture
def scanner(monkeypatch):
    return Scanner(monkeypatch)


def write(path, meanwhile=lambda: None):
    with write_atomically(path) as file:
        file.write(b"new")
        meanwhile()


def raising(error):
    def fail(*_):
        raise error

    return fail


def assert_untouched(old):
    assert old.read_bytes() == b"old"
    assert not list(old.parent.glob("*.tmp"))


def test_the_old_file_stands_until_the_new_one_is_whole(old):
    seen = []
    write(old, lambda: seen.append(old.read_bytes()))
    assert (seen, old.read_bytes()) == ([b"old"], b"new")
    assert list(old.parent.iterdir()) == [old]


def test_an_interruption_leaves_the_old_file(old):
    with pytest.raises(KeyboardInterrupt):
        write(old, raising(KeyboardInterrupt()))
    assert_untouched(old)


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(OutputError, match=r"order\.xlsx: the disk is full"):
        write(old)
    assert_untouched(old)


def test_the_check_creates_nothing(tmp_path):
    check_writable(tmp_path / "order.xlsx")
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_replaced_file_keeps_its_mode_and_a_new_one_gets_the_usual(old):
    usual = old.stat().st_mode
    old.chmod(0o640)
    write(old)
    write(old.with_name("new.xlsx"))
    assert old.stat().st_mode & 0o777 == 0o640
    assert old.with_name("new.xlsx").stat().st_mode == usual


@posix_only
@pytest.mark.parametrize("name", ["order.xlsx", "not yet there.xlsx"])
def test_a_link_is_followed(old, name):
    link = old.with_name("link.xlsx")
    link.symlink_to(name)
    write(link)
    assert link.is_symlink()
    assert old.with_name(name).read_bytes() == b"new"


def test_a_read_only_file_is_refused_even_to_an_administrator(old):
    old.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        write(old)
    assert_untouched(old)


@posix_only
def test_a_read_only_folder_is_refused_even_to_an_administrator(old):
    old.parent.chmod(0o555)
    with pytest.raises(OutputError, match="may not write in its folder"):
        write(old)
    old.parent.chmod(0o755)
    assert_untouched(old)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (".", "it is a folder"),
        ("nowhere/order.xlsx", "there is no folder"),
        ("order.xlsx/order.xlsx", "there is no folder"),
        ("x" * 300, "does not allow that name"),
        ("a\0b", "does not allow that name"),
    ],
    ids=["folder", "no folder", "file as folder", "long name", "null"],
)
def test_a_path_that_cannot_hold_a_file_is_explained(old, name, words):
    for attempt in check_writable, write:
        with pytest.raises(OutputError, match=words):
            attempt(old.parent / name)
    assert_untouched(old)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("x" * 256, "shorter"),
        ("😀" * 128, "shorter"),
        ("what?.xlsx", r"'\?' in a name"),
        ("a tab\t.csv", r"'\\t' in a name"),
        ("order:1.xlsx", "':' in a name"),
        ("NUL", "NUL for a device"),
        ("con .xlsx", "con for a device"),
    ],
    ids=range(7),
)
def test_a_name_that_windows_does_not_allow_is_refused_before_any_work(old, scanner, name, words):
    with pytest.raises(OutputError, match=words):
        check_writable(old.parent / name)
    check_writable(old.parent / "console.xlsx")


def test_a_path_too_deep_for_windows_is_not_said_to_be_missing(old, scanner, monkeypatch):
    missing = FileNotFoundError(errno.ENOENT, "No such file or directory", "x" * 260)
    monkeypatch.setattr(os, "fsync", raising(missing))
    with pytest.raises(OutputError, match="too long for Windows"):
        write(old)
    assert_untouched(old)


@posix_only
@pytest.mark.parametrize(
    ("lock", "program"), [("~$order.xlsx", "Excel"), (".~lock.order.xlsx#", "LibreOffice")]
)
def test_a_file_opened_elsewhere_is_refused_even_at_the_last_moment(old, lock, program):
    with pytest.raises(OutputError, match=f"open in {program}") as refusal:
        write(old, old.with_name(lock).touch)
    assert lock in str(refusal.value)
    assert_untouched(old)


@pytest.mark.parametrize("code", [5, 32, 33, 1224])
def test_a_file_that_a_scanner_holds_for_a_moment_is_written(old, scanner, code):
    scanner.hold("replace", code, times=3)
    write(old)
    assert old.read_bytes() == b"new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("code", [5, 32, 33, 1224])
def test_a_file_that_stays_held_is_said_to_be_in_use(old, scanner, code):
    scanner.hold("replace", code)
    with pytest.raises(OutputError, match=r"^Cannot write .*order\.xlsx: it is in use"):
        write(old)
    assert 1 <= sum(scanner.pauses) <= 2
    assert_untouched(old)


def test_the_check_waits_for_a_scanner_too(old, scanner):
    scanner.hold("open", None, times=3, name="order.xlsx")
    check_writable(old)
    assert len(scanner.pauses) == 3


def test_a_draft_that_a_scanner_holds_is_not_left_behind(old, scanner):
    scanner.hold("unlink", 32, times=3)
    check_writable(old)
    assert_untouched(old)


def test_a_draft_is_not_opened_again_once_a_scanner_could_hold_it(old, scanner):
    scanner.hold("open", None, name="*.tmp")
    write(old)
    assert old.read_bytes() == b"new"


def test_a_move_waits_for_a_scanner_and_names_a_file_that_stays_held(old, scanner):
    moved = old.with_name("moved.xlsx")
    moved.write_bytes(b"older")
    scanner.hold("replace", 32, times=2)
    move(old, moved)
    assert (old.exists(), moved.read_bytes()) == (False, b"old")
    scanner.hold("replace", 32)
    with pytest.raises(OutputError, match=r"move .*moved\.xlsx to .*order\.xlsx: it is in use"):
        move(moved, old)


def test_an_error_that_will_not_pass_is_not_waited_for(old, scanner):
    with pytest.raises(OutputError, match="Cannot move"):
        move(old, old.parent / "nowhere" / old.name)
    assert scanner.pauses == []


def test_windows_is_asked_who_holds_the_file_and_a_stale_lock_does_not_count(old, scanner):
    old.with_name("~$order.xlsx").touch()
    check_writable(old)
    scanner.hold("open", None, name="order.xlsx")
    with pytest.raises(OutputError, match="open in Excel"):
        check_writable(old)
