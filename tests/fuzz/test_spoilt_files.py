"""The fuzzer's targets on a few seeded files, without atheris."""

import random

import pytest

from lotsmith.errors import InputError
from lotsmith.project.file import read_project
from lotsmith.tables.formats import all_tabs
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.sales.files import read_ledger
from tests.effort import EFFORT
from tests.fuzz.targets import TARGETS, check, seeds, spoilt


@pytest.mark.parametrize("target", TARGETS)
def test_the_seeds_are_sound(tmp_path, target):
    assert seeds(target)
    for seed in seeds(target):
        (path := tmp_path / "seed").write_bytes(seed)
        if target == "project":
            assert read_project(path).articles
        else:
            assert any(len(tab.load(None).rows) >= 3 for tab in all_tabs(path, None))


@pytest.mark.parametrize("target", TARGETS)
def test_a_spoilt_file_is_read_or_refused(tmp_path, target):
    for number in range(80 * EFFORT):
        chance = random.Random(number)
        data = chance.choice(seeds(target))
        for _ in range(chance.randint(1, 3)):
            data = spoilt(data, chance)
        check(target, data, tmp_path)


def test_sales_of_no_branch_but_the_total_are_refused(tmp_path):
    (path := tmp_path / "sales.csv").write_text("Branch,S,M,L\n%,1,2,4\n")
    with pytest.raises(InputError, match=r"sales\.csv.*totals only"):
        read_ledger([path], Reading())
