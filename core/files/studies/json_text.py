"""Reading JSON text, with errors that say where it is broken."""

import json
import re
from collections import Counter
from typing import Any

from ...study import limits, refusal

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]')
_DEPTH_CHANGE = {"[": 1, "{": 1, "]": -1, "}": -1}
_LONGEST_INTEGER = 19  # digits


def is_json(text: str) -> bool:
    """Return True if the text starts like a JSON object or list, rather than like a table."""
    return bool(re.match(r'\s*(\{|\[\s*[\[{"\]])', text))


def json_data(text: str) -> Any:
    """Parse JSON text into plain data. Raises InputError if it is invalid, nested too deeply or repeats a key."""
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += _DEPTH_CHANGE.get(token[0], 0)
        if depth > limits.NESTING:
            raise refusal("File", f"its brackets are nested past the limit of {limits.NESTING}. It is not a study.")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        near = " ".join(text[max(0, error.pos - 30) : error.pos + 15].split())
        cause = f"it is not valid JSON near “{near}”: {error.msg.lower()}."
        remedy = "Look for a missing or extra comma, quotation mark or bracket. JSON has no comments."
        raise refusal(f"Line {error.lineno}, column {error.colno}", f"{cause} {remedy}") from None


def _integer(digits: str) -> int | float:
    """Read a very long integer as a float, which validation then refuses by name. `int` would fail on it."""
    return int(digits) if len(digits) <= _LONGEST_INTEGER else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, and refuse a repeated key instead of keeping its last value in silence."""
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"“{found['name']}”" if isinstance(found.get("name"), str) else "Study"
        raise refusal(place, f"the key “{key}” is given twice. Keep one.")
    return found
