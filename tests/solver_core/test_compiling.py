"""A kernel works whatever state its cache is in, and leaves a cache that the next start can use."""

import errno
import re
import runpy
from pathlib import Path

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from solver_core.runtime.compiling import kernel
from solver_core.runtime.kernel_cache import KernelCache

DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "garbage": lambda data: bytes(reversed(data)),
    "hole": lambda data: data[:200] + bytes(400) + data[600:],
}


def double(x):
    return 2 * x


def start():
    """Use the kernel as a new process would, and tell whether it came from the cache."""
    doubling = kernel("i8(i8)")(double)
    assert doubling(21) == 42
    return bool(doubling.load().stats.cache_hits)


def refuse(*_, **__):
    raise OSError(errno.EACCES, "Permission denied")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))  # numba may read its settings again
    assert [start(), start()] == [False, True]
    return {file.suffix: file for file in tmp_path.glob("*/*")}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", [".nbi", ".nbc", ".sha256"])
def test_a_damaged_file_is_discarded_and_compiled_again(cache, suffix, damage):
    cache[suffix].write_bytes(DAMAGE[damage](cache[suffix].read_bytes()))
    assert [start(), start()] == [False, True]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc", ".sha256"])
def test_a_lost_file_is_made_again(cache, suffix):
    cache[suffix].unlink()
    assert [start(), start()] == [False, True]


def test_a_whole_file_that_numba_cannot_load_is_discarded(cache):
    cache[".nbc"].write_bytes(b"")
    KernelCache(cache[".nbc"].parent, double, []).seal()
    assert [start(), start(), start()] == [False, False, True]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc", ".sha256"])
def test_a_file_that_can_be_neither_read_nor_deleted_is_done_without(cache, suffix):
    cache[suffix].unlink()
    cache[suffix].mkdir()  # stops an administrator too
    assert not start()


def test_a_damaged_file_that_has_to_stay_is_never_loaded(cache, monkeypatch):
    cache[".nbc"].write_bytes(DAMAGE["hole"](cache[".nbc"].read_bytes()))
    monkeypatch.setattr(Path, "unlink", refuse)
    assert not start()


def test_a_kernel_works_when_it_cannot_be_saved(cache, monkeypatch):
    cache[".nbi"].unlink()
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", refuse)
        assert not start()
    assert [start(), start()] == [False, True]


def test_a_kernel_works_with_nowhere_to_cache_it():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)  # no source file, so numba cannot cache it
    assert kernel("i8(i8)")(namespace["double"])(21) == 42


def test_a_fault_in_the_kernel_itself_is_not_hidden(cache):
    with pytest.raises(numba.TypingError):
        kernel("i8(i8[::1])")(double).load()


def test_a_change_in_the_file_of_an_inlined_function_breaks_the_seal(cache, tmp_path):
    source = tmp_path / "callee.py"
    source.write_text("def callee(): return 1")
    callee = runpy.run_path(source)["callee"]
    KernelCache(cache[".nbc"].parent, double, [callee]).seal()
    assert KernelCache(cache[".nbc"].parent, double, [callee]).is_whole()
    source.write_text("def callee(): return 2")
    assert not KernelCache(cache[".nbc"].parent, double, [callee]).is_whole()


def test_no_kernel_is_compiled_any_other_way():
    root = Path(__file__).parents[2]
    sources = [file for folder in ("app", "solver_core") for file in (root / folder).rglob("*.py")]
    users = [f.name for f in sources if re.search(rb"(import|from) numba\b", f.read_bytes())]
    assert users == ["compiling.py"]
