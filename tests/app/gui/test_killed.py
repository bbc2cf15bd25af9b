import os
import subprocess
import sys
from pathlib import Path

import pytest

from lotsmith.planning.terms.declared import Terms
from lotsmith.project.file import write_project
from lotsmith.project.model import Article, Project
from lotsmith.sample import sample_demand


@pytest.mark.timeout(400)
@pytest.mark.skipif(not hasattr(os, "fork"), reason="the windows are forked")
def test_kills_lose_neither_the_project_nor_the_work_on_the_side(tmp_path):
    path = tmp_path / "spring.lotsmith"
    write_project(Project((Article(sample_demand(), Terms(total=999)),)), path)
    command = [sys.executable, Path(__file__).with_name("restless.py"), path, "100"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "Traceback" not in run.stderr
    recovered, mid_write = map(int, run.stdout.split())
    assert recovered > 0
    assert mid_write > 0
