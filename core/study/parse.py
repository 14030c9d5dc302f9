"""From plain data to a validated study, with every problem reported at once."""

from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from . import limits
from .assumptions import with_assumptions
from .consistency import inconsistencies
from .fields import specs
from .problems import InputError, Problem, refusal, suggestion
from .schema import FORMAT, LISTS, SINGLES, UNTITLED, Study
from .sections import Name, Section

_MOST = {
    "suppliers": limits.SUPPLIERS,
    "hazards": limits.HAZARDS,
    "scenarios": limits.SCENARIOS,
    "groups": limits.GROUPS,
    "network": limits.HAZARDS,
}
_NAME: TypeAdapter[str] = TypeAdapter(Name)
_REMEDIES = {
    "missing": "it is missing. Add it.",
    "string_pattern_mismatch": "it is empty. Write a name.",
    "string_type": "it is not text. Put it in quotes.",
    "bool_type": "it is neither true nor false. Write one of those, without quotes.",
}


def parse_study(data: Mapping[str, Any]) -> Study:
    """Validate a study in format 1 or 2 and fill in what it leaves out. Raises InputError with all its problems."""
    _refuse_outright(data)
    known = ["format", "name", *SINGLES, *LISTS]
    problems = [
        Problem("Study", f"“{key}” is not a known key. {suggestion(str(key), known)}")
        for key in data
        if key not in known
    ]
    name = UNTITLED
    try:
        name = _NAME.validate_python(data.get("name") or UNTITLED)
    except ValidationError as error:
        problems.append(_problem("Study name", Section, error.errors()[0]))
    parts: dict[str, Any] = {}
    faulty: set[str] = set()
    for key, kind in SINGLES.items():
        raw = {} if data.get(key) is None else data[key]
        parts[key] = _section(kind, raw, key.capitalize(), problems, faulty) or kind()
    for key, kind in LISTS.items():
        items = [] if data.get(key) is None else data[key]
        if not isinstance(items, list | tuple):
            problems.append(Problem(key.capitalize(), "it is not a list. Put its entries in [square brackets]."))
            items = []
        parsed = (
            _section(kind, raw, _place(key, number, raw), problems, faulty) for number, raw in enumerate(items, 1)
        )
        parts[key] = tuple(part for part in parsed if part is not None)
    study = with_assumptions(Study(name=name, **parts))
    if problems := problems + inconsistencies(study, faulty):
        raise InputError(problems)
    return study


def _refuse_outright(data: Mapping[str, Any]) -> None:
    if not isinstance(data, Mapping):
        raise refusal("Study", "it is not a JSON object. A study starts with { and has “settings” and “suppliers”.")
    version = data.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise refusal("Study", f"it has format {version}, newer than format {FORMAT}. Update Second Source to open it.")
    if version not in range(1, FORMAT + 1) or isinstance(version, bool):
        raise refusal("Study", f'format {repr(version)[:40]} is not known. Write "format": {FORMAT}.')
    for key, most in _MOST.items():
        if isinstance(items := data.get(key), list | tuple) and len(items) > most:
            raise refusal(key.capitalize(), f"there are {len(items):,}, past the limit of {most:,}. Shorten the list.")


def _place(key: str, number: int, raw: Any) -> str:
    noun = "Network node" if key == "network" else key[:-1].capitalize()
    name = raw.get("name") if isinstance(raw, Mapping) else None
    return f"{noun} “{name[:80]}”" if isinstance(name, str) and name.strip() else f"{noun} {number}"


def _section(kind: type[Section], raw: Any, place: str, problems: list[Problem], faulty: set[str]) -> Section | None:
    """Validate one part. If fields are bad, note them and go on without them, so that later checks still run."""
    if not isinstance(raw, Mapping):
        problems.append(Problem(place, "it is not an object. Write its fields in {curly brackets}."))
        return None
    marks = raw.get("assumed") if "assumed" in kind.model_fields else None
    if isinstance(marks, Mapping):
        # A value that still equals its mark is assumed afresh; one that was edited in the file is the user's own.
        raw = {key: value for key, value in raw.items() if key != "assumed" and marks.get(key) != value}
    values = {key: value for key, value in raw.items() if value not in (None, {}) or key not in kind.model_fields}
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        problems.extend(_problem(place, kind, detail) for detail in error.errors())
        bad = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
    faulty.update(str(key) for key in bad)
    stand_ins = {"probability": 0.0} if "probability" in kind.model_fields else {}
    try:
        return kind.model_validate(stand_ins | {key: value for key, value in values.items() if key not in bad})
    except ValidationError:
        return None


def _problem(place: str, kind: type[Section], detail: Any) -> Problem:
    key, *inner = [str(step) for step in detail["loc"]] or [""]
    if detail["type"] == "extra_forbidden":
        return Problem(place, f"“{key}” is not a known key. {suggestion(key, kind.model_fields)}")
    spec = specs(kind).get(key)
    field = f"{spec.label} [{key}]" if spec else key
    if detail["type"] == "value_error":
        message = str(detail["ctx"]["error"])
    else:
        expected = detail["msg"].replace("Input should", "It should").replace("String should", "It should")
        message = _REMEDIES.get(detail["type"], f"{repr(detail['input'])[:60]} cannot be used. {expected}.")
    return Problem(", ".join(filter(None, [place, field, *(f"“{step}”" for step in inner)])), message)
