"""A set of parts in simulated years."""

import json
from dataclasses import replace

import pytest

from core.cli import main
from core.many_parts.ranking import Ranking
from core.many_parts.results import PartResult
from core.many_parts.simulating import simulate_ranking
from core.many_parts.solving import solve_parts
from core.output.words import years_parts
from core.study import InputError
from core.study.parts import parse_set
from tests.simulation.plans import losses

YEARS = 20_000


def single_source(name, site, demand):
    offer = {"unit_price": 10, "current_share": 1, "capacity": demand}
    return {"name": name, "settings": {"demand": demand, "shortage_cost": 50}, "offers": {site: offer}}


PUMP = {
    "format": 2,
    "sites": {
        "name": "Pump",
        "settings": {"period": "week", "disruptions": "over_time"},
        "suppliers": [{"name": "Alder", "disruption_rate": 0.2}, {"name": "Birch", "disruption_rate": 0.2}],
    },
    "parts": [
        single_source("Motor", "Alder", 300),
        single_source("Screw", "Alder", 100),
        single_source("Seal", "Birch", 200),
        {"name": "Unquoted"},
    ],
}


@pytest.fixture(scope="module")
def ranking():
    parts = parse_set(PUMP)
    return Ranking.of(parts, solve_parts(parts, workers=1))


@pytest.fixture(scope="module")
def simulation(ranking):
    return simulate_ranking(ranking, YEARS)


@pytest.fixture(scope="module")
def alone(ranking):
    """Each part's losses today, simulated as a study of its own."""
    return {
        move.part.name: losses(ranking.parts.study(move.part.name), move.before.portfolio, YEARS)
        for move in ranking.moves
    }


def test_each_part_meets_the_years_that_it_meets_alone_so_average_losses_add_up(simulation, alone):
    today, recommended = simulation.plans
    assert (today.plan, recommended.plan) == ("today", "recommended")
    assert today.expected_loss == pytest.approx(sum(each.mean.value for each in alone.values()), rel=1e-9)
    assert today.part_shortage_chances == {name: each.shortage_chance.value for name, each in alone.items()}
    assert today.expected_loss == pytest.approx(today.model.expected_loss, rel=0.1)
    assert recommended.tail_loss < today.tail_loss / 1.5


def test_bad_years_add_up_only_for_parts_that_stop_together(ranking, simulation, alone):
    bad = {name: each.bad_year.value for name, each in alone.items()}
    from_alder = replace(ranking, moves=[move for move in ranking.moves if move.part.name != "Seal"])
    assert simulate_ranking(from_alder, YEARS).plans[0].tail_loss == pytest.approx(bad["Motor"] + bad["Screw"])
    assert bad["Motor"] + bad["Screw"] < simulation.plans[0].tail_loss < 0.85 * sum(bad.values())


def test_sites_and_parts_each_add_up_to_the_bad_year(simulation):
    for plan in simulation.plans:
        assert [sum(plan.sites.values()), sum(plan.parts.values())] == pytest.approx([plan.tail_loss] * 2)
    today = simulation.plans[0]
    assert list(today.sites) == ["Alder", "Birch"]
    assert today.parts["Motor"] == pytest.approx(3 * today.parts["Screw"])
    assert today.parts["Seal"] == pytest.approx(today.sites["Birch"])


def test_a_part_without_a_plan_is_named_and_left_out(ranking, simulation):
    assert [(problem.code, problem.place) for problem in simulation.problems] == [("part_left_out", "Part “Unquoted”")]
    assert "leaves out 1 part" in years_parts.bad_year_sentences(ranking.parts.site_study, simulation)[-1]
    with pytest.raises(InputError, match="has a plan to simulate"):
        simulate_ranking(Ranking.of(ranking.parts, [PartResult("Motor")]))


def test_a_long_list_of_causes_ends_with_the_rest(simulation):
    amounts = {f"Site {number}": 100.0 - number for number in range(12)}
    before, after = (
        replace(plan, sites=sites) for plan, sites in zip(simulation.plans, (amounts, {"New": 7.0}), strict=True)
    )
    rows = years_parts.causes_table(replace(simulation, plans=(before, after)), "Site").rows
    assert (rows[0], *rows[-2:]) == (["Site 0", "100", "0"], ["New", "0", "7"], ["5 other sites", "455", "0"])


def test_the_command_simulates_a_set_as_a_whole_or_one_of_its_parts(simulation, tmp_path, capsys):
    (path := tmp_path / "pump.json").write_text(json.dumps(PUMP))
    arguments = ["simulate", str(path), "--years", str(YEARS), "--json"]
    assert main([*arguments, "--workers", "1"]) == 0
    assert json.loads(capsys.readouterr().out)["plans"] == simulation.to_dict()["plans"]
    assert main([*arguments, "--part", "Seal"]) == 0
    today = json.loads(capsys.readouterr().out)["plans"][0]
    assert today["normal_share"] == {"Birch": 1}
    assert today["shortage_chance"] == simulation.plans[0].part_shortage_chances["Seal"]
