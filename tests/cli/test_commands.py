import json
import subprocess
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from tests.studies import CASES, ROOT, assert_reference_front, public_file

BY_HAND, LIST = CASES / "by-hand.json", ROOT / "sample_instances" / "suppliers.csv"


def test_solve_prints_only_json_on_standard_output():
    command = [sys.executable, "-m", "core", "solve", CASES / "independent-6.json", "--json"]
    data = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    assert data["status"] == "complete"
    assert_reference_front([SimpleNamespace(**point) for point in data["front"]], "independent-6")


def test_a_table_is_solved_with_its_assumptions_told_and_a_csv(run, tmp_path):
    options = ["--firm", "-33.9,151.2", "--primary", "Austin", "--set", "max_suppliers=2", "--set", "confidence=95%"]
    result = run("solve", LIST, *options, "--csv", tmp_path / "out.csv")
    assert (result.code, "Status: complete" in result.out) == (0, True)
    assert ("Demand (D): assumed" in result.err, "Confidence" in result.err) == (True, False)
    portfolios = pd.read_csv(tmp_path / "out.csv").groupby("Portfolio")["Supplier"].agg(set)
    assert all("Austin" in names and len(names) <= 2 for names in portfolios)


def test_what_import_prints_is_a_study_that_imports_the_same(run, tmp_path):
    first = run("import", LIST, "--firm", "48.78,9.18")
    (tmp_path / "study.json").write_text(first.out)
    assert run("import", tmp_path / "study.json").data == first.data
    assert (first.data["firm"], len(first.data["suppliers"])) == ({"latitude": 48.78, "longitude": 9.18}, 14)


def test_merge_with_its_own_choices(run, tmp_path):
    (prices := tmp_path / "prices.csv").write_text("Supplier,Price 2025,Price 2026\nFar,1,2\n")
    assert "--choose 'merge:unit_price=Price 2026'" in run("import", BY_HAND, "--merge", prices).err
    merged = run("import", BY_HAND, "--merge", prices, "--choose", "merge:unit_price=Price 2026")
    assert merged.data["suppliers"][1]["unit_price"] == 2


def test_several_tables_can_be_merged(run, tmp_path):
    (prices := tmp_path / "prices.csv").write_text("Supplier,Unit price\nFar,2\n")
    (duties := tmp_path / "duties.csv").write_text("Supplier,Tariff\nFar,25%\n")
    far = run("import", BY_HAND, "--merge", prices, "--merge", duties).data["suppliers"][1]
    assert (far["unit_price"], far["tariff"]) == (2, 0.25)


def test_a_saved_reading_answers_the_questions_and_never_replaces_the_table(run, tmp_path):
    table, reading = tmp_path / "prices.csv", tmp_path / "reading.json"
    table.write_text(text := "Supplier,Price 2025,Price 2026\nFar,1,2\nNear,3,4\n")
    answered = run("import", table, "--choose", "unit_price=Price 2026", "--save-reading", reading)
    assert [supplier["unit_price"] for supplier in answered.data["suppliers"]] == [2, 4]
    assert run("import", table, "--reading", reading).data == answered.data
    assert (run("import", table, "--save-reading", table).code, table.read_text()) == (2, text)


def test_evaluate_risk_and_sweep(run):
    assert run("evaluate", BY_HAND, "--supplier", "Near", "--json").data["total_cost"] == pytest.approx(5256)
    assert "Breaks a rule: Primary" in run("evaluate", BY_HAND, "--supplier", "Far").err
    risk = run("risk", BY_HAND, "--supplier", "Near", "--json").data
    assert risk["scenarios"] == [{"disrupted": [], "probability": 0.8}, {"disrupted": ["Near"], "probability": 0.2}]
    runs = run("sweep", BY_HAND, "--vary", "threshold=0,9000", "--workers", 1, "--json").data["runs"]
    assert [(r["settings"], r["status"]) for r in runs] == [({"threshold": t}, "complete") for t in (0, 9000)]


def test_a_short_time_limit_is_partial_and_no_error(run):
    result = run("solve", CASES / "large-100.json", "--time-limit", 0.01, "--json")
    assert (result.code, result.data["status"], "Not proved" in result.err) == (0, "partial", True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "missing.json"], "cannot be opened"),
        (["solve", ROOT], "cannot be opened"),
        (["solve", LIST], "--firm LAT,LON"),
        (["solve", LIST, "--firm", "Qqzzyx"], "is not a place"),
        (["solve", LIST, "--firm", "100,9"], "from -90 to 90"),
        (["solve", LIST, "--choose", "shet=1"], "Did you mean “sheet”"),
        (["solve", BY_HAND, "--set", "demnad=1"], "Did you mean “demand”"),
        (["solve", BY_HAND, "--set", "demand=1,200"], "could mean two numbers"),
        (["solve", BY_HAND, "--set", "demand=lots"], "not a number"),
        (["solve", BY_HAND, "--primary", "Naer"], "Did you mean “Near”"),
        (["solve", BY_HAND, "--time-limit", "-1"], "above 0"),
        (["solve", BY_HAND, "--csv", BY_HAND], "it is the input"),
        (["solve", BY_HAND, "--csv", ROOT / "no" / "such.csv"], "a folder that exists"),
        (["risk", BY_HAND, "--given", "Flood"], "no such hazard"),
        (["sweep", BY_HAND, "--vary", "demand"], "it has no values"),
        (["--port", "0"], "from 1 to 65535"),
    ],
)
def test_bad_input_exits_2_with_a_message(run, arguments, words):
    result = run(*arguments)
    assert (result.code, result.out, words in result.err) == (2, "", True)


def test_a_name_cannot_steer_the_terminal(run, tmp_path):
    (path := tmp_path / "study.json").write_text(json.dumps({"suppliers": [{"name": "\x1b[2Jgone"}]}))
    result = run("risk", path)
    assert ("gone" in result.out, "\x1b" in result.out + result.err) == (True, False)


def test_a_real_list_gives_a_front(run):
    path = public_file("suppliers/opensupplyhub_export.csv")
    front = run("solve", path, "--firm", "51.9,4.5", "--primary", "Adani Wilmar Ltd", "--json").data
    assert front["status"] == "complete"
    assert {len(point["suppliers"]) for point in front["front"]} <= {1, 2, 3}
