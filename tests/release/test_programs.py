"""Programs that were written against a release keep working."""

import io

import openpyxl
import pytest

import core
from core.output.exports.portfolios import results_workbook
from tests.release import programs
from tests.release.first import answers as first
from tests.release.released import FIRST, SECOND, assert_holds, each_release
from tests.release.second import answers as second
from tests.studies import ROOT

QUESTIONS = {FIRST: first, SECOND: second}


def assert_columns_hold(old, new):
    """Each old column keeps its position. New ones may follow."""
    assert new[: len(old)] == old


@pytest.mark.parametrize(("release", "line"), [(r, line) for r in QUESTIONS for line in r.answers["commands"]], ids=str)
def test_a_command_gives_the_same_json_and_exit_code(release, line):
    assert_holds(release.answers["commands"][line], QUESTIONS[release].command(line))


@each_release
def test_every_flag_is_still_offered(release):
    assert_holds(release.answers["flags"], {name: programs.flags(name) for name in release.answers["flags"]})


@each_release
def test_the_samples_that_the_manual_named_are_still_there(release):
    named = {path.name for path in (release.folder / "samples").iterdir() if "earthquakes" not in path.name}
    assert named <= {path.name for path in ROOT.glob("sample_instances/*")}


@each_release
def test_names_and_arguments_stay_and_new_arguments_are_optional(release):
    assert set(release.answers["names"]) <= set(core.__all__)
    assert_holds(release.answers["signatures"], signatures := programs.signatures())
    for name, old in release.answers["signatures"].items():
        assert [key for key, new in signatures[name].items() if key not in old and "default" not in new] == [], name


@each_release
def test_the_python_names_give_the_same_answers(release):
    assert_holds(release.answers["python"], QUESTIONS[release].python_api())


def test_the_csv_of_a_front_keeps_its_figures_and_its_columns_in_their_places():
    old, new = FIRST.answers["csv"], first.exported_csv()
    assert_columns_hold(old["columns"], new["columns"])
    assert_holds(old["rows"], new["rows"])


def test_the_exports_of_a_ladder_and_of_parts_keep_their_figures_and_columns():
    old, new = SECOND.answers["exports"], second.exports()
    assert_columns_hold(old["plans"]["columns"], new["plans"]["columns"])
    assert_holds(old["plans"]["rows"], new["plans"]["rows"])
    assert_holds(old["parts"], new["parts"])
    assert_columns_hold(old["award"], new["award"])
    for title, columns in old["award workbook"].items():
        assert_columns_hold(columns, new["award workbook"][title])
    assert new["brief is html"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("release", "file", "against"), [(FIRST, "hazards.json", "segregation"), (SECOND, "housing.json", "tail")], ids=str
)
def test_the_results_workbook_keeps_its_sheets_and_their_columns_in_their_places(release, file, against):
    study = core.load(release.stored / file, settings={"max_suppliers": 2})
    workbook = results_workbook(study, core.solve(study, against=against))
    new = second.headers(openpyxl.load_workbook(io.BytesIO(workbook)))
    for title, columns in release.answers["workbook"].items():
        assert_columns_hold(columns, new[title])
