"""Each format holds the same three sites and three customers, where it can."""

import pytest

from tests.app.cli.commands import answer, run

BY_CUSTOMER = "3 3\n4 5.\n4 1\n4 6\n3\n0 7 9\n3\n8 0 2\n2\n9\n4 0\n"
BY_SITE = "FILE: made up\n3 3 0\n1 5 0 8 9\n2 1 7 0 4\n3 6 9 2 0\n"
GRAPH = "4 4 2\n1 2 9\n2 3 1\n3 4 5\n1 2 2\n"
ORDERED = (
    "DIMENSION : 3\nOPEN_FACILITIES : 1\nCOST_SECTION\n0 7 9\n8 0 2\n9 4 0\n"
    "LAMBDA_SECTION\n1 0\n2 1\n3 0\nEOF\n"
)


@pytest.mark.parametrize(
    ("text", "flags", "objective", "sites"),
    [
        (BY_CUSTOMER, "", 5 + 1 + 4, [1, 2]),
        (BY_SITE.replace("\n", "\r\n"), "--method dual-ascent", 5 + 1 + 4, [1, 2]),
        (BY_SITE, "--method data-correcting --unserved-cost 3", 1 + 3 + 3, [2]),
        (BY_SITE, "-p 1", 1 + 7 + 4, [2]),
        (BY_CUSTOMER, "--capacities", 5 + 1 + 6, [1, 2, 3]),
        (GRAPH, "", 2 + 1, [2, 4]),
        (GRAPH, "-p 1 --objective worst", 5, [3]),
        (ORDERED, "--method ordered-bb", 2, [3]),
    ],
)
def test_each_format_is_read(tmp_path, text, flags, objective, sites):
    (tmp_path / "case.txt").write_bytes(text.encode())
    got = answer("locate", tmp_path / "case.txt", *flags.split())
    assert (got["status"], got["objective"], got["open"]) == (
        "optimal",
        pytest.approx(objective),
        sites,
    )


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (BY_CUSTOMER[:-5], "", "ends before"),
        (BY_CUSTOMER + "7", "", "line 12: there are more numbers"),
        (BY_SITE.replace("7", "seven"), "", 'line 4: "seven"'),
        (GRAPH.replace("3 4 5", "3 9 5"), "", "line 4: an edge"),
        ("99999 99999\n", "", "from 1 to 25,000,000"),
        ("Branch,S\n1,2\n", "", "no location problem"),
        (GRAPH, "--method dual-ascent", "Choose another --method"),
    ],
)
def test_a_fault_is_named(tmp_path, text, flags, message):
    (tmp_path / "case.txt").write_text(text)
    done = run("locate", tmp_path / "case.txt", *flags.split())
    assert done.exit_code == 2
    assert "case.txt" in done.stderr
    assert message in done.stderr
