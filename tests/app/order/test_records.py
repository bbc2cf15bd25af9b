"""The PDF for the buyer's own records, read back row by row."""

import re
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest

from lotsmith import write_order
from tests.app.order.plans import made_up_result, numbered
from tests.app.order.test_colours_and_mixes import SIZES, made_up


def parts_of(result, path, **details):
    """Give the pages of each part, as lines of words. All text must lie within the margins."""
    write_order(result, path, **details)
    parts, pages = {}, pypdfium2.PdfDocument(path)
    for number, page in enumerate(pages, 1):
        text = page.get_textpage()
        *lines, footer = text.get_text_range().splitlines()
        assert footer.startswith(f"Page {number} of {len(pages)}")
        boxes = np.array([text.get_rect(at) for at in range(text.count_rects())])
        assert boxes.min() > 25
        assert (boxes[:, 2:] < np.subtract(page.get_size(), 45)).all()
        name = footer.split(" · ")[1] if " · " in footer else "Order"
        parts.setdefault(name, []).append([line.split() for line in lines])
    return parts


def numbers_by_branch(pages):
    found = {}
    for page in pages:
        assert any(line[0] == "Branch" for line in page)
        for name, *words in (line for line in page if line[0].isdigit()):
            numbers = re.sub(r"\d+ × \w", "", " ".join(words)).replace(",", "").split()
            found.setdefault(name, []).extend(map(float, numbers))
    return found


@pytest.mark.parametrize(("branches", "sizes"), [(1100, 3), (70, 60)])
def test_every_branch_has_its_pieces_and_its_demand(tmp_path, branches, sizes):
    result = made_up_result(numbered(branches), [f"W{n}" for n in range(sizes)])
    parts = parts_of(result, tmp_path / "o.pdf")
    assert list(parts) == ["Order", "Summary", "Allocation", "Demand"]
    for name, values in ("Allocation", result.supply), ("Demand", result.demand.values):
        found = numbers_by_branch(parts[name])
        assert list(found) == numbered(branches)
        expected = np.column_stack([values, values.sum(1)])
        assert np.array([*found.values()]) == pytest.approx(expected, abs=0.051)
        assert len(parts[name]) <= 22
    assert parts["Allocation"][-1][-1][-1] == f"{result.total:,}"
    assert ["Lots", "per", "branch", "0", "to", "3"] in [
        line for page in parts["Summary"] for line in page
    ]


@pytest.mark.parametrize("way", ["shared", "mixed"])
def test_each_colour_has_a_row_and_each_lot_is_named_once(tmp_path, way):
    result = made_up(("Navy", "Red"), SIZES, way, loose=True)
    warehouses = dict.fromkeys(result.demand.branches, "North")
    (page,) = parts_of(result, tmp_path / "o.pdf", warehouses=warehouses)["Allocation"]
    for name, pieces, lots in zip(
        result.demand.branches, result.supply, result.outcome.plan.lots, strict=True
    ):
        navy, red = (line for line in page if line[:2] == [name, "North"])
        assert (navy[2], red[2]) == ("Navy", "Red")
        assert list(map(int, navy[-9:-1] + red[-8:-1])) == pieces.tolist()
        assert sum(map(int, re.findall(r"(\d+) ×", " ".join(navy + red)))) == lots.sum()


def test_a_long_note_runs_on_over_the_pages(tmp_path):
    result = replace(made_up_result(numbered(3)), notes=("again " * 3000,))
    summary = parts_of(result, tmp_path / "o.pdf")["Summary"]
    assert len(summary) > 2
    assert sum(line.count("again") for page in summary for line in page) == 3000
