"""Ordinary tables read as the clean one does; faulty and ambiguous ones are refused."""

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.readers.demand import read_demand

CLEAN = {"01": [1, 4, 2], "02": [3, 7, 5], "03": [2, 6, 0]}
BODY = "01,1,4,2 / 02,3,7,5 / 03,2,6,0"
TABLE = f"Branch,S,M,L / {BODY}"
LONG = "01,L,2 / 01,M,4 / 01,S,1 / 02,L,5 / 02,M,7 / 02,S,3 / 03,M,6 / 03,S,2"


def as_dict(demand):
    return dict(zip(demand.branches, demand.values.tolist(), strict=True))


def test_a_clean_table_has_no_notes(text_file):
    demand = read_demand(text_file(TABLE))
    assert (as_dict(demand), demand.sizes) == (CLEAN, ("S", "M", "L"))
    assert (demand.notes, demand.source) == ((), "demand.csv")


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        (f"Spring shirts, 2027 / Store,All /  / {TABLE}", "row 2"),
        (f"Week,12,Lots,3 / Total,30 / {TABLE}", "row 1"),
        (f"Sizes:,S,M,L / {TABLE}", "row 1"),
        (f"{TABLE} / Source: till data", "row 5"),
        (f"{TABLE} /  / Printed,2027-01-04,by,planning", "row 6"),
        (f"{TABLE} /  / Budget,5000", "Budget"),
        (f"{TABLE} / Rows:,3", "Rows"),
        (f"{TABLE} / (3 rows affected)", "row 5"),
        (f"{TABLE} / Total,6,17,7 / Share,20%,57%,23% / Average,2,5.7,2.3", "Average"),
        (f"{TABLE} / Total,9,17,7", "not the sum"),
        (f"{TABLE} / ,6,17,7", "row 5"),
        (f"{TABLE} / Összesen,6,17,7", "Összesen"),
        (f"{TABLE} / ,0,0,0", "row 5"),
        (f"{TABLE} / (blank),,, / Grand Total,6,17,7", "(blank)"),
        (f"Branch,S,M,L / ,pcs,pcs,pcs / {BODY}", "row 2"),
        (f"Branch,S,M,L / ---,---,---,--- / {BODY}", "row 2"),
        (f"Branch,S,M,L / All stores,6,17,7 / {BODY}", "All stores"),
        ("Branch,S,M,L / N,4,11,7 / 01,1,4,2 / 02,3,7,5 / W,2,6,0 / 03,2,6,0", '"W"'),
        ("Branch,S,M,L / North / 01,1,4,2 / 02,3,7,5 / West / 03,2,6,0", "West"),
        ("Branch,S,M,L / 01,1,4,2 / Branch,S,M,L / 02,3,7,5 / 03,2,6,0", "row 3"),
        (
            "Region,Branch,S,M,L / N,01,1,4,2 / ,02,3,7,5 / N Total,,4,11,7 / W,03,2,6,0 / "
            "W Total,,2,6,0 / Grand Total,,6,17,7",
            "W Total",
        ),
        ("No,Store,S,M,L / 1,01,1,4,2 / 2,02,3,7,5 / 3,03,2,6,0", '"No"'),
        ("No,M2,S,M,L / 01,400,1,4,2 / 02,90,3,7,5 / 03,75,2,6,0", '"M2"'),
        (",Kod,S,M,L / 0,01,1,4,2 / 1,02,3,7,5 / 2,03,2,6,0", "Kod"),
        ("Store,ST,S,M,L / 01,NY,1,4,2 / 02,CA,3,7,5 / 03,NY,2,6,0", '"ST"'),
        ("Store,Size,S,M,L / 01,S,1,4,2 / 02,M,3,7,5 / 03,L,2,6,0", '"Size"'),
        ("Store,S,M,L,Footfall / 01,1,4,2,3 / 02,3,7,5,9 / 03,2,6,0,4", "Footfall"),
        (f"Store,S,M,L,,Lots:,3 / {BODY}", "Lots"),
        ("Store,S,M,L,2025 / 01,1,4,2,3 / 02,3,7,5,9 / 03,2,6,0,4", "2025"),
        ("Store,S,M,L,Ges / 01,1,4,2,7 / 02,3,7,5,15 / 03,2,6,0,8", "total"),
        ("Store,S,M,L,Total / 01,1,4,2,7 / 02,3,7,5,19 / 03,2,6,0,8", "E3"),
        (f",S,M,L / Store,Qty,Qty,Qty / {BODY}", "row 1"),
        (f"Size,S,M,L / Store,,, / {BODY}", "row 1"),
        ("Size,01,02,03,Total / S,1,3,2,6 / M,4,7,6,17 / L,2,5,0,7 / Total,7,15,8,30", "column E"),
        ("Store,01,02,03 / Town,Ulm,Hof,Ulm / S,1,3,2 / M,4,7,6 / L,2,5,0 / Source: x", "Town"),
        (f"Filiale,Größe,Menge / {LONG} / Gesamt,,30", "Gesamt"),
        (f"Bolt,Méret,Darab / {LONG}", "judging by its cells"),
        (f"Store,Size,Qty / {LONG} / Total,S,6 / Total,M,17 / Total,L,7", "Total"),
        (f"Store,Size,Qty / {LONG} /  / End of report", "End of report"),
        (
            "Store,Size,Qty / 01,S,1 / ,M,4 / ,L,2 / 01 Total,,7 / 02,S,3 / ,M,7 / ,L,5 / "
            "02 Total,,15 / 03,S,2 / ,M,6 / 03 Total,,8",
            "carried down",
        ),
    ],
)
def test_an_untidy_table_reads_as_the_clean_one_with_a_note(text_file, text, noted):
    demand = read_demand(text_file(text))
    assert (as_dict(demand), demand.sizes) == (CLEAN, ("S", "M", "L"))
    assert noted in " ".join(demand.notes)


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        (f"Sklep,36,38,40 / {BODY}", "36 38 40"),
        (f",36,38,40 / {BODY}", "36 38 40"),
        (f"Store,1,2,3 / {BODY}", "1 2 3"),
        (f"Store,L,M,S / {BODY}", "L M S"),
        (f"Store,P,M,G / {BODY}", "P M G"),
        (f"Store,Klein,Mittel,Groß / {BODY}", "Klein Mittel Groß"),
        (f"Store,Size,, / ,36,38,40 / {BODY}", "36 38 40"),
        (f"Store,JS,JM,S / {BODY}", "JS JM S"),
        (f"Store,Sx,Mx,L / {BODY}", "Sx Mx L"),
        (f"Store,S,MM,L / {BODY}", "S MM L"),
        ("Size,01,02,03 / 36,1,3,2 / 38,4,7,6 / 40,2,5,0", "36 38 40"),
        (",01,02,03 / 36,1,3,2 / 38,4,7,6 / 40,2,5,0", "36 38 40"),
        (f"Store,2-3,04-May,6-7 / {BODY}", "2-3 4-5 6-7"),
        ("a,b,c / " + LONG.replace("S", "38").replace("M", "40").replace("L", "42"), "38 40 42"),
        ("Store,Size,Qty / " + LONG.replace("1,L", "1,XXL").replace("2,L", "2,2XL"), "S M XXL"),
    ],
)
def test_sizes_are_found_however_they_are_labelled(text_file, text, sizes):
    demand = read_demand(text_file(text))
    assert (as_dict(demand), demand.sizes) == (CLEAN, tuple(sizes.split()))


