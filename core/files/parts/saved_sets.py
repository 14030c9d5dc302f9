"""A set of parts that was downloaded as JSON."""

import json

from ...study import refusal
from ...study.parts import PartSet, parse_set


def saved_set(content: bytes) -> PartSet:
    """Read a set of parts from a JSON file. Raises InputError with all its problems."""
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        raise refusal("File", "it is a damaged set of parts. Download it again, or read its table afresh.") from None
    return parse_set(data)
