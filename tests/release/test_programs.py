"""Programs that were written against the release keep working."""

import io

import openpyxl
import pytest

import core
from core.output.exports.portfolios import results_workbook
from tests.release import answers
from tests.release.released import HERE, RELEASED, assert_holds
from tests.studies import ROOT


@pytest.mark.parametrize("line", RELEASED["commands"])
def test_a_command_gives_the_same_json_and_exit_code(line):
    assert_holds(RELEASED["commands"][line], answers.command(line))


def test_every_flag_is_still_offered():
    assert_holds(RELEASED["flags"], {name: answers.flags(name) for name in answers.HELP})


def test_the_samples_that_the_manual_named_are_still_there():
    assert {path.name for path in (HERE / "samples").iterdir()} <= {p.name for p in ROOT.glob("sample_instances/*")}


def test_names_and_arguments_stay_and_new_arguments_are_optional():
    assert set(RELEASED["names"]) <= set(core.__all__)
    assert_holds(RELEASED["signatures"], signatures := answers.signatures())
    for name, old in RELEASED["signatures"].items():
        assert [key for key, new in signatures[name].items() if key not in old and "default" not in new] == [], name


def test_the_python_names_give_the_same_answers():
    assert_holds(RELEASED["python"], answers.python_api())


def test_the_csv_keeps_its_figures_and_its_columns_in_their_places():
    old, new = RELEASED["csv"], answers.exported_csv()
    assert new["columns"][: len(old["columns"])] == old["columns"]
    assert_holds(old["rows"], new["rows"])


def test_the_results_workbook_keeps_its_sheets_and_their_columns_in_their_places():
    study = core.load(HERE / "stored" / "hazards.json", settings={"max_suppliers": 2})
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(study, core.solve(study))))
    for title, columns in RELEASED["workbook"].items():
        assert list(next(book[title].values))[: len(columns)] == columns, title
