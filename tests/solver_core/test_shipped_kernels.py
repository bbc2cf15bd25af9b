"""A bundle's kernels serve any processor, wherever the bundle lies and whichever program runs."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import lotsmith.demand
import lotsmith.tables
import solver_core
from solver_core.runtime import shipped
from solver_core.warmup import kernels_in

PROGRAM = """
import sys
sys.frozen, sys.executable = True, sys.argv[1]
from solver_core.runtime.compiling import kernel

@kernel("f8(f8, f8)")
def fused(x, y):
    return x * y + x

assert fused(2, 3) == 8
print(sum(fused.load().stats.cache_hits.values()))
"""


def is_ready(bundle, program, **setting):
    (bundle / program).write_text(program)
    setting = os.environ | {shipped.FOLDER_VARIABLE: str(bundle / "kernels"), **setting}
    command = [sys.executable, bundle / "entry.py", bundle / program]
    return bool(int(subprocess.check_output(command, env=setting)))


def test_a_kernel_that_was_compiled_by_one_program_in_one_folder_is_ready_in_another(tmp_path):
    built, lowest = tmp_path / "built", list(shipped.levels())[-1]
    built.mkdir()
    (built / "entry.py").write_text(PROGRAM)
    assert not is_ready(built, "one", NUMBA_CPU_NAME=lowest)
    moved = shutil.copytree(built, tmp_path / "moved é", copy_function=shutil.copy)
    shutil.rmtree(built)
    assert is_ready(moved, "another", NUMBA_CPU_NAME=lowest)
    assert [folder.name for folder in (moved / "kernels").iterdir()] == [lowest]


def test_a_processor_that_lacks_any_one_feature_gets_the_kernels_for_all(monkeypatch):
    monkeypatch.setattr(platform, "machine", lambda: "AMD64")
    modern = dict.fromkeys(shipped.X86_LEVELS["x86-64-v3"], True)
    assert shipped.highest_level(modern) == "x86-64-v3"
    assert {shipped.highest_level(modern | {lacked: False}) for lacked in modern} == {"x86-64"}
    assert shipped.highest_level({}) == "x86-64"
    monkeypatch.setattr(platform, "machine", lambda: "arm64")
    assert shipped.highest_level(modern) == "generic"


def test_llvm_knows_every_feature_by_the_name_that_is_asked_for():
    needed = {feature for needs in shipped.levels().values() for feature in needs}
    assert needed <= set(shipped._features())


@pytest.mark.parametrize("stray", ["", "znver5"])
def test_numba_is_never_aimed_at_a_processor_without_kernels(monkeypatch, stray):
    setting = {shipped.FOLDER_VARIABLE: "kernels", "NUMBA_CPU_NAME": stray}
    monkeypatch.setattr(shipped, "os", SimpleNamespace(environ=setting))
    shipped.aim_numba.__wrapped__()
    assert setting["NUMBA_CPU_NAME"] in shipped.levels()
    assert setting["NUMBA_CPU_FEATURES"] == ""


def test_warming_all_up_finds_every_kernel_of_the_source():
    root = Path(__file__).parents[2]
    sources = [file for folder in ("app", "solver_core") for file in (root / folder).rglob("*.py")]
    declared = sum(len(re.findall(rb"\n(@|\w+ = )kernel\(", file.read_bytes())) for file in sources)
    assert len(kernels_in(solver_core, lotsmith.demand, lotsmith.tables)) == declared
