"""The command line with a calendar, currencies and a bad year's cost."""

import json
import subprocess
import sys

import pytest

from tests.studies import CASES, ROOT, case_data

QUOTES, BY_HAND = ROOT / "tests" / "files" / "inputs" / "quotes.xlsx", CASES / "stock-by-hand.json"
RATES = ["--rate", "mxn=0.055", "--rate", "EUR=1,08"]
ANSWERS = [f"--set={text}" for text in ("demand=480000/year", "shortage_cost=40", "stock=2weeks", "investment_years=3")]


def test_a_quote_sheet_and_the_buyers_answers_give_the_award_beside_todays(run):
    result = run("solve", QUOTES, *RATES, *ANSWERS, "--set=disruptions=at_once", "--against", "tail")
    assert "Buy 75% from Plasticos del Norte and 25% from Dongguan Precision Plastics; hold 1.9 more" in result.out
    lines = [" ".join(line.split()) for line in result.out.splitlines()]
    assert "Expected cost 2,044,450 1,984,500 1,923,962 −120,488" in lines
    assert "Bad-year cost 2,794,177 1,984,500 1,932,818 −861,359" in lines
    assert "per period" not in result.out + result.err


def test_a_quote_sheet_is_over_time_and_either_front_gives_the_same_recommendation(run):
    decision = "Recommended: Buy 75% from Plasticos del Norte and 25% from Pune Polymers Ltd; keep Dongguan Precision"
    for front in ("segregation", "tail"):
        said = run("solve", QUOTES, *RATES, *ANSWERS, "--against", front).out
        assert decision in said and "simulated years" in said
        assert "Expected cost 2,048,028 2,023,398 1,926,114 −121,914" in " ".join(said.split())


def test_an_assumed_demand_and_cost_of_a_unit_short_are_said_first_and_once(run):
    said = run("import", QUOTES, *RATES).err
    first, second = said.splitlines()[:2]
    assert ("Demand" in first, "Cost of a unit short" in second, said.count("decides the answer")) == (True, True, 2)


def test_a_cap_gives_one_plan(run):
    capped = case_data("quote-sheet.tail")["capped"][0]
    arguments = ["solve", CASES / "quote-sheet.json", "--max-tail-cost", capped["max_tail_cost"]]
    (plan,) = run(*arguments, "--json").data["front"]
    assert plan["total_cost"] == pytest.approx(capped["total_cost"], rel=1e-5)
    assert "keeps a bad year within your limit" in run(*arguments).out


def test_an_award_below_the_minimum_order_is_pointed_out(run, tmp_path):
    data = case_data("stock-by-hand")
    data["suppliers"][0]["minimum_order"] = 5000
    (path := tmp_path / "study.json").write_text(json.dumps(data))
    for command in ["solve", path, "--json"], ["evaluate", path, "--supplier", "Near"]:
        assert "1,200 units a year is below its minimum order" in run(*command).err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([BY_HAND, "--max-tail-cost", "1"], "The least that can be met"),
        ([BY_HAND, "--max-tail-cost", "much"], "is not an amount"),
        ([BY_HAND, "--max-tail-cost", "nan"], "is not an amount"),
        ([BY_HAND, "--rate", "EUR=0"], "is not an exchange rate"),
        ([BY_HAND, "--rate", "EUR=1,080"], "could mean two numbers"),
        ([BY_HAND, "--rate", "EURO=1"], "not a known currency"),
        ([BY_HAND, "--set", "horizon=0.1"], "does not hold two months"),
        ([BY_HAND, "--merge", "a.csv", "--merge", "b.csv"], "“a.csv”: it cannot be opened"),
        ([QUOTES], "--rate MXN=VALUE"),
    ],
)
def test_bad_input_exits_2_with_a_message(run, arguments, words):
    result = run("solve", *arguments)
    assert (result.code, result.out, words in result.err) == (2, "", True)


@pytest.mark.parametrize("command", ["", "solve", "import", "evaluate", "risk", "sweep", "parts"])
def test_help_reads_on_any_console(run, command):
    text = run(*command.split(), "--help").out
    assert (text.startswith("usage"), text.isascii()) == (True, True)


def test_a_command_loads_only_what_it_uses():
    script = "import sys; from core.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    command = [sys.executable, "-c", script, "solve", BY_HAND]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stderr.decode(errors="replace").split()
    assert "highspy" in loaded
    assert {"pandas", "plotly", "streamlit", "scipy", "xlsxwriter", "jinja2"} & set(loaded) == set()
