import pandas as pd
import pytest

from lotsmith.errors import InputError
from lotsmith.tables.readers.frames import demand_from_frame

VALUES = [[1.0, 1 / 3], [3.0, 7.0]]
WIDE = pd.DataFrame(VALUES, index=["007", "Hof"], columns=["S", "M"])


@pytest.mark.parametrize(
    "frame",
    [
        WIDE,
        WIDE.T,
        WIDE.rename_axis("Store"),
        WIDE.reset_index(),
        WIDE.assign(Town=["Ulm", "Hof"], Total=WIDE.sum(axis=1)),
        WIDE.rename_axis(index="Store", columns="Size").stack().to_frame("Qty"),
        WIDE.rename_axis("Store").reset_index().melt("Store"),
    ],
)
def test_a_frame_reads_the_same_in_any_form(frame):
    demand = demand_from_frame(frame)
    assert (demand.branches, demand.sizes) == (("007", "Hof"), ("S", "M"))
    assert demand.values.tolist() == VALUES


@pytest.mark.parametrize("columns", [[36, 38], [0, 1], ["a", "b"], ["Kids", "Adults"]])
@pytest.mark.parametrize("index", [None, [36, 38]])
def test_numbers_alone_are_branches_by_sizes(index, columns):
    demand = demand_from_frame(pd.DataFrame(VALUES, index=index, columns=columns))
    assert demand.branches == tuple(map(str, index or [0, 1]))
    assert (demand.sizes, demand.values.tolist()) == (tuple(map(str, columns)), VALUES)


@pytest.mark.parametrize(("value", "words"), [(None, "fillna"), (-1, "negative")])
def test_a_bad_value_is_named_by_its_labels(value, words):
    frame = WIDE.copy()
    frame.loc["Hof", "M"] = value
    with pytest.raises(InputError, match=rf"\['Hof', 'M'\].*{words}"):
        demand_from_frame(frame)


def test_an_empty_frame_is_refused():
    with pytest.raises(InputError, match="empty"):
        demand_from_frame(pd.DataFrame())