@pytest.mark.parametrize(
    "name", ["Total Sports", "Sport Total", "Summerville", "Media Park", "Page Street", "Store"]
)
@pytest.mark.parametrize("place", [0, 2, 3])
def test_a_branch_is_kept_whatever_it_is_called(text_file, name, place):
    rows = ["Ulm,1,4,2", "Hof,3,7,5", "Aue,2,6,0"]
    rows.insert(place, f"{name},2,3,1")
    demand = read_demand(text_file(" / ".join(["Branch,S,M,L", *rows])))
    assert demand.branches[place] == name
    assert demand.total == 36


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Store,S,M / Ulm,1,1 / Hof,1,1 / Aue,2,2", 3),
        (f"{TABLE} / 04,6,17,7", 4),
        (f"{TABLE} / 04,,,", 4),
        ("Store,S,M / Ulm,1,1 / Hof,, / Aue,2,3", 3),
        ("Store,36,38 / 36,1,2 / 38,36,38 / 40,2,2", 3),
        ("Store,S,M / Ulm,1,2", 1),
        ("Store,One size / Ulm,1 / Hof,2", 2),
        ("Store,38 / 1,1 / 2,2", 2),
    ],
)
def test_no_branch_is_lost_to_a_coincidence(text_file, text, count):
    assert len(read_demand(text_file(text)).branches) == count


