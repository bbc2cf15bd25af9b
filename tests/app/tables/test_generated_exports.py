"""Each generated export is read right, or ends in a question whose right answer reads it."""

from collections import Counter

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.demand import read_file
from lotsmith.tables.readers.sales.files import read_ledger
from lotsmith.tables.refusal import Question
from tests.app.tables.generated import generated
from tests.effort import seeds

MOST_QUESTIONS = 9


def pieces_in(path, reading, of_sales):
    read = read_ledger([path], reading) if of_sales else read_file(path, reading)
    table = read.table() if of_sales else read.values
    return {
        (branch, size): table[row, column]
        for row, branch in enumerate(read.branches)
        for column, size in enumerate(read.sizes)
        if table[row, column]
    }


def fate_of(export, path):
    """Return "right", "asked" or "refused" where that is as it should be, else what went wrong."""
    path.write_text(export.text, "utf-8")
    truth = export.truth and {key: pieces for key, pieces in export.truth.items() if pieces}
    reading = Reading()
    for asked in range(MOST_QUESTIONS):
        try:
            is_right = pieces_in(path, reading, export.of_sales) == truth
            return ("asked" if asked else "right") if is_right else "wrong"
        except InputError as error:
            choices = error.choices if isinstance(error, Question) else ()
            answers = filter(
                export.is_right, sorted(choices, key=lambda c: "layout" not in c.keywords)
            )
            if truth is None or not (answer := next(iter(answers), None)):
                return "stuck" if truth else "refused"
            reading = reading.choosing(answer)
    return "stuck"


@pytest.mark.parametrize("batch", seeds(4))
def test_no_generated_export_is_read_wrong_or_left_without_an_answer(batch, tmp_path):
    exports = {seed: generated(seed) for seed in range(100 * batch, 100 * batch + 100)}
    fates = {seed: fate_of(export, tmp_path / "export.csv") for seed, export in exports.items()}
    assert not {seed: fate for seed, fate in fates.items() if fate in ("wrong", "stuck")}
    assert Counter(fates.values())["right"] >= 40
