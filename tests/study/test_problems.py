"""What a problem carries besides its words, and how it is stored."""

import json
import pickle

import pytest
from pydantic import TypeAdapter

from core.study import InputError, Problem

RATE = Problem(
    "Exchange rates",
    "there is none for EUR. Enter it.",
    code="missing_rate",
    field="exchange_rates",
    rows=(4, 9),
    names=("Brescia",),
    hint="On the command line, give --rate EUR=VALUE.",
)


def test_the_message_ends_with_the_hint_and_the_text_does_not():
    assert RATE.message == "there is none for EUR. Enter it. On the command line, give --rate EUR=VALUE."
    assert str(RATE) == f"Exchange rates: {RATE.message}"
    assert "--rate" not in RATE.text


def test_a_problem_keeps_its_details_at_another_place():
    (moved,) = InputError([RATE]).within("Part “Bolt”").problems
    assert moved.place == "Part “Bolt”, Exchange rates"
    assert moved.at(RATE.place) == RATE


def test_a_problem_is_stored_whole():
    assert Problem.from_stored(json.loads(json.dumps(RATE.to_dict()))) == RATE
    assert pickle.loads(pickle.dumps(InputError([RATE]))).problems == (RATE,)
    several = TypeAdapter(tuple[Problem, ...])
    assert several.validate_json(several.dump_json((RATE,))) == (RATE,)
    assert Problem("Demand", "it is missing.").to_dict() == {"place": "Demand", "message": "it is missing."}


@pytest.mark.parametrize("hint", ["On the command line, give --firm LAT,LON.", "To change that: --choose xy=plane", ""])
def test_a_problem_that_a_release_stored_gets_its_hint_apart(hint):
    message = f"it has no place. {hint}".strip()
    for stored in (["Firm", message], {"place": "Firm", "message": message}):
        problem = Problem.from_stored(stored)
        assert (problem.place, problem.text, problem.message) == ("Firm", "it has no place.", message)


@pytest.mark.parametrize("stored", ["ab", ["Firm"], {"place": "Firm"}, [1, 2], {"place": "", "message": "", "rows": 4}])
def test_a_damaged_stored_problem_is_refused(stored):
    with pytest.raises(ValueError, match="place and a message"):
        Problem.from_stored(stored)
