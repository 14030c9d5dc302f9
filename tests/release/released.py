"""The answers of the released code, and how they are compared with today's."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "answers.json").read_text(encoding="utf-8"))


def assert_holds(old, new, place="answer"):
    """All that `old` says is in `new`, which may have more keys. Numbers agree to the solver's tolerance."""
    if isinstance(old, dict):
        assert isinstance(new, dict) and old.keys() <= new.keys(), f"{place} has lost keys"
        for key, value in old.items():
            assert_holds(value, new[key], f"{place}[{key!r}]")
    elif isinstance(old, list):
        assert isinstance(new, list | tuple) and len(new) == len(old), f"{place} has another length"
        for position, value in enumerate(old):
            assert_holds(value, new[position], f"{place}[{position}]")
    else:
        assert new == (pytest.approx(old, rel=1e-5, abs=1e-5) if isinstance(old, float) else old), place
