"""From plain data to a validated study, with every problem reported at once."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from . import limits
from .consistency import inconsistencies
from .defaults import with_assumptions
from .fields import specs
from .problems import InputError, Problem, refusal, suggestion
from .schema import FORMAT, LISTS, SINGLES, UNTITLED, Study
from .sections import Name, Section

Part = TypeVar("Part", bound=Section)
_LONGEST_LISTS = {
    "suppliers": limits.SUPPLIERS,
    "makers": limits.MAKERS,
    "hazards": limits.HAZARDS,
    "scenarios": limits.SCENARIOS,
    "groups": limits.GROUPS,
    "network": limits.HAZARDS,
}
_NAME: TypeAdapter[str] = TypeAdapter(Name)
_TEXT_BY_PYDANTIC_ERROR = {
    "missing": "it is missing. Add it.",
    "string_pattern_mismatch": "it is empty. Write a name.",
    "string_type": "it is not text. Put it in quotes.",
    "bool_type": "it is neither true nor false. Write one of those, without quotes.",
}


def parse_study(data: Mapping[str, Any]) -> Study:
    """Validate a study and fill in what it leaves out.

    Args:
        data: The study as plain data in format 1, 2 or 3, as in its JSON file or from `Study.to_dict`. Flows are per
            period, and lengths of time are in periods.

    Returns:
        The study, with every value that was filled in marked as assumed.

    Raises:
        InputError: With all the problems that were found.
    """
    _check_format_and_size(data)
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
    for key, kind in SINGLES.items():
        raw = {} if data.get(key) is None else data[key]
        parts[key] = parse_section(kind, raw, key.capitalize(), problems) or kind()
    for key, kind in LISTS.items():
        items = [] if data.get(key) is None else data[key]
        if not isinstance(items, list | tuple):
            problems.append(Problem(key.capitalize(), "it is not a list. Put its entries in [square brackets]."))
            items = []
        parsed = (parse_section(kind, raw, _place(key, number, raw), problems) for number, raw in enumerate(items, 1))
        parts[key] = tuple(part for part in parsed if part is not None)
    stored = (_stored_assumption(data, setting) for setting in ("max_suppliers", "excess_weight"))
    study = with_assumptions(Study(name=name, **parts), *stored)
    problems += inconsistencies(study, faulty={problem.field for problem in problems})
    if problems:
        raise InputError(problems)
    return study


def _check_format_and_size(data: Mapping[str, Any]) -> None:
    """Raise InputError for data that is not worth reading further."""
    if not isinstance(data, Mapping):
        raise refusal("Study", "it is not a JSON object. A study starts with { and has “settings” and “suppliers”.")
    version = data.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise refusal("Study", f"it has format {version}, newer than format {FORMAT}. Update Second Source to open it.")
    if version not in range(1, FORMAT + 1) or isinstance(version, bool):
        raise refusal("Study", f'format {repr(version)[:40]} is not known. Write "format": {FORMAT}.')
    for key, most in _LONGEST_LISTS.items():
        if isinstance(items := data.get(key), list | tuple) and len(items) > most:
            raise refusal(key.capitalize(), f"there are {len(items):,}, past the limit of {most:,}. Shorten the list.")


def _place(key: str, number: int, raw: Any) -> str:
    """Name an entry of a list for a message: by its name if it has one, and else by its number."""
    noun = "Network node" if key == "network" else key.removesuffix("s").capitalize()
    name = raw.get("name") if isinstance(raw, Mapping) else None
    return f"{noun} “{name[:80]}”" if isinstance(name, str) and name.strip() else f"{noun} {number}"


def _stored_assumption(data: Mapping[str, Any], name: str) -> float | None:
    """Return the number that a saved study holds as the assumed value of a setting, or None if it holds none."""
    match data:
        case {"settings": {"assumed": {**marks}, **settings}}:
            value = settings.get(name)
            return value if isinstance(value, int | float) and value == marks.get(name) else None
    return None


def parse_section(kind: type[Part], raw: Any, place: str, problems: list[Problem]) -> Part | None:
    """Validate one part of a study, and add what is wrong with it to `problems`.

    Returns the part without its bad fields, so that the checks across parts can still run, or None if nothing usable
    is left.
    """
    if not isinstance(raw, Mapping):
        problems.append(Problem(place, "it is not an object. Write its fields in {curly brackets}."))
        return None
    fields = kind.model_fields
    if "assumed" in fields and isinstance(marks := raw.get("assumed"), Mapping):
        # A value that still equals its mark is assumed afresh; one that was edited in the file is the user's own.
        raw = {key: value for key, value in raw.items() if key != "assumed" and marks.get(key) != value}
    values = {key: value for key, value in raw.items() if value not in (None, {}) or key not in fields}
    if "breaks" in fields and values.get("breaks") in ([], ()):
        del values["breaks"]  # an empty list is the same as none, and must not make the study format 3
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        problems.extend(_problem(place, kind, detail) for detail in error.errors())
        bad = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
    stand_ins = {"probability": 0.0} if "probability" in fields else {}
    try:
        return kind.model_validate(stand_ins | {key: value for key, value in values.items() if key not in bad})
    except ValidationError:
        return None


def _problem(place: str, kind: type[Section], detail: Any) -> Problem:
    """Turn one of pydantic's errors into a problem in the user's terms."""
    key, *inner_keys = [str(step) for step in detail["loc"]] or [""]
    if detail["type"] == "extra_forbidden":
        return Problem(place, f"“{key}” is not a known key. {suggestion(key, kind.model_fields)}", field=key)
    if detail["type"] == "value_error":
        text = str(detail["ctx"]["error"])
    elif detail["type"] in _TEXT_BY_PYDANTIC_ERROR:
        text = _TEXT_BY_PYDANTIC_ERROR[detail["type"]]
    else:
        expected = detail["msg"].replace("Input should", "It should").replace("String should", "It should")
        text = f"{repr(detail['input'])[:60]} cannot be used. {expected}."
    spec = specs(kind).get(key)
    steps = [place, f"{spec.label} [{key}]" if spec else key, *(f"“{inner}”" for inner in inner_keys)]
    return Problem(", ".join(step for step in steps if step), text, field=key)