@pytest.mark.parametrize(
    ("text", "cell", "words"),
    [
        (f"{TABLE} / ,1,1,1", "A5", "missing"),
        (f"{TABLE} / 02,1,1,1", "A5", "A3"),
        (f"{TABLE} / 04,1,l,1", "C5", '"l"'),
        (f"{TABLE} / 04,x,y,z", "B5", '"x"'),
        (f"{TABLE} / 04,1,n/a,1", "C5", "n/a"),
        (f"{TABLE} / 04,1,inf,1", "C5", "inf"),
        (f"{TABLE} / 04,1,1e99,1", "C5", "limit"),
        (f"{TABLE} / 04,1,#NV,1", "C5", "error"),
        (f"{TABLE} / #REF!,1,1,1", "A5", "error"),
        (f"{TABLE} / 04,1,(2),1", "C5", "negative"),
        (f"{TABLE} / 04,1,20%,1", "C5", "percentage"),
        (f"{TABLE} / 04,1,5,2,3", "E5", "no heading"),
        (f"{TABLE} / North Total,6,16,9", "A5", "subtotal"),
        (f"{TABLE} /  / Branch,36,38,40 / 04,1,1,1", "A6", "second table"),
        (f"{TABLE} /  / Region,S,M,L / North,1,1,1", "A6", "second table"),
        ("Store,S,M,,Store,36,38 / 01,1,2,,01,3,4", "E1", "second table"),
        (f"Store,S,XXL,2XL / {BODY}", "D1", "C1"),
        (f"Store,S,,L / {BODY}", "C2", "no heading"),
        (f"Store,S,M,XLL / {BODY}", "D1", "--column quantity=XLL"),
        (f"Store,S,M,04-May / {BODY}", "D1", "date"),
        (",10,12,14 / 36,1,3,2 / 38,4,7,6 / 40,2,5,0", "A1", "--column size=A"),
        (f"Store,Size,Qty / {LONG} / 02,M,1", "A10", "row 6"),
        (f"Store,Size,Qty / {LONG} / 04,,1", "B10", "missing"),
        (f"Store,Size,Qty / {LONG} / ,M,1", "A10", "missing"),
        ("Store,Size,Qty,Item / 01,S,1,a / 01,S,2,b", "A3", "--where Item=a"),
        ("Store,Size,Sales,Forecast / 01,S,1,2", "C1", "--column quantity="),
        ("Store,Size / 01,S / 01,M", "B1", "quantities"),
        ("Size,01,02,01 / S,1,3,2 / M,4,7,6", "D1", "B1"),
        ("Size,01,02,03 / S,1,3,2 / M,4,7o,6", "C3", "7o"),
        ("Store,S,M,L", "A1", "empty"),
        (BODY, "", "header"),
        ("Ulm,2,3,4 / Hof,1,1,2 / Aue,3,3,1", "", "header"),
        ("Store,2025,2026 / 01,1,2 / 02,3,4", "", "no heading"),
        ("Store," + ",".join(map(str, range(1, 62))) + " / 01" + ",1" * 61, "BJ1", "limit is 60"),
    ],
)
def test_a_fault_is_refused_by_its_cell(text_file, text, cell, words):
    with pytest.raises(InputError, match=r"^demand\.csv") as refusal:
        read_demand(text_file(text))
    assert refusal.value.cell == cell
    assert words in refusal.value.problem


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Store,S,M,XLL / {BODY}", {"column": {"quantity": "XLL"}}),
        ("Store,S,M,L,38 / 01,1,4,2,9 / 02,3,7,5,9 / 03,2,6,0,9", {"column": ["ignore=38"]}),
        (
            "Store,Old,S,M,L / a,01,1,4,2 / b,02,3,7,5 / c,03,2,6,0",
            {"column": [("branch", "old")]},
        ),
        (",01,02,03 / 1,1,3,2 / 2,4,7,6 / 3,2,5,0", {"column": "size=A"}),
        (
            "Store,S,M,L,Item / 01,1,4,2,a / 02,3,7,5,a / 03,2,6,0,b / 01,9,9,9,c",
            {"where": {"Item": ["a", "B"]}},
        ),
    ],
)
def test_the_user_overrules_a_guess(text_file, text, options):
    assert as_dict(read_demand(text_file(text), **options)) == CLEAN


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column": {"branch": "Shop"}}, '"Branch", "S"'),
        ({"column": {"fabric": "S"}}, "no role"),
        ({"where": ["Branch=09"]}, '"01", "02"'),
        ({"where": ["Branch"]}, "HEADER=VALUE"),
        ({"encoding": "base64"}, "not known"),
        ({"decimal": ";"}, "--decimal"),
        ({"sheet": "Plan"}, "no sheets"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(text_file, options, words):
    with pytest.raises(InputError, match=words):
        read_demand(text_file(TABLE), **options)


def test_more_branches_than_the_limit_are_refused(text_file, monkeypatch):
    monkeypatch.setattr("lotsmith.tables.readers.body.MOST_BRANCHES", 2)
    with pytest.raises(InputError, match="3 branches, and the limit is 2"):
        read_demand(text_file(TABLE))


@pytest.mark.parametrize("count", [2, 3, 14])
def test_pieces_that_look_like_sizes_are_pieces_where_each_branch_has_one_row(text_file, count):
    sizes = [f"Cut{chr(65 + at)}" for at in range(count)]
    rows = {
        f"Shop {n}": [(2, 4, 6)[(n + at) % 3] if at % 2 else 7 * n for at in range(count)]
        for n in range(1, 9)
    }
    lines = [["Branch", *sizes], *([name, *map(str, row)] for name, row in rows.items())]
    demand = read_demand(text_file(" / ".join(map(",".join, lines))))
    assert (as_dict(demand), list(demand.sizes)) == (rows, sizes)
