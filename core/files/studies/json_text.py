"""A study from JSON text."""

import json
import re
from collections import Counter
from typing import Any

from ...study import Study, limits, parse_study, refusal

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]')


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*[\[{"\]])', text))


def study_from_json(text: str) -> Study:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        if (depth := depth + (token[0] in "[{") - (token[0] in "]}")) > limits.NESTING:
            raise refusal("File", f"its brackets are nested past the limit of {limits.NESTING}. It is not a study.")
    try:
        data = json.loads(text, object_pairs_hook=_object, parse_int=lambda n: int(n) if len(n) < 20 else float(n))
    except json.JSONDecodeError as error:
        near = " ".join(text[max(0, error.pos - 30) : error.pos + 15].split())
        cause = f"it is not valid JSON near “{near}”: {error.msg.lower()}."
        remedy = "Look for a missing or extra comma, quotation mark or bracket. JSON has no comments."
        raise refusal(f"Line {error.lineno}, column {error.colno}", f"{cause} {remedy}") from None
    return parse_study(data)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"“{found['name']}”" if isinstance(found.get("name"), str) else "Study"
        raise refusal(place, f"the key “{key}” is given twice. Keep one.")
    return found


def is_saved_set(content: bytes) -> bool:
    """Whether it is a set of parts rather than one study."""
    return content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and b'"sites"' in content[:200]
