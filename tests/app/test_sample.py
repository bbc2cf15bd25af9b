from lotsmith.planning.planner import plan_terms
from lotsmith.resources import generate_colours
from lotsmith.resources.generate_sample import generate
from lotsmith.sample import (
    SAMPLE_TERMS,
    SAMPLE_TERMS_IN_COLOURS,
    sample_demand,
    sample_in_colours_path,
    sample_path,
)
from lotsmith.tables.readers.demand import read_demand
from tests.app.cli.commands import answer


def test_the_shipped_file_is_what_the_generator_makes():
    assert sample_path().read_text() == generate()


def test_the_sample_reads_without_a_repair_and_says_that_it_is_generated():
    demand = sample_demand()
    assert demand.values.shape == (1104, 5)
    assert demand.branches[6] == "0007"
    assert demand.notes == ()
    assert "generated" in demand.source


def test_the_sample_is_proved_and_beats_its_usual_pack():
    result = plan_terms(sample_demand(), SAMPLE_TERMS)
    assert result.status == "optimal"
    assert len(result.lot_types) == 3
    assert result.objective < 0.9 * result.usual.objective


def test_the_sample_in_colours_is_generated_too_and_is_proved():
    assert sample_in_colours_path().read_text() == generate_colours.generate()
    demand = read_demand(sample_in_colours_path())
    assert (demand.colours, demand.notes) == (("Navy", "White", "Red"), ())
    assert demand.branches == sample_demand().branches
    assert "generated" in demand.source
    result = plan_terms(demand, SAMPLE_TERMS_IN_COLOURS)
    assert result.status == "optimal"
    assert result.objective < 0.9 * result.usual.objective


def test_the_command_line_plans_the_sample_in_colours():
    plan = answer("plan", "--sample-in-colours", "--lot-types", 1)
    assert {each["colour"] for each in plan["variants"]} == {"Navy", "White", "Red"}
