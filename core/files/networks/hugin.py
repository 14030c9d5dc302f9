"""Reading Hugin's NET language, for a flat network or one class."""

import re
from itertools import pairwise

from ...study import refusal
from ...study.problems import some
from .drafts import PLACE, Draft, declare, statements, unexpected, with_parents, without_comments, words

_ATTRIBUTE = re.compile(r"(\w+)\s*=(.*)", re.DOTALL)


def net_nodes(text: str) -> dict[str, Draft]:
    """Return the nodes of a NET file by name. Raises InputError for a statement that cannot be read."""
    nodes: dict[str, Draft] = {}
    tables = []
    for head, body in _unwrapped(without_comments(text, r"%[^\r\n]*")):
        *kinds, name = words(head) or [""]
        if (body is None and _ATTRIBUTE.match(head)) or head == "net":
            continue
        if body is None or not kinds:
            raise unexpected(head)
        values = {found[1]: words(found[2]) for line, _ in statements(body) if (found := _ATTRIBUTE.match(line))}
        if kinds[0] == "potential":
            tables.append((head, values))
            continue
        node = declare(nodes, name)
        node.label, node.states, node.weights = " ".join(values.get("label", [])), _states(values), True
        node.unsupported = " ".join(kind for kind in kinds if kind not in ("discrete", "node"))
    for head, values in tables:
        node = with_parents(nodes, head, words(head)[1:])
        node.numbers = values.get("data", [])
        if "model_data" in values and not (node.numbers or node.unsupported):
            node.unsupported = "formula"
    return nodes


def _unwrapped(text: str) -> list[tuple[str, str | None]]:
    """Return the statements of the network, which Hugin wraps in a class unless it is told not to."""
    found = list(statements(text))
    classes = {words(head)[-1]: body for head, body in found if re.match(r"class\s", head) and body is not None}
    remedy = "Save it from Hugin as one flat network, without instances."
    if len(classes) > 1:
        raise refusal(PLACE, f"it has several classes, {some(list(classes))}. {remedy}")
    found = list(statements(*classes.values())) if classes else found
    if instances := [match[1] for head, _ in found if (match := re.match(r"instance\s+(\w+)", head))]:
        raise refusal(f"Network node {some(instances)}", f"it is an instance of another class. {remedy}")
    return found


def _states(values: dict[str, list[str]]) -> list[str]:
    """Return the names of a node's states. Hugin omits them for numbers, intervals, or false and true."""
    labels, numbers = values.get("states", []), values.get("state_values", [])
    implied = {
        "interval": [_interval(*ends) for ends in pairwise(numbers)],
        "number": numbers,
        "boolean": ["false", "true"],
    }.get("".join(values.get("subtype", [])), [])
    if labels and len(implied) != len(labels):
        implied = [f"State {number}" for number in range(1, len(labels) + 1)]
    return [label if label.strip() else name for label, name in zip(labels, implied, strict=False)] or implied


def _interval(low: str, high: str) -> str:
    if low.startswith("-inf"):
        return f"below {high}"
    if high.lstrip("+").startswith("inf"):
        return f"{low} or more"
    return low if low == high else f"{low} to {high}"
